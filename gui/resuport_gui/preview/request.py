"""All that a scene is built from, taken on the GUI thread and then left alone."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from resuport import Field, Selection, Study
from resuport.frontend import Resolved, offered
from resuport.frontend.drawing import resolve
from resuport_gui.preview.subject import Subject
from resuport_gui.state.look import Look
from resuport_gui.state.outcome import Outcome


@dataclass(frozen=True, eq=False)
class Request:
    """A choice, what the engine made of it, and a way to look at it."""

    study: Study
    selection: Selection
    outcome: Outcome
    look: Look
    subject: Subject | None

    def resolved_for(self, subject: Subject) -> Resolved:
        """The engine's selection that holds the subject's result, even if that is left out."""
        pieces = self.outcome.resolved
        if subject.block is not None:
            return pieces[subject.block.rank - self.outcome.ranks.start]
        result = subject.result
        for piece in pieces:
            if _knows(piece, subject):
                return piece
        selection = replace(self.selection, result=result.name, analysis=result.analysis)
        catalogue = offered(self.study, selection).catalogue
        return replace(pieces[0], selection=selection, catalogue=catalogue, chosen=[])


def _knows(piece: Resolved, subject: Subject) -> bool:
    """Whether a selection has the subject's result and, if the field is computed, the way to it."""
    if isinstance(subject.field, Field) and subject.field.provenance:
        return (subject.result.name, subject.field.name) in piece.catalogue.requests
    return any(each.name == subject.result.name for each in piece.catalogue.results)


def early_outcome(study: Study, selections: Sequence[Selection]) -> Outcome:
    """Enough of an outcome for the first picture. The plan, of every step, comes later."""
    resolved = tuple(resolve(study, selections))
    first = resolved[0]
    if first.entry is None:
        return Outcome(mistake=first.mistake)
    outcome = Outcome(
        resolved=resolved,
        mesh=first.entry.mesh,
        region_nodes=first.region.nodes,
        region_cells=first.region.cells,
    )
    if first.cut is None:
        return outcome
    return replace(outcome, kept=first.cut.cells)
