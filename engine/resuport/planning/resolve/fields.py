"""Fields and components chosen by name."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from resuport.messages import joined, listed, say, say_count
from resuport.model.field import Field
from resuport.model.notice import Notice
from resuport.model.result import Result
from resuport.operations.subsets.components import with_components
from resuport.planning.resolve.lookup import Diagnostics, matches, not_found
from resuport.remedy import Remedy


class Hint(NamedTuple):
    """A sentence to add to the error about an unknown name, and its remedy."""

    message: str
    remedy: Remedy


HintFinder: TypeAlias = Callable[[str], Hint | None]


def names_of(field: Field) -> set[str]:
    """All the names by which a user may choose a field."""
    return {field.name, field.stored_name, field.stored_name.rstrip("_")}


def named(name: str, fields: Sequence[Field]) -> list[Field]:
    """The fields with this short or stored name; else those with this alias."""
    names = {field: names_of(field) for field in fields}
    found = matches(name, set().union(*names.values()))
    if not found:
        return _aliased(name, fields)
    return [field for field in fields if not names[field].isdisjoint(found)]


def _aliased(name: str, fields: Sequence[Field]) -> list[Field]:
    return [field for field in fields if name.upper() in map(str.upper, field.aliases)]


def _named_in_results(name: str, results: Sequence[Result]) -> list[Field]:
    """The fields of this name. An alias counts only in a result where no field has the name."""
    found = named(name, all_fields(results))
    for result in results:
        if set(found).isdisjoint(result.fields):
            found += _aliased(name, result.fields)
    return found


def all_fields(results: Sequence[Result]) -> list[Field]:
    """The fields of several results."""
    return [field for result in results for field in result.fields]


def no_field(name: str, fields: Sequence[Field]) -> str:
    """The message for a name that none of the fields has."""
    return not_found(say("field"), name, list(dict.fromkeys(field.name for field in fields)))


def choose_fields(
    results: Sequence[Result],
    names: Sequence[str] | None,
    diagnostics: Diagnostics,
    unreadable: Sequence[Notice] = (),
    find_hint: HintFinder | None = None,
) -> list[Result]:
    """The results that have a chosen field, each with those fields in the order of `names`.

    `unreadable` are the reader's notices about the fields that it left out, in whole or in part.
    """
    if names is None:
        diagnostics.add(*unreadable)
        return [result for result in results if result.fields]
    fields = all_fields(results)
    chosen: dict[Field, None] = {}
    for name in names:
        found = _named_in_results(name, results)
        causes = [notice for notice in unreadable if matches(name, notice.field_names)]
        chosen |= dict.fromkeys(found)
        if found:
            diagnostics.add(*causes)
        elif causes:
            diagnostics.unknown(causes[0].wording, "fields")
        else:
            _report(no_field(name, fields), name, "fields", diagnostics, find_hint)
    narrowed = [
        replace(result, fields=tuple(field for field in chosen if field in result.fields))
        for result in results
    ]
    return [result for result in narrowed if result.fields]


def _report(
    message: str, name: str, subject: str, diagnostics: Diagnostics, find_hint: HintFinder | None
) -> None:
    hint = find_hint(name) if find_hint else None
    if hint is None:
        diagnostics.unknown(message, subject)
    else:
        diagnostics.unknown(joined([message, hint.message], ". "), subject, hint.remedy)


def choose_components(
    results: Sequence[Result],
    tokens: Sequence[str],
    diagnostics: Diagnostics,
    find_hint: HintFinder | None = None,
) -> tuple[list[Result], set[tuple[str, str]]]:
    """The results with only the chosen components, and the (result, field) names that changed."""
    wanted = _wanted_components(all_fields(results), tokens, diagnostics, find_hint)
    bare = [field.name for field, components in wanted.items() if not components]
    if bare:
        message = say_count(
            len(bare),
            "{count:,} field left out, having none of the chosen components: {names}.",
            "{count:,} fields left out, having none of the chosen components: {names}.",
            names=listed(bare),
        )
        diagnostics.add(Notice("no-component", len(bare), message, False, field_names=tuple(bare)))

    kept_results = []
    narrowed = set()
    for result in results:
        fields = []
        for field in result.fields:
            if field not in wanted:
                fields.append(field)
            elif wanted[field]:
                fields.append(with_components(field, wanted[field]))
                narrowed.add((result.name, field.name))
        if fields:
            kept_results.append(replace(result, fields=tuple(fields)))
    return kept_results, narrowed


def _wanted_components(
    fields: Sequence[Field],
    tokens: Sequence[str],
    diagnostics: Diagnostics,
    find_hint: HintFinder | None,
) -> dict[Field, list[str]]:
    """The components chosen of each field that some token concerns."""
    wanted: dict[Field, list[str]] = {}
    if not fields:
        return wanted
    for token in tokens:
        field_name, _, name = token.rpartition(":")
        if not field_name or any(token in field.components for field in fields):
            owners = list(fields)
            name = token
        else:
            owners = named(field_name, fields)
        if not owners:
            chosen_names = [field.name for field in fields]
            message = not_found(say("chosen field"), field_name, chosen_names)
            _report(message, token, "components", diagnostics, find_hint)
            continue
        known = list(dict.fromkeys(each for field in owners for each in field.components))
        found = matches(name, known)
        is_known = False
        for field in owners:
            own = [component for component in found if component in field.components]
            own = own or _aliased_components(name, field)
            wanted.setdefault(field, []).extend(own)
            is_known |= bool(own)
        if not is_known:
            _report(
                not_found(say("component"), name, known), name, "components", diagnostics, find_hint
            )
    return wanted


def _aliased_components(name: str, field: Field) -> list[str]:
    aliases = field.component_aliases
    return [component for alias, component in aliases.items() if alias.upper() == name.upper()]
