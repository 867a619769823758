"""The fields that a path, a wall, a total or another mesh gets, for the view and the plots."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, TypeAlias

from resuport.errors import SelectionError
from resuport.messages import say
from resuport.model.arrays import Mask
from resuport.model.field import Field
from resuport.model.mesh import Mesh
from resuport.model.physics.turned_names import AXES_SUFFIXES, is_turned
from resuport.model.result import Result
from resuport.operations.cache import Cache
from resuport.operations.choices import ORDER_SUFFIX
from resuport.planning.plan import MeshPlan, ResultBlock
from resuport.planning.planner import Draft
from resuport.planning.resolve.resolution import ResolvedSelection
from resuport.sampling.interpolation import Interpolation
from resuport.sampling.total import Total
from resuport.sampling.wall import Wall
from resuport.selection.selection import Selection
from resuport.viewing.fields import ViewField, written_fields

SampleKind: TypeAlias = Literal["path", "wall", "total", "onto"]


def sample_kind(selection: Selection) -> SampleKind | None:
    """What a selection samples; None if its values stay on the source's mesh."""
    if selection.path is not None:
        return "wall" if selection.linearise else "path"
    if selection.total is not None:
        return "total"
    return None if selection.onto is None else "onto"


def found_points(resolved: ResolvedSelection) -> Mask | None:
    """Which nodes of a path or of another mesh lie in the source; None if that is not known."""
    if isinstance(resolved.sampling, Interpolation):
        return resolved.sampling.located.found
    return None


def target_of(resolved: ResolvedSelection) -> Mesh | None:
    """The mesh of the selection's sampling, in the source's units; None if it has none."""
    if resolved.sampling is None:
        return None
    if resolved.selection.onto is not None or resolved.sampled_cut is None:
        # This one is the same object in every plan, so the view keeps its surface and its camera.
        return resolved.sampling.mesh
    return resolved.sampled_cut.source


def sampled_view_fields(
    resolved: ResolvedSelection, block: ResultBlock, name: str
) -> tuple[ViewField, ...]:
    """The fields that a block holds for one chosen field, on the mesh of the sampling."""
    mesh = target_of(resolved)
    assert mesh is not None
    shown = written_fields(resolved, replace(block, on_source=block.written_from), name)
    return tuple(replace(each, mesh=mesh) for each in shown)


@dataclass(frozen=True, eq=False)
class SampledField:
    """One field of a plan, with the mesh and the result that it is written with.

    `source_name` is the chosen field that it comes from.
    """

    shown: ViewField
    mesh_plan: MeshPlan
    result: Result
    source_name: str

    @property
    def field(self) -> Field:
        """The field as it is written."""
        return self.shown.field

    @property
    def mesh(self) -> Mesh:
        """The mesh as it is written."""
        return self.mesh_plan.mesh

    @property
    def variant(self) -> str:
        """The ending that the field has before it is sampled, such as `_SUP`."""
        return self.shown.ending.replace(Wall.ending, "").replace(Total.ending, "")


class Samples:
    """The sampled fields of some selections that differ only in their result.

    `draft` plans them. Plans are made at first use, which may be slow, and raise their mistake.
    `cache` keeps the values that are read over all steps.
    """

    def __init__(
        self, selections: Sequence[Selection], draft: Callable[[Sequence[Selection]], Draft]
    ) -> None:
        self.kind = sample_kind(selections[0])
        self.envelope = selections[0].envelope
        self.cache = Cache()
        self._draft = draft
        self._selections = selections
        if self.kind in ("wall", "total"):
            self._selections = [replace(each, components=()) for each in selections]

    @cached_property
    def fields(self) -> tuple[SampledField, ...]:
        """The fields at every step, chosen or not."""
        return self._planned(steps=None, envelope=None)

    @cached_property
    def _envelopes(self) -> tuple[SampledField, ...]:
        return self._planned()

    @cached_property
    def _profiles(self) -> tuple[SampledField, ...]:
        return self._planned(steps=None, envelope=None, linearise=False)

    @cached_property
    def _unturned(self) -> tuple[SampledField, ...]:
        return self._planned(steps=None, envelope=None, axes=None)

    def nearest(self, result: str, name: str, variant: str = "") -> SampledField:
        """The field that comes from this one. If none does, another of its result, or any."""
        variant = variant.removesuffix(ORDER_SUFFIX)

        def mismatches(each: SampledField) -> tuple[bool, ...]:
            is_reaction = each.source_name.startswith("REAC")
            return (
                each.result.name != result,
                each.source_name != name,
                each.variant != variant,
                not is_reaction,
            )

        return min(self.fields, key=mismatches)

    def envelope_of(self, sampled: SampledField) -> SampledField | None:
        """The envelope of a field over the chosen steps; None if the selection writes none."""
        if self.envelope is None or sampled.result.lone:
            return None
        return _twin(sampled, self._envelopes, sampled.variant)

    def in_global_axes(self, sampled: SampledField) -> SampledField | None:
        """The field as it is before it is turned to the selection's axes."""
        if not is_turned(sampled.field.name):
            return sampled
        suffixes = "|".join(AXES_SUFFIXES.values())
        return _twin(sampled, self._unturned, re.sub(suffixes, "", sampled.variant))

    def profile_of(self, wall: SampledField) -> SampledField | None:
        """The stress at each point of a wall's path, before it is linearised."""
        return _twin(wall, self._profiles, wall.variant)

    def view_fields(self, result: str, name: str, *, enveloped: bool) -> tuple[ViewField, ...]:
        """The variants of a chosen field on the sampled mesh. There is none if it is not chosen."""
        fields = self._envelopes if enveloped and self.envelope else self.fields
        own = [each for each in fields if (each.result.name, each.source_name) == (result, name)]
        return tuple(each.shown for each in own)

    def _planned(self, **changes: object) -> tuple[SampledField, ...]:
        draft = self._draft([replace(each, **changes) for each in self._selections])  # type: ignore[arg-type]
        if draft.plan is None:
            assert draft.mistake is not None
            raise draft.mistake
        fields = []
        for block in draft.plan.blocks:
            fields += _fields_of(draft.resolved[block.rank], block)
        if not fields:
            raise SelectionError(say("no field is chosen"), "fields")
        return tuple(fields)


def _fields_of(resolved: ResolvedSelection, block: ResultBlock) -> list[SampledField]:
    (result,) = (each for each in resolved.chosen if each.result.name == block.result.name)
    fields = []
    for chosen in result.fields:
        name = chosen.field.name
        for shown in sampled_view_fields(resolved, block, name):
            fields.append(SampledField(shown, block.mesh_plan, block.result, name))
    return fields


def _twin(
    sampled: SampledField, others: Sequence[SampledField], variant: str
) -> SampledField | None:
    """The field of another plan that has the same source, and this variant."""
    for each in others:
        has_same_source = each.source_name == sampled.source_name
        if has_same_source and each.result.name == sampled.result.name and each.variant == variant:
            return each
    return None
