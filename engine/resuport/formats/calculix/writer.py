"""Write a part of a CalculiX input deck: a mesh, or else nodal values to include in a step."""

from __future__ import annotations

from collections.abc import Iterator

from resuport.formats.calculix.writing.mesh_cards import mesh_cards, mesh_notices
from resuport.formats.calculix.writing.value_cards import value_cards, value_notices
from resuport.formats.writing.output import Output
from resuport.model.notice import Notice
from resuport.planning.plan import Plan


def write(plan: Plan, output: Output) -> None:
    """Write the plan's values if it has any, and else its mesh."""
    if plan.blocks:
        output.write(value_cards(plan, check=not output.dry))
    else:
        output.write(mesh_cards(plan.meshes[0]))


def review(plan: Plan) -> Iterator[Notice]:
    """Refuse the values that a deck has no card for, and tell what is changed or guessed."""
    if plan.blocks:
        return value_notices(plan)
    return mesh_notices(plan.meshes[0])
