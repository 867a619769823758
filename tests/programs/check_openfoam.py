"""`--for openfoam`, through ideasUnvToFoam and checkMesh."""

import os
import re
from dataclasses import dataclass, replace

import pytest

from resuport import export
from resuport.model.physics.units import UNIT_SYSTEMS
from support import parts
from support.models import study_of
from support.real_parts import SOLIDS, real_part, truth_of
from support.receiving import BARS, export_for, needs_command, output_of
from support.running import exported

pytestmark = needs_command("ideasUnvToFoam", "openfoam")

DICTIONARIES = {
    "controlDict": "deltaT 1; writeInterval 1; writePrecision 12;",
    "fvSchemes": "divSchemes {} gradSchemes {} laplacianSchemes {}",
    "fvSolution": "",
}
FAULTS = ("Unused points", "negative cell volume", "incorrectly oriented", "Open cells found")


@dataclass
class Converted:
    """The sizes of the patches and zones are by name."""

    cells: int
    volume: float
    patches: dict
    cell_zones: dict
    face_zones: dict
    report: str


def converted(path):
    case = path.parent
    (case / "system").mkdir()
    for name, body in DICTIONARIES.items():
        header = f"FoamFile {{ version 2.0; format ascii; class dictionary; object {name}; }}"
        (case / "system" / name).write_text(f"{header}\n{body}\n")
    environment = {"WM_PROJECT_DIR": "/usr/share/openfoam", **os.environ}
    output_of("ideasUnvToFoam", path.name, folder=case, environment=environment)
    report = output_of("checkMesh", folder=case, environment=environment)
    assert [fault for fault in FAULTS if fault in report] == []
    folder = case / "constant" / "polyMesh"
    return Converted(
        cells=int(re.search(r"cells: +(\d+)", report)[1]),
        volume=float(re.search(r"Total volume = (\S+)\.", report)[1]),
        patches=sizes(folder / "boundary", "nFaces"),
        cell_zones=sizes(folder / "cellZones", "cellLabels +List<label>"),
        face_zones=sizes(folder / "faceZones", "faceLabels +List<label>"),
        report=report,
    )


def sizes(path, keyword):
    if not path.exists():
        return {}
    found = re.findall(rf"(\S+)\s+{{[^}}]*?{keyword}\s+(\d+)", path.read_text())
    return {name: int(size) for name, size in found}


@pytest.mark.parametrize("name", BARS)
def test_a_bar_has_its_cells_patches_and_zones(name, part_files, tmp_path):
    mesh = converted(export_for("openfoam", part_files[name], tmp_path / "bar.unv"))
    assert "Mesh OK" in mesh.report
    shapes = dict(re.findall(r"(hexahedra|prisms|pyramids|tetrahedra): +(\d+)", mesh.report))
    assert shapes == {"hexahedra": "2", "prisms": "2", "pyramids": "5", "tetrahedra": "2"}
    assert mesh.volume == pytest.approx(4)
    assert mesh.patches == {"INLET": 1, "OUTLET": 1, "TOP": 6, "defaultFaces": 13}
    assert mesh.cell_zones == {"STEEL": 3, "RUBBER": 8, "ALL": 11}
    assert mesh.face_zones == {"JOINT": 1}


@pytest.mark.parametrize("mode", [2, None])
def test_stated_millimetres_become_metres(mode, tmp_path):
    units = replace(UNIT_SYSTEMS["mm-n"].as_units(), temperature_mode=mode)
    export(study_of(replace(parts.bar(), units=units)), tmp_path / "bar.unv", program="openfoam")
    mesh = converted(tmp_path / "bar.unv")
    assert mesh.volume == pytest.approx(4e-9)


def test_patches_arrive_whatever_their_names(tmp_path):
    bar = parts.bar()
    names = {"INLET": "1 in", "OUTLET": "entrée;", "TOP": "top-wall"}
    groups = {new: bar.cell_groups[old] for old, new in names.items()}
    source = exported(study_of(replace(bar, cell_groups=groups)), tmp_path / "bar.med")
    mesh = converted(export_for("openfoam", source, tmp_path / "bar.unv"))
    assert mesh.patches == {"X1_in": 1, "entree_": 1, "top-wall": 6, "defaultFaces": 13}


@pytest.mark.parametrize("name", SOLIDS)
def test_a_real_solid_has_its_volume_and_its_zones(name, tmp_path):
    truth = truth_of(name)
    mesh = converted(export_for("openfoam", real_part(name), tmp_path / "part.unv"))
    assert mesh.cells == truth.cells[3]
    assert mesh.volume == pytest.approx(truth.sizes.sum(), rel=1e-3)
    zones = [counts[3] for counts in truth.groups.values() if 3 in counts]
    assert sorted(mesh.cell_zones.values()) == sorted(zones)
    face_groups = {**mesh.patches, **mesh.face_zones}
    face_groups.pop("defaultFaces", None)
    assert bool(face_groups) == any(2 in counts for counts in truth.groups.values())
