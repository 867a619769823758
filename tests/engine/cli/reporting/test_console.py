"""Remedies are printed as flags."""

import json
from dataclasses import replace

import pytest

import resuport
from resuport.cli.reporting.console import error_text, show_notices
from resuport.exporting.running import refuse_losses
from resuport.model.study import MeshEntry
from resuport.remedy import Remedy
from support.models import study_of, zoo_mesh
from support.running import status


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


REMEDY = Remedy(label="Write the top face", sub_point="top")
LOSS = resuport.Notice("sub-points", 1, "A field is left out.", remedy=REMEDY)


def test_a_remedy_is_shown_as_flags_under_its_notice_or_error(capsys):
    line = "  Write the top face: --sub-point top"
    show_notices([LOSS])
    assert capsys.readouterr().err.splitlines() == ["notice (loss): A field is left out.", line]
    assert error_text(resuport.SelectionError("no", remedy=REMEDY)).splitlines() == ["no", line]
    with pytest.raises(resuport.SelectionError) as refusal:
        refuse_losses([LOSS])
    assert error_text(refusal.value).splitlines()[1:] == ["  A field is left out.", line]


def test_info_gives_a_remedy_in_its_json(block, capsys, monkeypatch):
    with resuport.open_study(block) as study:
        noted = replace(study, meshes=(MeshEntry.of(study.meshes[0].mesh, (LOSS,)),))
        monkeypatch.setattr("resuport.cli.subcommands.info.open_study", lambda _: noted)
        assert status("info", block, "--json") == 0
    remedy = json.loads(capsys.readouterr().out)["notices"][-1]["remedy"]
    assert remedy == {"label": "Write the top face", "flags": "--sub-point top"}


def test_run_names_export_only_for_flags_that_it_lacks(sample, capsys):
    resuport.save_recipe(resuport.Recipe(selections=(resuport.Selection(),)), "a.toml")
    assert status("run", "a.toml", "--source", sample, "-o", "a.unv") == 0
    printed = capsys.readouterr().err
    assert "Write the modern version: --ideas-version modern" in printed
    assert "in `resuport export`: --compute" in printed


def test_the_summary_counts_the_point_cells_that_were_added(tmp_path, capsys):
    mesh = zoo_mesh(["SEG2"])
    nodes = replace(mesh, blocks=(), cell_labels=mesh.cell_labels[:0], cell_groups={})
    resuport.export(study_of(nodes), tmp_path / "nodes.unv")
    assert status("export", "nodes.unv", "-o", "nodes.vtu") == 0
    assert f"{mesh.node_count} nodes, {mesh.node_count} cells" in capsys.readouterr().out
