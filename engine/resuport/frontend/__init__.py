"""The names that the wizard may use beyond the public interface. They may change in any release.

`commands` (command files) and `drawing` (the 3D view) are separate modules because they are slow
to import, and the window opens without them.
"""

from resuport.exporting.dry_run import excerpt
from resuport.exporting.plans import draft_plan, parts_of
from resuport.exporting.programs import (
    FIRST_PROGRAM,
    PURPOSES,
    RECEIVERS,
    Receiver,
    changes_selections,
    fitted_selections,
    program_notices,
    receiver_for,
)
from resuport.exporting.protection import Protected, same_file
from resuport.exporting.running import write_bytes
from resuport.formats.registry import FORMATS, READERS, suffix_notices
from resuport.frontend.combination_table import (
    load_case_names,
    name_and_sum,
    unused_name,
    with_combinations,
    with_pasted,
)
from resuport.frontend.field_menu import FieldMenu, FieldRow, RowKey, Ticks
from resuport.frontend.quantities import (
    QuantityRows,
    at_nodes_only,
    by_quantity,
    without_components,
    without_repeated_stress,
)
from resuport.frontend.rewriting import joined_selection, split_by_result, with_change
from resuport.messages import as_sentence, joined, listed, say, say_count, translate
from resuport.model.arrays import Indices, Mask, Reals, Values, no_indices
from resuport.model.cells import CellType
from resuport.model.naming import one_line
from resuport.model.notice import NoticeGroup, grouped
from resuport.model.physics.turned_names import AXES_SUFFIXES
from resuport.model.physics.units import UNIT_SYSTEMS
from resuport.model.study import MeshEntry
from resuport.operations.axes.turning import groups_of
from resuport.operations.choices import ORDER_SUFFIX
from resuport.planning.compute.derivations import Derivation
from resuport.planning.format_declaration import Format, Option, Program
from resuport.planning.planner import Draft
from resuport.planning.resolve.catalogue import stored_only
from resuport.planning.resolve.deformation import displacements_of
from resuport.planning.resolve.lookup import matches
from resuport.planning.resolve.resolution import ResolvedSelection, resolve, resolve_catalogue
from resuport.planning.resolve.steps import steps_of
from resuport.planning.stages.converting import depends_on_plane_model, unconverted_components
from resuport.recipes.copy_as import as_command_line, as_python
from resuport.recipes.mesh_records import MeshRecord
from resuport.recipes.recipe import lasting_path, mesh_notices, with_mesh_records, without_program
from resuport.recipes.remedies import with_remedy
from resuport.remedy import Remedy
from resuport.selection.axes import read_axes
from resuport.selection.parts import Access
from resuport.selection.selection import WHOLE_MODEL, SubPoint
from resuport.selection.value_types import Options, OptionValue, real_number
from resuport.viewing.curves import (
    CurveRequest,
    Curves,
    Peak,
    StepAxis,
    few_valued_places,
    step_axis,
)
from resuport.viewing.elements import ElementCount, element_counts, elements_text
from resuport.viewing.fields import computable
