"""What the wizard needs beyond the public interface. They ship together, so this may change.

Here is what it needs for a choice. `offered` tells what a selection chooses from, and `draft_plan`
what comes of it, even with a mistake. `for_each_result` rewrites one, and so does `with_remedy`,
for each of the `parts_of` a remedy.

Each other need has a module: `drawing` for the view, `offers` for the pages, `files`, `commands`,
`words` and `types`.
"""

from resuport.exporting.plans import draft_plan, parts_of
from resuport.frontend.narrowing import for_each_result
from resuport.model.units import UNIT_SYSTEMS
from resuport.planning.derivations import Derivation
from resuport.planning.planner import Draft
from resuport.planning.resolution import Resolved, offered
from resuport.recipes.remedies import with_remedy
from resuport.remedy import Remedy

__all__ = [
    "UNIT_SYSTEMS",
    "Derivation",
    "Draft",
    "Remedy",
    "Resolved",
    "draft_plan",
    "for_each_result",
    "offered",
    "parts_of",
    "with_remedy",
]
