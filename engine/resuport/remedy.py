"""The change of choice that would avoid a loss or a mistake."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

_SELECTION_ATTRIBUTES = (
    "analysis",
    "write_mesh",
    "compute",
    "compute_on",
    "fields",
    "components",
    "sub_point",
    "part",
    "complex_pairs",
    "complex_results",
)


@dataclass(frozen=True, kw_only=True)
class Remedy:
    """A way out, as data. The command line shows it as flags, and the wizard as a button.

    - `label` says what it does, as a short order: "Write values at nodes".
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

    @property
    def selection_changes(self) -> dict[str, object]:
        """The new values of the selection's attributes, by name."""
        values = {name: getattr(self, name) for name in _SELECTION_ATTRIBUTES}
        return {name: value for name, value in values.items() if value is not None}
