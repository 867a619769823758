"""The names that exports write: those of files, fields, arrays, columns and groups.

`tests/engine/written_names.txt` records them. To add the lines for a new reader, format or program,
extend the tables below and run `python -m support.written_names` in `tests/`.
"""

import contextlib
import io
import re
import tempfile
from pathlib import Path

import h5py

from resuport import Step
from support import parts
from support.calculix import sample_file
from support.models import TENSOR, VECTOR, known_field, study_of
from support.running import datasets, exported, status
from support.universal import TRIANGLE, result_55, result_2414

RECORD = Path(__file__).parents[1] / "engine" / "written_names.txt"
SEPARATOR = " | "


def _solid_study():
    mesh = parts.bar()
    solids = mesh.cells_of_dimension(3).nonzero()[0]
    steps = (Step(1, time=0.5), Step(2, time=1.0))
    return study_of(
        mesh,
        known_field(mesh, "DEPL", "nodes", VECTOR, steps),
        known_field(mesh, "TEMP", "nodes", ["TEMP"], steps),
        known_field(mesh, "SIGM_ELNO", "cell_nodes", TENSOR, steps, keep=solids),
        known_field(mesh, "VARI_ELGA", "gauss_points", ["V1", "V2"], steps, keep=solids),
        known_field(mesh, "ENEL_ELEM", "cells", ["TOTALE"], steps, keep=solids),
    )


def _supported_study():
    mesh = parts.bar()
    solids = mesh.cells_of_dimension(3).nonzero()[0]
    steps = (Step(1, time=0.5),)
    return study_of(
        mesh,
        known_field(mesh, "REAC_NODA", "nodes", VECTOR, steps),
        known_field(mesh, "SIGM_ELNO", "cell_nodes", TENSOR, steps, keep=solids),
    )


def _harmonic_study():
    mesh = parts.plate()
    field = known_field(mesh, "DEPL", "nodes", VECTOR, (Step(1, frequency=5.0),), factor=1 + 1j)
    return study_of(mesh, field, analysis="frequency")


_TITLED = (
    result_55(["Displacement"], 8, [1.0, 2, 3]),
    result_55(["Safety factor"], 0, [1.0]),
    result_55(["Wind load"], 0, [1.0, 2, 3]),
    result_55(["Total Strain"], 3, [1.0] * 6),
    result_55(["Plastic Strain"], 3, [1.0] * 6),
    result_55([], 0, [1.0]),
    result_2414("Reaction", 9, [1.0, 2, 3]),
)

SOURCES = {
    "solid.rmed": lambda path: exported(_solid_study(), path),
    "shell.rmed": lambda path: exported(parts.loaded(parts.plate()), path),
    "harmonic.unv": lambda path: exported(_harmonic_study(), path),
    "titled.unv": lambda path: path.write_text(TRIANGLE + "".join(_TITLED)),
    "supported.rmed": lambda path: exported(_supported_study(), path),
    "mesh.mail": lambda path: exported(study_of(parts.bar()), path),
    "static.frd": lambda path: sample_file("static", path.parent),
    "thermal.frd": lambda path: sample_file("thermal", path.parent),
    "harmonic.frd": lambda path: sample_file("harmonic", path.parent),
    "buckling.frd": lambda path: sample_file("buckling", path.parent),
    "modal.inp": lambda path: sample_file("modal", path.parent, [".inp"]),
}
"""For each input, the function that writes it."""

_SUFFIXES = ("unv", "resu", "mail", "sauv", "case", "med", "msh", "pvd", "csv", "inp")
FORMAT_TARGETS = (
    *(f"out.{suffix}" for suffix in _SUFFIXES),
    "out.unv --ideas-version modern --ideas-results 2414",
    "out.csv --csv-layout history --field DEPL --node @near:0:0:0",
)
PROGRAM_TARGETS = (
    *(f"out.pvd --for {name}" for name in ("paraview", "pyvista")),
    *(f"out.case --for {name}" for name in ("ensight", "paraview")),
    *(f"out.med --for {name}" for name in ("salome", "freecad", "code-aster", "medcoupling")),
    *(f"out.unv --for {name}" for name in ("openfoam", "calculix", "modal-test", "test-curves")),
    *(f"out.unv --for {name}" for name in ("ideas", "ideas-4", "ideas-modern")),
    "out.inp --for calculix",
    "out.msh --for gmsh",
    "out.mail --for aster-mesh",
    "out.sauv --for cast3m",
    "out.resu --for listing",
    "out.csv --for spreadsheet",
)
TURNED = (
    "--field DEPL,SIGM_ELNO --axes cylindrical:0:-1:0:1:0:0",
    "--field DEPL --axes rotated:30:0:0 --combine A=1+2 --combine B=2*1 --envelope max",
)
COMPUTED = "solid.rmed --field DEPL --compute DEPL_NORM,SIEQ_NOEU --envelope max"
SAMPLINGS = (
    "--total 0:0:0",
    "--path 0:0.5:0.5:1:0.5:0.5:3",
    "--path 0:0.5:0.5:1:0.5:0.5 --linearise",
)


def _vtk_names(path):
    heading = path.read_bytes().partition(b"<AppendedData")[0].decode()
    section = ""
    for line in heading.splitlines():
        if re.fullmatch(r"<\w+>", line):
            section = line.strip("<>")
        names = re.findall(r'Name\d*="([^"]*)"', line)
        if names and section.endswith("Data"):
            yield f"{section} {' '.join(names)}"


def _med_names(path):
    with h5py.File(path) as file:
        yield from (f"mesh {name}" for name in file["ENS_MAA"])
        for name, field in file.get("CHA", {}).items():
            yield f"field {name}: {' '.join(field.attrs['NOM'].decode().split())}"
        paths = []
        file["FAS"].visit(paths.append)
        for name in (name for name in paths if name.endswith("GRO/NOM")):
            for row in file["FAS"][name][()]:
                yield f"group {row.tobytes().decode().strip(chr(0) + ' ')}"


def _universal_names(path):
    for number, lines in datasets(path):
        if number in (55, 56, 57, 2414):
            id_lines = lines[3:8] if number == 2414 else lines[:5]
            result = re.search("CONCEPT (.*?) CALCULE", id_lines[2])[1]
            field = id_lines[3].partition("SYMBOLIQUE")[2].strip()
            components = id_lines[1].rpartition(" - ")[2].strip()
            yield " ".join(f"{number} {result} {field}: {components}".split())
        elif number == 58:
            yield f"58 {lines[0].strip()}"
        elif number in (752, 2467, 2477):
            yield from (f"group {line.strip()}" for line in lines if line[:1].isalpha())


def _matches(pattern):
    """A reader for the names that a pattern finds in a text file."""

    def names(path):
        found = re.findall(pattern, path.read_text("utf-8-sig"), re.MULTILINE)
        return [" ".join(name.split()) for name in found]

    return names


def _ensight_parts(path):
    found = re.findall(rb"part[ \0]{76}.{4}(.{80})", path.read_bytes(), re.DOTALL)
    return [f"part {name.decode().strip(chr(0) + ' ')}" for name in found]


_MAIL_GROUP = r"^ *GROUP_(?:NO|MA)\s+(?:NOM *= *)?\S+"


def _listing_names(path):
    titles = _matches(rf"{_MAIL_GROUP}|CONCEPT .*?(?= CALCULE)|SYMBOLIQUE .*")
    columns = _matches(r"^ (?:NOEUD|M\d+) +((?![MN]\d)[A-Z].*)")
    return titles(path) + columns(path)


def _castem_names(path):
    keywords = "ENREG|NIVEAU|DENSITE|NOMBRE|IFOUR|NSDPGE|PILE|LABEL|REAL"
    lines = _matches(rf"^ *(?!{keywords})[A-Z].*")(path)
    return " ".join(lines).split()


NAME_READERS = {
    ".vtu": _vtk_names,
    ".med": _med_names,
    ".unv": _universal_names,
    ".geo": _ensight_parts,
    ".case": _matches(r"^\w+ (?:symm )?per \w+: .*"),
    ".msh": _matches(r'"([^"]*)"'),
    ".csv": _matches(r"\A.*"),
    ".mail": _matches(_MAIL_GROUP),
    ".inp": _matches(r"^\*[A-Z].*"),
    ".resu": _listing_names,
    ".sauv": _castem_names,
}
"""By suffix, the function that lists the names inside a file."""


def commands_for(source):
    """The exports of one input whose names are recorded."""
    targets = (*FORMAT_TARGETS, *PROGRAM_TARGETS)
    if source == "harmonic.unv":
        targets = FORMAT_TARGETS
    if source == "shell.rmed":
        targets = (*FORMAT_TARGETS, "out.pvd --for paraview", "out.med --for salome")
    if source.endswith((".frd", ".inp")):
        targets = ("out.med", "out.inp")
    if source == "supported.rmed":
        targets = [f"out.{suffix}" for suffix in _SUFFIXES if suffix not in ("mail", "inp")]
        targets = [f"{target} {flags}" for target in targets for flags in SAMPLINGS]
        targets.append("out.csv --csv-layout history --total 0:0:0")
    commands = [f"{source} -o {target}" for target in targets]
    if source == "solid.rmed":
        commands += [
            f"{source} {flags} -o {target}" for flags in TURNED for target in FORMAT_TARGETS
        ]
    if COMPUTED.startswith(source):
        commands += [f"{COMPUTED} -o {target}" for target in FORMAT_TARGETS]
    return commands


def names_written(command, folder):
    """Run a command whose source is in `folder`, and list the names. A refusal gives none."""
    source, *words = command.split()
    outputs = Path(tempfile.mkdtemp(dir=folder))
    rank = words.index("-o") + 1
    words[rank] = outputs / words[rank]
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        status("export", folder / source, *words)
    names = []
    for path in sorted(outputs.iterdir()):
        names.append(f"file {path.name}")
        if path.suffix in NAME_READERS:
            inside = NAME_READERS[path.suffix](path)
            names += [f"{path.name}: {name}" if path.suffix == ".csv" else name for name in inside]
    return list(dict.fromkeys(names))


def recorded_names():
    """The recorded names, by command. A command may have several lines."""
    recorded = {}
    for line in RECORD.read_text("utf-8").splitlines():
        if not line.startswith("#"):
            command, *names = line.split(SEPARATOR)
            recorded.setdefault(command, []).extend(names)
    return recorded


def _record_new_names(folder):
    recorded = recorded_names()
    with RECORD.open("a", encoding="utf-8") as record:
        for source, write in SOURCES.items():
            write(folder / source)
            for command in commands_for(source):
                known = recorded.get(command, [])
                new = [name for name in names_written(command, folder) if name not in known]
                if new:
                    record.write(SEPARATOR.join([command, *new]) + "\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        _record_new_names(Path(temporary))
