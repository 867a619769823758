"""`--for calculix`, solved by CalculiX itself."""

from dataclasses import replace

import numpy as np
import pytest

from support import parts
from support.models import study_of
from support.receiving import (
    BARS,
    PLATES,
    export_for,
    needs_command,
    part_file,
    solved_by_calculix,
)
from support.running import exported

pytestmark = needs_command("ccx", "calculix-ccx")


def volumes(solved, name):
    return sorted(volume for _, volume in solved.volumes[name])


@pytest.mark.parametrize("name", BARS)
def test_a_bar_has_its_volumes_and_stretches_evenly_between_its_groups_of_faces(name, tmp_path):
    path = export_for("calculix", part_file(name, tmp_path), tmp_path / "bar.unv")
    solved = solved_by_calculix(path, "INLET, 1, 3\nOUTLET, 1, 1, 0.004\n")
    assert volumes(solved, "EALL") == pytest.approx(parts.BAR_VOLUMES, rel=1e-5)
    assert volumes(solved, "STEEL") == pytest.approx([0.5, 0.5, 1])
    assert sum(volumes(solved, "RUBBER")) == pytest.approx(2, rel=1e-5)
    # A strain of 0.001 on a unit section, with E = 1000.
    # A collapsed quadratic face does not quite fit a triangle.
    tolerance = 1e-3 if "quadratic" in name else 1e-6
    assert solved.forces["OUTLET"][0] == pytest.approx([1, 0, 0], abs=tolerance)
    joint = np.array(solved.displacements["JOINT"])
    assert len(joint) == (8 if "quadratic" in name else 4)
    assert joint[:, 1] == pytest.approx(0.002, rel=10 * tolerance)
    assert solved.displacements["TIP"][0][1] == pytest.approx(0.004)
    assert len(solved.displacements["CLAMP"]) == len(joint)


@pytest.mark.parametrize("name", PLATES)
def test_a_shell_has_its_areas_and_the_nodes_of_its_edge(name, tmp_path):
    solved = solved_by_calculix(
        export_for("calculix", part_file(name, tmp_path), tmp_path / "plate.unv")
    )
    assert volumes(solved, "EALL") == pytest.approx(0.01 * np.array(parts.PLATE_AREAS), rel=1e-4)
    assert volumes(solved, "WALL") == pytest.approx([0.01], rel=1e-4)
    assert len(solved.displacements["EDGE"]) == (3 if "quadratic" in name else 2)


def test_groups_keep_apart_whatever_their_names(tmp_path):
    mesh = parts.bar()
    steel = mesh.cell_groups["STEEL"]
    groups = {"a, b": steel, "Part": steel[:1], "PART": steel[:2], "7": steel[2:]}
    source = exported(study_of(replace(mesh, cell_groups=groups)), tmp_path / "bar.med")
    solved = solved_by_calculix(export_for("calculix", source, tmp_path / "bar.unv"))
    sizes = {name: len(rows) for name, rows in solved.volumes.items()}
    assert sizes == {"EALL": 11, "A__B": 3, "PART": 2, "PART_2": 1, "X7": 1}
