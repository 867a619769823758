"""Calls that print a result or a mesh which EXTR_RESU or CREA_MAILLAGE cut from another.

If the source holds only the whole result, such a call is replayed as a cut of it.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from resuport.commands.language.calls import Call, ResuBlock, UserHints
from resuport.commands.language.common_keywords import restriction_of
from resuport.commands.language.result_origin import analysis_of, changes_between
from resuport.commands.matching.stored_fields import stored_as
from resuport.commands.script.values import Concept, Keywords, NotUnderstoodError
from resuport.model.study import Study

_CUT_KEYWORDS = {"EXTR_RESU": "RESULTAT", "CREA_MAILLAGE": "MAILLAGE"}
"""The commands that cut, each with the keyword that names what it cuts."""


def on_whole_results(call: Call, study: Study, hints: UserHints) -> Call:
    """Return the call with each cut result or mesh replaced by the whole one and its cut."""
    resu_blocks = []
    for resu_block in call.resu_blocks:
        whole = None
        with suppress(NotUnderstoodError):
            whole = _on_whole(resu_block, call.position, study, hints)
        resu_blocks.append(whole or resu_block)
    if tuple(resu_blocks) == call.resu_blocks:
        return call
    # Such a call did not write the source, which would then hold the cut result.
    return replace(call, resu_blocks=tuple(resu_blocks), med_blocks=())


def _on_whole(
    resu_block: ResuBlock, position: int, study: Study, hints: UserHints
) -> ResuBlock | None:
    cut = resu_block.concept or resu_block.mesh
    whole = _whole_of(cut, position)
    if cut is None or whole is None or resu_block.selection.restriction:
        return None
    names = [each.name for each in (study.results if resu_block.concept else study.meshes)]
    if stored_as(hints.concepts.get(cut.name, cut.name), names):
        return None
    if not stored_as(hints.concepts.get(whole.name, whole.name), names):
        return None
    cut_mesh = _mesh_of_cut_result(cut) if resu_block.concept else cut
    whole_mesh = _whole_of(cut_mesh, position)
    if cut_mesh is None or whole_mesh is None or resu_block.mesh not in (None, cut_mesh):
        return None
    selection = replace(
        resu_block.selection, restriction=restriction_of(Keywords(cut_mesh.keywords))
    )
    if resu_block.mesh:
        selection = replace(selection, mesh=whole_mesh.name)
        resu_block = replace(resu_block, mesh=whole_mesh)
    if resu_block.concept:
        selection = replace(selection, result=whole.name, analysis=analysis_of(whole))
        resu_block = replace(resu_block, concept=whole)
    return replace(resu_block, selection=selection)


def _whole_of(cut: Concept | None, position: int) -> Concept | None:
    """Return the concept that `cut` was cut from, if nothing else was done to either since."""
    if cut is None or cut.command not in _CUT_KEYWORDS:
        return None
    keyword = _CUT_KEYWORDS[cut.command]
    if cut.keywords.keys() - {"INFO", "TITRE", "IDENTIFIER"} != {keyword, "RESTREINT"}:
        return None
    whole = Keywords(cut.keywords).concept(keyword)
    if whole is None or any(changes_between(each, cut.position, position) for each in (cut, whole)):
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
