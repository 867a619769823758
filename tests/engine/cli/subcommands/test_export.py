"""`resuport export`: its messages and its exit status."""

import pytest

from support.running import datasets, status


def test_lists_take_commas_or_repeats_and_notices_go_to_standard_error(block, tmp_path, capsys):
    output = tmp_path / "OUT.UNV"
    assert (
        status(
            "export",
            block,
            "-o",
            output,
            "--no-mesh",
            "--field",
            "DEPL,enel_elem",
            "--order",
            "1",
            "--order",
            "last",
        )
        == 0
    )
    assert [number for number, _ in datasets(output)] == [151, 55, 56, 55, 56]
    printed = capsys.readouterr()
    assert "Gmsh, Salome and pyuff" in printed.err
    assert "Gmsh" not in printed.out


@pytest.mark.parametrize(
    ("options", "code", "words"),
    [
        (["--field", "NOPE"], 1, "no field 'NOPE'"),
        (["--time", "0.25"], 1, "the nearest are 0.2 and 0.3"),
        (["--format", "ensight", "--strict"], 1, "averaged"),
        (["--format", "nope"], 2, "no format 'nope'"),
        (["--order", "1", "--time", "0.1"], 2, "exclude each other"),
        (["--order", "one"], 2, "not a whole number"),
        (["--ideas-results", "2414"], 2, "needs --ideas-version modern"),
        (["--castem-level", "3"], 2, "not an option of the ideas format"),
        (["--renumber"], 2, "need --restrict-group"),
        (["--model", "solid"], 2, "must be one of 3d"),
        (["--sub-point", "0"], 2, "a whole number from 1"),
        (["--sub-point", "roof"], 2, "roof"),
        (["--envelope", "mean"], 2, "absmax"),
        (["--for", "paraveiw"], 2, "paraview"),
        (["--units", "furlongs"], 2, "mm-n"),
        (["--no-fields", "--compute", "SIGM_NOEU"], 2, "exclude each other"),
        (["--selection", "{}", "--precision", "0"], 2, "--selection and --precision exclude"),
        (["--time", "0,2"], 1, "write a point, as in --time 0.2"),
        (["--time", "0,1..0,2"], 1, "as in --time 0.1..0.2"),
        (["--time", "0,1,0,2"], 1, "as in --time 0.5,1.5"),
        (["--time", "0.1", "--precision", "1,000"], 2, "write 1.000 or 1000"),
        (["--time", "0.1", "--precision", "fine"], 2, "--precision takes a number"),
        (["--nope"], 2, "No such option"),
        (["--dry-run"], 0, "Gmsh"),
    ],
)
def test_the_status_tells_usage_from_data_and_nothing_is_written(
    block, tmp_path, capsys, options, code, words
):
    assert status("export", block, "-o", tmp_path / "out.unv", *options) == code
    assert words in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_a_name_that_promises_another_format_is_pointed_out(block, tmp_path, capsys):
    assert status("export", block, "-o", tmp_path / "out.csv", "--format", "gmsh") == 0
    assert "out.csv has the suffix of CSV, but its format is Gmsh" in capsys.readouterr().err


def test_a_missing_source_and_an_existing_output_are_refused(tmp_path, capsys):
    assert status("info", tmp_path / "none.med") == 1
    assert [status("demo", tmp_path / "a.med", *more) for more in ((), (), ("--force",))] == [
        0,
        1,
        0,
    ]
    assert "add --force" in capsys.readouterr().err


def test_a_failed_export_says_that_its_recipe_was_saved(block, tmp_path, capsys):
    recipe = tmp_path / "a.toml"
    assert status("export", block, "-o", tmp_path / "gone/a.unv", "--save-recipe", recipe) == 1
    assert recipe.exists()
    assert f"The recipe is saved as {recipe}" in capsys.readouterr().err
