"""Writing of Gmsh files."""

from dataclasses import replace

from resuport import (
    Restriction,
    Selection,
    export,
)
from support import outside_readers as readers
from support.models import TENSOR, known_field, study_of, zoo_mesh


def with_patches(field, change):
    def patches(step):
        return tuple(change(patch, step) for patch in field.patches(step))

    return replace(field, patches=patches)


def test_gmsh_gets_no_view_and_no_notice_for_components_that_a_cut_leaves_out(tmp_path):
    mesh = zoo_mesh(["SEG2", "HEXA8"])
    absent = {1: frozenset(range(6)), 3: frozenset({6, 7})}
    field = with_patches(
        known_field(mesh, "SIEF_ELEM", "cells", [*TENSOR, "N", "MT"]),
        lambda patch, _: replace(patch, absent=absent[patch.cell_type.dimension]),
    )
    solids = Selection(restriction=Restriction(cell_groups="SOLIDS"))
    report = export(study_of(mesh, field), tmp_path / "out.msh", solids, strict=True)
    assert list(readers.by_gmsh(report.files[0]).values) == ["SIEF_ELEM"]
