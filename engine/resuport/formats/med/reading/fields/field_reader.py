"""Read the fields of a MED file. Values stay on disk, and most steps are opened only on demand."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from resuport.errors import SourceError
from resuport.formats.med.hdf5.container import Container, Node, decoded_name
from resuport.formats.med.reading.fields.joined_parts import PartGroup, part_groups
from resuport.formats.med.reading.fields.layouts import Layout, LayoutPart, Place, Unread
from resuport.formats.med.reading.fields.step_reader import StepReader
from resuport.formats.med.reading.step_index import StoredStep, list_steps, sample_of
from resuport.formats.med.reading.supports import FieldMesh, Supports
from resuport.formats.med.stored_names import possible_names
from resuport.formats.med.tables import StepKey
from resuport.limits import MAX_COMPONENTS
from resuport.messages import listed, say, say_count
from resuport.model.cells import CellType
from resuport.model.field import Location, Patch
from resuport.model.naming import distinct
from resuport.model.notice import Notice


@dataclass(frozen=True, eq=False)
class StoredField:
    """What one MED field holds on one mesh at one location.

    `values` gives the time (PDT) of each step, in ascending order of step. `layered_types` are the
    cell types that have structural elements, or Gauss points with sub-points.
    """

    name: str
    mesh: str
    location: Location
    components: tuple[str, ...]
    units: tuple[str, ...]
    time_unit: str
    dtype: np.dtype[Any]
    values: Mapping[StepKey, float | None]
    patches: Callable[[StepKey], tuple[Patch, ...]]
    layered_types: frozenset[CellType]


class FieldReader:
    """Lists the fields of a file.

    - `notices` are by mesh name. Those that concern no mesh of the study are under None.
    - `without_mesh` names the fields that lie on each missing mesh.
    """

    def __init__(
        self, container: Container, field_meshes: Mapping[str, FieldMesh], old_layout: bool
    ) -> None:
        self.notices: dict[str | None, list[Notice]] = defaultdict(list)
        self.without_mesh: dict[str, list[str]] = defaultdict(list)
        self._container = container
        self._supports = Supports(container, field_meshes)
        self._old_layout = old_layout

    def fields(self) -> Iterator[StoredField]:
        """Every field that can be read. Each of the others is a notice."""
        group = self._container.root.get("CHA")
        if group is None:
            return
        for key in group.members:
            try:
                yield from self._read(group.child(key))
            except SourceError as error:
                if error.place is None:
                    raise
                message = say(
                    "Field {name} cannot be read: at {place}, {cause}.",
                    name=decoded_name(key),
                    place=error.place_wording,
                    cause=error.cause_wording,
                )
                self.notices[None].append(_unreadable(decoded_name(key), message))

    def _read(self, node: Node) -> list[StoredField]:
        scan = _FieldScan(node, self._supports, self._old_layout)
        fields = [scan.field_at(place) for place in scan.places]
        for mesh in sorted(scan.missing_meshes):
            self.without_mesh[mesh].append(node.name)
        for mesh in sorted({unread.mesh for unread in scan.unread}):
            on_mesh = [unread for unread in scan.unread if unread.mesh == mesh]
            self.notices[mesh].append(_not_read(node.name, on_mesh))
        if not (fields or scan.missing_meshes or scan.unread):
            message = say("Field {name} holds no value.", name=node.name)
            self.notices[None].append(_unreadable(node.name, message))
        return fields


class _ChosenParts(NamedTuple):
    """The parts of a layout that belong to one field, grouped by patch, and their notices."""

    groups: list[PartGroup]
    notices: tuple[Notice, ...]


class _FieldScan:
    """Finds where one MED field has values, by opening one step of each kind.

    If those steps lie on different places, all steps are opened. Values that are found later, in
    another step, give a notice on its patches or an error.
    """

    def __init__(self, node: Node, supports: Supports, old_layout: bool) -> None:
        self._node = node
        self._old_layout = old_layout
        self._field_meshes = supports.field_meshes
        self._components = _components(node)
        self._reader = StepReader(node, self._components, supports, old_layout)
        self._steps = {step.key: step for step in list_steps(node, old_layout)}
        self._seen = self._layouts_at(sample_of(list(self._steps.values())))
        self._open_one_of_each_kind()
        if len(set(map(_all_places, self._seen.values()))) > 1:
            self._seen = self._layouts_at(self._steps.values())
        layouts = list(dict.fromkeys(self._seen.values()))
        self._parts = [part for layout in layouts for part in layout.parts]
        self._stored_places = {part.place for part in self._parts}
        self.places = list(dict.fromkeys(map(self._place_of, self._parts)))
        self.unread = {unread for layout in layouts for unread in layout.unread}
        self.missing_meshes = {mesh for layout in layouts for mesh in layout.missing_meshes}
        self._dtypes: dict[Place, np.dtype[Any]] = {}
        self._choices: dict[tuple[Layout, Place], _ChosenParts] = {}
        self._notices: dict[str, Notice] = {}
        self._patches: dict[tuple[Place, StepKey], tuple[Patch, ...]] = {}

    def _layouts_at(self, steps: Iterable[StoredStep]) -> dict[StepKey, Layout]:
        return {step.key: self._reader.contents(step).layout for step in steps}

    def _open_one_of_each_kind(self) -> None:
        """Open one step of each kind. A damaged step is skipped: it raises when it is chosen."""
        if len(self._seen) == len(self._steps):
            return
        kinds = set()
        for step in self._steps.values():
            try:
                kind = self._reader.kind_of(step)
                if kind not in kinds:
                    self._seen[step.key] = self._reader.contents(step).layout
                    if self._seen[step.key].reusable or step.identical:
                        kinds.add(kind)
            except SourceError as error:
                if error.place is None:
                    raise

    def _place_of(self, part: LayoutPart) -> Place:
        """The place of a part. Values on cells join the Gauss-point field, if there is one."""
        gauss_points = Place(part.place.mesh, "gauss_points")
        if part.place.location == "cells" and gauss_points in self._stored_places:
            return gauss_points
        return part.place

    def field_at(self, place: Place) -> StoredField:
        """What the field holds at one of its places."""
        parts = [part for part in self._parts if self._place_of(part) == place]
        self._dtypes[place] = np.result_type(*{part.first_array.dtype for part in parts})
        lacking = {key for key, layout in self._seen.items() if not self._holds(layout, place)}
        steps = [step for key, step in self._steps.items() if key not in lacking]
        units = tuple(self._node.slots("UNI", len(self._components)))
        if not any(units):
            units = ()
        return StoredField(
            name=self._node.name,
            mesh=place.mesh,
            location=place.location,
            components=self._components,
            units=units,
            time_unit=self._time_unit(steps),
            dtype=self._dtypes[place],
            values={step.key: step.value for step in steps},
            patches=partial(self._patches_at, place),
            layered_types=_layered_types(parts) | self._field_meshes[place.mesh].layered_types,
        )

    def _holds(self, layout: Layout, place: Place) -> bool:
        return any(self._place_of(part) == place for part in layout.parts)

    def _time_unit(self, steps: list[StoredStep]) -> str:
        if not self._old_layout:
            return self._node.text("UNT")
        # Version 2 states it at each step, and leaves it blank at a step that has no time.
        paths = ((*self._node.keys, *step.paths[0]) for step in sample_of(steps))
        units = (self._node.container.at(path).text("UNI") for path in paths)
        return next(filter(None, units), "")

    def _patches_at(self, place: Place, key: StepKey) -> tuple[Patch, ...]:
        patches = self._patches.get((place, key))
        if patches is None:
            layout, arrays = self._reader.contents(self._steps[key])
            if (layout, place) not in self._choices:
                self._choices[layout, place] = self._choose(layout, place, self._steps[key])
            choice = self._choices[layout, place]
            patches = tuple(group.patch(arrays, choice.notices) for group in choice.groups)
            self._patches[place, key] = patches
        return patches

    def _choose(self, layout: Layout, place: Place, step: StoredStep) -> _ChosenParts:
        ranks = [rank for rank, part in enumerate(layout.parts) if self._place_of(part) == place]
        parts = [layout.parts[rank] for rank in ranks]
        if not all(np.can_cast(part.first_array.dtype, self._dtypes[place]) for part in parts):
            cause = say(
                "this step has another number type than the others; choose steps without it"
            )
            raise self._error_at(step, cause)
        name = self._node.name
        notices = [_guessed_layers(name, part) for part in parts if part.guessed_sub_points]
        unexpected = self._unexpected(layout)
        if unexpected and not parts:
            cause = say(
                "this step lies on {places}, unlike the others; choose steps without it",
                places=_listed(unexpected),
            )
            raise self._error_at(step, cause)
        if unexpected:
            notices.append(_not_read(name, unexpected))
        # Steps share a notice, so that a long history gives it once.
        shared = (self._notices.setdefault(notice.wording, notice) for notice in notices)
        return _ChosenParts(part_groups(layout.parts, ranks), tuple(shared))

    def _unexpected(self, layout: Layout) -> set[Unread]:
        """The values of a layout that belong to no field, and were not reported at opening."""
        unexpected = layout.unread - self.unread
        for mesh in layout.missing_meshes - self.missing_meshes:
            unexpected.add(Unread(mesh, mesh))
        for part in layout.parts:
            if self._place_of(part) not in self.places:
                unexpected.add(Unread(part.place.mesh, part.entity_key))
        return unexpected

    def _error_at(self, step: StoredStep, cause: str) -> SourceError:
        return self._node.container.error((*self._node.keys, *step.paths[0]), cause)


def _components(node: Node) -> tuple[str, ...]:
    count = node.integer("NCO")
    if not 0 < count <= MAX_COMPONENTS:
        cause = say(
            "{count:,} components are declared; the limits are 1 and {limit:,}",
            count=count,
            limit=MAX_COMPONENTS,
        )
        raise node.error(cause)
    names = node.slots("NOM", count)
    return tuple(distinct(name or f"C{rank}" for rank, name in enumerate(names, 1)))


def _all_places(layout: Layout) -> frozenset[object]:
    """The places that a layout has values on. Steps must agree on them to serve as a sample."""
    places = {part.place for part in layout.parts}
    return frozenset({*places, *layout.unread, *layout.missing_meshes})


def _layered_types(parts: list[LayoutPart]) -> frozenset[CellType]:
    layered = (part for part in parts if part.sub_points > 1)
    at_gauss_points = (part for part in layered if part.place.location == "gauss_points")
    return frozenset(part.cell_type for part in at_gauss_points if part.cell_type)


def _listed(unread: Iterable[Unread]) -> str:
    return listed(sorted({each.what for each in unread}))


def _unreadable(name: str, message: str, count: int = 1) -> Notice:
    return Notice("unreadable-field", count, message, field_names=possible_names(name))


def _not_read(name: str, unread: list[Unread] | set[Unread]) -> Notice:
    message = say(
        "Field {name} has values that are not read, on {places}.", name=name, places=_listed(unread)
    )
    return _unreadable(name, message, len(unread))


def _guessed_layers(name: str, part: LayoutPart) -> Notice:
    message = say_count(
        part.sub_points,
        "Field {name} is taken to have {count:,} sub-point on its {type} cells, as the file lists "
        "each of their Gauss points that many times.",
        "Field {name} is taken to have {count:,} sub-points on its {type} cells, as the file lists "
        "each of their Gauss points that many times.",
        name=name,
        type=str(part.cell_type),
    )
    return Notice(
        "guessed-sub-points",
        part.sub_points,
        message,
        loss=False,
        field_names=possible_names(name),
    )
