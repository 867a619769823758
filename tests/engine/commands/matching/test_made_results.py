"""Commands for other axes and combinations are written, and read back to the same values."""

import numpy as np
import pytest

from resuport import Recipe, Restriction, Selection, SelectionError, make_plan, open_study
from resuport.frontend.commands import as_impr_resu, pasted_call
from support.solver_answers import answers_folder

CYLINDER = "cylindrical:1:2:-0.5:0:1:1"
SUMS = ["ULS=1.35*1+1.5*2", "LIFT=1-0.8*2"]
VON_MISES = {"compute": ["SIEQ_NOEU"], "fields": ["DEPL", "SIEQ_NOEU"]}


def text_of(study, **choice):
    return as_impr_resu(Recipe(format="med", selections=(Selection(**choice),)), study)


def values_of(study, selections):
    return {
        (field.name, component, step.order, step.case, array.cell_type): array.values[..., rank]
        for field in make_plan(study, selections, format="med").fields
        for step in field.steps
        for array in field.arrays(step)
        for rank, component in enumerate(field.components)
    }


@pytest.mark.parametrize(
    ("name", "choice"),
    [
        ("vault", {"axes": CYLINDER}),
        ("vault", {"axes": CYLINDER, "fields": ["DEPL"], "components": ["DT", "DRZ"]}),
        ("vault", {"axes": "rotated:20:50:-35", "combine": SUMS}),
        ("disc", {"axes": "rotated:35", "compute": ["SIGM_ELNO"]}),
        ("disc", {"axes": "cylindrical:1:2::0:0:1", "components": ["SITT", "SIRT"]}),
        ("disc", {"combine": SUMS}),
        ("disc", {"combine": SUMS, **VON_MISES}),
        ("disc", {"combine": SUMS, "axes": "rotated:35", **VON_MISES}),
        ("disc", {"combine": SUMS, "restriction": Restriction(cell_groups=["RIM"], renumber=True)}),
        (
            "disc",
            {"axes": "rotated:35", "restriction": Restriction(cell_groups=["RIM"], renumber=True)},
        ),
    ],
)
def test_the_commands_are_read_back_to_the_same_values(name, choice, tmp_path):
    with open_study(answers_folder(name, tmp_path) / "result.rmed") as study:
        text = text_of(study, **choice)
        assert "cannot express" not in text
        expected = values_of(study, [Selection(**choice)])
        found = values_of(study, pasted_call(text, study).recipe.selections)
    assert found.keys() == expected.keys()
    for key, values in expected.items():
        np.testing.assert_array_equal(found[key], values)


def test_the_solvers_order_of_components_is_used_and_told(tmp_path):
    with open_study(answers_folder("vault", tmp_path) / "result.rmed") as study:
        text = text_of(study, axes=CYLINDER, fields=["DEPL"], components=["DT"])
    assert "its DX DY DZ are our DR DZ DT" in text
    assert "ORIGINE=(1.0, 2.0, -0.5), AXE_Z=(0.0, 1.0, 1.0)" in text
    assert "NOM_CMP='DZ'" in text


def test_what_the_solver_gets_wrong_is_a_comment_and_is_still_accepted(tmp_path):
    with open_study(answers_folder("disc", tmp_path) / "result.rmed") as study:
        text = text_of(study, axes="cylindrical:0:0::0:0:1", fields=["DEPL"])
        assert "cannot express DEPL in these axes" in text
        assert pasted_call(text, study).recipe.selections[0].axes is None


def test_a_result_that_is_no_plain_sum_is_refused(tmp_path):
    with open_study(answers_folder("disc", tmp_path) / "result.rmed") as study:
        text = text_of(study, combine=SUMS).replace("CUMUL='OUI'", "CUMUL='NON'")
        with pytest.raises(SelectionError, match="not plain sums"):
            pasted_call(text, study)
