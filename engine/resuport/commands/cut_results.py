"""Calls that print a result or a mesh which EXTR_RESU or CREA_MAILLAGE cut from another.

If the source holds only the whole result, such a call is replayed as a cut of it.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from resuport.commands.arguments import Keywords
from resuport.commands.blocks import restriction_of
from resuport.commands.calls import Call, Hints, Request
from resuport.commands.holdings import stored_as
from resuport.commands.lineage import analysis_of, changes_between
from resuport.commands.values import Concept, NotUnderstoodError
from resuport.model.study import Study

_CUT_KEYWORDS = {"EXTR_RESU": "RESULTAT", "CREA_MAILLAGE": "MAILLAGE"}
"""The commands that cut, each with the keyword that names what it cuts."""


def on_whole_results(call: Call, study: Study, hints: Hints) -> Call:
    """Return the call with each cut result or mesh replaced by the whole one and its cut."""
    requests = []
    for request in call.requests:
        whole = None
        with suppress(NotUnderstoodError):
            whole = _on_whole(request, call.moment, study, hints)
        requests.append(whole or request)
    if tuple(requests) == call.requests:
        return call
    # Such a call did not write the source, which would then hold the cut result.
    return replace(call, requests=tuple(requests), stores=())


def _on_whole(request: Request, moment: int, study: Study, hints: Hints) -> Request | None:
    cut = request.concept or request.mesh
    whole = _whole_of(cut, moment)
    if cut is None or whole is None or request.selection.restriction:
        return None
    names = [each.name for each in (study.results if request.concept else study.meshes)]
    if stored_as(hints.concepts.get(cut.name, cut.name), names):
        return None
    if not stored_as(hints.concepts.get(whole.name, whole.name), names):
        return None
    cut_mesh = _mesh_of_cut_result(cut) if request.concept else cut
    whole_mesh = _whole_of(cut_mesh, moment)
    if cut_mesh is None or whole_mesh is None or request.mesh not in (None, cut_mesh):
        return None
    selection = replace(request.selection, restriction=restriction_of(Keywords(cut_mesh.keywords)))
    if request.mesh:
        selection = replace(selection, mesh=whole_mesh.name)
        request = replace(request, mesh=whole_mesh)
    if request.concept:
        selection = replace(selection, result=whole.name, analysis=analysis_of(whole))
        request = replace(request, concept=whole)
    return replace(request, selection=selection)


def _whole_of(cut: Concept | None, moment: int) -> Concept | None:
    """Return the concept that `cut` was cut from, if nothing else was done to either since."""
    if cut is None or cut.command not in _CUT_KEYWORDS:
        return None
    keyword = _CUT_KEYWORDS[cut.command]
    if cut.keywords.keys() - {"INFO", "TITRE", "IDENTIFIER"} != {keyword, "RESTREINT"}:
        return None
    whole = Keywords(cut.keywords).concept(keyword)
    if whole is None or any(changes_between(each, cut.moment, moment) for each in (cut, whole)):
        return None
    return whole


def _mesh_of_cut_result(result: Concept) -> Concept | None:
    for block in Keywords(result.keywords).blocks("RESTREINT"):
        block.allow_only({"MAILLAGE", "MODELE", "CHAM_MATER", "CARA_ELEM"}, "RESTREINT")
        model = block.concept("MODELE")
        if model:
            return Keywords(model.keywords).concept("MAILLAGE")
        return block.concept("MAILLAGE")
    return None
