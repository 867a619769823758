"""The names that Cast3M gives to components and to access variables."""

import pytest

from resuport import Step
from resuport.formats.castem.names import ACCESS_KEYS
from support.models import bar_mesh, known_field, study_of
from support.running import exported

AT_NODES = {"DX": "UX", "DY": "UY", "DZ": "UZ", "DRX": "RX", "DRY": "RY", "DRZ": "RZ"}
ON_CELLS = {
    "SIXX": "SMXX",
    "SIYY": "SMYY",
    "SIZZ": "SMZZ",
    "SIXY": "SMXY",
    "SIXZ": "SMXZ",
    "SIYZ": "SMYZ",
}


@pytest.mark.parametrize(("location", "names"), [("nodes", AT_NODES), ("cell_nodes", ON_CELLS)])
def test_each_component_is_written_under_the_name_that_cast3m_has_for_it(location, names, tmp_path):
    mesh = bar_mesh(1)
    for aster_name, castem_name in names.items():
        field = known_field(mesh, "A", location, [aster_name], (Step(1, time=0.0),))
        words = exported(study_of(mesh, field), tmp_path / "a.sauv").read_text().split()
        assert set(words) & {*names, *names.values()} == {castem_name}


def test_an_access_key_is_the_start_of_its_code_aster_name():
    aster_names = {
        "mode": "NUME_MODE",
        "time": "INST",
        "frequency": "FREQ",
        "load_factor": "CHAR_CRIT",
        "case": "NOM_CAS",
        "angle": "ANGL",
        "node_dof": "NOEUD_CMP",
    }
    assert {access: name[:4] for access, name in aster_names.items()} == ACCESS_KEYS
