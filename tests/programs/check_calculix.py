"""`--for calculix` on real models. The small ones are among the ordinary tests."""

import pytest

from support.real_parts import SHELL, SOLIDS, real_part, truth_of
from support.receiving import export_for, needs_command, solved_by_calculix

pytestmark = needs_command("ccx", "calculix-ccx")


@pytest.mark.parametrize("name", SOLIDS)
def test_a_real_solid_has_its_volume_and_every_group(name, tmp_path):
    truth = truth_of(name)
    solved = solved_by_calculix(export_for("calculix", real_part(name), tmp_path / "part.unv"))
    volumes = [volume for _, volume in solved.volumes["EALL"]]
    assert len(volumes) >= truth.cells[3]
    assert min(volumes) > 0
    # MEDCoupling's cells are made straight, and CalculiX's stay curved.
    assert sum(volumes) == pytest.approx(truth.sizes.sum(), rel=0.02)
    names = {group.upper().replace(" ", "_") for group in truth.groups}
    assert names <= {*solved.volumes, *solved.displacements}


def test_a_real_shell_has_its_area(tmp_path):
    truth = truth_of(SHELL)
    solved = solved_by_calculix(export_for("calculix", real_part(SHELL), tmp_path / "part.unv"))
    volumes = [volume for _, volume in solved.volumes["EALL"]]
    assert len(volumes) == truth.cells[2]
    assert sum(volumes) == pytest.approx(0.01 * truth.sizes.sum(), rel=0.01)
