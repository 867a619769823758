"""Names that change in a universal file, or that Code_Aster would confuse."""

from resuport import (
    make_plan,
)
from support.running import notices
from support.universal import (
    TRIANGLE,
    dataset,
    ints,
    result_55,
)


def test_a_load_case_whose_name_changes_in_the_titles_is_a_notice(opened):
    snow = result_55(["Снег"], 8, [1.0, 0, 0])
    study = opened(TRIANGLE, snow, result_55(["Wind"], 8, [2.0, 0, 0], keys=(2,)))
    (notice,) = [each for each in make_plan(study).notices if each.kind == "renamed"]
    assert "Снег to Sneg" in notice.message


def test_group_names_that_code_aster_would_confuse_are_a_notice(opened):
    def with_groups(*members):
        lines = []
        for number, (name, kind) in enumerate(members, 1):
            lines += [ints(number, 0, 0, 0, 0, 0, 0, 1), name, ints(kind, 1, 0, 0)]
        return opened(TRIANGLE, dataset(2477, *lines))

    study = with_groups(("SUPPORT_LEFT", 7), ("SUPPORT_RIGHT", 7), ("SUPPORT2", 7))
    assert notices(study)["colliding-groups"] == 2
    assert "colliding-groups" not in notices(study, ideas_mesh="elements")
    nodes_and_cells = with_groups(("SUPPORT_LEFT", 7), ("SUPPORT_RIGHT", 8))
    assert "colliding-groups" not in notices(nodes_and_cells)
