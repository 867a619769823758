"""A small study with complex values, and steps that have every access variable."""

from resuport import Step
from support.models import TENSOR, VECTOR, known_field, study_of, zoo_mesh

MESH = zoo_mesh(["SEG2", "QUAD4"])
STEPS = [
    Step(
        k,
        mode=k + 1,
        time=k / 10,
        frequency=2.0 * k,
        case=f"C{k}",
        angle=9.0 * k,
        node_dof=f"N{k}:DX",
    )
    for k in (1, 2, 3)
]
SOURCE = study_of(
    MESH,
    known_field(MESH, "DEPL", "nodes", VECTOR, STEPS, factor=1j),
    known_field(MESH, "SIGM_ELNO", "cell_nodes", TENSOR, STEPS),
)
