"""The usual mistakes of a new user get an answer that names the way out."""

import subprocess
import sys

import pytest

import resuport
from resuport import Selection, UsageError
from support.running import status
from support.universal import TRIANGLE, result_55


@pytest.fixture
def sample(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    resuport.write_sample("beam.rmed")
    (tmp_path / "study.comm").write_text("IMPR_RESU(RESU=_F(MAILLAGE=mesh))\n")
    return tmp_path


@pytest.mark.parametrize(
    ("line", "code", "words"),
    [
        ("beam.rmed", 2, "as in: resuport info beam.rmed"),
        ("run beam.rmed", 2, "so use `resuport export`"),
        ("run study.comm", 2, "result file with --source FILE"),
        ("run study.comm --source beam.rmed -o a.unv", 2, "-o is for recipes"),
        ("run study.comm --source beam.rmed --json", 2, "--json needs --dry-run"),
        ("export beam.rmed -o a.vtk", 2, "for VTK, use .pvd"),
        ("export beam.rmed -o a.vtu --dry-run", 1, "holds one step, not 11"),
        ("export beam.rmed -o a.pvd --cell WEB", 1, "it is a cell group"),
        ("export beam.rmed -o a.pvd --compute TRESCA", 1, "it is a component of SIEQ_"),
    ],
)
def test_a_mistake_is_told_with_its_way_out(sample, capsys, line, code, words):
    assert status(*line.split()) == code
    assert words in capsys.readouterr().err


@pytest.mark.parametrize("component", ["vmis", "DZ", "TRESCA"])
def test_a_component_given_as_a_field_gets_flags_that_export_it(sample, capsys, component):
    command = ["export", "beam.rmed", "-o", "a.csv", "--result", "BENDING", "--order", "1"]
    assert status(*command, "--field", component) == 1
    flags = capsys.readouterr().err.splitlines()[-1].partition(": ")[2]
    assert status(*command, *flags.split()) == 0
    heading = (sample / "a.csv").read_text().splitlines()[0]
    assert heading.endswith(f",z,{component.upper()}")


def test_the_summary_of_a_table_counts_no_mesh_that_it_does_not_hold(sample, capsys):
    flags = ["--result", "BENDING", "--field", "DEPL", "--node", "1"]
    assert status("export", "beam.rmed", "-o", "a.csv", *flags) == 0
    assert capsys.readouterr().out.startswith("Wrote a.csv: 1 field, 5 steps, ")


def test_info_shows_the_load_case_of_a_lone_field(tmp_path, capsys):
    (tmp_path / "snow.unv").write_text(TRIANGLE + result_55(["Snow"], 8, (1.0, 2, 3)))
    assert status("info", tmp_path / "snow.unv") == 0
    assert "Lone fields (CHAM_GD)\n  case Snow\n" in capsys.readouterr().out


def test_the_mistakes_of_a_script_are_usage_errors(sample):
    with pytest.raises(UsageError, match="must come from open_study"):
        resuport.export("beam.rmed", "a.pvd", program="paraview")
    with resuport.open_study("beam.rmed") as study:
        with pytest.raises(UsageError, match="must be a Selection"):
            resuport.make_plan(study, {"fields": ["DEPL"]})
        with pytest.raises(UsageError, match="is spelt 'ideas_version'"):
            resuport.make_plan(study, Selection(), options={"ideas-version": "modern"})
        with pytest.raises(UsageError, match="DEPL has no step 1"):
            study.results[0].fields[0].dense(1, 2214)


def test_a_study_and_its_parts_print_in_a_line(sample):
    with resuport.open_study("beam.rmed") as study:
        modes = study.results[1]
        assert repr(modes) == "<Result 'MODES', steps: 6, fields: ['DEPL']>"
        assert repr(modes.fields[0]) == "<Field 'DEPL', nodes: DX DY DZ>"
        assert repr(study.meshes[0].mesh) == "<Mesh 'I_BEAM', nodes: 2214, cells: 1452>"
        assert repr(modes) in repr(study)
        assert len(repr(resuport.make_plan(study))) < 200


def test_a_plain_export_loads_nothing_that_only_other_jobs_need(sample):
    script = (
        "import sys, resuport.cli\n"
        "try: resuport.cli.run('export beam.rmed -o a.unv --field DEPL'.split())\n"
        "except SystemExit: print(*sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    loaded = set(done.stdout.split())
    assert "resuport.formats.ideas.writer" in loaded
    others = {
        "resuport.commands",
        "resuport.exporting.dry_run",
        "resuport.formats.ideas.writing.curves.datasets",
        "resuport.operations.over_steps.envelope",
        "resuport.planning.fit.boundaries",
        "resuport.planning.compute.computing",
        "resuport.sampling",
        "tomllib",
    }
    assert loaded & others == set()
