"""The part in the README's picture: a bolted steel bracket, meshed by Gmsh and solved by CalculiX.

Like most real results, it holds its stress at Gauss points only. Units are mm and N.
"""

import subprocess
import tempfile
from pathlib import Path

import gmsh
import numpy as np

from resuport import Field, Mesh, Result, Selection, Step, Study, export
from resuport.model.cells import CELL_TYPES
from resuport.model.components import STRESS
from resuport.model.field import GaussRule, patch_of
from resuport.model.mesh import CellBlock, Units, ranks
from resuport.model.study import MeshEntry

TETRA = CELL_TYPES["TETRA10"]
GMSH_TETRA = 11
FROM_GMSH = [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]

BOLTS = [(y, z) for y in (-32, 32) for z in (30, 75)]
BOLT_RADIUS = 6
PIN_X = 105
PIN_RADIUS = 13
LOAD = 6000


def draw() -> None:
    """A back plate and an arm with a rounded end, joined by a fillet and a rib."""
    shapes = gmsh.model.occ
    back = shapes.addBox(0, -45, 0, 12, 90, 95)
    arm = shapes.addBox(0, -30, 0, PIN_X, 60, 12)
    end = shapes.addCylinder(PIN_X, 0, 0, 0, 0, 12, 30)
    boss = shapes.addCylinder(PIN_X, 0, 0, 0, 0, 20, 21)
    corner = shapes.addBox(12, -30, 12, 10, 60, 10)
    fillet, _ = shapes.cut([(3, corner)], [(3, shapes.addCylinder(22, -30, 22, 0, 60, 0, 10))])
    web = shapes.addBox(12, -5, 12, 62, 10, 62)
    rib, _ = shapes.cut([(3, web)], [(3, shapes.addCylinder(100, -5, 100, 0, 10, 0, 91))])
    body, _ = shapes.fuse([(3, back)], [(3, arm), (3, end), (3, boss), *fillet, *rib])
    holes = [shapes.addCylinder(-1, y, z, 14, 0, 0, BOLT_RADIUS) for y, z in BOLTS]
    holes.append(shapes.addCylinder(PIN_X, 0, -1, 0, 0, 22, PIN_RADIUS))
    shapes.cut(body, [(3, hole) for hole in holes])
    shapes.synchronize()


def make_mesh() -> Mesh:
    """Quadratic tetrahedra, with groups for the three parts, the bolts and the pin."""
    gmsh.initialize(interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("Mesh.MeshSizeMax", 5)
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", 14)
    gmsh.option.setNumber("Mesh.ElementOrder", 2)
    draw()
    gmsh.model.mesh.generate(3)
    gmsh.model.mesh.renumberNodes()
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    _, nodes = gmsh.model.mesh.getElementsByType(GMSH_TETRA)
    gmsh.finalize()

    points = coordinates.reshape(-1, 3)[np.argsort(tags)]
    cells = nodes.astype(np.int32).reshape(-1, 10)[:, FROM_GMSH] - 1
    x, y, z = points.T
    to_bolt = np.min([np.hypot(y - bolt_y, z - bolt_z) for bolt_y, bolt_z in BOLTS], axis=0)
    centres = points[cells[:, :4]].mean(axis=1)
    return Mesh(
        name="BRACKET",
        dimension=3,
        coordinates=points,
        blocks=(CellBlock(TETRA, cells),),
        node_labels=ranks(len(points)),
        cell_labels=ranks(len(cells)),
        node_groups={
            "BOLTS": np.flatnonzero((to_bolt < BOLT_RADIUS + 3) & (x < 12.01)),
            "PIN": np.flatnonzero(np.hypot(x - PIN_X, y) < PIN_RADIUS + 0.01),
        },
        cell_groups={
            "BACK": np.flatnonzero(centres[:, 0] < 12),
            "ARM": np.flatnonzero(centres[:, 0] >= 12),
        },
        units=Units("mm"),
    )


def input_deck(mesh: Mesh) -> str:
    """The bolts are held, and the pin is pushed down."""
    pin = mesh.node_groups["PIN"]
    lines = ["*NODE, NSET=NODES"]
    lines += [f"{n}, {x:.9g}, {y:.9g}, {z:.9g}" for n, (x, y, z) in enumerate(mesh.coordinates, 1)]
    lines.append("*ELEMENT, TYPE=C3D10, ELSET=CELLS")
    for label, nodes in enumerate(mesh.blocks[0].connectivity + 1, 1):
        lines.append(", ".join(map(str, [label, *nodes])))
    lines += ["*MATERIAL, NAME=STEEL", "*ELASTIC", "210000, 0.3"]
    lines += ["*SOLID SECTION, ELSET=CELLS, MATERIAL=STEEL", "*STEP", "*STATIC", "*BOUNDARY"]
    lines += [f"{node + 1}, 1, 3" for node in mesh.node_groups["BOLTS"]]
    lines.append("*CLOAD")
    lines += [f"{node + 1}, 3, {-LOAD / len(pin):.9g}" for node in pin]
    lines += ["*NODE PRINT, NSET=NODES", "U", "*EL PRINT, ELSET=CELLS", "S", "*END STEP"]
    return "\n".join(lines) + "\n"


def solve(mesh: Mesh) -> Result:
    """The displacement, and the stress at the four Gauss points of each cell."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "bracket.inp").write_text(input_deck(mesh))
        subprocess.run(["ccx", "bracket"], cwd=folder, check=True, capture_output=True)
        lines = Path(folder, "bracket.dat").read_text().splitlines()
    rows = [line.split() for line in lines if line.strip()[:1].isdigit()]
    motion = np.array(rows[: mesh.node_count], float)[:, None, None, 1:]
    stress = np.array(rows[mesh.node_count :], float)[:, 2:].reshape(-1, 4, 1, 6)

    corners = TETRA.reference_nodes()[:4]
    points = corners.mean(axis=0) + (corners - corners.mean(axis=0)) / np.sqrt(5)
    rule = GaussRule("T10_____FPG4", TETRA.reference_nodes(), points, np.full(4, 1 / 24))
    at_nodes = (patch_of(None, np.arange(mesh.node_count), motion),)
    in_cells = (patch_of(TETRA, np.arange(mesh.cell_count), stress, rule=rule),)
    steps = (Step(1, time=0.0),)
    fields = (
        Field("DEPL", "STATIC__DEPL", "nodes", ("DX", "DY", "DZ"), steps, lambda _: at_nodes),
        Field("SIEF_ELGA", "STATIC__SIEF_ELGA", "gauss_points", STRESS, steps, lambda _: in_cells),
    )
    return Result("STATIC", mesh.name, "static", steps, fields)


def write_bracket(path: str) -> Path:
    """Write the solved bracket as a MED file."""
    mesh = make_mesh()
    study = Study((), "bracket", (MeshEntry.of(mesh),), (solve(mesh),))
    return export(study, path, Selection(units="mm-n"), force=True).files[0]
