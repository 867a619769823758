"""Rows of combinations that are pasted from a spreadsheet."""

import pytest

from resuport import Selection, Step, UsageError, make_plan
from resuport.frontend.combination_table import with_combinations, with_pasted
from support.models import VECTOR, bar_mesh, known_field, study_of

CASES = ["G", "Q"]


@pytest.mark.parametrize(
    ("pasted", "expected"),
    [
        ("A\t1,35\t1,5\r\nB\t\t\N{MINUS SIGN}1\r\n", ["A=1.35*G + 1.5*Q", "B=- 1*Q"]),
        ("A;1;0", ["A=1*G"]),
        ("ULS\tQ\twind -x\nA\t2\t3", ['A=2*Q + 3*"wind -x"']),
        ("\t3\t1\nA\t2\t5", ["A=2*3 + 5*1"]),
        ("Name\tSum\nA\t1.35*G+Q", ["A=1.35*G+Q"]),
        ("A=G+Q\n\nB=2*G", ["A=G+Q", "B=2*G"]),
    ],
)
def test_rows_hold_factors_or_a_sum(pasted, expected):
    assert with_pasted([], pasted, CASES) == expected


def test_a_pasted_row_replaces_the_one_of_its_name():
    assert with_pasted(["A=G", "B=Q"], "A=2*G\nC=G", CASES) == ["A=2*G", "B=Q", "C=G"]


@pytest.mark.parametrize(
    ("pasted", "cause"),
    [
        ("1.35\t1.5", "one number for each"),
        ("A\t1\t2\t3", "one number for each"),
        ("A\t1\t2\nB\t1\t50%", "one number for each"),
        ("A\t1\t50%\nB\t1\t2", "one number for each"),
        ("A\t1\t1\nA\t2\t2", "already named A"),
        (" \n", "no combination to paste"),
    ],
)
def test_rows_that_could_be_misread_are_refused(pasted, cause):
    with pytest.raises(UsageError, match=cause):
        with_pasted([], pasted, CASES)


def test_named_fields_that_cannot_be_combined_are_unticked_and_told():
    mesh = bar_mesh(1)
    steps = (Step(1), Step(2))
    study = study_of(
        mesh,
        known_field(mesh, "DEPL", "nodes", VECTOR, steps),
        known_field(mesh, "VARI_ELNO", "cell_nodes", ["V1"], steps),
    )
    selection = Selection(fields=["DEPL", "VARI_NOEU"], compute=["VARI_NOEU"])
    combined, unticked = with_combinations(study, selection, ["A=1+2"])
    assert unticked == ["VARI_NOEU"]
    assert [field.name for field in make_plan(study, combined, format="med").fields] == ["DEPL"]
