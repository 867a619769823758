"""The commands that deform and scale the mesh before it is printed."""

from __future__ import annotations

from resuport.commands.writing.command_text import CommandText, call_text, is_variable, literal
from resuport.messages import say
from resuport.planning.resolve.deformation import Deformation
from resuport.planning.resolve.resolution import ResolvedSelection


def write_mesh_changes(resolved: ResolvedSelection, script: CommandText, *, is_safe: bool) -> None:
    """Write MODI_MAILLAGE for `--deform` and `--convert-to`, or the comment that there is none.

    It changes the mesh itself, so it `is_safe` only if no other command here needs the old one.
    """
    assert resolved.entry is not None
    name = resolved.entry.name
    deformation = resolved.deformation
    if deformation is not None and is_safe and _is_stored(deformation, resolved):
        displacement = _scaled_displacement(deformation, script)
        _modify(name, "DEFORME", f"_F(OPTION='TRAN', DEPL={displacement})", script)
    elif deformation is not None:
        script.cannot_express(say("this deformed mesh (see DEFORME in MODI_MAILLAGE)"))

    conversion = resolved.conversion
    if conversion is None or conversion.changes_nothing:
        return
    if resolved.fields or not is_safe:
        script.cannot_express(say("a change of units: MODI_MAILLAGE scales a mesh, but no values"))
    elif conversion.length_factor != 1:
        _modify(name, "ECHELLE", literal(conversion.length_factor), script)


def _is_stored(deformation: Deformation, resolved: ResolvedSelection) -> bool:
    """Whether the study has the displacement as one real field."""
    return not (resolved.selection.combine or deformation.field.is_complex)


def _scaled_displacement(deformation: Deformation, script: CommandText) -> str:
    """Write CREA_CHAMP, and return the name of the displacement times the scale."""
    kind = {"TYPE_CHAM": literal("NOEU_DEPL_R")}
    if deformation.result.lone:
        field = script.concept(deformation.field.name)
    else:
        pairs = {
            "OPERATION": literal("EXTR"),
            **kind,
            "RESULTAT": script.concept(deformation.result.name),
            "NOM_CHAM": literal(deformation.field.name),
            "NUME_ORDRE": literal(deformation.step.order),
        }
        field = script.assign("DEPL", call_text("CREA_CHAMP", pairs))
    term = f"_F(CHAM_GD={field}, COEF_R={deformation.scale!r})"
    pairs = {"OPERATION": literal("COMB"), **kind, "COMB": term}
    return script.assign("DEPL", call_text("CREA_CHAMP", pairs))


def _modify(name: str, keyword: str, value: str, script: CommandText) -> None:
    mesh = script.concept(name)
    command = call_text("MODI_MAILLAGE", {"reuse": mesh, "MAILLAGE": mesh, keyword: value})
    if is_variable(name):
        command = f"{mesh} = {command}"
    script.statements.append(command)
    message = say(
        "MODI_MAILLAGE changes {mesh} itself: put these commands at the end of the study.",
        mesh=name,
    )
    script.comment(message)
