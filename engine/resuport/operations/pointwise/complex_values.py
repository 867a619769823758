"""Complex fields: joining two real fields, and taking one part."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from resuport.errors import SelectionError
from resuport.messages import say
from resuport.model.arrays import Values
from resuport.model.field import Field, Patch
from resuport.model.notice import Notice
from resuport.model.physics.complex_parts import orders_and_values
from resuport.model.step import Step
from resuport.operations.choices import Part
from resuport.operations.notices import FieldWithNotices
from resuport.operations.patches import each_patch
from resuport.operations.renaming import with_suffix

_PARTS: dict[Part, Callable[[Values], Values]] = {
    "real": np.real,
    "imag": np.imag,
    "modulus": np.abs,
    "phase": lambda values: np.angle(values, deg=True),
}


def complex_part(field: Field, part: Part | None) -> Field:
    """One part of a complex field; a phase is in degrees. A real field stays as it is."""
    if part is None or not field.is_complex:
        return field
    units = field.units
    if part == "phase":
        units = ("deg",) * len(field.components)
    taken = each_patch(field, lambda patch: patch.mapped(_PARTS[part]))
    return replace(taken, dtype=np.dtype(np.float64), units=units)


def real_and_imaginary(field: Field) -> list[FieldWithNotices]:
    """Two real fields in place of a complex one."""
    real = with_suffix(complex_part(field, "real"), "_R")
    imaginary = with_suffix(complex_part(field, "imag"), "_I")
    message = say(
        "{field} is complex: its real and imaginary parts are written as {real} and {imaginary}.",
        field=field.label,
        real=real.name,
        imaginary=imaginary.name,
    )
    notice = Notice("split-complex", 1, message, loss=False, field_names=(field.name,))
    return [FieldWithNotices(real, (notice,)), FieldWithNotices(imaginary)]


def joined_as_complex(real: Field, imaginary: Field) -> Field:
    """The complex field of two real ones, under the name of the first."""

    def refusal(cause: str) -> SelectionError:
        message = say(
            "{real} and {imaginary} cannot be joined into a complex field: {cause}",
            real=real.stored_name,
            imaginary=imaginary.stored_name,
            cause=cause,
        )
        return SelectionError(message, "complex_pairs")

    if real is imaginary or real.is_complex or imaginary.is_complex:
        raise refusal(say("two different real fields are needed"))
    if real.location != imaginary.location or real.components != imaginary.components:
        raise refusal(say("their locations or components differ"))
    if orders_and_values(real) != orders_and_values(imaginary):
        raise refusal(say("their steps differ"))
    partner = dict(zip(real.steps, imaginary.steps, strict=True))

    def patches(step: Step) -> tuple[Patch, ...]:
        firsts = real.patches(step)
        seconds = imaginary.patches(partner[step])
        if len(firsts) != len(seconds) or not all(map(_lie_alike, firsts, seconds)):
            raise refusal(say("they lie on different nodes, cells or points"))
        return tuple(map(_joined_patch, firsts, seconds))

    return replace(real, patches=patches, dtype=np.dtype(np.complex128), same_layout=None)


def _lie_alike(first: Patch, second: Patch) -> bool:
    if first.points != second.points or first.sub_points != second.sub_points:
        return False
    return first.entities is second.entities or np.array_equal(first.entities, second.entities)


def _joined_patch(real: Patch, imaginary: Patch) -> Patch:
    def read(rows: slice) -> Values:
        values = real.read(rows).astype(np.complex128)
        values.imag = imaginary.read(rows)
        return values

    return replace(
        real,
        read=read,
        absent=real.absent & imaginary.absent,
        scrambled=real.scrambled or imaginary.scrambled,
        suspect=real.suspect or imaginary.suspect,
        notices=real.notices + imaginary.notices,
    )
