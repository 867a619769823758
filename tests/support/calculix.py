"""Decks solved by CalculiX 2.20, the solver itself, and the tables of its `.dat` files."""

import re
import tarfile
from pathlib import Path

import numpy as np

from support.receiving import needs_command, output_of

ARCHIVE = Path(__file__).resolve().parents[1] / "data" / "calculix" / "samples.tar.xz"
SAMPLES = ("static", "static_binary", "thermal", "modal", "modal_2d", "harmonic", "buckling")

needs_ccx = needs_command("ccx", "calculix-ccx")


def sample_file(name, folder, suffixes=(".frd", ".inp", ".dat")):
    """Unpack the files of a sample, and give the first."""
    with tarfile.open(ARCHIVE) as archive:
        for suffix in suffixes:
            (folder / f"{name}{suffix}").write_bytes(archive.extractfile(name + suffix).read())
    return folder / f"{name}{suffixes[0]}"


def solved(folder, deck, name="job"):
    """Run CalculiX on the text of a deck, and give its result."""
    (folder / f"{name}.inp").write_text(deck)
    printed = output_of("ccx", name, folder=folder)
    assert "*ERROR" not in printed, printed[-2000:]
    return folder / f"{name}.frd"


def printed_tables(result, heading):
    """The tables of the `.dat` file beside a result that have this heading, in turn."""
    text = result.with_suffix(".dat").read_text()
    tables = re.findall(rf"^ {heading} .*\n\n((?:.+\n)+)", text, re.MULTILINE)
    return [np.array([line.split() for line in each.splitlines()], float) for each in tables]


def printed_modes(result):
    """Each mode's number with its frequency or its buckling factor, as the `.dat` file has them."""
    text = result.with_suffix(".dat").read_text()
    tables = re.findall(r"MODE NO +(?:EIGENVALUE|BUCKLING)\D+?\n\n((?: +\d.+\n)+)", text)
    rows = [line.split() for table in tables for line in table.splitlines()]
    return [(int(row[0]), float(row[-2] if len(row) > 2 else row[1])) for row in rows]


def values_at(study, result, field, step, labels=None):
    """(nodes, components): a field at the step of this rank, at these nodes or else at all."""
    mesh = study.meshes[0].mesh
    chosen = next(each for each in study.results if each.name == result)
    found = next(each for each in chosen.fields if each.name == field)
    table = found.dense(chosen.steps[step], mesh.node_count)
    if labels is None:
        return table
    positions = {label: position for position, label in enumerate(mesh.node_labels.tolist())}
    return table[[positions[int(label)] for label in labels]]


def notice_kinds(study):
    """The notices that reading gave, by kind."""
    return {notice.kind: notice for notice in (*study.notices, *study.meshes[0].notices)}


def group_labels(mesh):
    """The sorted labels of each node group, and those of each cell group."""
    return (
        {name: sorted(mesh.node_labels[each].tolist()) for name, each in mesh.node_groups.items()},
        {name: sorted(mesh.cell_labels[each].tolist()) for name, each in mesh.cell_groups.items()},
    )
