"""Text that is typed into a shell, or pasted there from our hints."""

import os
import shlex

import pytest

from resuport import Recipe, Region, Selection
from resuport.recipes.copy_as import export_arguments
from support.running import status
from support.universal import TRIANGLE, cell, dataset, nodes, result_55


@pytest.fixture
def line(tmp_path):
    path = tmp_path / "line.unv"
    points = nodes({label: (x, 0, 0) for label, x in enumerate([0, 1, 2, 2.4, 9], 1)})
    values = result_55([], 5, [20.0], labels=range(1, 6))
    path.write_text(points + dataset(2412, cell(1, 136, 1, 2)) + values)
    return path


def labels_in(table):
    heading, *rows = (row.split(",") for row in table.read_text("utf-8-sig").splitlines())
    return [int(row[heading.index("node")]) for row in rows]


@pytest.mark.parametrize("flag", ["--node", "--cell", "--restrict-cell"])
@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("@sphere:0:0:0:2,5", "2.5"),
        ("1,@sphere:0:0:0:2,5e-1", "2.5e-1"),
        ("@near:-0,5:0:0", "-0.5"),
        ("@BOX:::::1:1,25", "1.25"),
    ],
)
def test_a_decimal_comma_in_a_shape_is_refused(line, capsys, flag, text, number):
    assert status("export", line, "-o", line.with_suffix(".csv"), flag, text) == 2
    printed = capsys.readouterr().err
    assert "decimal comma" in printed
    assert f"({number})" in printed


@pytest.mark.parametrize(
    ("items", "labels"),
    [
        (["@sphere:0:0:0:2,5"], [1, 2, 3, 4]),
        (["@sphere:0:0:0:2", 5], [1, 2, 3, 5]),
        (["@sphere:0:0:0:1.5", 5], [1, 2, 5]),
    ],
)
def test_a_copied_command_line_keeps_a_shape_and_a_label_apart(line, items, labels):
    table = line.with_suffix(".csv")
    selection = Selection(region=Region(nodes=items))
    recipe = Recipe(sources=(line,), output=table, format="csv", selections=(selection,))
    assert status(*export_arguments(recipe)) == 0
    assert labels_in(table) == labels


@pytest.mark.skipif(os.name == "nt", reason="the hints are split as a POSIX shell does")
@pytest.mark.parametrize("title", ["Wind load", "Wind $(echo hi)&x", "Builder's load"])
def test_a_hint_to_compute_a_field_can_be_pasted(tmp_path, capsys, title):
    source = tmp_path / "titled.unv"
    source.write_text(TRIANGLE + result_55([title], 0, [3.0, 4, 0]))
    export = ["export", source, "-o", tmp_path / "a.csv", "--dry-run"]
    assert status("info", source) == 0
    (hint,) = [line for line in capsys.readouterr().out.splitlines() if "--compute" in line]
    assert shlex.split(hint) == ["--compute", f"{title}_NORM"]
    assert status(*export, *shlex.split(hint)) == 0
    assert status(*export, "--field", f"{title}_NORM") != 0
    assert f"add {hint.strip()}" in capsys.readouterr().err
