"""Formats, readers and recipes, and an export told in other ways: first lines, flags, Python."""

from resuport.exporting.protection import Protected, same_file
from resuport.exporting.rehearsal import excerpt
from resuport.exporting.running import write_bytes
from resuport.formats.registry import FORMATS, READERS, suffix_notices
from resuport.planning.declaration import Format, Option, Options, OptionValue
from resuport.recipes.fingerprint import MeshRecord
from resuport.recipes.recipe import lasting_path, mesh_notices, with_mesh_records, without_program
from resuport.recipes.spelling import as_command_line, as_python

__all__ = [
    "FORMATS",
    "READERS",
    "Format",
    "MeshRecord",
    "Option",
    "OptionValue",
    "Options",
    "Protected",
    "as_command_line",
    "as_python",
    "excerpt",
    "lasting_path",
    "mesh_notices",
    "same_file",
    "suffix_notices",
    "with_mesh_records",
    "without_program",
    "write_bytes",
]
