"""What the wizard needs beyond the public interface. The two ship together, so these names may change."""

from resuport.formats.declaration import Format, Option, Options, OptionValue
from resuport.formats.registry import FORMATS, suffix_notices
from resuport.model.arrays import Indices, Mask, Reals, Values, no_indices
from resuport.model.cells import CellType
from resuport.model.field import Patch
from resuport.model.mesh import MODELLINGS
from resuport.model.quantities import Bundle, bundles, meaning
from resuport.model.study import MeshEntry
from resuport.naming import one_line
from resuport.recipes.binding import bound
from resuport.recipes.command_file import parse_commands
from resuport.recipes.command_writer import as_impr_resu
from resuport.recipes.recipe import lasting_path
from resuport.recipes.replay import as_one
from resuport.recipes.spelling import as_command_line, as_python
from resuport.rehearsal import excerpt
from resuport.selection.fields import choose_components, choose_fields
from resuport.selection.lookup import Findings, matches
from resuport.selection.plan import choose_mesh, choose_results
from resuport.selection.region import Finder, region_masks
from resuport.selection.steps import choose_steps, real_number

__all__ = [
    "FORMATS",
    "MODELLINGS",
    "Bundle",
    "CellType",
    "Finder",
    "Findings",
    "Format",
    "Indices",
    "Mask",
    "MeshEntry",
    "Option",
    "OptionValue",
    "Options",
    "Patch",
    "Reals",
    "Values",
    "as_command_line",
    "as_impr_resu",
    "as_one",
    "as_python",
    "bound",
    "bundles",
    "choose_components",
    "choose_fields",
    "choose_mesh",
    "choose_results",
    "choose_steps",
    "excerpt",
    "lasting_path",
    "matches",
    "meaning",
    "no_indices",
    "one_line",
    "parse_commands",
    "real_number",
    "region_masks",
    "suffix_notices",
]
