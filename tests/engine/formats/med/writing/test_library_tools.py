"""Our MED files, read by the tools of the MED library."""

import re

import pytest

from resuport import Selection
from support.models import zoo_study
from support.receiving import export_for, needs_command, output_of, part_file
from support.running import exported

pytestmark = needs_command("mdump", "libmed-tools")


def dumped(path):
    """The whole file as the library reads it. Neither tool tells of a fault by its exit status."""
    verdict = output_of("medconforme", path.name, folder=path.parent)
    assert "conforme au format HDF" in verdict
    assert "pas conforme" not in verdict
    text = output_of("mdump", path.name, "NODALE", "FULL_INTERLACE", 1, folder=path.parent)
    assert "FIN DU DUMP" in text
    assert not re.search("erreur", text, re.IGNORECASE)
    return text


def names_of_fields(text):
    return set(re.findall(r"CHAMP \|RESU____(\w+)\|", text))


@pytest.mark.parametrize("program", ["salome", "freecad", "code-aster", "medcoupling"])
def test_the_library_finds_the_cells_and_groups_of_an_export_for_a_program(program, tmp_path):
    text = dumped(export_for(program, part_file("quadratic", tmp_path), tmp_path / "bar.med"))
    counts = dict(re.findall(r"Nombre de mailles de type MED_(\w+) : (\d+)", text))
    solids = {"TETRA10": "2", "PYRA13": "5", "PENTA15": "2", "HEXA20": "2"}
    assert counts == {"POINT1": "1", "SEG3": "4", "TRIA6": "4", "QUAD8": "5", **solids}
    assert set(re.findall(r"gro = (\w+)", text)) >= {"STEEL", "INLET", "EDGE", "TIP", "CLAMP"}


def test_the_library_reads_every_type_of_cell_and_every_kind_of_field(tmp_path):
    text = dumped(exported(zoo_study(), tmp_path / "zoo.med"))
    assert len(re.findall("Nombre de mailles de type", text)) == 20
    assert names_of_fields(text) == {"DEPL", "TEMP", "SIGM_ELNO", "SIEF_ELGA", "ENEL_ELEM"}


def test_the_library_reads_an_envelope(tmp_path):
    selection = Selection(fields=["DEPL"], envelope="max")
    text = dumped(exported(zoo_study(), tmp_path / "zoo.med", selection))
    assert names_of_fields(text) == {"DEPL", "DEPL_ORDRE"}
