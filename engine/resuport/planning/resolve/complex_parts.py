"""Joining real and imaginary parts that a source stores separately, and notices that offer it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from resuport.errors import SelectionError
from resuport.messages import listed, say, say_count
from resuport.model.field import Field
from resuport.model.notice import Notice
from resuport.model.physics.complex_parts import field_pairs
from resuport.model.result import Result
from resuport.operations.pointwise.complex_values import joined_as_complex
from resuport.planning.resolve.fields import all_fields, named, no_field
from resuport.planning.resolve.lookup import match_one
from resuport.remedy import Remedy
from resuport.selection.selection import Selection


def with_results_joined(
    results: Sequence[Result], real_name: str, imaginary_name: str
) -> list[Result]:
    """The results, with each field that two of them share made complex in the first."""
    by_name = {result.name: result for result in results}
    real = by_name[match_one(say("result"), real_name, by_name, "complex_results")]
    imaginary = by_name[match_one(say("result"), imaginary_name, by_name, "complex_results")]
    partners = {field.name: field for field in imaginary.fields}
    pairs = [(field, partners[field.name]) for field in real.fields if field.name in partners]
    if not pairs:
        message = say(
            "{real} and {imaginary} have no field in common, so they cannot be joined into a "
            "complex result",
            real=real.name,
            imaginary=imaginary.name,
        )
        raise SelectionError(message, "complex_results")
    try:
        joined = _with_pairs(results, pairs)
    except SelectionError as error:
        raise SelectionError(error.wording, "complex_results") from None
    return [_as_complex(result) if result.name == real.name else result for result in joined]


def _as_complex(result: Result) -> Result:
    """The result as a frequency response, if its kind of analysis was guessed and is not modal."""
    if result.guessed and result.analysis in ("static", "transient", "frequency"):
        return result.as_analysis("frequency")
    return result


def with_fields_joined(
    results: Sequence[Result], real_name: str, imaginary_name: str
) -> list[Result]:
    """The results with the real field made complex, and the imaginary one gone."""
    fields = all_fields(results)
    pair = (_one_field(real_name, fields), _one_field(imaginary_name, fields))
    return _with_pairs(results, [pair])


def _with_pairs(results: Sequence[Result], pairs: Sequence[tuple[Field, Field]]) -> list[Result]:
    substitutes = {}
    for real, imaginary in pairs:
        aliases = (*real.aliases, imaginary.name, imaginary.stored_name)
        substitutes[real] = replace(joined_as_complex(real, imaginary), aliases=aliases)
    gone = {imaginary for _, imaginary in pairs}
    changed = []
    for result in results:
        kept = (substitutes.get(field, field) for field in result.fields if field not in gone)
        changed.append(replace(result, fields=tuple(kept)))
    return changed


def _one_field(name: str, fields: Sequence[Field]) -> Field:
    found = named(name, fields)
    if not found:
        raise SelectionError(no_field(name, fields), "complex_pairs")
    if len(found) > 1:
        message = say(
            "{name!r} could be {names}; give one of these",
            name=name,
            names=listed(field.stored_name for field in found),
        )
        raise SelectionError(message, "complex_pairs")
    return found[0]


def part_notices(
    stored: Sequence[Result], chosen: Sequence[Result], selection: Selection
) -> list[Notice]:
    """The notices for chosen fields that are one part of complex values, with the way to join them.

    `stored` has all the results of the mesh, as the source gives them.
    """
    real_fields = {
        result.name: [field.name for field in result.fields if not field.is_complex]
        for result in chosen
    }
    notices = []
    joined = {name.casefold() for pair in selection.complex_results for name in pair}
    for result in stored:
        if result.name.casefold() in joined:
            notices += _unjoined_notices(result, real_fields.get(result.name, []))
        elif result.imaginary_part is not None:
            if real_fields.get(result.name) or real_fields.get(result.imaginary_part):
                notices.append(_result_notice(result.name, result.imaginary_part, selection))
        elif result.analysis in ("frequency", "modal"):
            notices += _field_notices(result, real_fields.get(result.name, []), selection)
    return notices


def _result_notice(real: str, imaginary: str, selection: Selection) -> Notice:
    message = say(
        "Results {real} and {imaginary} seem to be the real and the imaginary part of one complex "
        "result. Each alone gives no amplitude.",
        real=real,
        imaginary=imaginary,
    )
    remedy = Remedy(
        label=say("Join them into one complex result"),
        complex_results=(*selection.complex_results, (real, imaginary)),
    )
    return Notice("complex-parts", 1, message, loss=False, remedy=remedy)


def _field_notices(result: Result, chosen: Sequence[str], selection: Selection) -> list[Notice]:
    joined = [name for pair in selection.complex_pairs for name in pair]
    pairs = []
    for pair in field_pairs(result.fields):
        is_chosen = any(field.name in chosen for field in pair)
        if is_chosen and not any(named(name, pair) for name in joined):
            pairs.append(pair)
    if not pairs:
        return []
    message = say_count(
        len(pairs),
        "{count:,} pair of fields seems to be a real and an imaginary part: {names}.",
        "{count:,} pairs of fields seem to be real and imaginary parts: {names}.",
        names=listed(f"{real.name} + {imaginary.name}" for real, imaginary in pairs),
    )
    names = [(real.stored_name, imaginary.stored_name) for real, imaginary in pairs]
    remedy = Remedy(
        label=say("Join them into complex fields"),
        complex_pairs=(*selection.complex_pairs, *names),
    )
    return [Notice("complex-parts", len(pairs), message, loss=False, remedy=remedy)]


def _unjoined_notices(result: Result, chosen: Sequence[str]) -> list[Notice]:
    names = [field.name for field in result.fields if field.name in chosen]
    if not names:
        return []
    message = say_count(
        len(names),
        "{count:,} field of {result} lacks its other part, and stays real: {names}.",
        "{count:,} fields of {result} lack their other part, and stay real: {names}.",
        result=result.name,
        names=listed(names),
    )
    return [Notice("unjoined-parts", len(names), message, loss=False, field_names=tuple(names))]
