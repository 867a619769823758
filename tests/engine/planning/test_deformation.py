"""`--deform`, against the solver's answers and against geometry."""

from dataclasses import replace

import numpy as np
import pytest

from resuport import (
    Recipe,
    Restriction,
    Selection,
    SelectionError,
    Step,
    Steps,
    make_plan,
    open_study,
)
from resuport.frontend.commands import as_impr_resu, pasted_call
from resuport.model.cells import CELL_TYPES
from resuport.model.field import Field, patch_of
from resuport.model.topology.inversion import inverted_cells
from support.models import VECTOR, bar_mesh, study_of
from support.running import exported, status
from support.sampled_meshes import one_cell
from support.small_studies import STEP, strip
from support.solver_answers import answers_folder, questions

BAR = bar_mesh(2)


def motion(values, name="DEPL", nodes=None, steps=(STEP,)):
    values = np.asarray(values)
    nodes = np.arange(len(values)) if nodes is None else np.array(nodes)
    patches = (patch_of(None, nodes, values[:, None, None]),)
    components = VECTOR[: values.shape[1]]
    return Field(name, name, "nodes", components, steps, lambda _: patches, values.dtype)


def plan_of(study, **choice):
    return make_plan(study, Selection(**choice), format="med")


def kinds(plan):
    return {notice.kind: notice for notice in plan.notices}


@pytest.mark.parametrize(("name", "question"), questions("deformed"))
def test_the_mesh_is_where_the_solver_moves_it(tmp_path, name, question):
    folder = answers_folder(name, tmp_path)
    flags = ["--order", question["order"], "--deform", question["scale"], "--no-fields"]
    assert status("export", folder / "result.rmed", "-o", tmp_path / "a.med", *flags) == 0
    with (
        open_study(tmp_path / "a.med") as ours,
        open_study(folder / "result.rmed") as source,
        open_study(folder / "answer.rmed") as answers,
    ):
        mesh = ours.meshes[0].mesh
        fields = [field for result in answers.results for field in result.fields]
        (answer,) = [field for field in fields if field.stored_name == question["id"]]
        expected = answer.dense(answer.steps[0], mesh.node_count)
        error = np.abs(mesh.coordinates[:, : expected.shape[1]] - expected).max()
        assert error <= question["tolerance"] * np.abs(expected).max()
        assert ours.meshes[0].cell_group_sizes == source.meshes[0].cell_group_sizes
        assert ours.meshes[0].node_group_sizes == source.meshes[0].node_group_sizes


def test_a_cut_is_deformed_then_converted_and_keeps_its_labels():
    study = study_of(BAR, motion(BAR.coordinates))
    cut = Restriction(cell_groups=["LAST"])
    plan = plan_of(study, deform=2, restriction=cut, units="si", convert_to="mm-n")
    assert plan.mesh.coordinates == pytest.approx(3000 * BAR.coordinates[4:])
    assert plan.mesh.node_labels.tolist() == list(range(5, 13))
    assert plan.fields[0].dense(STEP, 8) == pytest.approx(1000 * BAR.coordinates[4:])
    assert study.meshes[0].mesh.coordinates.max() == 2


def test_the_whole_displacement_counts_whatever_is_chosen():
    study = study_of(BAR, motion(np.ones((12, 3))), motion(np.full((12, 3), 9.0), "REAC_NODA"))
    for choice in ({"fields": ["REAC_NODA"]}, {"components": ["DX"]}, {"fields": []}):
        assert plan_of(study, deform=1, **choice).mesh.coordinates == pytest.approx(
            BAR.coordinates + 1
        )


def test_a_mode_moves_the_mesh_for_a_solver(tmp_path):
    modes = tuple(Step(number, mode=number, load_factor=2.0 * number) for number in (1, 2))
    study = study_of(BAR, motion(np.ones((12, 3)), steps=modes), analysis="buckling")
    source = exported(study, tmp_path / "a.unv")
    flags = ["--for", "openfoam", "--mode", "2", "--deform", "-0.5"]
    assert status("export", source, "-o", tmp_path / "b.unv", *flags) == 0
    with open_study(tmp_path / "b.unv") as written:
        assert written.meshes[0].mesh.coordinates == pytest.approx(BAR.coordinates - 0.5)
        assert not written.results


def test_a_preload_beside_the_modes_is_no_loss():
    modes = study_of(BAR, motion(np.ones((12, 3)), steps=(Step(1, mode=1),)), analysis="buckling")
    preload = replace(study_of(BAR, motion(np.zeros((12, 3)))).results[0], name="PRELOAD")
    study = replace(modes, results=(preload, *modes.results))
    plan = plan_of(study, deform=1, fields=[], steps=Steps("mode", [1]))
    assert plan.mesh.coordinates.min() == 1
    assert not [notice for notice in plan.notices if notice.loss]


def test_a_flat_plate_that_bends_gets_a_third_coordinate(tmp_path):
    flat = replace(strip(), dimension=2, coordinates=strip().coordinates * [1, 1, 0])
    study = study_of(flat, motion(np.tile([0.0, 0, 1], (6, 1))))
    with open_study(exported(study, tmp_path / "a.med", Selection(deform=3))) as written:
        assert written.meshes[0].mesh.coordinates[:, 2].tolist() == [3] * 6


def test_a_complex_displacement_needs_a_part():
    study = study_of(BAR, motion(np.full((12, 3), 1 + 2j)))
    assert plan_of(study, deform=1, part="imag").mesh.coordinates.min() == 2
    for part in (None, "modulus"):
        with pytest.raises(SelectionError, match=r"--deform.* complex"):
            plan_of(study, deform=1, part=part)


def test_a_combination_moves_the_mesh():
    steps = (Step(1, time=1.0), Step(2, time=2.0))
    study = study_of(BAR, motion(np.ones((12, 3)), steps=steps), analysis="static")
    plan = plan_of(study, deform=2, combine=["ULS=1.35*1+1.5*2"], axes="rotated:90:0:0")
    assert plan.mesh.coordinates == pytest.approx(BAR.coordinates + 5.7)


@pytest.mark.parametrize(
    ("field", "cause"),
    [
        (motion(np.ones((12, 3)), steps=(STEP, Step(2, time=1.0))), "2 are chosen"),
        (motion(np.ones((12, 3)), "REAC_NODA"), "no chosen result has a displacement"),
        (motion(np.ones((12, 3)), "DEPL_ROT"), "no chosen result has a displacement"),
        (motion(np.ones((12, 3)), "DEPL_ORDRE"), "no chosen result has a displacement"),
        (motion(np.ones((12, 2))), "no chosen result has a displacement"),
    ],
)
def test_a_refusal_names_the_option_and_the_cause(field, cause):
    with pytest.raises(SelectionError, match=f"--deform.*{cause}"):
        plan_of(study_of(BAR, field), deform=1)


def test_nodes_with_no_displacement_stay_with_a_notice():
    plan = plan_of(study_of(BAR, motion(np.ones((8, 3)), nodes=range(4, 12))), deform=0.1)
    assert plan.mesh.coordinates[:4] == pytest.approx(BAR.coordinates[:4])
    assert kinds(plan)["unmoved-nodes"].nodes.tolist() == [0, 1, 2, 3]


def test_middle_nodes_with_no_displacement_follow_their_corners():
    mesh = one_cell("HEXA20")
    plan = plan_of(study_of(mesh, motion(mesh.coordinates[:8])), deform=1)
    assert plan.mesh.coordinates == pytest.approx(2 * mesh.coordinates)
    assert kinds(plan)["moved-middles"].count == 12


def test_a_cell_that_turns_inside_out_is_a_notice():
    values = np.zeros((12, 3))
    values[8, 0] = -1
    study = study_of(BAR, motion(values))
    assert "inverted-cells" not in kinds(plan_of(study, deform=0.9))
    assert kinds(plan_of(study, deform=1.1))["inverted-cells"].cells.tolist() == [1]


@pytest.mark.parametrize("name", [name for name, each in CELL_TYPES.items() if each.dimension > 1])
def test_a_mirror_inverts_every_type_and_a_half_turn_inverts_none(name):
    for mesh in (one_cell(name), one_cell(name, lambda points: points * [-1, 1, 1])):
        assert len(inverted_cells(mesh, mesh.coordinates * [-1, 1, 1])) == 1
        assert len(inverted_cells(mesh, mesh.coordinates * [-1, -1, 1])) == 0


def test_the_other_selections_share_the_one_deformed_mesh():
    study = study_of(BAR, motion(np.ones((12, 3))), motion(np.ones((12, 3)), "VITE"))
    selections = [Selection(fields=["VITE"]), Selection(fields=["DEPL"], deform=1)]
    assert make_plan(study, selections, format="ideas").mesh.coordinates.min() == 1
    meshes = make_plan(study, selections, format="med").meshes
    assert [each.mesh.coordinates.min() for each in meshes] == [0, 1]


@pytest.mark.parametrize(
    ("choice", "written"),
    [
        ({"deform": 2.0}, "COEF_R=2.0"),
        ({"deform": 2.0, "restriction": Restriction(cell_groups=["LAST"])}, "OPTION='TRAN'"),
        ({"units": "mm-n", "convert_to": "si", "fields": []}, "ECHELLE=0.001"),
        ({"units": "mm-n", "convert_to": "si"}, "cannot express a change of units"),
    ],
)
def test_the_solver_commands_can_be_used_again(choice, written):
    study = study_of(BAR, motion(np.ones((12, 3))))
    steps = None if choice.get("fields") == [] else Steps("order", [1])
    text = as_impr_resu(Recipe(format="med", selections=[Selection(steps=steps, **choice)]), study)
    assert written in text
    lost = [notice for notice in pasted_call(text, study).notices if notice.kind == "stored-mesh"]
    assert len(lost) == text.count("= MODI_MAILLAGE(")


def test_a_scale_too_large_to_check_the_cells_is_refused():
    with pytest.raises(SelectionError, match="the scale is too large"):
        plan_of(study_of(BAR, motion(-BAR.coordinates)), deform=1e300)


def test_several_combinations_are_refused_with_advice_that_works():
    study = study_of(BAR, motion(np.ones((12, 3))))
    sums = [f"A=2*{STEP.order}", f"B=3*{STEP.order}"]
    with pytest.raises(SelectionError, match="give only one combination"):
        plan_of(study, deform=1, combine=sums)
    assert plan_of(study, deform=1, combine=sums[:1]).mesh.coordinates.min() == 2
