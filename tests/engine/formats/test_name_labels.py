"""A mesh that came from I-DEAS has its labels in its names, which Code_Aster's MED files keep."""

from dataclasses import replace

import h5py
import numpy as np
import pytest

from resuport import Restriction, Selection, make_plan, open_study
from support.models import bar_mesh, study_of
from support.running import datasets, exported, notices

TENS = [f"N{10 * number}" for number in range(1, 13)]
RANKS = list(range(1, 13))


def written(path, nodes, cells, writer="CREE PAR CODE_ASTER"):
    """A MED file of two cubes with these names."""
    names = {"node_names": np.array(nodes, "S"), "cell_names": np.array(cells, "S")}
    exported(study_of(replace(bar_mesh(2), **names)), path)
    with h5py.File(path, "r+") as stored:
        stored["ENS_MAA/BAR"].attrs["DES"] = np.bytes_(writer)
    return path


def test_the_numbers_in_the_names_are_the_labels_with_a_notice(tmp_path):
    with open_study(written(tmp_path / "r.med", TENS, ["M10", "M25"])) as study:
        assert notices(study)["guessed-labels"] == 1
        by_number = dict(datasets(exported(study, tmp_path / "out.unv")))
    assert [int(line[:10]) for line in by_number[781][::2]] == list(range(10, 130, 10))
    assert [int(line[:10]) for line in by_number[780][::2]] == [10, 25]
    assert by_number[780][1].split() == [str(label) for label in range(10, 90, 10)]


def test_a_number_chooses_the_same_cell_as_in_release_0_2(tmp_path):
    """On a mesh that the solver cut, the second cell is M3 and the first is M2."""
    names = [f"N{number}" for number in range(2, 14)]
    with open_study(written(tmp_path / "r.med", names, ["M2", "M3"])) as study:
        plan = make_plan(study, Selection(), format="med")
        cut = make_plan(study, Selection(restriction=Restriction(cells=(2,))), format="ideas")
        assert cut.mesh.names_of_cells().tolist() == [b"M3"]
        assert plan.mesh.node_labels.tolist() == study.meshes[0].mesh.node_labels.tolist() == RANKS
        assert "guessed-labels" not in notices(study, format="med")


def test_a_renumbered_cut_is_numbered_from_one(tmp_path):
    selection = Selection(restriction=Restriction(cells=("M25",), renumber=True))
    with open_study(written(tmp_path / "r.med", TENS, ["M10", "M25"])) as study:
        assert sorted(make_plan(study, selection, format="ideas").mesh.node_labels) == RANKS[:8]
        assert "guessed-labels" not in notices(study, selection)


@pytest.mark.parametrize(
    ("nodes", "cells", "writer"),
    [
        (TENS, ["M10", "M25"], "another program"),
        (TENS, ["M25", "M10"], "CODE_ASTER"),
        (TENS[::-1], ["M10", "M25"], "CODE_ASTER"),
        ([*TENS[:-1], "NS200"], ["M10", "M25"], "CODE_ASTER"),
        (TENS, ["M10", "CUBE"], "CODE_ASTER"),
        ([f"N{rank}" for rank in RANKS], ["M1", "M2"], "CODE_ASTER"),
    ],
)
def test_other_meshes_keep_their_ranks(tmp_path, nodes, cells, writer):
    with open_study(written(tmp_path / "r.med", nodes, cells, writer)) as study:
        mesh = study.meshes[0].mesh
        assert (mesh.node_labels.tolist(), mesh.cell_labels.tolist()) == (RANKS, [1, 2])
        assert "guessed-labels" not in notices(study)
