"""Read what each step of a field holds. Steps with the same layout share one `Layout`."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np

from resuport.errors import SourceError
from resuport.formats.med.hdf5 import datasets
from resuport.formats.med.hdf5.container import Node
from resuport.formats.med.hdf5.identical_steps.comparison import IdenticalMembers
from resuport.formats.med.reading.fields.layouts import (
    Layout,
    LayoutPart,
    Place,
    StepContents,
    Unread,
)
from resuport.formats.med.reading.fields.scrambling import varies_through_layers
from resuport.formats.med.reading.localisations import sub_points_in_name
from resuport.formats.med.reading.step_index import StoredStep
from resuport.formats.med.reading.structural_elements import type_key_of
from resuport.formats.med.reading.supports import Support, Supports
from resuport.formats.med.tables import MED_TO_TYPE, StepKey, med_to_aster
from resuport.limits import MAX_POINTS
from resuport.messages import say, say_count
from resuport.model.arrays import Indices
from resuport.model.cells import CellType
from resuport.model.field import Location


class _ValueGroup(NamedTuple):
    """The group that holds an array of values, with what its path and its attributes say."""

    node: Node
    step: Node
    mesh: str
    entity_key: str
    profile: str
    per_entity: int
    localisation: str

    @property
    def cell_type(self) -> CellType | None:
        return MED_TO_TYPE.get(type_key_of(self.entity_key) or self.entity_key.partition(".")[2])

    @property
    def location(self) -> Location:
        if self.cell_type is None:
            return "nodes"
        if self.entity_key.startswith("NOE.") or self.localisation == "MED_GAUSS_ELNO":
            return "cell_nodes"
        if self.localisation or self.per_entity > 1:
            return "gauss_points"
        return "cells"


class _Points(NamedTuple):
    points: int
    sub_points: int
    guessed: bool = False


class StepReader:
    """Opens the steps of one field.

    It tries three ways, fastest first: the step has the same header bytes as another; it has the
    same paths and attributes as an earlier one; or its layout is read in full.
    """

    def __init__(
        self, node: Node, components: tuple[str, ...], supports: Supports, old_layout: bool
    ) -> None:
        self._node = node
        self._mesh = node.text("MAI")
        self._components = components
        self._supports = supports
        self._old_layout = old_layout
        self._layouts: dict[tuple[bytes, ...], Layout] = {}
        self._contents: dict[StepKey, StepContents] = {}
        self._identical_layouts: dict[IdenticalMembers, Layout | None] = {}

    def contents(self, step: StoredStep) -> StepContents:
        """The layout and the arrays of a step. Each step is read only once."""
        if step.key not in self._contents:
            contents = self._from_identical_step(step) or self._open_step(step)
            self._node.container.file.check_unchanged()
            self._contents[step.key] = contents
        return self._contents[step.key]

    def kind_of(self, step: StoredStep) -> Hashable:
        """A key, quick to read, that is equal for steps on the same kinds of entity."""
        if step.identical:
            return step.identical
        name = step.paths[0][0]
        if self._old_layout or len(step.paths) > 1 or not self._node.is_hard(name):
            return step.key
        entity_keys = self._node.names_within(name)
        if all(key.startswith(b"NOE") for key in entity_keys):
            return tuple(entity_keys)
        return tuple(map(_kind_of_entities, self._node.child(name).children()))

    def _from_identical_step(self, step: StoredStep) -> StepContents | None:
        identical = step.identical
        if identical is None:
            return None
        if identical not in self._identical_layouts:
            self._identical_layouts[identical] = self._layout_of_reference(identical, step)
        layout = self._identical_layouts[identical]
        if layout is None:
            return None
        arrays = []
        for part in layout.parts:
            keys = (*self._node.keys, *step.paths[0], part.path)
            array = part.first_array.same_at(keys, identical.addresses[part.path][step.rank])
            if array is None:
                return None
            arrays.append(array)
        return StepContents(layout, arrays)

    def _layout_of_reference(self, identical: IdenticalMembers, step: StoredStep) -> Layout | None:
        """The layout of a set of identical steps.

        None if each step must be opened, for example so that an error names the right step.
        """
        try:
            layout, arrays = self._open_step(StoredStep(step.key, None, [(identical.names[0],)]))
        except SourceError:
            return None
        for part, array in zip(layout.parts, arrays, strict=True):
            if (
                part.path not in identical.addresses
                or identical.addresses[part.path][0] != array.address
            ):
                return None
        return layout

    def _open_step(self, step: StoredStep) -> StepContents:
        outline: tuple[bytes, ...] = ()
        if not self._old_layout and len(step.paths) == 1:
            outline = self._node.outline(step.paths[0][0])
        contents = self._from_earlier_layout(step, outline)
        if contents is None:
            layout = self._read_layout(step)
            if layout.reusable and outline and all(part.path in outline for part in layout.parts):
                self._layouts[outline] = layout
            contents = StepContents(layout, [part.first_array for part in layout.parts])
        return contents

    def _from_earlier_layout(
        self, step: StoredStep, outline: tuple[bytes, ...]
    ) -> StepContents | None:
        """The contents of a step with the same paths and attributes as an earlier one, or None."""
        if outline not in self._layouts:
            return None
        layout = self._layouts[outline]
        arrays = []
        for part in layout.parts:
            path = step.paths[0][0] + b"/" + part.path
            holder = path.removesuffix(b"/CO")
            if self._node.real("NGA", holder) != part.points * part.sub_points:
                return None
            if part.cell_type and self._node.text("GAU", holder) != part.localisation:
                return None
            address = datasets.address_if_alike(self._node, path, part.first_array.form)
            array = part.first_array.same_at((*self._node.keys, path), address)
            if array is None or part.first_array.address is None:
                return None
            arrays.append(array)
        return StepContents(layout, arrays)

    def _read_layout(self, step: StoredStep) -> Layout:
        layout = Layout()
        for holder in self._holders(step):
            self._add(layout, holder)
        layout.parts.sort(key=lambda part: int(part.support.entities[0]))
        if _overlap(layout.parts):
            raise self._node.error(say("two profiles give values to the same entity at one step"))
        return layout

    def _holders(self, step: StoredStep) -> Iterator[_ValueGroup]:
        for path in step.paths:
            group = self._node.child(path[0])
            if self._old_layout:
                inner = group.child(path[1])
                for node in inner.children():
                    yield _holder(node, inner, node.name, group.name, node.text("PFL"))
            else:
                for inner in group.children():
                    for node in inner.children():
                        yield _holder(node, group, self._mesh, inner.name, node.name)

    def _add(self, layout: Layout, holder: _ValueGroup) -> None:
        field_mesh = self._supports.field_meshes.get(holder.mesh)
        if field_mesh is None:
            layout.missing_meshes.add(holder.mesh)
            return
        span = field_mesh.spans.get(holder.entity_key.replace("NOE.", "MAI."))
        if span is None:
            layout.unread.add(Unread(holder.mesh, holder.entity_key))
            return
        if field_mesh.other_states:
            layout.reusable = False
            state = StepKey(holder.step.integer("RDT", -1), holder.step.integer("ROR", -1))
            if state in field_mesh.other_states:
                layout.unread.add(Unread(holder.mesh, say("a later state of the mesh")))
                return
        values = holder.node.need("CO")
        if datasets.size_of(values):
            layout.parts.append(self._part(holder, values, span))
        else:
            layout.reusable = False

    def _part(self, holder: _ValueGroup, values: Node, span: range) -> LayoutPart:
        cell_type = holder.cell_type
        points = self._points(holder)
        support = self._support(holder, values, span)
        rule = None
        if cell_type and holder.location == "gauss_points":
            name = holder.localisation
            rule = self._supports.rule(name, cell_type, points.points, points.sub_points)
            model = self._supports.field_meshes[holder.mesh].models.get(holder.entity_key)
            if rule and model:
                rule = self._supports.section_rule(rule, name, model, span)
        node_order = None
        if cell_type and cell_type.dimension == 3 and holder.location == "cell_nodes":
            node_order = med_to_aster(cell_type)
        return LayoutPart(
            place=Place(holder.mesh, holder.location),
            entity_key=holder.entity_key,
            path=b"/".join(values.keys[len(holder.step.keys) :]),
            localisation=holder.localisation,
            first_array=datasets.numbers(values),
            cell_type=cell_type,
            support=support,
            components=len(self._components),
            points=points.points,
            sub_points=points.sub_points,
            guessed_sub_points=points.guessed,
            rule=rule,
            node_order=node_order,
        )

    def _points(self, holder: _ValueGroup) -> _Points:
        """How the values of one entity divide into points and sub-points."""
        count = holder.per_entity
        if holder.cell_type is None or holder.location == "cells":
            found = _Points(1, count)
        elif holder.location == "cell_nodes":
            found = _Points(holder.cell_type.node_count, count // holder.cell_type.node_count)
        else:
            found = self._gauss_points(holder, holder.cell_type)
        if found.points * found.sub_points != count or not 0 < count <= MAX_POINTS:
            cause = say(
                "{count:,} values for each node or cell do not match the points of {what}",
                count=count,
                what=f"{holder.entity_key} {holder.localisation}".strip(),
            )
            raise holder.node.error(cause)
        return found

    def _gauss_points(self, holder: _ValueGroup, cell_type: CellType) -> _Points:
        count = holder.per_entity
        stated = sub_points_in_name(holder.localisation)
        if stated is not None:
            return _Points(count // stated, stated)
        # A program that rewrites the field renames its localisation, but keeps the points.
        localisation = self._supports.localisation(holder.localisation, cell_type)
        if localisation and len(localisation.points) == count:
            repeats = localisation.repeats()
            if repeats > 1 and varies_through_layers(self._components):
                return _Points(count // repeats, repeats, guessed=True)
        return _Points(count, 1)

    def _support(self, holder: _ValueGroup, values: Node, span: range) -> Support:
        """The entities that have values. Raises if the size of the array does not match them."""
        support = self._supports.support(holder.node, holder.entity_key, span, holder.profile)
        per_row = len(self._components) * holder.per_entity
        rows = len(support.entities)
        if self._old_layout and datasets.size_of(values) // per_row == len(span) != rows:
            # Version 2 may store a row for every entity despite the profile.
            support = Support(support.entities, support.entities - span.start)
            rows = len(span)
        needed_by = say_count(rows, "{count:,} entity", "{count:,} entities")
        datasets.expect_size(values, rows * per_row, needed_by)
        return support


def _kind_of_entities(group: Node) -> Hashable:
    """A key for a group of entities: its name and its localisation.

    Cells may have several points although their group names no localisation.
    """
    localisation = group.text("GAU")
    if localisation or group.name.startswith("NOE"):
        return group.name, localisation
    return group.name, frozenset((each.text("GAU"), each.real("NGA")) for each in group.children())


def _holder(node: Node, step: Node, mesh: str, entity_key: str, profile: str) -> _ValueGroup:
    return _ValueGroup(
        node, step, mesh, entity_key, profile, node.integer("NGA", 1), node.text("GAU")
    )


def _overlap(parts: list[LayoutPart]) -> bool:
    """Whether two parts of one field give values to one entity."""
    by_type: dict[tuple[object, ...], list[Indices]] = {}
    for part in parts:
        # One value per cell and Gauss points make one field.
        key = (part.place.mesh, part.cell_type, part.place.location == "cell_nodes")
        by_type.setdefault(key, []).append(part.support.entities)
    shared_types = (arrays for arrays in by_type.values() if len(arrays) > 1)
    return any(not np.diff(np.sort(np.concatenate(arrays))).all() for arrays in shared_types)
