"""Export finite element results without the solver.

    with resuport.open_study("result.rmed") as study:
        report = resuport.export(study, "out.unv", resuport.Selection(fields=["DEPL"]))

The names in `__all__` are public, as docs/python.md describes them. The modules behind them are not.
Each name is imported when first used, so that the command line and the wizard start quickly.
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
    from resuport.exporting import Report, export, write_plan
    from resuport.formats.opening import open_study
    from resuport.model.field import Field
    from resuport.model.mesh import Mesh
    from resuport.model.notice import Notice
    from resuport.model.result import Result
    from resuport.model.step import Step
    from resuport.model.study import Study
    from resuport.recipes.recipe import Recipe, load_recipe, save_recipe
    from resuport.rehearsal import estimate_size
    from resuport.sample import write_sample
    from resuport.selection.plan import Plan, make_plan
    from resuport.selection.selection import ModelPart, Region, Restriction, Selection, Steps
else:
    _HOMES = {
        "errors": "CancelledError OutputError OutputExistsError ResuportError SelectionError SourceError UsageError",
        "exporting": "Report export write_plan",
        "formats.opening": "open_study",
        "model.field": "Field",
        "model.mesh": "Mesh",
        "model.notice": "Notice",
        "model.result": "Result",
        "model.step": "Step",
        "model.study": "Study",
        "recipes.recipe": "Recipe load_recipe save_recipe",
        "rehearsal": "estimate_size",
        "sample": "write_sample",
        "selection.plan": "Plan make_plan",
        "selection.selection": "ModelPart Region Restriction Selection Steps",
    }

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"resuport.{home}"), name)
        raise AttributeError(f"module 'resuport' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "CancelledError",
    "Field",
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
    "load_recipe",
    "make_plan",
    "open_study",
    "save_recipe",
    "write_plan",
    "write_sample",
]
