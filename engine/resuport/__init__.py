"""Export finite element results without the solver.

    with resuport.open_study("result.rmed") as study:
        report = resuport.export(study, "out.unv", resuport.Selection(fields=["DEPL"]))

The names in `__all__` are public, as docs/python.md describes them; the modules behind them are
not. Each name is imported when first used, so that the command line and the wizard start quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from resuport.version import __version__

if TYPE_CHECKING:
    from resuport.errors import (
        CancelledError,
        OutputError,
        OutputExistsError,
        ResuportError,
        SelectionError,
        SourceError,
        UsageError,
    )
    from resuport.exporting.dry_run import estimate_size
    from resuport.exporting.plans import list_formats, make_plan
    from resuport.exporting.running import Report, export, write_plan
    from resuport.formats.opening import open_study
    from resuport.model.field import Field, FieldArray
    from resuport.model.mesh import Mesh
    from resuport.model.notice import Notice
    from resuport.model.result import Result
    from resuport.model.step import Step
    from resuport.model.study import Study
    from resuport.planning.format_declaration import Format
    from resuport.planning.plan import Plan
    from resuport.recipes.recipe import Recipe, load_recipe, plan_recipe, save_recipe
    from resuport.sample import write_sample
    from resuport.selection.parts import ModelPart, Region, Restriction, Steps
    from resuport.selection.selection import Selection
else:
    _HOMES = {
        "CancelledError": "errors",
        "Field": "model.field",
        "FieldArray": "model.field",
        "list_formats": "exporting.plans",
        "Format": "planning.format_declaration",
        "Mesh": "model.mesh",
        "ModelPart": "selection.parts",
        "Notice": "model.notice",
        "OutputError": "errors",
        "OutputExistsError": "errors",
        "Plan": "planning.plan",
        "Recipe": "recipes.recipe",
        "Region": "selection.parts",
        "Report": "exporting.running",
        "Restriction": "selection.parts",
        "Result": "model.result",
        "ResuportError": "errors",
        "Selection": "selection.selection",
        "SelectionError": "errors",
        "SourceError": "errors",
        "Step": "model.step",
        "Steps": "selection.parts",
        "Study": "model.study",
        "UsageError": "errors",
        "estimate_size": "exporting.dry_run",
        "export": "exporting.running",
        "load_recipe": "recipes.recipe",
        "plan_recipe": "recipes.recipe",
        "make_plan": "exporting.plans",
        "open_study": "formats.opening",
        "save_recipe": "recipes.recipe",
        "write_plan": "exporting.running",
        "write_sample": "sample",
    }

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'resuport' has no attribute {name!r}")
        return getattr(import_module(f"resuport.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "CancelledError",
    "Field",
    "FieldArray",
    "Format",
    "Mesh",
    "ModelPart",
    "Notice",
    "OutputError",
    "OutputExistsError",
    "Plan",
    "Recipe",
    "Region",
    "Report",
    "Restriction",
    "Result",
    "ResuportError",
    "Selection",
    "SelectionError",
    "SourceError",
    "Step",
    "Steps",
    "Study",
    "UsageError",
    "__version__",
    "estimate_size",
    "export",
    "list_formats",
    "load_recipe",
    "make_plan",
    "open_study",
    "plan_recipe",
    "save_recipe",
    "write_plan",
    "write_sample",
]
