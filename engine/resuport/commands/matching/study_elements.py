"""The kinds of element that a study's AFFE_MODELE gives to the cells of a result."""

from __future__ import annotations

import re

import numpy as np

from resuport.commands.language.common_keywords import model_parts
from resuport.commands.language.result_origin import model_of
from resuport.commands.script.values import Concept, Keywords, NotUnderstoodError
from resuport.errors import SelectionError
from resuport.model.finite_elements.element_kinds import cell_kinds
from resuport.model.result import Result
from resuport.model.study import MeshEntry
from resuport.planning.resolve.lookup import Diagnostics
from resuport.planning.resolve.region import EntityFinder
from resuport.planning.resolve.restriction import stated_kinds
from resuport.selection.parts import ModelPart

_WITHOUT_KIND = re.compile(r"DIL|2DG|FLUI|ABSO")
"""Second gradients, fluids and absorbing boundaries have a shape, but none of our kinds."""


def corrections(concept: Concept, result: Result, entry: MeshEntry) -> tuple[ModelPart, ...]:
    """Return the model of a result, if it says more than the stored fields do.

    Return nothing if the model is not understood, or does not fit the mesh.
    """
    model = model_of(concept)
    if model is None or entry.placeholder:
        return ()
    try:
        parts = model_parts(model)
        blocks = Keywords(model.keywords).blocks("AFFE")
        names = [name for block in blocks for name in block.names("MODELISATION")]
        if any(_WITHOUT_KIND.search(name.upper()) for name in names):
            return ()
        stated = stated_kinds(EntityFinder(entry.mesh, Diagnostics(False), [], "elements"), parts)
    except (NotUnderstoodError, SelectionError):
        return ()
    shown = cell_kinds(result, entry.mesh)
    told = shown.as_stated(stated, entry.mesh)
    if np.array_equal(told.ranks, shown.ranks) and np.array_equal(told.guessed, shown.guessed):
        return ()
    return parts
