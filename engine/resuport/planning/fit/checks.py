"""Checks the fields that the chain made for one selection, and gives errors and notices."""

from __future__ import annotations

from dataclasses import dataclass

from resuport.errors import SelectionError
from resuport.messages import listed, say, say_count
from resuport.model.components import EQUIVALENTS, STRAIN, STRESS
from resuport.model.field import Field
from resuport.model.notice import Notice
from resuport.operations.choices import EXTREMES
from resuport.planning.chain import ChainOutput
from resuport.planning.format_declaration import Capabilities
from resuport.planning.plan import nothing_left
from resuport.planning.resolve.chosen import ChosenField
from resuport.planning.resolve.lookup import Diagnostics
from resuport.planning.resolve.resolution import ResolvedSelection
from resuport.remedy import Remedy

_UNCOMPUTED = (
    *("sub-points", "scrambled", "suspect-input"),
    *("partial-tensor", "partial-vector", "not-computed"),
)


@dataclass(frozen=True)
class OutputChecks:
    """Checks the outputs of the chain. It raises errors, and adds notices to the selection."""

    resolved: ResolvedSelection
    capabilities: Capabilities
    format_title: str

    @property
    def _diagnostics(self) -> Diagnostics:
        return self.resolved.diagnostics

    def check_result(self, outputs: dict[ChosenField, ChainOutput]) -> None:
        """Check the fields of one result."""
        self._diagnostics.add(*self._unlayered_notices(outputs))
        self._refuse_equal_names([field for each in outputs.values() for field in each.fields])

    def check_selection(self, outputs: dict[ChosenField, ChainOutput]) -> None:
        """Check the fields of all the results together."""
        written = [chosen.field for chosen, output in outputs.items() if output.fields]
        self._diagnostics.add(*self._region_notices(written))
        self._merge_envelope_notices()
        self._refuse_missing_sub_point(max(each.sub_points for each in outputs.values()))
        self._refuse_envelope_of_nothing()
        if not written:
            self._refuse_emptiness()

    def refuse_uncomputed(self, field: Field, notices: list[Notice]) -> None:
        """Raise an error if a field's input prevents computing it. An empty region is no error."""
        causes = [notice for notice in notices if notice.kind in _UNCOMPUTED]
        if causes and not self.resolved.selection.skip_unknown:
            message = say("{field} could not be computed on any node or cell", field=field.name)
            raise nothing_left(message, "compute", causes)

    def _refuse_equal_names(self, fields: list[Field]) -> None:
        """Raise an error if a face, an envelope or a turned field has the name of another."""
        selection = self.resolved.selection
        if selection.envelope is None and selection.sub_point != "faces" and not selection.axes:
            return
        names = [field.name for field in fields]
        repeated = [name for name in names if names.count(name) > 1]
        if repeated:
            message = say("two fields would be named {name}; leave one out", name=repeated[0])
            raise SelectionError(message, "fields")

    def mesh_only_notice(self) -> Notice:
        """The notice for a format that holds no fields."""
        count = len(self.resolved.fields)
        message = say_count(
            count,
            "{count:,} field left out: the {format} format holds a mesh only.",
            "{count:,} fields left out: the {format} format holds a mesh only.",
            format=self.format_title,
        )
        if self.capabilities.mesh_alone is not None:
            message = say_count(
                count,
                "{count:,} field left out: a {format} file holds the mesh or named fields.",
                "{count:,} fields left out: a {format} file holds the mesh or named fields.",
                format=self.format_title,
            )
        remedy = Remedy(label=say("Write the mesh alone"), fields=(), components=())
        return Notice("unheld-fields", count, message, remedy=remedy)

    def _region_notices(self, written: list[Field]) -> list[Notice]:
        picked_by_node = {"nodes"}
        if self.capabilities.single_cell_nodes:
            picked_by_node.add("cell_nodes")
        count = sum(field.location not in picked_by_node for field in written)
        if not self.resolved.region.names_nodes_only or not count:
            return []
        message = say(
            "The region names nodes only, so fields on cells ({fields:,} of them) are written on "
            "every cell.",
            fields=count,
        )
        return [Notice("region-of-nodes", count, message, loss=False)]

    def _unlayered_notices(self, outputs: dict[ChosenField, ChainOutput]) -> list[Notice]:
        """The notice for stresses and strains that have no sub-points while other fields have."""
        if self.resolved.selection.sub_point is None:
            return []
        if all(output.sub_points == 1 for output in outputs.values()):
            return []
        names = [
            chosen.field.name
            for chosen, output in outputs.items()
            if output.fields and output.sub_points == 1 and _varies_in_thickness(chosen.field)
        ]
        if not names:
            return []
        message = say_count(
            len(names),
            "{names} has no sub-points, so it is written as it is, whichever is chosen.",
            "{names} have no sub-points, so they are written as they are, whichever is chosen.",
            names=listed(names),
        )
        return [Notice("one-layer", len(names), message, loss=False, field_names=tuple(names))]

    def _refuse_missing_sub_point(self, most: int) -> None:
        """Raise an error for a sub-point number that no field has. A named one is only a notice."""
        sub_point = self.resolved.selection.sub_point
        if isinstance(sub_point, str) and most == 1:
            message = say("No chosen field has the layers of a shell; each is written as it is.")
            if sub_point in EXTREMES:
                message = say("No chosen field has sub-points; each is written as it is.")
            self._diagnostics.add(Notice("no-layers", 1, message, loss=False))
        if not isinstance(sub_point, int) or most >= max(2, sub_point):
            return
        if most > 1:
            message = say(
                "no sub-point {number}; the chosen fields have at most {most} sub-points",
                number=sub_point,
                most=most,
            )
        else:
            message = say(
                "no sub-point {number}; the chosen fields have no sub-points", number=sub_point
            )
        scrambled = [notice for notice in self._diagnostics.notices if notice.kind == "scrambled"]
        raise nothing_left(message, "sub_point", scrambled)

    def _refuse_envelope_of_nothing(self) -> None:
        if self.resolved.selection.envelope is None:
            return
        if all(each.result.lone for each in self.resolved.chosen):
            message = say("the chosen fields belong to no step, so they have no envelope")
            raise SelectionError(message, "envelope")

    def _refuse_emptiness(self) -> None:
        selection = self.resolved.selection
        if selection.skip_unknown or not (
            selection.fields or selection.region or selection.is_sampled
        ):
            return
        notices = self._diagnostics.notices
        missed = any(notice.kind == "no-values" for notice in notices)
        subject = "fields"
        if missed and (selection.region or selection.restriction):
            subject = "region"
        raise nothing_left(say("none of the chosen values can be written"), subject, notices)

    def _merge_envelope_notices(self) -> None:
        envelope = self.resolved.selection.envelope
        if envelope is not None:
            from resuport.operations.over_steps.envelope import with_one_envelope_notice

            self._diagnostics.notices = with_one_envelope_notice(
                self._diagnostics.notices, envelope
            )


def _varies_in_thickness(field: Field) -> bool:
    return not set(field.components).isdisjoint(STRESS + STRAIN + EQUIVALENTS)
