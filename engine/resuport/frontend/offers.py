"""What the pages offer: fields to compute, curves over the steps, and programs to write for."""

from resuport.exporting.programs import (
    FIRST_PROGRAM,
    PURPOSES,
    RECEIVERS,
    UNNAMED_RECEIVERS,
    Receiver,
    changes_selections,
    fitted_selections,
    program_notices,
    receiver_for,
)
from resuport.frontend.field_menu import FieldMenu, FieldRow, RowKey, Ticks
from resuport.operations.choices import ORDER_SUFFIX
from resuport.planning.resolution import resolve
from resuport.planning.selection import WHOLE_MODEL, Access, ShellPlace
from resuport.planning.steps import steps_of
from resuport.viewing.curves import (
    CurveRequest,
    Curves,
    Peak,
    StepAxis,
    few_valued_places,
    step_axis,
)
from resuport.viewing.fields import computable

__all__ = [
    "FIRST_PROGRAM",
    "ORDER_SUFFIX",
    "PURPOSES",
    "RECEIVERS",
    "UNNAMED_RECEIVERS",
    "WHOLE_MODEL",
    "Access",
    "CurveRequest",
    "Curves",
    "FieldMenu",
    "FieldRow",
    "Peak",
    "Receiver",
    "RowKey",
    "ShellPlace",
    "StepAxis",
    "Ticks",
    "changes_selections",
    "computable",
    "few_valued_places",
    "fitted_selections",
    "program_notices",
    "receiver_for",
    "resolve",
    "step_axis",
    "steps_of",
]
