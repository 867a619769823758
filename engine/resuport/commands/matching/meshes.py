"""Find a command file's mesh in the source, and check how the stored mesh differs."""

from __future__ import annotations

from collections.abc import Sequence

from resuport.commands.language.calls import Call, MedBlock, ResuBlock, UserHints
from resuport.commands.language.result_origin import (
    changes_between,
    mesh_of,
    names_of_mesh,
    original_of,
)
from resuport.commands.matching.stored_fields import is_numbered, stored_as
from resuport.commands.script.values import Change, Concept, Keywords, NotUnderstoodError
from resuport.errors import SelectionError
from resuport.messages import listed, say
from resuport.model.notice import Notice
from resuport.model.study import MeshEntry
from resuport.planning.resolve.lookup import Diagnostics
from resuport.planning.resolve.region import EntityFinder
from resuport.selection.parts import Restriction
from resuport.selection.selection import Selection


class Meshes:
    """Matches the meshes that calls print to the mesh `names` of a source."""

    def __init__(self, names: Sequence[str], calls: Sequence[Call], hints: UserHints) -> None:
        self._names = names
        self._hints = hints
        self._defined: set[str] = set()
        self._printed: set[str] = set()
        self._stored: list[Concept | None] = []
        for call in calls:
            self._defined |= call.defined
            self._printed |= {
                resu_block.mesh.name for resu_block in call.resu_blocks if resu_block.mesh
            }
            self._stored += [
                med_block.mesh for med_block in call.med_blocks if hints.allows(med_block)
            ]

    def name_of(self, mesh: Concept) -> str:
        """Return the source's name for a mesh. Raise an error if there is none."""
        name = self._hints.concepts.get(mesh.name, mesh.name)
        found = stored_as(name, self._names)
        if found and mesh.name not in self._hints.concepts and self._is_name_of_another_mesh(mesh):
            raise SelectionError(
                say(
                    "the study has several meshes called {name}, and the source holds a different "
                    "one",
                    name=mesh.name,
                )
            )
        if not found and len(self._printed) == len(self._names) == 1:
            found = [each for each in self._names if self._may_be(mesh, each)]
        if len(found) == 1:
            return found[0]
        message = say(
            "the source has no mesh {name}; it has {names}. Give the stored name with "
            "--concept {concept}=NAME",
            name=name,
            names=listed(self._names),
            concept=mesh.name,
        )
        raise SelectionError(message)

    def _is_name_of_another_mesh(self, mesh: Concept) -> bool:
        names = {stored.name for stored in self._stored if stored}
        return mesh.name in names and self._only_others_are_stored(mesh)

    def _may_be(self, mesh: Concept, name: str) -> bool:
        if any(stored and original_of(stored) is original_of(mesh) for stored in self._stored):
            return True
        if is_numbered(name):
            return not self._only_others_are_stored(mesh)
        others = self._defined - names_of_mesh(mesh)
        return not any(stored_as(other, [name]) for other in others)

    def _only_others_are_stored(self, mesh: Concept) -> bool:
        for stored in self._stored:
            if stored is None or not stored.command or original_of(stored) is original_of(mesh):
                return False
        return bool(mesh.command and self._stored)


def mesh_notices(
    resu_block: ResuBlock,
    position: int,
    entry: MeshEntry,
    med_blocks: Sequence[MedBlock],
    every: Sequence[MedBlock],
) -> list[Notice]:
    """Return the losses of a block whose mesh was stored cut, or changed after storing.

    `med_blocks` are those that stored the block's values, and `every` is all of them.
    """
    notices = _other_mesh(resu_block, entry)
    if not med_blocks:
        return notices
    notices += _cut(resu_block.selection, entry, med_blocks)
    same_file = [med_block for med_block in every if med_block.file == med_blocks[0].file]
    if any(med_block.position == position for med_block in same_file):
        return notices
    return notices + _changed(resu_block, position, med_blocks[0], same_file)


def _other_mesh(resu_block: ResuBlock, entry: MeshEntry) -> list[Notice]:
    own = mesh_of(resu_block.concept)
    if resu_block.mesh is None or own is None or not (own.command and resu_block.mesh.command):
        return []
    if original_of(own) is original_of(resu_block.mesh):
        return []
    message = say(
        "The mesh {name} is left out; the values lie on {other}, which is written instead.",
        name=resu_block.mesh.name,
        other=entry.name,
    )
    return [Notice("stored-mesh", 1, message)]


def _cut(selection: Selection, entry: MeshEntry, med_blocks: Sequence[MedBlock]) -> list[Notice]:
    cuts = {med_block.restriction: med_block.line for med_block in med_blocks}
    for cut, line in cuts.items():
        if cut is None or _lies_within(selection, cut) or not _is_cut_to(entry, cut):
            continue
        message = say(
            "Line {line} stored only a part of the mesh: {names}. The call asks for more.",
            line=line,
            names=listed([*cut.cell_groups, *cut.cells]),
        )
        return [Notice("stored-cut", 1, message)]
    return []


def _lies_within(selection: Selection, cut: Restriction) -> bool:
    wanted = selection.restriction
    region = selection.region
    if wanted is None and region and not selection.write_mesh:
        if region.nodes or region.node_groups:
            return False
        wanted = Restriction(cell_groups=region.cell_groups, cells=region.cells)
    if wanted is None:
        return False
    return set(wanted.cell_groups) <= set(cut.cell_groups) and set(wanted.cells) <= set(cut.cells)


def _is_cut_to(entry: MeshEntry, cut: Restriction) -> bool:
    finder = EntityFinder(entry.mesh, Diagnostics(skip_unknown=True), (), "restriction")
    return bool(finder.cells(cut.cells, cut.cell_groups).all())


def _changed(
    resu_block: ResuBlock, position: int, first: MedBlock, others: Sequence[MedBlock]
) -> list[Notice]:
    """Report a change of the mesh. A MED file has the mesh of the first call that wrote it."""
    mesh = resu_block.mesh or mesh_of(resu_block.concept)
    if mesh is None:
        return []
    stored = min(
        [first.position, *(med_block.position for med_block in others if med_block.mesh is mesh)]
    )
    start, end = sorted((position, stored))
    for change in changes_between(mesh, start, end):
        if _affects(change, resu_block.selection, came_after_storing=stored < position):
            message = say(
                "Line {line} changes the mesh {name} between this call and the one that stored it; "
                "the stored mesh is written.",
                line=change.line,
                name=mesh.name,
            )
            return [Notice("stored-mesh", 1, message)]
    return []


def _affects(change: Change, selection: Selection, came_after_storing: bool) -> bool:
    if change.command != "DEFI_GROUP":
        return selection.write_mesh or bool(selection.options.get("coordinates"))
    keywords = Keywords(change.keywords or {})
    adds_groups = keywords.has_any("CREA_GROUP_MA", "CREA_GROUP_NO")
    if adds_groups and came_after_storing and selection.write_mesh:
        return True
    return _deletes_any(keywords, _groups_of(selection))


def _deletes_any(keywords: Keywords, groups: set[str]) -> bool:
    """Whether DEFI_GROUP deletes one of these groups. It may then get other members."""
    try:
        blocks = keywords.blocks("DETR_GROUP_MA") + keywords.blocks("DETR_GROUP_NO")
        return any(groups.intersection(block.names("NOM")) for block in blocks)
    except NotUnderstoodError:
        return bool(groups)


def _groups_of(selection: Selection) -> set[str]:
    groups = set(selection.compute_on)
    if selection.region:
        groups.update(selection.region.node_groups, selection.region.cell_groups)
    if selection.restriction:
        groups.update(selection.restriction.cell_groups)
    return groups
