"""The parameters of steps, such as modal masses, in another system of units."""

from __future__ import annotations

from dataclasses import replace

from resuport.messages import listed, say_count
from resuport.model.notice import Notice
from resuport.model.physics.dimensions import parameter_dimension
from resuport.model.step import Parameter, Step
from resuport.planning.plan import ResultBlock
from resuport.planning.resolve.conversion import Conversion
from resuport.planning.resolve.lookup import Diagnostics

_MODAL_MASS = "MASS_GENE"


def with_converted_steps(
    block: ResultBlock, conversion: Conversion, diagnostics: Diagnostics
) -> ResultBlock:
    """The block with its real parameters converted. Those that cannot be are left out."""
    steps = block.result.steps
    names = {name for step in steps for name, value in step.parameters if isinstance(value, float)}
    if any(step.modal_mass is not None for step in steps):
        names.add(_MODAL_MASS)
    factors = {name: _factor(name, conversion) for name in sorted(names)}
    if conversion.changes_nothing or all(factor == 1 for factor in factors.values()):
        return block
    lost = [name for name, factor in factors.items() if factor is None]
    if lost:
        message = say_count(
            len(lost),
            "{count:,} parameter of the steps is left out, as its unit is unknown: {names}.",
            "{count:,} parameters of the steps are left out, as their units are unknown: {names}.",
            names=listed(lost),
        )
        diagnostics.add(Notice("unconverted-parameters", len(lost), message))
    converted = {step: _converted(step, factors) for step in steps}
    return replace(block, result=block.result.with_steps(converted))


def _factor(name: str, conversion: Conversion) -> float | None:
    dimension = parameter_dimension(name)
    if dimension is None:
        return None
    return conversion.factor(dimension.length, dimension.force)


def _converted(step: Step, factors: dict[str, float | None]) -> Step:
    def value_of(name: str, value: float | None) -> float | None:
        factor = factors.get(name)
        if value is None or factor is None:
            return None
        return value * factor

    parameters: list[tuple[str, Parameter]] = []
    for name, value in step.parameters:
        new = value_of(name, value) if isinstance(value, float) else value
        if new is not None:
            parameters.append((name, new))
    mass = value_of(_MODAL_MASS, step.modal_mass)
    return replace(step, modal_mass=mass, parameters=tuple(parameters))
