"""Fields and components chosen by name, and complex fields made or taken apart."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from resuport.errors import SelectionError
from resuport.model.arrays import Values
from resuport.model.field import Field, Patch
from resuport.model.notice import Notice, counted, listed
from resuport.model.result import Result
from resuport.model.step import Step
from resuport.planning.lookup import Findings, matches, not_found
from resuport.planning.selection import Part

_PARTS: dict[Part, Callable[[Values], Values]] = {
    "real": np.real,
    "imag": np.imag,
    "modulus": np.abs,
    "phase": lambda values: np.angle(values, deg=True),
}


def names_of(field: Field) -> set[str]:
    """All that a user may call a field."""
    return {field.name, field.stored_name, field.stored_name.rstrip("_")}


def named(name: str, fields: Sequence[Field]) -> list[Field]:
    """The fields with this short or stored name."""
    keys = {field: names_of(field) for field in fields}
    found = matches(name, set().union(*keys.values()))
    return [field for field in fields if not keys[field].isdisjoint(found)]


def _all_fields(results: Sequence[Result]) -> list[Field]:
    return [field for result in results for field in result.fields]


def _no_field(name: str, fields: Sequence[Field], unreadable: Sequence[Notice]) -> str:
    causes = [
        notice.message.rstrip(".")
        for notice in unreadable
        if name in notice.message.partition(" cannot")[0].partition(" has values")[0][6:]
    ]
    return (
        causes[0]
        if causes
        else not_found("field", name, list(dict.fromkeys(field.name for field in fields)))
    )


def choose_fields(
    results: Sequence[Result],
    names: Sequence[str] | None,
    findings: Findings,
    unreadable: Sequence[Notice],
) -> list[Result]:
    """The results that have a chosen field, each with those fields in the order of `names`."""
    fields, chosen = _all_fields(results), []
    for name in names or ():
        chosen += (found := named(name, fields))
        if not found:
            findings.unknown(_no_field(name, fields, unreadable), "fields")
    if names is not None:
        results = [
            replace(r, fields=tuple(field for field in dict.fromkeys(chosen) if field in r.fields))
            for r in results
        ]
    return [result for result in results if result.fields]


def choose_components(
    results: Sequence[Result], tokens: Sequence[str], findings: Findings
) -> tuple[list[Result], set[tuple[str, str]]]:
    """The results with their components narrowed, and the (result, field) names that were."""
    fields = _all_fields(results)
    wanted: dict[Field, list[str]] = {}
    for token in tokens if fields else ():
        prefix, _, name = token.rpartition(":")
        whole = not prefix or any(token in field.components for field in fields)
        owners, name = (fields, token) if whole else (named(prefix, fields), name)
        if not owners:
            findings.unknown(
                not_found("chosen field", prefix, [field.name for field in fields]), "components"
            )
            continue
        known = list(dict.fromkeys(component for field in owners for component in field.components))
        if not (found := matches(name, known)):
            derivable = name.upper() == "VMIS" and "SIXX" in known
            hint = (
                ". Only stored values are exported; the wizard's view derives von Mises and its maximum"
                * derivable
            )
            findings.unknown(not_found("component", name, known) + hint, "components")
        for field in owners:
            wanted.setdefault(field, []).extend(
                component for component in found if component in field.components
            )
    if bare := [field.name for field, components in wanted.items() if not components]:
        message = f"{counted(len(bare), 'field')} left out, having none of the chosen components: {listed(bare)}."
        findings.add(Notice("no-component", len(bare), message, loss=False))
    narrowed = {
        (result.name, field.name)
        for result in results
        for field in result.fields
        if wanted.get(field)
    }

    def kept(result: Result) -> tuple[Field, ...]:
        present = (field for field in result.fields if wanted.get(field, True))
        return tuple(
            _with_components(field, wanted[field]) if field in wanted else field
            for field in present
        )

    return [
        replace(result, fields=fields_kept) for result in results if (fields_kept := kept(result))
    ], narrowed


def _with_components(field: Field, names: list[str]) -> Field:
    columns = [field.components.index(name) for name in dict.fromkeys(names)]

    def patches(step: Step) -> tuple[Patch, ...]:
        return tuple(
            patch.mapped(
                lambda values: values[..., columns],
                absent=frozenset(
                    rank for rank, column in enumerate(columns) if column in patch.absent
                ),
            )
            for patch in field.patches(step)
            if not patch.absent.issuperset(columns)
        )

    units = tuple(field.units[column] for column in columns) if field.units else ()
    return replace(field, components=tuple(dict.fromkeys(names)), units=units, patches=patches)


def complex_part(field: Field, part: Part) -> Field:
    def patches(step: Step) -> tuple[Patch, ...]:
        return tuple(patch.mapped(_PARTS[part]) for patch in field.patches(step))

    units = ("deg",) * len(field.components) if part == "phase" else field.units
    return replace(field, patches=patches, dtype=np.dtype(np.float64), units=units)


def take_part(results: Sequence[Result], part: Part | None, findings: Findings) -> list[Result]:
    fields = _all_fields(results)
    if (real := [field.name for field in fields if not field.is_complex]) and part not in (
        None,
        "real",
    ):
        if len(real) == len(fields):
            raise SelectionError(
                f"no chosen field is complex, so there is no {part} part to take", "part"
            )
        message = (
            f"{counted(len(real), 'field')} with real values written unchanged: {listed(real)}."
        )
        findings.add(Notice("real-fields", len(real), message, loss=False))
    return [
        replace(
            r,
            fields=tuple(
                complex_part(field, part) if part and field.is_complex else field
                for field in r.fields
            ),
        )
        for r in results
    ]


def join_complex(results: Sequence[Result], real_name: str, imaginary_name: str) -> list[Result]:
    """The results with the real field made complex, and the imaginary one gone."""
    fields, pair = _all_fields(results), []
    for name in (real_name, imaginary_name):
        pair += (found := named(name, fields))
        if len(found) != 1:
            known = [field.stored_name for field in found]
            message = (
                f"{name!r} could be {listed(known)}; give one of these"
                if found
                else _no_field(name, fields, ())
            )
            raise SelectionError(message, "complex_pairs")
    real, imaginary = pair
    joined = _joined(real, imaginary)
    return [
        replace(r, fields=tuple(joined if f is real else f for f in r.fields if f is not imaginary))
        for r in results
    ]


def _joined(real: Field, imaginary: Field) -> Field:
    def refuse(why: str) -> SelectionError:
        return SelectionError(
            f"{real.stored_name} and {imaginary.stored_name} make no complex field: {why}",
            "complex_pairs",
        )

    if real is imaginary or real.is_complex or imaginary.is_complex:
        raise refuse("two different real fields are needed")
    if (real.location, real.components) != (imaginary.location, imaginary.components):
        raise refuse("their locations or components differ")
    if [(step.order, step.value) for step in real.steps] != [
        (step.order, step.value) for step in imaginary.steps
    ]:
        raise refuse("their steps differ")
    partner = dict(zip(real.steps, imaginary.steps, strict=True))

    def join(first: Patch, second: Patch) -> Patch:
        same = first.entities is second.entities or np.array_equal(first.entities, second.entities)
        if not same or (first.points, first.sub_points) != (second.points, second.sub_points):
            raise refuse("they lie on different nodes, cells or points")

        def read(rows: slice) -> Values:
            values = first.read(rows).astype(np.complex128)
            values.imag = second.read(rows)
            return values

        return replace(
            first,
            read=read,
            absent=first.absent & second.absent,
            scrambled=first.scrambled or second.scrambled,
        )

    def patches(step: Step) -> tuple[Patch, ...]:
        firsts, seconds = real.patches(step), imaginary.patches(partner[step])
        if len(firsts) != len(seconds):
            raise refuse("they lie on different nodes or cells")
        return tuple(map(join, firsts, seconds))

    return replace(real, patches=patches, dtype=np.dtype(np.complex128))
