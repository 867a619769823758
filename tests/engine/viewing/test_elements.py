"""The kinds of element that `info` reports, and their correction."""

import json

import pytest

from resuport import ModelPart, Selection, SelectionError, make_plan, open_study
from resuport.planning.resolve.resolution import resolve
from resuport.viewing.elements import element_counts, elements_text
from support.running import status
from support.solver_elements import study_folder


def test_info_names_the_kinds_that_the_study_gave_its_cells(tmp_path, capsys):
    path = study_folder("DKT_GRILLE", tmp_path) / "result.rmed"
    assert status("info", path) == 0
    assert "  Elements: shell (8), reinforcement grid (8)\n" in capsys.readouterr().out
    assert status("info", path, "--json") == 0
    assert json.loads(capsys.readouterr().out)["results"][0]["elements"] == [
        {"kind": "shell", "cells": 8, "guessed": 0},
        {"kind": "grid", "cells": 8, "guessed": 0},
    ]


def test_a_correction_changes_the_kind_of_a_group_and_leaves_no_cell_out(tmp_path):
    selection = Selection(elements=[ModelPart("bar", ["PLAIN"])])
    with open_study(study_folder("POU_D_EM_AND_E", tmp_path) / "result.rmed") as study:
        (resolved,) = resolve(study, [selection])
        found = elements_text(element_counts(resolved.kinds("R")))
        assert make_plan(study, selection, format="med").mesh.cell_count == 4
    assert found == "bar or cable (2), multi-fibre beam (2)"


def test_a_correction_of_an_unknown_group_is_a_mistake(tmp_path):
    path = study_folder("POU_D_EM", tmp_path) / "result.rmed"
    with open_study(path) as study, pytest.raises(SelectionError, match="REBAR") as caught:
        make_plan(study, Selection(elements=[ModelPart("grid", ["REBAR"])]), format="med")
    assert caught.value.subject == "elements"
