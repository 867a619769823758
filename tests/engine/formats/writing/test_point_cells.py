"""A mesh that has only nodes, written for a viewer."""

import pytest

from resuport import (
    export,
    open_study,
)
from support.universal import (
    CORNERS,
    result_55,
)


@pytest.mark.parametrize("name", ["modes.vtu", "modes.case", "modes.msh"])
def test_a_viewer_gets_a_point_cell_for_each_node_of_a_mesh_with_no_cell(tmp_path, name):
    import pyvista

    source = tmp_path / "modes.unv"
    source.write_text(CORNERS + result_55([], 8, [1.0, 2, 3]))
    study = open_study(source)
    report = export(study, tmp_path / name)
    assert "point-cells" in [notice.kind for notice in report.notices]
    if name.endswith(".msh"):
        assert "$Elements\n1 3 1 3\n0 1 15 3\n" in report.files[0].read_text()
        return
    grid = pyvista.read(report.files[0])
    if name.endswith(".case"):
        grid = grid[0]
    assert grid.celltypes.tolist() == [pyvista.CellType.VERTEX] * 3
    assert grid.point_data["DEPL"].tolist() == [[1, 2, 3]] * 3
