"""How the mesh that a study stored may differ from the one that a call prints."""

from __future__ import annotations

from collections.abc import Sequence

from resuport.commands.calls import Request, Store
from resuport.commands.lineage import changes_between
from resuport.messages import listed, say
from resuport.model.notice import Notice
from resuport.model.study import MeshEntry
from resuport.planning.lookup import Findings
from resuport.planning.region import Finder
from resuport.planning.selection import Restriction, Selection


def mesh_notices(
    request: Request, moment: int, entry: MeshEntry, stores: Sequence[Store]
) -> list[Notice]:
    """The losses of a block whose mesh was stored cut, or at another stage of the study."""
    if not stores:
        return []
    return [*_cut(request.selection, entry, stores), *_changed(request, moment, stores)]


def _cut(selection: Selection, entry: MeshEntry, stores: Sequence[Store]) -> list[Notice]:
    cuts = {store.restriction: store.line for store in stores}
    for cut, line in cuts.items():
        if cut is None or _lies_within(selection, cut) or not _is_cut_to(entry, cut):
            continue
        message = say(
            "Line {line} stored the mesh cut down to {names}, and more is asked for.",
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


def _changed(request: Request, moment: int, stores: Sequence[Store]) -> list[Notice]:
    """A MED file takes its mesh from the first call that writes to it."""
    if request.mesh is None:
        return []
    first, last = sorted((moment, stores[0].moment))
    for change in changes_between(request.mesh, first, last):
        if change.command != "DEFI_GROUP":
            message = say(
                "Line {line} changes the mesh {name} between this call and the one that stored it; "
                "the stored mesh is written.",
                line=change.line,
                name=request.mesh.name,
            )
            return [Notice("stored-mesh", 1, message)]
    return []
