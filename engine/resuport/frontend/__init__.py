"""What the wizard needs beyond the public interface. They ship together, so these may change."""

from resuport.commands.command_writer import as_impr_resu
from resuport.commands.opening import OpenedStudy, StartingPoint, open_commands
from resuport.exporting.plans import draft_plan
from resuport.exporting.rehearsal import excerpt
from resuport.formats.registry import FORMATS, READERS, suffix_notices
from resuport.frontend.narrowing import for_each_result
from resuport.frontend.pasting import pasted_call
from resuport.messages import as_sentence, joined, listed, say, say_count, translate
from resuport.model.arrays import Indices, Mask, Reals, Values, no_indices
from resuport.model.cells import CellType
from resuport.model.field import Patch
from resuport.model.mesh import MODELLINGS
from resuport.model.naming import one_line
from resuport.model.quantities import Bundle, bundles, meaning
from resuport.model.study import MeshEntry
from resuport.model.units import UNIT_SYSTEMS
from resuport.planning.declaration import Format, Option, Options, OptionValue
from resuport.planning.derivations import Derivation
from resuport.planning.fields import choose_components, choose_fields
from resuport.planning.lookup import Findings, matches
from resuport.planning.planner import Draft
from resuport.planning.region import Finder
from resuport.planning.resolution import Resolved, offered
from resuport.planning.results import choose_mesh, choose_results
from resuport.planning.steps import choose_steps, real_number
from resuport.recipes.fingerprint import MeshRecord
from resuport.recipes.recipe import lasting_path, mesh_notices, with_mesh_records, without_program
from resuport.recipes.remedies import with_remedy
from resuport.recipes.spelling import as_command_line, as_python
from resuport.remedy import Remedy

__all__ = [
    "FORMATS",
    "MODELLINGS",
    "READERS",
    "UNIT_SYSTEMS",
    "Bundle",
    "CellType",
    "Derivation",
    "Draft",
    "Finder",
    "Findings",
    "Format",
    "Indices",
    "Mask",
    "MeshEntry",
    "MeshRecord",
    "OpenedStudy",
    "Option",
    "OptionValue",
    "Options",
    "Patch",
    "Reals",
    "Remedy",
    "Resolved",
    "StartingPoint",
    "Values",
    "as_command_line",
    "as_impr_resu",
    "as_python",
    "as_sentence",
    "bundles",
    "choose_components",
    "choose_fields",
    "choose_mesh",
    "choose_results",
    "choose_steps",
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
    "open_commands",
    "pasted_call",
    "real_number",
    "say",
    "say_count",
    "suffix_notices",
    "translate",
    "with_mesh_records",
    "with_remedy",
    "without_program",
]
