"""Detect the cell-node fields whose values Code_Aster stored in the wrong order.

For a cell-node field with sub-points, the solver declares one value per node. But it stores the
start of the whole (cell, node, sub-point) sequence. Nothing in the file marks this, and the values
look plausible. It happens in each block of cells of one type and one number of sub-points. A block
with one sub-point is correct ("sound"), so each cell gets its own verdict.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import replace
from functools import partial
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from resuport.formats.med.reading.step_index import sample_of
from resuport.model.arrays import Indices, no_indices
from resuport.model.cells import CellType
from resuport.model.field import Field, Patch
from resuport.model.step import Step

_LAYERED_COMPONENT = re.compile(
    r"(SI|EP)[XYZ]{2}|VMIS(_SG)?|TRESCA|TRSIG|TRIAX|INVA_2(SG)?|PRIN_\d|VECT_\d_[XYZ]|V\d+"
    r"|EPTHER_[LTN]|EPSECH|EPHYDR|EPSPEQ|INDIPLAS|DCHA_[VT]|SI_ENDO"
)
_LAYERED_NAME = re.compile(r"(SI(EF|GM|EQ)|EP(SI|SG|SP|ME|MG|EQ|MQ|GQ|FD|FP|VC)|VARI|DERA)_EL")
_WHOLE_SECTION_COMPONENT = re.compile(
    r"N|V[YZ]|MT|MF[YZ]|F[XYZ]|[NMEK](XX|YY|XY)|Q[XY]|EPX|K[YZ]|FLU[XYZ](_INF|_SUP)?"
    r"|SN|SMF[YZ]|SIXXM(IN|AX)|TOTALE?|ERREST"
)
"""Forces, generalised strains, fluxes and energies: one value for the whole section."""

_PIPE_DISPLACEMENTS = frozenset({"WO", "WI1", "UI2"})
_PIPE_TYPES = ("SEG3", "SEG4")
_PROBED_CELLS = 60
_FEWEST_PROBED_VALUES = 12

_Verdict: TypeAlias = Literal["sound", "suspect", "scrambled"]


def varies_through_layers(components: Sequence[str]) -> bool:
    """Whether Code_Aster gives some of these components at each sub-point."""
    return any(map(_LAYERED_COMPONENT.fullmatch, components))


def marked(fields: Sequence[Field], layered: Set[CellType], dimension: int) -> list[Field]:
    """The fields of one result, with their scrambled and suspect patches marked.

    `layered` are the types of which some cells are known to have sub-points.
    """
    detector = _Detector(fields, layered, dimension)
    return [detector.with_marks(field) for field in fields]


class _Proof(NamedTuple):
    """The cells of one type that are proven to have sub-points, and those proven to have none."""

    layered: Indices
    plain: Indices


class _CellsWithVerdict(NamedTuple):
    """The cells of a patch that have one verdict. `rows` is None if they are all its cells."""

    verdict: _Verdict
    rows: Indices | None
    entities: Indices

    def of(self, patch: Patch) -> Patch:
        if self.rows is not None:
            patch = patch.take(self.rows, self.entities)
        if self.verdict == "sound":
            return patch
        return replace(
            patch, scrambled=self.verdict == "scrambled", suspect=self.verdict == "suspect"
        )


class _Detector:
    """Gives a verdict on each cell of the cell-node fields of one result.

    Evidence from one field applies to all. For example, stress is linear through a shell and so
    shows the fault, while von Mises does not.
    """

    def __init__(self, fields: Sequence[Field], layered: Set[CellType], dimension: int) -> None:
        self._at_gauss_points = [field for field in fields if field.location == "gauss_points"]
        self._candidates = list(filter(_may_be_scrambled, fields))
        self._layered_types = layered
        self._dimension = dimension
        self._displacements = {
            name for field in fields if field.name == "DEPL" for name in field.components
        }
        self._proofs: dict[CellType, _Proof] = {}
        self._verdicts: dict[tuple[Field, int], tuple[Indices, list[_CellsWithVerdict]]] = {}

    def with_marks(self, field: Field) -> Field:
        if field not in self._candidates:
            return field
        return replace(field, patches=partial(self._patches, field))

    def _patches(self, field: Field, step: Step) -> tuple[Patch, ...]:
        return tuple(
            each for patch in field.patches(step) for each in self._with_verdicts(field, patch)
        )

    def _with_verdicts(self, field: Field, patch: Patch) -> list[Patch]:
        cell_type = patch.cell_type
        if cell_type is None or cell_type.dimension not in (1, 2) or patch.sub_points > 1:
            return [patch]
        # Steps on the same cells must still share their arrays of entities.
        key = (field, id(patch.entities))
        if key not in self._verdicts:
            self._verdicts[key] = (patch.entities, self._divided(field, patch.entities, cell_type))
        return [part.of(patch) for part in self._verdicts[key][1]]

    def _divided(
        self, field: Field, cells: Indices, cell_type: CellType
    ) -> list[_CellsWithVerdict]:
        """Split the cells of one block of the solver by verdict."""
        proof = self._proof(cell_type)
        is_plain = np.isin(cells, proof.plain)
        verdict: _Verdict
        if is_plain.all():
            verdict = "sound"
        elif not _has_sub_points_on_shells(field):
            verdict = self._verdict_on_unknown_field(field, cells, proof)
        elif np.isin(cells, proof.layered).any():
            verdict = "scrambled"
        else:
            verdict = self._verdict_without_proof(field, cells, cell_type)
        if verdict == "sound" or not is_plain.any():
            return [_CellsWithVerdict(verdict, None, cells)]
        parts = [
            _CellsWithVerdict("sound", np.flatnonzero(is_plain), cells[is_plain]),
            _CellsWithVerdict(verdict, np.flatnonzero(~is_plain), cells[~is_plain]),
        ]
        return sorted(parts, key=lambda part: int(part.entities[0]))

    def _verdict_on_unknown_field(self, field: Field, cells: Indices, proof: _Proof) -> _Verdict:
        """The verdict on a field of unknown name and components, from its Gauss-point field."""
        name = field.name.replace("ELNO", "ELGA")
        gauss_fields = [each for each in self._at_gauss_points if each.name == name]
        if gauss_fields:
            layered = _cells_of(patch for patch in _sampled(gauss_fields) if patch.sub_points > 1)
            return "scrambled" if np.isin(cells, layered).any() else "sound"
        return "suspect" if np.isin(cells, proof.layered).any() else "sound"

    def _verdict_without_proof(self, field: Field, cells: Indices, cell_type: CellType) -> _Verdict:
        if not self._may_have_sub_points(cell_type, field):
            return "sound"
        block = (patch for patch in _sampled([field]) if patch.entities is cells)
        held = _non_zero_components(field, block)
        if _is_without_sub_points(field, held, cell_type):
            return "sound"
        # POST_CHAMP, which extracts one sub-point, gives a result with no displacement.
        if cell_type.name in _PIPE_TYPES and self._displacements & _PIPE_DISPLACEMENTS:
            return "scrambled"
        return "suspect"

    def _may_have_sub_points(self, cell_type: CellType, field: Field) -> bool:
        if cell_type in self._layered_types:
            return True
        displacements = self._displacements
        if cell_type.dimension == 1:
            is_bar = bool(displacements) and "DRZ" not in displacements
            return not is_bar or not {"SIXX", "VMIS"}.isdisjoint(field.components)
        # A result with no DZ is a plane model given in three coordinates, not a shell.
        is_plane = self._dimension < 3 or (bool(displacements) and "DZ" not in displacements)
        return "DRX" in displacements or not is_plane

    def _proof(self, cell_type: CellType) -> _Proof:
        if cell_type not in self._proofs:
            gauss_fields = filter(_has_sub_points_on_shells, self._at_gauss_points)
            patches = [patch for patch in _sampled(gauss_fields) if patch.cell_type is cell_type]
            layered = [patch for patch in patches if patch.sub_points > 1]
            layered += self._patches_linear_through_layers(cell_type)
            cells = _cells_of(layered)
            self._proofs[cell_type] = _Proof(cells, np.setdiff1d(_cells_of(patches), cells))
        return self._proofs[cell_type]

    def _patches_linear_through_layers(self, cell_type: CellType) -> Iterator[Patch]:
        """The cell-node patches whose values show that they are scrambled."""
        for field in filter(_has_sub_points_on_shells, self._candidates):
            if self._may_have_sub_points(cell_type, field):
                patches = (patch for patch in _sampled([field]) if patch.cell_type is cell_type)
                yield from filter(_is_linear_through_layers, patches)


def _sampled(fields: Iterable[Field]) -> Iterator[Patch]:
    """The patches of a sample of steps. One step alone may be unloaded, or not elastic."""
    for field in fields:
        for step in sample_of(field.steps):
            yield from field.patches(step)


def _cells_of(patches: Iterable[Patch]) -> Indices:
    arrays = {id(patch.entities): patch.entities for patch in patches}
    return np.concatenate([no_indices(), *arrays.values()])


def _has_sub_points_on_shells(field: Field) -> bool:
    """Whether a field is known to have sub-points on shells, pipes and multi-fibre beams."""
    return varies_through_layers(field.components) or bool(_LAYERED_NAME.match(field.name))


def _may_be_scrambled(field: Field) -> bool:
    if field.location != "cell_nodes":
        return False
    if varies_through_layers(field.components):
        return True
    return not any(map(_WHOLE_SECTION_COMPONENT.fullmatch, field.components))


def _non_zero_components(field: Field, patches: Iterable[Patch]) -> list[str]:
    """The components that are not 0 on the first cells of some patch."""
    is_held = np.zeros(len(field.components), bool)
    for patch in patches:
        is_held |= patch.read(slice(0, min(len(patch), _PROBED_CELLS))).any(axis=(0, 1, 2))
    return [name for name, held in zip(field.components, is_held, strict=True) if held]


def _is_without_sub_points(field: Field, held: list[str], cell_type: CellType) -> bool:
    """Whether a block holds only forces, or only the SIXX of a grid beside other elements."""
    if held and all(name[:2] not in ("SI", "EP") for name in held):
        return any(map(_WHOLE_SECTION_COMPONENT.fullmatch, held))
    if cell_type.dimension == 2 and held == ["SIXX"]:
        return "SIYY" in _non_zero_components(field, _sampled([field]))
    return False


def _is_linear_through_layers(patch: Patch) -> bool:
    """Whether each middle value of three is the mean of the others, as in an elastic shell."""
    values = patch.read(slice(0, min(len(patch), _PROBED_CELLS)))
    rows = values.reshape(-1, values.shape[-1])
    if len(rows) < _FEWEST_PROBED_VALUES:
        return False
    triples = rows[: len(rows) // 3 * 3].reshape(-1, 3, rows.shape[1])
    bottom, middle, top = triples.transpose(1, 0, 2)
    with np.errstate(all="ignore"):
        linear = np.abs(bottom + top - 2 * middle).max(axis=0) < 1e-9 * np.abs(rows).max(axis=0)
        bending = np.abs(top - bottom).max(axis=0) > 1e-4 * np.abs(rows).max()
    return bool((linear & bending).any())
