"""Removal of MED's padded zeros before a listing, an extreme or an envelope."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from resuport.model.field import Field
from resuport.model.notice import Notice
from resuport.operations.notices import FieldWithNotices
from resuport.operations.padding.detection import Padding, padding_of
from resuport.operations.padding.notices import envelope_notices, extreme_notices, omission_notices
from resuport.operations.subsets.steps import at_steps
from resuport.planning.stages.context import StageContext


@dataclass(frozen=True)
class PaddingGuard:
    """Removes the padding from one chosen field, with a notice for zeros that may be padding."""

    context: StageContext

    def guarded(self, field: Field) -> FieldWithNotices:
        """The field with its padding marked as absent. It is already cut to the chosen region."""
        has_envelope = self.context.selection.envelope is not None
        extremes = self.context.capabilities.extremes
        if not (has_envelope or extremes) and field.location == "nodes":
            # A table of nodes keeps its one heading and its order.
            return FieldWithNotices(field)
        request = self.context.chosen.request
        if request is not None and (
            request.derivation.is_averaged or request.derivation.formula != "same"
        ):
            return FieldWithNotices(field)
        count = (
            self.context.mesh.node_count
            if field.location == "nodes"
            else self.context.mesh.cell_count
        )
        notices: tuple[Notice, ...] = ()
        if request is None and self.padding.is_mixed:
            stored = field
            field = self.padding.marked(stored, likely=False)
            notices = omission_notices(stored, field, self.padding, count)
        if has_envelope:
            notices += envelope_notices(field, self.padding, count)
        elif extremes:
            notices += extreme_notices(field, self.padding, count, extremes)
        return FieldWithNotices(field, notices)

    @cached_property
    def whole(self) -> Field:
        """The stored field at the chosen steps, with all its components, chosen or not."""
        whole = self.context.chosen.source
        if self.context.chosen.narrowed and self.context.chosen.request is None:
            results = self.context.resolved.catalogue.results
            fields = next(each.fields for each in results if each.name == self.context.result.name)
            whole = next((each for each in fields if each.name == whole.name), whole)
        return at_steps(whole, self.context.steps).field

    @cached_property
    def padding(self) -> Padding:
        """The padding of the whole stored field."""
        kinds = self.context.resolved.kinds(self.context.result.name)
        return padding_of(self.whole, self.context.mesh, kinds)
