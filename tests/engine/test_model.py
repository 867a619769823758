import numpy as np
import pytest

from resuport.model.cells import CELL_TYPES
from resuport.model.finite_elements.shape_functions import corner_shape_values
from resuport.model.mesh import Mesh
from resuport.model.physics.quantities import bundles, stem_of
from support.models import VECTOR, known, zoo_study

VOLUMES = {"TETRA": 1 / 6, "PYRAM": 2 / 3, "PENTA": 1, "HEXA": 8}


@pytest.mark.parametrize("cell_type", [t for t in CELL_TYPES.values() if t.dimension == 3], ids=str)
def test_faces_turn_outwards_and_enclose_the_reference_volume(cell_type):
    nodes = cell_type.reference_nodes()
    fans = [
        (face[0], face[k], face[k + 1])
        for face in cell_type.shape.faces
        for k in range(1, len(face) - 1)
    ]
    assert np.linalg.det(nodes[np.array(fans)]).sum() / 6 == pytest.approx(
        VOLUMES[cell_type.shape.name]
    )


def test_seg4_nodes_lie_at_the_thirds():
    assert CELL_TYPES["SEG4"].reference_nodes()[:, 0] == pytest.approx([-1, 1, -1 / 3, 1 / 3])


@pytest.mark.parametrize("largest", [9_999_999, 9_999_999_999])
def test_default_names_spell_the_label(largest):
    labels = np.array([1, 10, 99, 100, 12345, largest])
    mesh = Mesh("M", 3, np.zeros((6, 3)), (), labels, labels[:0])
    assert mesh.names_of_nodes().tolist() == [b"N%d" % label for label in labels]


def test_another_analysis_renames_the_access_value_and_keeps_the_values():
    study = zoo_study()
    mesh, modal = study.meshes[0].mesh, study.results[0].as_analysis("modal")
    assert [step.access for step in modal.steps][-1] == {"mode": 5, "frequency": 0.5}
    assert np.array_equal(
        modal.fields[0].dense(modal.steps[-1], mesh.node_count), known(mesh.coordinates, 3, 0.5)
    )


def test_a_vector_is_formed_only_when_whole():
    assert [bundle.kind for bundle in bundles((*VECTOR, "DRZ"))] == ["vector", "scalar"]
    assert [bundle.kind for bundle in bundles(("DX", "DY"))] == ["scalar", "scalar"]
    assert [bundle.slots for bundle in bundles(("DY", "DX"), plane=True)] == [(1, 0, None)]


def test_principal_directions_come_after_the_equivalent_values():
    assert [each.name for each in bundles(["VMIS", "VECT_1_X", "VECT_1_Y", "VECT_1_Z"])] == [
        "VMIS",
        "VECT_1",
    ]


@pytest.mark.parametrize(("prefix", "name"), [("SI", "stress"), ("EP", "strain")])
def test_a_tensors_slots_follow_the_names_of_its_terms(prefix, name):
    stored = [prefix + term for term in ("YZ", "XX", "XY", "ZZ", "XZ", "YY")]
    (tensor,) = bundles(stored)
    assert (tensor.name, tensor.slots) == (name, (1, 5, 3, 2, 4, 0))


def test_a_named_vector_needs_no_z_in_a_plane_but_a_shells_shears_are_none():
    assert [each.name for each in bundles(("Speed_X", "Speed_Y"), plane=True)] == ["Speed"]
    assert [each.name for each in bundles(("QX", "QY"), plane=True)] == ["QX", "QY"]


@pytest.mark.parametrize(
    ("name", "stem"),
    [("EQUI_ELNO_SIGM", "SIEQ"), ("EQUI_ELGA_EPSI", "EPEQ"), ("SIEF_ELGA_DEPL", "SIEF")],
)
def test_older_names_have_todays_stem(name, stem):
    assert stem_of(name) == stem


def test_a_pyramids_shape_functions_are_linear_along_its_edges():
    pyramid = CELL_TYPES["PYRAM5"]
    corners = pyramid.reference_nodes()
    for first, second in pyramid.shape.edges:
        shares = 0.25 * np.eye(5)[[first]] + 0.75 * np.eye(5)[[second]]
        assert corner_shape_values(pyramid, shares @ corners) == pytest.approx(shares)
