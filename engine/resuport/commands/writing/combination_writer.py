"""CREA_CHAMP and CREA_RESU, for a selection with combinations of load cases."""

from __future__ import annotations

from dataclasses import replace

from resuport.commands.writing.command_text import (
    CommandText,
    Pairs,
    blocks_text,
    call_text,
    is_variable,
    literal,
)
from resuport.messages import say
from resuport.model.field import Field
from resuport.model.physics.quantities import is_symbolic, quantity
from resuport.model.step import Step
from resuport.planning.compute.field_names import FieldName
from resuport.planning.resolve.chosen import ChosenResult
from resuport.planning.resolve.combined_result import CombinedResult, as_combined
from resuport.planning.resolve.resolution import ResolvedSelection

_MECHANICAL = ("DEPL_R", "SIEF_R", "EPSI_R")
_LONGEST_CASE = 16


def can_write_combinations(resolved: ResolvedSelection) -> bool:
    """Whether the sums fit in a result of load cases, which holds real mechanical fields only."""
    for chosen in resolved.chosen:
        result = chosen.result
        if not isinstance(result, CombinedResult):
            continue
        if any(source.lone or not is_variable(source.name) for source in result.sources):
            return False
        if any(len(str(step.case).encode()) > _LONGEST_CASE for step in result.steps):
            return False
        sources = [each.source for each in chosen.fields]
        if not all(is_symbolic(each.name) and quantity(each) in _MECHANICAL for each in sources):
            return False
    return True


def write_combinations(chosen: ChosenResult, script: CommandText) -> ChosenResult:
    """Write the sums and a result that holds them. Return the result under the name of that one."""
    result = as_combined(chosen.result)
    sources = {each.source.name: each.source for each in chosen.fields}
    needs_model = any(each.request or each.source.location != "nodes" for each in chosen.fields)
    model = {"MODELE": "MODEL", "CHAM_MATER": "MATERIALS"} if needs_model else {}
    if needs_model:
        message = say(
            "Put the names of your model and its materials in place of MODEL and MATERIALS. "
            "Beams and shells also need CARA_ELEM in CREA_RESU."
        )
        script.comment(message)
    name = ""
    for field in sources.values():
        blocks = [
            {"CHAM_GD": _write_sum(result, field, step, script), "NOM_CAS": literal(step.case)}
            | model
            for step in field.steps
        ]
        pairs: Pairs = {"reuse": name, "RESULTAT": name} if name else {}
        pairs |= {
            "OPERATION": literal("AFFE"),
            "TYPE_RESU": literal("MULT_ELAS"),
            "NOM_CHAM": literal(field.name),
            "AFFE": blocks_text(blocks),
        }
        command = call_text("CREA_RESU", pairs)
        if name:
            script.statements.append(f"{name} = {command}")
        else:
            name = script.assign("COMB", command)
    return replace(chosen, result=replace(result, name=name))


def _write_sum(result: CombinedResult, field: Field, step: Step, script: CommandText) -> str:
    """Write the sum of one field for one combination, and return its name."""
    kind = literal(f"{FieldName.of(field).place}_{quantity(field)}")
    terms = []
    for case, factor in result.factors[step].items():
        pairs = {
            "OPERATION": literal("EXTR"),
            "TYPE_CHAM": kind,
            "RESULTAT": case.result.name,
            "NOM_CHAM": literal(field.name),
            "NUME_ORDRE": literal(case.step.order),
        }
        stored = script.assign_once("CASE", call_text("CREA_CHAMP", pairs))
        terms.append(f"CHAM_GD={stored}, COEF_R={factor!r}")
    # COMB takes only fields at nodes.
    pairs = {"OPERATION": literal("COMB"), "TYPE_CHAM": kind, "COMB": _blocks(terms, "")}
    if field.location != "nodes":
        pairs = {"OPERATION": literal("ASSE"), "TYPE_CHAM": kind, "MODELE": "MODEL"}
        pairs["ASSE"] = _blocks(terms, "TOUT='OUI', CUMUL='OUI', ")
    return script.assign_once("SUM", call_text("CREA_CHAMP", pairs))


def _blocks(terms: list[str], start: str) -> str:
    lines = "".join(f"        _F({start}{term}),\n" for term in terms)
    return f"(\n{lines}    )"
