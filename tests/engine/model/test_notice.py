"""Notices are grouped by kind, the most important first."""

import pytest

from resuport import Notice
from resuport.model.notice import grouped
from support.running import status


def about(kind, field, *, loss=False):
    return Notice(kind, 1, f"{kind} {field}.", loss=loss, field_names=(field,))


def test_losses_come_first_then_guesses_and_what_is_computed_comes_last():
    notices = [
        about("computed", "A"),
        about("renamed", "A"),
        about("guessed-analysis", "A"),
        about("computed", "B"),
        about("renamed", "B", loss=True),
        about("renamed", "C", loss=True),
    ]
    groups = grouped(notices)
    assert [(group.importance, group.headline.message) for group in groups] == [
        ("loss", "renamed B."),
        ("guess", "guessed-analysis A."),
        ("change", "renamed A."),
        ("computed", "2 fields are computed: A, B."),
    ]
    assert groups[0].more == "1 more of this kind, about C"
    assert sorted(notices.index(each) for group in groups for each in group.notices) == [*range(6)]


def test_the_command_line_prints_one_line_of_a_kind_unless_all_are_asked_for(
    sample, tmp_path, capsys
):
    command = ["export", sample, "-o", tmp_path / "a.med", "--compute", "SIEF_NOEU,SIEQ_ELGA"]
    assert status(*command, "--dry-run") == 0
    printed = capsys.readouterr().err
    assert "2 fields are computed: SIEF_NOEU, SIEQ_ELGA. (2 details: see --all-notices)" in printed
    assert "is computed from" not in printed
    assert status(*command, "--dry-run", "--all-notices") == 0
    assert capsys.readouterr().err.count("is computed from") == 2


@pytest.mark.parametrize(
    "kind", ["omitted-zeros", "empty-datasets", "property-groups", "shared-steps", "padding"]
)
def test_a_guess_comes_before_a_plain_change_whatever_its_kind_is_called(kind):
    groups = grouped([about("renamed", "A"), about(kind, "A")])
    assert [(group.importance, group.headline.kind) for group in groups] == [
        ("guess", kind),
        ("change", "renamed"),
    ]
