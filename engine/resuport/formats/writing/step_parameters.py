"""The access variables and the other parameters of a step, under Code_Aster's names."""

from __future__ import annotations

from resuport.model.step import ACCESS_KEYWORDS, Parameter, Step


def access_variables(step: Step) -> dict[str, Parameter]:
    """The values by which a step can be chosen, such as INST."""
    return {ACCESS_KEYWORDS[name]: value for name, value in step.access.items()}


def other_parameters(step: Step) -> dict[str, Parameter]:
    """The parameters of a step that are not access variables, such as MASS_GENE."""
    values: dict[str, Parameter] = {}
    if step.modal_mass is not None:
        values["MASS_GENE"] = step.modal_mass
    if step.damping is not None:
        values["AMOR_REDUIT"] = step.damping
    values.update(step.parameters)
    return values


def all_parameters(step: Step) -> dict[str, Parameter]:
    """The access variables, then the other parameters."""
    return access_variables(step) | other_parameters(step)
