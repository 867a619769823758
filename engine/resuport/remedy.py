"""The change of choice that would avoid a loss or a mistake."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Literal

_NOT_OF_SELECTION = ("label", "selection", "format", "options")
"""The attributes of a remedy that are not those of a `Selection`."""


@dataclass(frozen=True, kw_only=True)
class Remedy:
    """A change that avoids a notice or an error. It is shown as flags, or as a button.

    - `label` says what it does, as a short instruction: "Write values at nodes".
    - `selection` is the rank of the selection to change; None changes them all.
    - `format` and `options` change the export as a whole. The options are added to those already
      chosen.
    - Each other attribute that is not None replaces the `Selection` attribute of its name.
    """

    label: str
    selection: int | None = None
    format: str | None = None
    options: Mapping[str, str | bool | float] = field(default_factory=dict, hash=False)
    analysis: Literal["static", "transient", "modal", "frequency", "buckling"] | None = None
    write_mesh: bool | None = None
    compute: tuple[str, ...] | None = None
    compute_on: tuple[str, ...] | None = None
    fields: tuple[str, ...] | None = None
    components: tuple[str, ...] | None = None
    sub_point: int | Literal["bottom", "middle", "top", "faces", "max", "min", "absmax"] | None = (
        None
    )
    part: Literal["real", "imag", "modulus", "phase"] | None = None
    complex_pairs: tuple[tuple[str, str], ...] | None = None
    complex_results: tuple[tuple[str, str], ...] | None = None
    units: str | None = None
    convert_to: str | None = None

    @property
    def selection_changes(self) -> dict[str, object]:
        """The new values of the selection's attributes, by name."""
        names = [each.name for each in fields(Remedy) if each.name not in _NOT_OF_SELECTION]
        values = {name: getattr(self, name) for name in names}
        return {name: value for name, value in values.items() if value is not None}
