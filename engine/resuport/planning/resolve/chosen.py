"""The fields and the results that a selection has chosen."""

from __future__ import annotations

from dataclasses import dataclass

from resuport.model.field import Field
from resuport.model.result import Result
from resuport.model.step import Step
from resuport.planning.resolve.catalogue import ComputeRequest


@dataclass(frozen=True, eq=False)
class ChosenField:
    """A chosen field, with its chosen components.

    - `field` has the chosen components; `narrowed` is true if the user chose them.
    - `request` says how it is computed; it is None for a stored field.
    - `by_name` is true if the user named the field itself.
    - With other axes, `field` has whole vectors and tensors, and `kept_components` are the chosen
      components, which are kept once they are turned.
    - `sampled_components` are those chosen among the ones that a wall or a total makes.
    """

    field: Field
    request: ComputeRequest | None = None
    narrowed: bool = False
    by_name: bool = False
    kept_components: tuple[str, ...] = ()
    sampled_components: tuple[str, ...] = ()

    @property
    def source(self) -> Field:
        """The stored field that its values come from."""
        if self.request is None:
            return self.field
        return self.request.derivation.source


@dataclass(frozen=True, eq=False)
class ChosenResult:
    """A result, with its chosen fields and steps."""

    result: Result
    fields: tuple[ChosenField, ...]
    steps: tuple[Step, ...]
