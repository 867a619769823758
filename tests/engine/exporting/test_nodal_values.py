"""What a viewer gets at nodes: von Mises wherever there is a tensor, and internal variables."""

import csv

import numpy as np
import pytest

from resuport import Selection, make_plan, open_study
from resuport.exporting.programs import plan_for, receiver_for
from resuport.frontend import FieldMenu
from support.models import TENSOR, known_field, study_of, zoo_mesh
from support.solver_elements import study_folder


def for_paraview(study, **choice):
    plan = plan_for(study, [Selection(**choice)], receiver_for("paraview"), {})
    return {field.name: field for field in plan.fields}


def von_mises(field):
    return np.concatenate([array.values[..., 0].ravel() for array in field.arrays(field.steps[-1])])


def test_a_pipe_gets_the_largest_von_mises_of_its_section(tmp_path):
    folder = study_folder("TUYAU_3M", tmp_path)
    with (folder / "answer.csv").open() as table:
        rows = [row for row in csv.DictReader(table) if row["field"] == "SIEQ_ELNO"]
    with open_study(folder / "result_cara.rmed") as study:
        peak = von_mises(for_paraview(study)["SIEQ_NOEU"]).max()
    assert peak == pytest.approx(max(float(row["VMIS"]) for row in rows), rel=1e-8)


@pytest.mark.parametrize(
    ("name", "location"), [("SIEF_ELGA", "cells"), ("SIGM_ELEM", "cells"), ("SIGM_NOEU", "nodes")]
)
def test_a_tensor_that_needs_no_cell_mean_is_kept_and_gets_von_mises(name, location):
    mesh = zoo_mesh(["TETRA4"])
    study = study_of(mesh, known_field(mesh, name, location, TENSOR))
    assert list(for_paraview(study)) == [name, "SIEQ_NOEU"]
    assert list(for_paraview(study, fields=[name])) == [name]


def test_fibres_beside_a_shell_get_their_maximum_in_a_third_field():
    mesh = zoo_mesh(["SEG2", "QUAD4"])
    study = study_of(mesh, known_field(mesh, "SIGM_ELNO", "cell_nodes", TENSOR, sub_points=3))
    fields = for_paraview(study)
    assert {"SIEQ_NOEU_INF", "SIEQ_NOEU_SUP", "SIEQ_NOEU_MAX"} <= fields.keys()
    assert len(von_mises(fields["SIEQ_NOEU_MAX"])) == mesh.node_count
    assert len(von_mises(fields["SIEQ_NOEU_SUP"])) < mesh.node_count


def test_the_cell_means_that_release_0_2_wrote_stay_beside_the_values_at_nodes(tmp_path):
    with open_study(study_folder("COQUE_AXIS", tmp_path) / "result.rmed") as study:
        assert {"SIEF_ELGA_INF", "SIEF_ELGA_SUP", "SIEQ_NOEU_SUP"} <= for_paraview(study).keys()


def test_internal_variables_are_offered_at_nodes_and_are_the_remedy_of_their_cell_means():
    mesh = zoo_mesh(["HEXA8"])
    study = study_of(mesh, known_field(mesh, "VARI_ELNO", "cell_nodes", ["V1", "V2"]))
    rows = FieldMenu(study.results, study.meshes[0]).rows(Selection())
    assert "VARI_NOEU" in [row.key.name for row in rows]
    notices = make_plan(study, format="vtk").notices
    (lowered,) = [notice for notice in notices if notice.kind == "averaged"]
    assert lowered.remedy.compute == ("VARI_NOEU",)
    assert list(for_paraview(study)) == ["VARI_NOEU"]
