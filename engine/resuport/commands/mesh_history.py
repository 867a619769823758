"""How the mesh that a study stored may differ from the one that a call prints."""

from __future__ import annotations

from collections.abc import Sequence

from resuport.commands.arguments import Keywords
from resuport.commands.calls import Request, Store
from resuport.commands.lineage import changes_between, mesh_of, original_of
from resuport.commands.values import Change, Concept, NotUnderstoodError
from resuport.messages import listed, say
from resuport.model.notice import Notice
from resuport.model.study import MeshEntry
from resuport.planning.lookup import Findings
from resuport.planning.region import Finder
from resuport.planning.selection import Restriction, Selection


def mesh_notices(
    request: Request, moment: int, entry: MeshEntry, stores: Sequence[Store], every: Sequence[Store]
) -> list[Notice]:
    """The losses of a block whose mesh was stored cut, or at another stage of the study.

    `stores` are the MED blocks that stored the block's values, and `every` is all of them.
    """
    notices = _other_mesh(request, entry)
    if not stores:
        return notices
    notices += _cut(request.selection, entry, stores)
    same_file = [store for store in every if store.file == stores[0].file]
    if any(store.moment == moment for store in same_file):
        return notices
    return notices + _changed(request, moment, stores[0], same_file)


def _other_mesh(request: Request, entry: MeshEntry) -> list[Notice]:
    own = mesh_of(request.concept)
    if request.mesh is None or own is None or not (own.command and request.mesh.command):
        return []
    if original_of(own) is original_of(request.mesh):
        return []
    message = say(
        "The mesh {name} is left out; the values lie on {other}, which is written instead.",
        name=request.mesh.name,
        other=entry.name,
    )
    return [Notice("stored-mesh", 1, message)]


def _cut(selection: Selection, entry: MeshEntry, stores: Sequence[Store]) -> list[Notice]:
    cuts = {store.restriction: store.line for store in stores}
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
    finder = Finder(entry.mesh, Findings(skip_unknown=True), (), "restriction")
    return bool(finder.cells(cut.cells, cut.cell_groups).all())


def _changed(request: Request, moment: int, first: Store, others: Sequence[Store]) -> list[Notice]:
    """A MED file takes its mesh from the first call that writes it there."""
    mesh = request.mesh or mesh_of(request.concept)
    if mesh is None:
        return []
    stored = min([first.moment, *(store.moment for store in others if store.mesh is mesh)])
    start, end = sorted((moment, stored))
    for change in changes_between(mesh, start, end):
        if _affects(change, request.selection, came_after_storing=stored < moment):
            return [_change_notice(change, mesh)]
    return []


def _change_notice(change: Change, mesh: Concept) -> Notice:
    message = say(
        "Line {line} changes the mesh {name} between this call and the one that stored it; "
        "the stored mesh is written.",
        line=change.line,
        name=mesh.name,
    )
    return Notice("stored-mesh", 1, message)


def _affects(change: Change, selection: Selection, came_after_storing: bool) -> bool:
    if change.command != "DEFI_GROUP":
        return selection.write_mesh or bool(selection.options.get("coordinates"))
    keywords = Keywords(change.keywords or {})
    adds_groups = keywords.has_any("CREA_GROUP_MA", "CREA_GROUP_NO")
    if adds_groups and came_after_storing and selection.write_mesh:
        return True
    return _deletes_any(keywords, _groups_of(selection))


def _deletes_any(keywords: Keywords, groups: set[str]) -> bool:
    """A group that is deleted may be made again, of other nodes or cells."""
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
