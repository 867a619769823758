"""What the wizard needs beyond the public interface. They ship together, so these may change.

- A choice: `offered` tells what a selection chooses from, and `draft_plan` what comes of it.
  `for_each_result` rewrites one, and so does `with_remedy`, for each of the `parts_of` a remedy.
- Texts: a choice as a command, the first lines of a file, and messages.

`drawing` adds what the view needs, `offers` what the pages offer, and `commands` the command files.
The wizard runs no stage of planning by itself.
"""

from resuport.exporting.plans import draft_plan, parts_of
from resuport.exporting.rehearsal import excerpt
from resuport.formats.registry import FORMATS, READERS, suffix_notices
from resuport.frontend.narrowing import for_each_result
from resuport.messages import as_sentence, joined, listed, say, say_count, translate
from resuport.model.arrays import Indices, Mask, Reals, Values, no_indices
from resuport.model.cells import CellType
from resuport.model.naming import one_line
from resuport.model.quantities import meaning
from resuport.model.study import MeshEntry
from resuport.model.units import UNIT_SYSTEMS
from resuport.planning.declaration import Format, Option, Options, OptionValue
from resuport.planning.derivations import Derivation
from resuport.planning.lookup import matches
from resuport.planning.planner import Draft
from resuport.planning.resolution import Resolved, offered
from resuport.planning.steps import real_number
from resuport.recipes.fingerprint import MeshRecord
from resuport.recipes.recipe import lasting_path, mesh_notices, with_mesh_records, without_program
from resuport.recipes.remedies import with_remedy
from resuport.recipes.spelling import as_command_line, as_python
from resuport.remedy import Remedy

__all__ = [
    "FORMATS",
    "READERS",
    "UNIT_SYSTEMS",
    "CellType",
    "Derivation",
    "Draft",
    "Format",
    "Indices",
    "Mask",
    "MeshEntry",
    "MeshRecord",
    "Option",
    "OptionValue",
    "Options",
    "Reals",
    "Remedy",
    "Resolved",
    "Values",
    "as_command_line",
    "as_python",
    "as_sentence",
    "draft_plan",
    "excerpt",
    "for_each_result",
    "joined",
    "lasting_path",
    "listed",
    "matches",
    "meaning",
    "mesh_notices",
    "no_indices",
    "offered",
    "one_line",
    "parts_of",
    "real_number",
    "say",
    "say_count",
    "suffix_notices",
    "translate",
    "with_mesh_records",
    "with_remedy",
    "without_program",
]
