"""Exports made with `--for` alone, and the outside commands that read them."""

import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from importlib.util import find_spec

import pytest

from support import parts
from support.running import exported, status

PARTS = {
    "linear": parts.bar,
    "quadratic": lambda: parts.bar(quadratic=True),
    "mirrored": lambda: parts.bar(mirrored=True),
    "quadratic-mirrored": lambda: parts.bar(quadratic=True, mirrored=True),
    "shell": parts.plate,
    "quadratic-shell": lambda: parts.plate(quadratic=True),
}
BARS = ["linear", "quadratic", "mirrored", "quadratic-mirrored"]
PLATES = ["shell", "quadratic-shell"]


def needs_command(name, package):
    """A mark that skips a test where a command is missing."""
    reason = f"{name} is not installed (Debian package {package})"
    return pytest.mark.skipif(shutil.which(name) is None, reason=reason)


def part_file(name, folder):
    """One of `PARTS` with its fields, as a MED file."""
    return exported(parts.loaded(PARTS[name]()), folder / f"{name}.rmed")


def export_for(program, source, output):
    """Export with no other choice than the program, and give the output back."""
    assert status("export", source, "-o", output, "--for", program) == 0
    return output


def output_of(*command, folder, environment=None):
    """What a command that must succeed prints."""
    done = subprocess.run(
        [str(word) for word in command],
        cwd=folder,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        timeout=600,
    )
    assert done.returncode == 0, done.stdout[-3000:]
    return done.stdout


@dataclass
class Solved:
    """What CalculiX printed: rows of numbers by set, each led by a label unless it is a total."""

    volumes: dict
    displacements: dict
    forces: dict


_SECTIONS = {
    "C3D": "*SOLID SECTION, ELSET={name}, MATERIAL=M\n",
    "S": "*SHELL SECTION, ELSET={name}, MATERIAL=M\n0.01\n",
    "B": "*BEAM SECTION, ELSET={name}, MATERIAL=M, SECTION=RECT\n0.01, 0.01\n0.31, 0.57, 0.76\n",
}


def solved_by_calculix(path, boundary="NALL, 1, 3\n"):
    """Convert and solve a universal file: E = 1000, no Poisson effect, and shells 0.01 thick.

    `volumes` has each set of elements, and under EALL the whole.
    """
    if find_spec("unv2ccx") is None:
        pytest.skip("unv2ccx is not installed")
    convert = "import sys, unv2ccx; unv2ccx.Converter(sys.argv[1]).run()"
    output_of(sys.executable, "-c", convert, path.name, folder=path.parent)
    mesh = path.with_suffix(".inp").read_text()
    (path.parent / "job.inp").write_text(mesh + _analysis(mesh, boundary))
    assert "*ERROR" not in output_of("ccx", "job", folder=path.parent)
    printed = (path.parent / "job.dat").read_text()
    return Solved(
        volumes=_tables(printed, "volume"),
        displacements=_tables(printed, "displacements"),
        forces=_tables(printed, "total force"),
    )


def _analysis(mesh, boundary):
    types = re.findall(r"^\*ELEMENT, TYPE=(\w+)", mesh, re.MULTILINE)
    deck = "*ELSET, ELSET=EALL\n" + "".join(f"{name}\n" for name in types)
    deck += "*MATERIAL, NAME=M\n*ELASTIC\n1000, 0\n"
    for name in types:
        deck += _SECTIONS[re.match("C3D|S|B", name)[0]].format(name=name)
    deck += f"*STEP\n*STATIC\n*BOUNDARY\n{boundary}"
    for name in ["EALL", *re.findall(r"^\*ELSET, ELSET=(.+)", mesh, re.MULTILINE)]:
        deck += f"*EL PRINT, ELSET={name}\nEVOL\n"
    for name in re.findall(r"^\*NSET, NSET=(.+)", mesh, re.MULTILINE):
        deck += f"*NODE PRINT, NSET={name}\nU\n*NODE PRINT, NSET={name}, TOTALS=ONLY\nRF\n"
    return deck + "*END STEP\n"


def _tables(printed, heading):
    tables = {}
    pattern = rf"^ {heading} \(.*\) for set (\S+) and time.*\n\n((?:.+\n)+)"
    for name, lines in re.findall(pattern, printed, re.MULTILINE):
        tables[name] = [[float(word) for word in line.split()] for line in lines.splitlines()]
    return tables
