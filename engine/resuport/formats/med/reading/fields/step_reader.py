"""What a step of a field holds. A layout is worked out once, for all the steps that share it."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np

from resuport.errors import SourceError
from resuport.formats.med.hdf5 import datasets
from resuport.formats.med.hdf5.container import Node
from resuport.formats.med.hdf5.identical_steps.comparison import Twins
from resuport.formats.med.reading.fields.layouts import Contents, Layout, Part, Place, Unread
from resuport.formats.med.reading.fields.scrambling import varies_through_layers
from resuport.formats.med.reading.localisations import sub_points_in_name
from resuport.formats.med.reading.step_index import StepKey, StoredStep
from resuport.formats.med.reading.structural_elements import type_key_of
from resuport.formats.med.reading.supports import Support, Supports
from resuport.formats.med.tables import MED_TO_TYPE, med_to_aster
from resuport.limits import MAX_POINTS
from resuport.messages import say, say_count
from resuport.model.arrays import Indices
from resuport.model.cells import CellType
from resuport.model.field import Location


class _Holder(NamedTuple):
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
    """Looks inside the steps of one field."""

    def __init__(
        self, node: Node, components: tuple[str, ...], supports: Supports, old_layout: bool
    ) -> None:
        self._node = node
        self._mesh = node.text("MAI")
        self._components = components
        self._supports = supports
        self._old_layout = old_layout
        self._layouts: dict[tuple[bytes, ...], Layout] = {}
        self._contents: dict[StepKey, Contents] = {}
        self._twin_layouts: dict[Twins, Layout | None] = {}

    def contents(self, step: StoredStep) -> Contents:
        """What a step holds. It is looked at once."""
        if step.key not in self._contents:
            contents = self._as_its_twins(step) or self._look_inside(step)
            self._node.container.file.check_unchanged()
            self._contents[step.key] = contents
        return self._contents[step.key]

    def kind_of(self, step: StoredStep) -> Hashable:
        """At a glance, what a step shares with those that lie on the same kinds of entity."""
        if step.twins:
            return step.twins
        name = step.paths[0][0]
        if self._old_layout or len(step.paths) > 1 or not self._node.is_hard(name):
            return step.key
        entity_keys = self._node.names_within(name)
        if all(key.startswith(b"NOE") for key in entity_keys):
            return tuple(entity_keys)
        return tuple(map(_kind_of_entities, self._node.child(name).children()))

    def _as_its_twins(self, step: StoredStep) -> Contents | None:
        twins = step.twins
        if twins is None:
            return None
        if twins not in self._twin_layouts:
            self._twin_layouts[twins] = self._layout_of_model(twins, step)
        layout = self._twin_layouts[twins]
        if layout is None:
            return None
        arrays = []
        for part in layout.parts:
            keys = (*self._node.keys, *step.paths[0], part.path)
            array = part.model.twin_at(keys, twins.addresses[part.path][step.rank])
            if array is None:
                return None
            arrays.append(array)
        return Contents(layout, arrays)

    def _layout_of_model(self, twins: Twins, step: StoredStep) -> Layout | None:
        """None if each twin has to be opened, be it only for its error to name the right step."""
        try:
            layout, arrays = self._look_inside(StoredStep(step.key, None, [(twins.names[0],)]))
        except SourceError:
            return None
        for part, array in zip(layout.parts, arrays, strict=True):
            if part.path not in twins.addresses or twins.addresses[part.path][0] != array.address:
                return None
        return layout

    def _look_inside(self, step: StoredStep) -> Contents:
        outline: tuple[bytes, ...] = ()
        if not self._old_layout and len(step.paths) == 1:
            outline = self._node.outline(step.paths[0][0])
        contents = self._as_earlier(step, outline)
        if contents is None:
            layout = self._work_out(step)
            if layout.reusable and outline and all(part.path in outline for part in layout.parts):
                self._layouts[outline] = layout
            contents = Contents(layout, [part.model for part in layout.parts])
        return contents

    def _as_earlier(self, step: StoredStep, outline: tuple[bytes, ...]) -> Contents | None:
        """The contents of a step that has the outline of an earlier one, and is like it within."""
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
            address = datasets.address_if_alike(self._node, path, part.model.form)
            array = part.model.twin_at((*self._node.keys, path), address)
            if array is None or part.model.address is None:
                return None
            arrays.append(array)
        return Contents(layout, arrays)

    def _work_out(self, step: StoredStep) -> Layout:
        layout = Layout()
        for holder in self._holders(step):
            self._add(layout, holder)
        layout.parts.sort(key=lambda part: int(part.support.entities[0]))
        if _overlap(layout.parts):
            raise self._node.error(say("two profiles give values to the same entity at one step"))
        return layout

    def _holders(self, step: StoredStep) -> Iterator[_Holder]:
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

    def _add(self, layout: Layout, holder: _Holder) -> None:
        host = self._supports.hosts.get(holder.mesh)
        if host is None:
            layout.missing_meshes.add(holder.mesh)
            return
        span = host.spans.get(holder.entity_key.replace("NOE.", "MAI."))
        if span is None:
            layout.unread.add(Unread(holder.mesh, holder.entity_key))
            return
        if host.other_states:
            layout.reusable = False
            state = StepKey(holder.step.integer("RDT", -1), holder.step.integer("ROR", -1))
            if state in host.other_states:
                layout.unread.add(Unread(holder.mesh, say("a later state of the mesh")))
                return
        values = holder.node.need("CO")
        if datasets.size_of(values):
            layout.parts.append(self._part(holder, values, span))
        else:
            layout.reusable = False

    def _part(self, holder: _Holder, values: Node, span: range) -> Part:
        cell_type = holder.cell_type
        points = self._points(holder)
        support = self._support(holder, values, span)
        rule = None
        if cell_type and holder.location == "gauss_points":
            name = holder.localisation
            rule = self._supports.rule(name, cell_type, points.points, points.sub_points)
            model = self._supports.hosts[holder.mesh].models.get(holder.entity_key)
            if rule and model:
                rule = self._supports.section_rule(rule, name, model, span)
        node_order = None
        if cell_type and cell_type.dimension == 3 and holder.location == "cell_nodes":
            node_order = med_to_aster(cell_type)
        return Part(
            place=Place(holder.mesh, holder.location),
            entity_key=holder.entity_key,
            path=b"/".join(values.keys[len(holder.step.keys) :]),
            localisation=holder.localisation,
            model=datasets.numbers(values),
            cell_type=cell_type,
            support=support,
            components=len(self._components),
            points=points.points,
            sub_points=points.sub_points,
            guessed_sub_points=points.guessed,
            rule=rule,
            node_order=node_order,
        )

    def _points(self, holder: _Holder) -> _Points:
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
                "{count:,} values per entity do not suit {what}",
                count=count,
                what=f"{holder.entity_key} {holder.localisation}".strip(),
            )
            raise holder.node.error(cause)
        return found

    def _gauss_points(self, holder: _Holder, cell_type: CellType) -> _Points:
        count = holder.per_entity
        stated = sub_points_in_name(holder.localisation)
        if stated is not None:
            return _Points(count // stated, stated)
        # A program that writes the field anew renames its localisation, but keeps the points.
        localisation = self._supports.localisation(holder.localisation, cell_type)
        if localisation and len(localisation.points) == count:
            repeats = localisation.repeats()
            if repeats > 1 and varies_through_layers(self._components):
                return _Points(count // repeats, repeats, guessed=True)
        return _Points(count, 1)

    def _support(self, holder: _Holder, values: Node, span: range) -> Support:
        """The entities that have values, once the array is known to have their size."""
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
    """Values on cells may lie at several points although their group names no localisation."""
    localisation = group.text("GAU")
    if localisation or group.name.startswith("NOE"):
        return group.name, localisation
    return group.name, frozenset((each.text("GAU"), each.real("NGA")) for each in group.children())


def _holder(node: Node, step: Node, mesh: str, entity_key: str, profile: str) -> _Holder:
    return _Holder(node, step, mesh, entity_key, profile, node.integer("NGA", 1), node.text("GAU"))


def _overlap(parts: list[Part]) -> bool:
    """Whether two parts of one field give values to one entity."""
    rivals: dict[tuple[object, ...], list[Indices]] = {}
    for part in parts:
        # One value per cell and Gauss points make one field.
        key = (part.place.mesh, part.cell_type, part.place.location == "cell_nodes")
        rivals.setdefault(key, []).append(part.support.entities)
    shared_types = (arrays for arrays in rivals.values() if len(arrays) > 1)
    return any(not np.diff(np.sort(np.concatenate(arrays))).all() for arrays in shared_types)
