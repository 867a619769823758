"""MODI_REPERE, for a selection with other axes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from resuport.commands.language.solver_axes import in_other_order
from resuport.commands.writing.command_text import (
    CommandText,
    Pairs,
    blocks_text,
    call_text,
    literal,
)
from resuport.commands.writing.printed_fields import PrintedField
from resuport.messages import say
from resuport.model.elements import ELEMENTS, SKIN
from resuport.model.finite_elements.element_kinds import CellKinds
from resuport.model.physics.turned_names import is_turned
from resuport.operations.axes.frames import Frame
from resuport.operations.axes.turning import TermGroup, groups_of
from resuport.planning.resolve.chosen import ChosenResult
from resuport.selection.axes import Axes


class AxesWriter:
    """Writes the commands that turn the fields of one result."""

    def __init__(self, axes: Axes, frame: Frame, kinds: CellKinds, script: CommandText) -> None:
        self._axes = axes
        self._frame = frame
        self._script = script
        local = [each for each in ELEMENTS if each.local_axes and each is not SKIN]
        self._has_local_axes = bool(kinds.cells_of(*local).any())

    def write(
        self, result: ChosenResult, fields: Sequence[PrintedField]
    ) -> dict[str, list[PrintedField]]:
        """Write the commands, and return the fields to print from each result, by its name.

        MODI_REPERE takes one vector of each field, so the rotations need a second command.
        """
        printed: dict[str, list[PrintedField]] = {}
        rounds: list[list[tuple[PrintedField, TermGroup]]] = []
        for field in fields:
            groups = self._groups(field, result)
            if not groups:
                kept = field.chosen.kept_components or field.components
                printed.setdefault(result.result.name, []).append(replace(field, components=kept))
            for rank, group in enumerate(groups):
                if rank == len(rounds):
                    rounds.append([])
                rounds[rank].append((field, group))
        for pairs in rounds:
            name = self._script.assign("AXES", self._command(result, pairs))
            printed[name] = [self._printed(field, group) for field, group in pairs]
        return printed

    def _groups(self, field: PrintedField, result: ChosenResult) -> list[TermGroup]:
        """The vectors and tensors that the solver turns as we do. Other cases get a comment."""
        groups = groups_of(field.chosen.field.components)
        if not groups or is_turned(field.name):
            return []
        is_global = not self._has_local_axes or (
            field.chosen.field.location == "nodes"
            and not any(each.follows_cells for each in groups)
        )
        is_possible = all(self._is_possible(field, group) for group in groups)
        if result.result.lone or not is_global or not is_possible:
            choice = say("{field} in these axes: it is printed as it is stored", field=field.name)
            self._script.cannot_express(choice)
            return []
        return groups

    def _is_possible(self, field: PrintedField, group: TermGroup) -> bool:
        if not _is_flat(field, group):
            return True
        held = _held(field, group)
        if not self._frame.keeps_plane or self._frame.rows[2, 2] < 0:
            return False
        # In 2D, Code_Aster 14.6 gives 0 for the hoop component of a vector.
        is_right = group.is_tensor or self._axes.kind == "rotated"
        return is_right and held == group.terms[: 4 if group.is_tensor else 2]

    def _command(self, result: ChosenResult, pairs: list[tuple[PrintedField, TermGroup]]) -> str:
        blocks = []
        for field, group in pairs:
            kind = "TENS" if group.is_tensor else "VECT"
            dimension = "2D" if _is_flat(field, group) else "3D"
            blocks.append(
                {
                    "NOM_CHAM": literal(field.name),
                    "NOM_CMP": literal(_held(field, group)),
                    "TYPE_CHAM": literal(f"{kind}_{dimension}"),
                }
            )
        keywords = {"RESULTAT": self._script.concept(result.result.name)}
        if len(result.steps) < len(result.result.steps):
            keywords["NUME_ORDRE"] = literal([step.order for step in result.steps])
        keywords["MODI_CHAM"] = blocks_text(blocks)
        is_flat = all(_is_flat(*pair) for pair in pairs)
        self._comment_on_order(is_flat)
        return call_text("MODI_REPERE", keywords | self._axes_keywords(is_flat))

    def _axes_keywords(self, is_flat: bool) -> Pairs:
        numbers = self._axes.numbers
        if self._axes.kind == "rotated":
            angles = numbers[:1] if is_flat and not any(numbers[1:]) else numbers
            return {"REPERE": "'UTILISATEUR'", "AFFE": f"_F(TOUT='OUI', ANGL_NAUT={angles!r})"}
        place = f"ORIGINE={numbers[:3]!r}, AXE_Z={numbers[3:]!r}"
        if is_flat:
            place = f"ORIGINE={numbers[:2]!r}"
        return {"REPERE": "'CYLINDRIQUE'", "AFFE": f"_F(TOUT='OUI', {place})"}

    def _comment_on_order(self, is_flat: bool) -> None:
        if self._axes.kind == "rotated":
            message = say("MODI_REPERE keeps the names of the fields, with no ending _ROT.")
        elif is_flat:
            message = say(
                "In 2D, the SIXX SIYY SIZZ SIXY of MODI_REPERE are our SIRR SIZZ SITT SIRT."
            )
        else:
            message = say(
                "MODI_REPERE keeps the global names, in the order (r, z, theta): its DX DY DZ are "
                "our DR DZ DT, and its SIXX SIYY SIZZ SIXY SIXZ SIYZ are our SIRR SIZZ SITT SIRZ "
                "SIRT SITZ."
            )
        self._script.comment(message)

    def _printed(self, field: PrintedField, group: TermGroup) -> PrintedField:
        """The field with the solver's names for the chosen terms of one vector or tensor."""
        if self._axes.kind == "cylindrical" and field.chosen.field.location == "cell_nodes":
            message = say(
                "If a node lies on the axis, Code_Aster 14.6 turns fields on cells wrongly."
            )
            self._script.comment(message)
        chosen = [name for name in field.chosen.kept_components if name in group.terms]
        if self._axes.kind == "cylindrical":
            chosen = [in_other_order(name, plane=_is_flat(field, group)) for name in chosen]
        return replace(field, components=tuple(chosen))


def _held(field: PrintedField, group: TermGroup) -> tuple[str, ...]:
    return tuple(term for term in group.terms if term in field.chosen.field.components)


def _is_flat(field: PrintedField, group: TermGroup) -> bool:
    return _held(field, group) != group.terms
