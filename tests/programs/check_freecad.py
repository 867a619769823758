"""`--for freecad`, through the drivers of FreeCAD's FEM workbench."""

import json
import os
from pathlib import Path

import numpy as np
import pytest

from support import parts
from support.corpus import CORPUS
from support.real_parts import SHELL, SOLIDS, WITH_JOINTS, real_part, truth_of
from support.receiving import BARS, PLATES, export_for, needs_command, output_of

pytestmark = needs_command("freecadcmd", "freecad-python3")

KINDS = {1: "Edge", 2: "Face", 3: "Volume"}

# By the number of nodes: three corners next to the first, and the volume of the cell for a unit
# triple product. In FreeCAD's order, the normal of the first face points out of the cell.
TETRAHEDRON = ((2, 1, 3), 1 / 6)
PYRAMID = ((3, 1, 4), 1 / 3)
WEDGE = ((2, 1, 3), 1 / 2)
HEXAHEDRON = ((3, 1, 4), 1)
SHAPES = {
    **dict.fromkeys((4, 10), TETRAHEDRON),
    **dict.fromkeys((5, 13), PYRAMID),
    **dict.fromkeys((6, 15), WEDGE),
    **dict.fromkeys((8, 20), HEXAHEDRON),
}


def opened_in_freecad(sources, suffix, tmp_path_factory):
    folder = tmp_path_factory.mktemp("freecad")
    outputs = {}
    for rank, (name, source) in enumerate(sources.items()):
        outputs[name] = export_for("freecad", source, folder / f"my part.v{rank}{suffix}")
    environment = {
        "HOME": str(folder),
        "PATH": os.defpath,
        "MESH_FILES": os.pathsep.join(map(str, outputs.values())),
    }
    script = Path(__file__).with_name("in_freecad.py")
    output_of("freecadcmd", script, folder=folder, environment=environment)
    return {name: json.loads(Path(f"{path}.json").read_text()) for name, path in outputs.items()}


@pytest.fixture(scope="module")
def opened(part_files, tmp_path_factory):
    sources = dict(part_files)
    if CORPUS.is_dir():
        sources.update({name: real_part(name) for name in [*SOLIDS, WITH_JOINTS, SHELL]})
    return opened_in_freecad(sources, ".med", tmp_path_factory)


def signed_volumes(seen):
    """Exact for cells whose opposite edges are parallel; of the right sign for others."""
    volumes = []
    for nodes in seen["solids"]:
        points = np.array([seen["points"][str(node)] for node in nodes])
        neighbours, factor = SHAPES[len(nodes)]
        volumes.append(factor * np.linalg.det(points[list(neighbours)] - points[0]))
    return sorted(volumes)


@pytest.mark.parametrize("name", BARS)
def test_a_bar_has_its_cells_signed_volumes_and_groups(name, opened):
    seen = opened[name]
    assert seen["cells"] == {"1": 4, "2": 9, "3": 11}
    assert signed_volumes(seen) == pytest.approx(parts.BAR_VOLUMES)
    expected = {"STEEL Volume": 3, "RUBBER Volume": 8, "TOP Face": 6, "EDGE Edge": 4}
    assert expected.items() <= seen["groups"].items()
    assert seen["groups"]["CLAMP Node"] == (8 if "quadratic" in name else 4)


@pytest.mark.parametrize("name", PLATES)
def test_a_shell_has_its_cells_and_groups(name, opened):
    seen = opened[name]
    assert seen["cells"] == {"1": 1, "2": 4, "3": 0}
    assert {"FLOOR Face": 3, "WALL Face": 1, "EDGE Edge": 1}.items() <= seen["groups"].items()


def test_a_universal_file_opens_too(part_files, tmp_path_factory):
    sources = {name: part_files[name] for name in ("quadratic", "shell")}
    opened = opened_in_freecad(sources, ".unv", tmp_path_factory)
    without_pyramids = [volume for volume in parts.BAR_VOLUMES if volume != 1 / 6]
    assert signed_volumes(opened["quadratic"]) == pytest.approx(without_pyramids)
    assert opened["quadratic"]["groups"]["STEEL Volume"] == 3
    assert opened["shell"]["groups"]["FLOOR Face"] == 3


@pytest.mark.parametrize("name", [*SOLIDS, WITH_JOINTS, SHELL])
def test_a_real_part_has_its_nodes_cells_and_groups(name, opened):
    truth = truth_of(name)
    seen = opened[name]
    assert len(seen["points"]) == truth.nodes
    assert seen["cells"] == {str(dimension): truth.cells[dimension] for dimension in KINDS}
    assert min(signed_volumes(seen), default=0) >= -1e-12 * truth.sizes.max()
    for group, counts in truth.groups.items():
        for dimension in counts.keys() & KINDS.keys():
            assert seen["groups"][f"{group} {KINDS[dimension]}"] == counts[dimension]
