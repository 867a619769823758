"""`--for paraview`, through ParaView's own readers and filters."""

import os
import shutil
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from support import parts
from support.corpus import CORPUS
from support.models import known
from support.real_parts import SHELL, SOLIDS, WITH_JOINTS, real_part, truth_of
from support.receiving import BARS, PLATES, export_for, needs_command, output_of

pytestmark = needs_command("pvpython", "python3-paraview")

VTK_TENSOR_ORDER = [0, 1, 2, 3, 5, 4]


@pytest.fixture(scope="module", params=[".pvd", ".case"])
def opened(request, part_files, tmp_path_factory):
    """What ParaView finds, by the name of the part. It starts slowly, so it gets all at once."""
    sources = dict(part_files)
    if CORPUS.is_dir():
        sources.update({name: real_part(name) for name in [*SOLIDS, WITH_JOINTS, SHELL]})
    outputs = {}
    for name, source in sources.items():
        output = tmp_path_factory.mktemp("paraview") / f"part{request.param}"
        outputs[name] = export_for("paraview", source, output)
    # pvpython takes the first Python on the path for its own.
    folder = Path(shutil.which("pvpython")).parent
    environment = {**os.environ, "PATH": f"{folder}{os.pathsep}{os.defpath}", "PYTHONPATH": ""}
    script = Path(__file__).with_name("in_paraview.py")
    output_of("pvpython", script, *outputs.values(), folder=None, environment=environment)
    return {name: dict(np.load(f"{output}.npz")) for name, output in outputs.items()}


def check_values(seen, name, added=0.0):
    """A field has its known values wherever it has any."""
    values = seen[f"node:{name}"]
    if values.shape[1] == 6:
        values = values[:, VTK_TENSOR_ORDER]
    assert values == pytest.approx(known(seen["points"], values.shape[1], 0.5) + added, rel=1e-5)


@pytest.mark.parametrize("name", BARS)
def test_a_bar_has_its_cells_signed_volumes_and_values(name, opened):
    seen = opened[name]
    assert Counter(seen["dimensions"].tolist()) == {0: 1, 1: 4, 2: 9, 3: 11}
    volumes = seen["cell:Volume"][seen["dimensions"] == 3]
    assert sorted(volumes) == pytest.approx(parts.BAR_VOLUMES)
    assert seen["total:Volume"] == pytest.approx([4])
    assert seen["times"] == pytest.approx([0.1, 0.2, 0.5])
    check_values(seen, "DEPL")
    check_values(seen, "SIGM_NOEU")
    # The known terms differ by 1,500 from one to the next.
    shears = known(seen["points"], 6, 0.5)[:, 3:]
    von_mises = np.sqrt(3 * 1500**2 + 3 * (shears**2).sum(axis=1))
    assert seen["node:SIEQ_NOEU_VMIS"] == pytest.approx(von_mises, rel=1e-5)


@pytest.mark.parametrize("name", BARS)
def test_the_groups_of_a_bar_mark_its_cells_or_are_its_parts(name, opened):
    seen = opened[name]
    if "part:STEEL" in seen:
        sizes = {group: seen[f"part:{group}"] for group in ("STEEL", "RUBBER", "TOP", "EDGE")}
        assert sizes == {"STEEL": 3, "RUBBER": 8, "TOP": 6, "EDGE": 4}
        return
    assert seen["cell:Volume"] @ seen["cell:group_STEEL"] == pytest.approx(2)
    assert seen["cell:Area"] @ seen["cell:group_TOP"] == pytest.approx(4)
    assert seen["cell:Length"] @ seen["cell:group_EDGE"] == pytest.approx(4)
    assert np.array_equal(seen["node:group_CLAMP"], seen["points"][:, 0] == 0)


@pytest.mark.parametrize("name", PLATES)
def test_a_shell_has_its_areas_and_the_stress_of_both_faces(name, opened):
    seen = opened[name]
    areas = seen["cell:Area"][seen["dimensions"] == 2]
    assert sorted(areas) == pytest.approx(parts.PLATE_AREAS)
    check_values(seen, "DEPL")
    check_values(seen, "SIGM_NOEU_INF")
    check_values(seen, "SIGM_NOEU_SUP", added=2)


@pytest.mark.parametrize("name", [*SOLIDS, WITH_JOINTS])
def test_a_real_solid_integrates_to_its_volume(name, opened):
    truth = truth_of(name)
    seen = opened[name]
    assert Counter(seen["dimensions"].tolist()) == truth.cells
    assert seen["cell:Volume"][seen["dimensions"] == 3].min() > -1e-12 * truth.sizes.max()
    # MEDCoupling's cells are made straight, and ParaView's pass through their middle nodes.
    tolerance = 0.02 if name == "tutorial_3.00.med" else 1e-3
    assert seen["total:Volume"] == pytest.approx([truth.sizes.sum()], rel=tolerance)


def test_a_real_shell_has_its_area_and_two_faces(opened):
    truth = truth_of(SHELL)
    seen = opened[SHELL]
    assert seen["total:Area"] == pytest.approx([truth.sizes.sum()], rel=1e-5)
    faces = [name for name in seen if name.startswith("node:SIEQ_NOEU") and "VMIS" in name]
    assert len(faces) >= 2
    assert all(np.nanmax(seen[name]) > 0 for name in faces)
