"""What a stage of the chain knows besides its field."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeAlias

from resuport.model.field import Field
from resuport.model.mesh import Mesh
from resuport.model.result import Result
from resuport.model.step import Step
from resuport.operations.choices import Extreme
from resuport.operations.sub_points.layers import (
    Layer,
)
from resuport.planning.format_declaration import Capabilities
from resuport.planning.resolve.chosen import ChosenField
from resuport.planning.resolve.combined_result import CombinedResult
from resuport.planning.resolve.resolution import ResolvedSelection
from resuport.planning.stages.scope import ValueScope
from resuport.selection.selection import Selection

if TYPE_CHECKING:
    from resuport.sampling.sampling import Sampling

SubPointChoice: TypeAlias = Layer | Extreme | None


@dataclass(frozen=True, eq=False)
class StageContext:
    """The selection, the format, and the chosen field that is going through the chain.

    `sub_point` is the one that is being made, and `suffix` is the ending that it adds to the
    field's name. With `faces`, the chain runs once for each face.
    """

    resolved: ResolvedSelection
    mesh: Mesh
    capabilities: Capabilities
    format_title: str
    scope: ValueScope
    result: Result
    chosen: ChosenField
    steps: Sequence[Step]
    sampling: Sampling | None = None
    sub_point: SubPointChoice = None
    suffix: str = ""

    @property
    def selection(self) -> Selection:
        """What the user chose."""
        return self.resolved.selection

    @property
    def stored_result(self) -> Result:
        """The result with all its stored fields, chosen or not."""
        return self.resolved.catalogue.stored[self.result.name]

    @property
    def is_total(self) -> bool:
        """Whether the field is being added up. It is not for the view, which draws the source."""
        return self.sampling is not None and self.selection.total is not None

    @property
    def is_combined(self) -> bool:
        """Whether the steps of the result are combinations of load cases."""
        return isinstance(self.result, CombinedResult)

    def with_chosen_names(self, field: Field) -> Field:
        """A renamed field that the names of the chosen one select, as `--med-field-name` needs."""
        if self.suffix:
            return field
        chosen = self.chosen.field
        return replace(field, aliases=(chosen.name, chosen.stored_name, *chosen.aliases))
