"""Every file that the product writes passes through `exporting/protection.py`.

The source is searched for each way to create, change or delete a file. A new one fails here:
use `write_plan` or `write_bytes` instead, and give them the open inputs.
"""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]

ALWAYS_WRITES = re.compile(
    r"""
    write_text | write_bytes | touch | unlink | rename | renames | rmdir | removedirs | rmtree
    | f?truncate | symlink | symlink_to | hardlink_to | copyfile | copy2 | copytree | copy_into
    | move_into | make_archive | unpack_archive | extractall | tofile | savetxt | savez\w* | savefig
    | open_memmap | screenshot | save_\w*(?:graphic|meshio) | export_(?:gltf|obj|vrml|html|vtksz)
    | open_gif | open_movie | mkstemp | \w*TemporaryFile | \w*FileHandler | [sS]etFileName
    | setOutputFileName | saveFileContent | QFile | QSaveFile | QSettings | QImageWriter
    | QPdfWriter | QSvgGenerator | QPrinter | QProcess | vtk\w*(?:Writer|Exporter)
    | (?:Image|SVG|CSV|HDF5)Exporter | StagedOutput | StreamOutput
    """,
    re.VERBOSE,
)
WRITES_IN_MODULE = {
    "os": {"open", "remove", "replace", "link", "system", "popen"},
    "shutil": {"copy", "move"},
    "subprocess": {"run", "call", "check_call", "check_output", "Popen"},
    "h5f": {"create", "open"},
    "sqlite3": {"connect"},
    "meshio": {"write"},
}
TAKES_A_MODE = {"open", "fdopen", "FileIO", "File", "ZipFile", "GzipFile", "TarFile", "memmap"}
NOT_FILES = {"h5a", "h5d", "h5g", "h5o"}

# The package and name of a file, and the only ways in which it may write.
ALLOWED = {
    # The guard itself, and the code that runs after its check.
    ("exporting", "running.py"): {"StagedOutput", "StreamOutput"},
    ("exporting", "staging.py"): {"FileIO", "open"},
    ("exporting", "placing.py"): {
        *("os.link", "os.open", "rename", "replace", "rmdir", "rmtree", "touch", "unlink")
    },
    ("exporting", "locking.py"): {"os.open", "unlink"},
    ("exporting", "descriptors.py"): {"fdopen"},
    # HDF5 writes to the hidden path that `Output.reserve` has checked.
    ("formats", "storage.py"): {"File", "FileIO", "truncate"},
    # A temporary file with no name, and the null device.
    ("formats", "spool.py"): {"SpooledTemporaryFile"},
    ("cli", "application.py"): {"os.open"},
    # Click's method that prints help, and an image that is encoded in memory.
    ("cli", "help.py"): {"write_text"},
    ("widgets", "pictures.py"): {"QImageWriter"},
    # The wizard's own settings, whose place the user does not choose.
    ("state", "settings.py"): {"QSettings"},
}

GUARDED = {"export", "write_plan", "write_bytes", "write_text", "carry_out"}
NO_OTHER_INPUT = {
    "sample.py": "it reads no file",
}
CHECKED_BY_THE_CALLER = {"save_recipe", "write_sample"}


def may_write(call):
    """Whether a call that takes a mode has one that writes, or one that is not a literal."""
    modes = [keyword.value for keyword in call.keywords if keyword.arg == "mode"]
    if any(not isinstance(mode, ast.Constant) for mode in modes):
        return True
    if len(call.args) > 1 and not isinstance(call.args[1], ast.Constant):
        return True
    for argument in [*call.args, *modes]:
        text = ast.unparse(argument)
        if re.fullmatch(r"'[rbt]*[wax+][bt+]*(:\w*)?'|\w*mode", text):
            return True
    return False


def way_to_write(call, full_names):
    """The name of the way in which a call writes a file, or None."""
    first, dot, rest = ast.unparse(call.func).partition(".")
    *owners, name = (full_names.get(first, first) + dot + rest).split(".")
    owner = owners[-1] if owners else ""
    if (owners[:1] == ["resuport"] and name in GUARDED) or (not owners and name in GUARDED):
        return None
    if name in WRITES_IN_MODULE.get(owner, ()):
        return f"{owner}.{name}"
    if ALWAYS_WRITES.fullmatch(name):
        return name
    if name in TAKES_A_MODE and owner not in NOT_FILES and may_write(call):
        return name
    # `QPainter.save` takes no argument; `str.replace` takes two, and `Path.replace` one.
    if name == "save" and owners and call.args:
        return name
    is_method = isinstance(call.func, ast.Attribute) and owner not in ("dataclasses", "copy")
    if name == "replace" and is_method and len(call.args) == 1 and not call.keywords:
        return name
    return None


def ways_to_write(tree):
    full_names = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            full_names |= {each.asname: each.name for each in node.names if each.asname}
        elif isinstance(node, ast.ImportFrom):
            for each in node.names:
                full_names[each.asname or each.name] = f"{node.module}.{each.name}"
    ways = {way_to_write(call, full_names) for call in calls_in(tree)}
    for node in ast.walk(tree):
        if isinstance(node, ast.ClassDef):
            ways |= {ast.unparse(base).split(".")[-1] for base in node.bases} & TAKES_A_MODE
    return ways - {None}


def calls_in(tree):
    """Every call, with `partial(f, x)` seen as `f(x)`."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Call):
            if ast.unparse(node.func).endswith("partial") and node.args:
                yield ast.Call(node.args[0], node.args[1:], node.keywords)
            else:
                yield node


@pytest.fixture(scope="module")
def sources():
    paths = [*ROOT.glob("engine/resuport/**/*.py"), *ROOT.glob("gui/resuport_gui/**/*.py")]
    assert len(paths) > 100
    return {path.relative_to(ROOT): ast.parse(path.read_bytes()) for path in paths}


def test_no_source_file_writes_without_the_guard(sources):
    found = {}
    for path, tree in sources.items():
        ways = ways_to_write(tree) - ALLOWED.get((path.parts[2], path.name), set())
        if ways:
            found[str(path)] = ways
    assert found == {}


def test_every_caller_gives_the_guard_its_inputs(sources):
    found = []
    for path, tree in sources.items():
        called = {ast.unparse(call.func) for call in calls_in(tree)}
        for call in calls_in(tree):
            name = ast.unparse(call.func)
            has_inputs = any(keyword.arg == "inputs" for keyword in call.keywords)
            if name in GUARDED and not has_inputs and path.name not in NO_OTHER_INPUT:
                found.append(f"{path}: {name}")
        if path.parts[0] == "gui" and called & CHECKED_BY_THE_CALLER and "Protected" not in called:
            found.append(str(path))
    assert found == []


@pytest.mark.parametrize(
    "code",
    [
        "QSaveFile(name)",
        "from PySide6.QtCore import QFile as F; F(name)",
        "image.save(name)",
        "np.save(name, values)",
        "open(name, 'w')",
        "open(name, how)",
        "path.open('ab')",
        "path.open(mode='r+b')",
        "path.write_text(text)",
        "partial(path.write_bytes, data)",
        "path.replace(other)",
        "from os import replace; replace(one, other)",
        "import shutil as files; files.copy(one, other)",
        "h5py.File(name, 'a')",
        "plotter.screenshot(name)",
        "vtkPNGWriter()",
        "class Raw(io.FileIO): pass",
    ],
)
def test_the_search_finds_a_way_round_the_guard(code):
    assert ways_to_write(ast.parse(code))
