"""The choice being edited, and its signals. Pages and the view talk only to this."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from resuport import (
    Notice,
    Plan,
    Recipe,
    Result,
    ResuportError,
    Selection,
    SourceError,
    Steps,
    Study,
    estimate_size,
)
from resuport.frontend import MeshEntry, Options, Remedy, say
from resuport_gui.state.available import Available, available_for
from resuport_gui.state.choice import Choice
from resuport_gui.state.jobs import JobQueue
from resuport_gui.state.opening import (
    Opened,
    OpenRequest,
    first_choice,
    first_output,
    for_format,
    inputs_of,
    read_files,
    record_labels,
    remembered_choice,
)
from resuport_gui.state.outcome import Outcome, plan_outcomes
from resuport_gui.state.program_defaults import needs_fitting, with_fitting
from resuport_gui.state.selections import Analysis, WizardSelection, on_the_same_mesh
from resuport_gui.state.settings import Settings
from resuport_gui.state.source import Source, first_selection
from resuport_gui.state.undo import UndoStack


class State(QObject):
    """The open source, the user's choice with its undo stack, and the plan of that choice."""

    reading = Signal()
    """A file has started, or stopped, being read."""
    source_arriving = Signal()
    """Files have been read, and are about to become the source."""
    source_changed = Signal()
    loaded = Signal()
    """The choice has just come from a file."""
    changed = Signal()
    """The choice has changed, or another selection has become the current one."""
    planned = Signal()
    """`outcome` is now up to date."""
    sized = Signal()
    analysis_wanted = Signal()
    """The user wants to see the kinds of analysis."""
    first_mode_wanted = Signal()
    """The user wants to give the number of the first mode."""
    failed = Signal(Exception)

    def __init__(self, settings: Settings, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.settings = settings
        self.source: Source | None = None
        self._opened_files: Sequence[Path] = ()
        self.being_read: Sequence[Path] = ()
        self.choice = remembered_choice(settings.last_format)
        self.output: Path | None = None
        self.outcomes = [Outcome()]
        """The outcome of the choice, for each selection."""
        self.outcome = Outcome()
        """The outcome for the current selection."""
        self.up_to_date = True
        """Whether `outcome` is that of `choice`."""
        self.size: int | None = None
        self._plan_to_size: Plan | None = None
        self._is_drawing = False
        self._available: Available | None = None
        self._undo_stack: UndoStack[Choice] = UndoStack()
        self._opening = JobQueue(self, self._not_opened)
        self._planning = JobQueue(self, self._not_planned)
        self._sizing = JobQueue(self, self._not_sized)

    @property
    def study(self) -> Study | None:
        """The open study."""
        if self.source is None:
            return None
        return self.source.study

    @property
    def inputs(self) -> list[Path]:
        """Every file that is read, none of which may be written."""
        targets = [each.common.onto for each in self.choice.selections]
        return [*self._opened_files, *(Path(each) for each in targets if each is not None)]

    @property
    def selection(self) -> Selection:
        """The current selection. `steps_of` and `results` give each result's steps and analysis."""
        return self.choice.selection

    @property
    def entry(self) -> MeshEntry | None:
        """The mesh of the current selection."""
        if self._available is None:
            return None
        return self._available.entry

    @property
    def results(self) -> list[Result]:
        """The results of the current selection, with their kind of analysis and computed fields.

        It returns the same list object as long as they do not change.
        """
        if self._available is None:
            return []
        return self._available.results

    @property
    def stored_results(self) -> list[Result]:
        """Like `results`, with stored fields only. It does not change with ticks or steps."""
        if self._available is None:
            return []
        return self._available.stored

    @property
    def plan(self) -> Plan | None:
        """The plan of the whole choice, once it is known and if there is no mistake."""
        if not self.up_to_date:
            return None
        return self.outcome.plan

    @property
    def faulty_selection(self) -> int | None:
        """The rank of the selection that holds the mistake, if one does."""
        for rank, outcome in enumerate(self.outcomes):
            if outcome.at_fault and self.up_to_date:
                return rank
        return None

    @property
    def recipe(self) -> Recipe:
        """Everything that the export needs."""
        if self.source is None:
            return Recipe(format=self.choice.format, options=self.choice.options)
        return replace(self.choice.as_recipe(self.source), output=self.output)

    def edit(self, selection: Selection, typing: object = None) -> None:
        """Replace the current selection. Successive edits with the same `typing` undo as one."""
        self._choose_strictly(self.choice.with_selection(selection), typing)

    def steps_of(self, result: str) -> Steps | None:
        """The steps that the current selection takes from the result of this name; None for all."""
        return self.choice.edited.steps_of(result)

    def set_steps(self, steps: Mapping[str, Steps | None], typing: object = None) -> None:
        """Choose steps, by the name of their result. The other results keep theirs.

        None takes every step, and steps with no value leave the result out.
        """
        series = [result.name for result in self.results if not result.lone]
        every = {name: steps.get(name, self.steps_of(name)) for name in series}
        self._choose_strictly(self.choice.with_edited(self.choice.edited.with_steps(every)), typing)

    def set_analyses(self, analyses: Mapping[str, Analysis | None]) -> None:
        """Set kinds of analysis by result, in every selection. None restores that of the source."""
        if self.source is None:
            return
        choice = self.choice
        for result, analysis in analyses.items():
            choice = choice.with_analysis(self.source, result, analysis)
        self.choose(choice)

    def set_format(self, name: str, options: Options, typing: object = None) -> None:
        """Choose the format, and its options for the current selection."""
        self.choose(self.choice.with_format(name, options), typing)

    def add_selection(self) -> None:
        """Add a selection of everything on the current one's mesh, and make it current."""
        everything = on_the_same_mesh(self.selection)
        if self.study and self.entry and first_selection(self.study).mesh is not None:
            everything = replace(everything, mesh=self.entry.name)
        added = WizardSelection(everything, needs_defaults=self.choice.program is not None)
        self.choose(self.choice.with_added(added))

    def copy_selection(self) -> None:
        """Add a copy of the current selection, and make it current."""
        self.choose(self.choice.with_added(self.choice.edited))

    def remove_selection(self) -> None:
        """Remove the current selection, unless it is the only one."""
        self.choose(self.choice.without_current())

    def set_current(self, rank: int) -> None:
        """Make the pages edit the selection with this index. Undo does not record this."""
        if rank == self.choice.current:
            return
        self.choice = replace(self.choice, current=rank)
        self._undo_stack.end_typing()
        self._resolve()
        if self.up_to_date:
            self.outcome = self.outcomes[rank]
        self.changed.emit()
        if self.up_to_date:
            self.planned.emit()

    def apply_remedy(self, remedy: Remedy) -> None:
        """Apply a remedy of the present outcome, as one step to undo."""
        if self.source is not None and self.up_to_date:
            self.choose(self.choice.with_remedy(self.source, remedy))

    def start_from(self, recipe: Recipe, notices: tuple[Notice, ...] = ()) -> None:
        """Take the format, selections and notices of an IMPR_RESU call, as one edit."""
        if self.source is not None:
            taken = Choice.of(recipe, self.source)
            self.choose(replace(taken, strict=self.choice.strict, call_notices=notices))
            self.loaded.emit()

    def choose(self, choice: Choice, typing: object = None) -> None:
        """Replace the whole choice, as one step to undo."""
        if choice != self.choice:
            self._undo_stack.record(self.choice, typing)
            self._apply(choice)

    @property
    def can_undo(self) -> bool:
        """Whether there is an edit to undo."""
        return self._undo_stack.can_undo

    @property
    def can_redo(self) -> bool:
        """Whether there is an edit to redo."""
        return self._undo_stack.can_redo

    def undo(self) -> None:
        """Go back to the choice before the last edit."""
        if self.can_undo:
            self._apply(self._undo_stack.undo(self.choice))

    def redo(self) -> None:
        """Make the last undone edit again."""
        if self.can_redo:
            self._apply(self._undo_stack.redo(self.choice))

    def open(self, request: OpenRequest) -> None:
        """Open files in the background. Nothing changes until they have been read without error."""
        already_open: Sequence[Path] = ()
        if self.study is not None:
            already_open = self.study.paths
        self.being_read = request.paths
        # A file that is slow to read must not delay the next one.
        self._opening.abandon()
        self._opening.submit(
            partial(read_files, request, already_open), self._use_opened, Opened.close
        )
        self.reading.emit()

    def reload(self) -> None:
        """Read the open files again, and keep the choice."""
        if self.source is not None:
            self.open(
                OpenRequest(self.source.paths, keep_choice=True, concepts=self.source.concepts)
            )

    def needs_reload(self, error: ResuportError) -> bool:
        """Whether an error is about an open file that has changed since it was read."""
        if self.source is None or not isinstance(error, SourceError):
            return False
        return Path(error.path) in self.source.study.paths and self.source.is_stale

    def stop_opening(self) -> None:
        """Stop opening files, without waiting for the reader."""
        self._opening.abandon()
        self.being_read = ()
        self.reading.emit()

    def set_drawing(self, drawing: bool) -> None:
        """Set whether the view is being built. The size is estimated only when it is not."""
        self._is_drawing = drawing
        self._start_sizing()

    def close(self) -> None:
        """Release the open study."""
        if self.study is not None:
            self.study.close()

    def _choose_strictly(self, choice: Choice, typing: object) -> None:
        """Choose, and turn off `skip_unknown` if it is unused: it would hide typing mistakes."""
        if choice != self.choice and self.outcome.skips_nothing:
            choice = choice.with_each(lambda selection: replace(selection, skip_unknown=False))
        self.choose(choice, typing)

    def _not_opened(self, error: Exception) -> None:
        self.stop_opening()
        self.failed.emit(error)

    def _use_opened(self, opened: Opened) -> None:
        self.source_arriving.emit()
        earlier = self.source
        if earlier is not None:
            self.choice = self.choice.with_mesh_records(earlier)
            record_labels(self._undo_stack, earlier)
        choice = first_choice(opened, self.choice, earlier)
        if earlier is not None and choice != self.choice:
            self._undo_stack.record(self.choice)
        avoided = self.settings.sample_folder
        self.output = first_output(opened, choice.format, self.output, self.study, avoided)
        self.choice = choice
        self.source = opened.source
        self._opened_files = inputs_of(opened, self._opened_files)
        self.being_read = ()
        self.outcome = Outcome()
        self.settings.add_recent(opened.paths)
        self._undo_stack.end_typing()
        self._available = None
        # A slow plan of the earlier file must not delay this one's.
        self._planning.abandon()
        self._resolve()
        self._replan()
        self.reading.emit()
        self.source_changed.emit()
        self.changed.emit()
        if opened.recipe is not None or (opened.source.commands and not opened.keep_choice):
            self.loaded.emit()
        if earlier is not None:
            earlier.study.close()

    def _apply(self, choice: Choice) -> None:
        if self.output is not None and choice.format != self.choice.format:
            self.output = for_format(self.output, choice.format)
        self.choice = choice
        self._resolve()
        self._replan()
        self.changed.emit()

    def _resolve(self) -> None:
        if self.source is not None:
            self._available = available_for(
                self.source, self.selection, self.choice.analyses, self._available
            )

    def _replan(self) -> None:
        if self.source is None:
            return
        self.up_to_date = False
        self.size = None
        self._plan_to_size = None
        self._sizing.drop()
        if needs_fitting(self.choice):
            self._planning.submit(
                partial(with_fitting, self.source, self.choice), self._take_fitted
            )
        else:
            self._planning.submit(partial(plan_outcomes, self.source, self.choice), self._take)

    def _take_fitted(self, choice: Choice) -> None:
        """Apply the program's defaults as part of the last edit, with no new undo step."""
        self._apply(replace(choice, current=self.choice.current))

    def _take(self, outcomes: list[Outcome]) -> None:
        self.outcomes = outcomes
        self.outcome = outcomes[self.choice.current]
        self.up_to_date = True
        self._plan_to_size = self.outcome.plan
        self.planned.emit()
        self._start_sizing()

    def _start_sizing(self) -> None:
        if self._plan_to_size is not None and not self._is_drawing:
            self._sizing.submit(partial(estimate_size, self._plan_to_size), self._take_size)
            self._plan_to_size = None

    def _not_planned(self, error: Exception) -> None:
        """Show an unexpected error of planning as a mistake, so that the pages stop waiting."""
        mistake = ResuportError(
            say("these choices could not be checked: {error}", error=repr(error))
        )
        self._take([Outcome(mistake=mistake)] * len(self.choice.selections))
        self.failed.emit(error)

    def _take_size(self, size: int) -> None:
        self.size = size
        self.sized.emit()

    def _not_sized(self, error: Exception) -> None:
        """Show an error of the size estimate as a mistake, as it would also stop the export."""
        if isinstance(error, ResuportError):
            self._take([replace(each, plan=None, mistake=error) for each in self.outcomes])
        else:
            self.failed.emit(error)
