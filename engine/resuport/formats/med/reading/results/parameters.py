"""The scalars that a MED file stores beside its fields, one value for each step."""

from __future__ import annotations

from dataclasses import dataclass

from resuport.formats.med.hdf5.container import Node
from resuport.formats.med.reading.step_index import step_key
from resuport.formats.med.stored_names import RESULT_WIDTH
from resuport.formats.med.tables import StepKey


@dataclass
class Parameter:
    """A scalar over steps.

    `owner` is the result whose name starts the stored name, or blank. `used` becomes true when a
    step of a result takes the parameter.
    """

    name: str
    owner: str
    values: dict[StepKey, int | float]
    used: bool = False


def read_parameters(root: Node) -> list[Parameter]:
    """Every parameter of a file."""
    return [_parameter(node) for node in root.children("NUM_DATA")]


def _parameter(node: Node) -> Parameter:
    values = {}
    for step in node.children():
        value = step.number("VAL")
        if value is not None:
            values[step_key(step)] = value
    short_name = node.name[RESULT_WIDTH:]
    if short_name and short_name == node.text("DES"):
        return Parameter(short_name, node.name[:RESULT_WIDTH].rstrip("_ "), values)
    return Parameter(node.name, "", values)
