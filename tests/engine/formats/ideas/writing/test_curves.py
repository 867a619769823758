"""Dataset 58, read back by pyuff."""

from dataclasses import replace

import numpy as np
import pytest
import pyuff

from resuport import Region, Selection, Step, estimate_size, make_plan, open_study
from resuport.formats.ideas.writing.curves import histories
from resuport.formats.writing import spool
from support.models import (
    TENSOR,
    VECTOR,
    bar_mesh,
    known,
    known_field,
    study_of,
    zoo_mesh,
    zoo_study,
)
from support.running import exported, notices

MESH = zoo_mesh(["SEG2"])

STEP = Step(1, time=0.0)


def times(values):
    return [Step(order, time=float(time)) for order, time in enumerate(values, 1)]


def history(steps, name="DEPL", components=VECTOR, **attributes):
    return study_of(MESH, known_field(MESH, name, "nodes", components, steps, **attributes))


@pytest.fixture
def curves(tmp_path):
    def read(study, selection=None, **options):
        path = exported(study, tmp_path / "curves.uff", selection, ideas_results="58", **options)
        return [each for each in pyuff.UFF(str(path)).read_sets() if each["type"] == 58]

    return read


def expected(curve, places):
    """What `known` gives at the curve's node and direction."""
    (node,) = np.flatnonzero(MESH.node_labels == curve["rsp_node"])
    return [known(MESH.coordinates[node], 3, place)[curve["rsp_dir"] - 1] for place in places]


@pytest.mark.parametrize("version", ["5", "modern"])
@pytest.mark.parametrize("factor", [1.0, -1 + 2j])
@pytest.mark.parametrize(
    ("places", "even"),
    [
        (np.arange(1, 41) / 3, 1),
        (np.arange(-3, 3) * 0.1, 1),
        ([0.1, 0.2, 0.5, 0.7, 1.5], 0),
        ([3.0, 2.0, 1.0], 0),
        ([0.5], 0),
    ],
)
def test_each_node_and_direction_has_its_history(curves, places, even, factor, version):
    found = curves(history(times(places), factor=factor), ideas_version=version)
    assert [(curve["rsp_node"], curve["rsp_dir"]) for curve in found] == [
        (label, direction) for label in (10, 12, 14, 16) for direction in (1, 2, 3)
    ]
    assert [curve["func_id"] for curve in found] == list(range(1, 13))
    for curve in found:
        assert (curve["abscissa_spacing"], curve["num_pts"]) == (even, len(places))
        assert curve["x"] == pytest.approx(places, rel=1e-5)
        assert curve["data"] == pytest.approx(factor * np.array(expected(curve, places)), rel=1e-5)


@pytest.mark.parametrize(
    ("steps", "function", "abscissa", "places"),
    [
        (times([1, 2]), 1, 17, [1, 2]),
        ([Step(1, frequency=5.0), Step(2, frequency=8.0)], 12, 18, [5, 8]),
        ([Step(1, frequency=5.0, mode=1), Step(2, frequency=8.0, mode=2)], 0, 18, [5, 8]),
        ([Step(3, case="SNOW"), Step(7, case="WIND")], 0, 0, [3, 7]),
    ],
)
def test_the_steps_give_the_type_of_function(curves, steps, function, abscissa, places):
    curve = curves(history(steps))[0]
    assert (curve["func_type"], curve["abscissa_spec_data_type"]) == (function, abscissa)
    assert curve["x"].tolist() == places
    assert ("general-function" in notices(history(steps), ideas_results="58")) == (function == 0)


@pytest.mark.parametrize(
    ("name", "component", "direction", "data_type"),
    [
        ("DEPL", "DRY", 5, 8),
        ("VITE", "DY", 2, 11),
        ("ACCE_ABSOLU", "DZ", 3, 12),
        ("REAC_NODA", "DX", 1, 9),
        ("SIGM_NOEU", "SIYZ", 0, 2),
        ("SIEQ_NOEU", "VMIS", 0, 2),
        ("EPEQ_NOEU", "PRIN_1", 0, 3),
        ("EFGE_NOEU", "VY", 0, 0),
        ("TEMP", "TEMP", 0, 5),
    ],
)
def test_a_component_has_its_direction_type_and_name(curves, name, component, direction, data_type):
    curve = curves(history(times([1, 2]), name, [component]))[0]
    assert (curve["rsp_dir"], curve["ordinate_spec_data_type"]) == (direction, data_type)
    assert (curve["id1"], curve["ordinate_axis_lab"]) == (f"{name} {component}", component)


def test_a_chosen_component_keeps_its_direction(curves):
    found = curves(history(times([1, 2])), Selection(components=["DZ"]))
    assert [curve["rsp_dir"] for curve in found] == [3] * 4
    assert found[1]["data"] == pytest.approx(expected(found[1], [1, 2]))


def test_a_computed_field_says_so(curves):
    field = known_field(MESH, "SIGM_NOEU", "nodes", TENSOR)
    study = study_of(MESH, replace(field, provenance="COMPUTED FROM SIEF_ELGA"))
    assert {curve["id5"] for curve in curves(study)} == {"COMPUTED FROM SIEF_ELGA"}


def test_a_curve_has_no_point_where_there_is_no_value(curves):
    steps = times([1, 2, 3, 4])
    whole = known_field(MESH, "DEPL", "nodes", VECTOR, steps)

    def patches(step):
        (patch,) = whole.patches(step)
        if step.order == 2:
            return (patch.take(np.array([0, 1, 3])),)
        if step.order == 4:
            return (replace(patch, absent=frozenset({1})),)
        return (patch,)

    study = study_of(MESH, replace(whole, patches=patches))
    found = curves(study)
    assert len(found) == 12
    for curve in found:
        missing = {2: curve["rsp_node"] == 14, 4: curve["rsp_dir"] == 2}
        places = [time for time in (1, 2, 3, 4) if not missing.get(time)]
        assert curve["x"].tolist() == places
        assert curve["data"] == pytest.approx(expected(curve, places))
    assert notices(study, ideas_results="58")["short-curves"] == 6


def test_the_file_is_the_same_however_little_memory_is_used(tmp_path, monkeypatch):
    study = history(times(np.arange(1, 12) ** 2))
    roomy = exported(study, tmp_path / "a.unv", ideas_results="58").read_bytes()
    monkeypatch.setattr(histories, "_VALUES_IN_MEMORY", 100)
    monkeypatch.setattr(spool, "MOST_BYTES_IN_MEMORY", 16)
    assert exported(study, tmp_path / "b.unv", ideas_results="58").read_bytes() == roomy


def test_abscissas_that_six_digits_merge_or_move_are_a_loss():
    def losses(places):
        plan = make_plan(history(times(places)), options={"ideas_results": "58"})
        return {notice.kind: notice.count for notice in plan.notices if notice.loss}

    assert losses([1000.001, 1000.002, 1000.004, 1001]) == {"merged-abscissas": 2}
    assert losses([1000.001, 1000.002, 1000.003]) == {"rounded": 3}
    assert losses([1000.0, 1000.001, 1000.002]) == {}


def test_fields_on_cells_are_left_out_with_a_notice(curves):
    study = zoo_study(["QUAD4"])
    assert {curve["id1"].split()[0] for curve in curves(study)} == {"DEPL", "TEMP"}
    assert notices(study, ideas_results="58")["unheld-location"] == 5


@pytest.mark.parametrize("places", [np.arange(400), np.arange(400) ** 1.5], ids=["even", "uneven"])
def test_the_size_of_long_curves_is_foreseen(tmp_path, places):
    study = history(times(places))
    size = exported(study, tmp_path / "out.unv", ideas_results="58").stat().st_size
    plan = make_plan(study, options={"ideas_results": "58"})
    assert estimate_size(plan) == pytest.approx(size, rel=0.15)


def test_curves_are_not_read_back_but_their_mesh_is(tmp_path):
    study = open_study(exported(history(times([1, 2])), tmp_path / "out.unv", ideas_results="58"))
    assert (study.meshes[0].node_count, notices(study)["skipped-datasets"]) == (4, 12)


def test_von_mises_at_nodes_is_computed_for_its_curves(curves):
    mesh = zoo_mesh(["HEXA8"])
    study = study_of(mesh, known_field(mesh, "SIGM_ELNO", "cell_nodes", TENSOR, times([0, 1, 2])))
    selection = Selection(compute=["SIEQ_NOEU"], fields=["SIEQ_NOEU"], components=["VMIS"])
    found = curves(study, selection)
    assert len(found) == mesh.node_count
    xx, yy, zz, *shears = known(mesh.coordinates[3], 6, 0)
    normal = (xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2
    von_mises = np.sqrt(normal / 2 + 3 * np.square(shears).sum())
    assert found[3]["data"] == pytest.approx(von_mises * np.array([1, 2, 3]), rel=1e-5)
    assert found[3]["id5"].startswith("COMPUTED FROM")


def bar_study(name="X", components="A", location="nodes", **attributes):
    mesh = bar_mesh(2)
    return study_of(mesh, known_field(mesh, name, location, components, (STEP,), **attributes))


def test_a_curve_has_no_reference_no_denominator_and_no_third_axis(tmp_path):
    selection = Selection(region=Region(nodes=[1]))
    path = exported(bar_study("DEPL", ["DX"]), tmp_path / "out.uff", selection, ideas_results="58")
    (curve,) = [each for each in pyuff.UFF(str(path)).read_sets() if each["type"] == 58]
    keys = ("ref_node", "ref_dir", "orddenom_spec_data_type", "z_axis_spec_data_type")
    assert [curve[key] for key in keys] == [0, 0, 0, 0]
