"""The one choice being edited, and its signals. Pages and the view talk to this, never to each other."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from resuport import (
    Plan,
    Recipe,
    Result,
    ResuportError,
    Selection,
    SelectionError,
    Study,
    estimate_size,
    load_recipe,
)
from resuport.frontend import FORMATS, MeshEntry, as_one, choose_mesh, choose_results
from resuport_gui.state.choice import Choice, Opened, Outcome, first_selection, opened, work_out
from resuport_gui.state.jobs import Lane
from resuport_gui.state.settings import Settings

_MOST_UNDO = 200


class State(QObject):
    reading = Signal()
    """A file has started, or stopped, being read."""
    source_changed = Signal()
    changed = Signal()
    planned = Signal()
    sized = Signal()
    failed = Signal(Exception)

    def __init__(self, settings: Settings, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.settings = settings
        self.source: Opened | None = None
        self.being_read: Sequence[Path] = ()
        self.choice = Choice(Selection(), *settings.last_format)
        self.output: Path | None = None
        self.entry: MeshEntry | None = None
        self.results: list[Result] = []
        self.outcome = Outcome(None, None)
        self.up_to_date = True
        """Whether `outcome` is that of `choice`."""
        self.size: int | None = None
        self._past: list[Choice] = []
        self._future: list[Choice] = []
        self._typing: object = None
        self._opening = Lane(self, self._not_opened)
        self._planning, self._sizing = Lane(self, self.failed.emit), Lane(self, self._not_sized)

    @property
    def study(self) -> Study | None:
        return self.source.study if self.source else None

    @property
    def selection(self) -> Selection:
        return self.choice.selection

    @property
    def plan(self) -> Plan | None:
        return self.outcome.plan if self.up_to_date else None

    @property
    def recipe(self) -> Recipe:
        choice, sources = self.choice, self.study.paths if self.study else ()
        return Recipe(
            sources=sources,
            output=self.output,
            format=choice.format,
            options=choice.options,
            selections=(choice.selection,),
            strict=choice.strict,
        )

    def open(self, paths: Sequence[Path], *, keep_choice: bool = False) -> None:
        """Sources, or one recipe. Until they are read, and if they cannot be, all stays as it was."""
        current = self.study.paths if self.study else ()

        def read() -> tuple[Opened, Recipe | None]:
            recipes = [path for path in paths if path.suffix.lower() == ".toml"]
            recipe = load_recipe(recipes[0]) if recipes else None
            sources = [path for path in paths if path not in recipes]
            if recipe and not sources:
                # A recipe whose own result is gone is tried on the open one.
                there = recipe.sources and all(path.exists() for path in recipe.sources)
                sources = list(recipe.sources if there or not current else current)
            if not sources:
                raise SelectionError(
                    f"{paths[0]} names no source; open a result first, then this recipe"
                )
            source = opened([path.absolute() for path in sources])
            try:
                several = recipe and len(recipe.selections) > 1
                return source, replace(
                    recipe, selections=(as_one(recipe.selections, source.study),)
                ) if recipe and several else recipe
            except SelectionError:
                source.study.close()
                raise

        self.being_read = paths
        self._opening.submit(read, lambda pair: self._adopt(paths, *pair, keep_choice))
        self.reading.emit()

    def _not_opened(self, error: Exception) -> None:
        self.being_read = ()
        self.reading.emit()
        self.failed.emit(error)

    def _adopt(
        self, paths: Sequence[Path], source: Opened, recipe: Recipe | None, keep_choice: bool
    ) -> None:
        earlier, self.source, self.being_read = self.study, source, ()
        self.settings.add_recent(paths)
        before = self.choice
        if earlier and self.output and self.output.stem == self._usual_output(earlier).stem:
            self.output = self.output.with_stem(self._usual_output(source.study).stem)
        if recipe:
            self.choice, self.output = (
                Choice.of(recipe, recipe.selections[0]),
                recipe.output and recipe.output.resolve(),
            )
        elif not keep_choice:
            lasting = {
                each.name for each in FORMATS[self.choice.format].options if not each.per_selection
            }
            options = {
                name: value for name, value in self.choice.options.items() if name in lasting
            }
            self.choice, self.output = (
                Choice(first_selection(source.study), self.choice.format, options),
                None,
            )
        self.output = self.output or self._usual_output(source.study)
        # Picks made by hand on the earlier file stay within reach of Undo.
        self._past += [before] * bool(earlier and before != self.choice)
        self._future, self._typing, self.outcome = [], None, Outcome(None, None)
        self._resolve()
        self._replan()
        self.reading.emit()
        self.source_changed.emit()
        self.changed.emit()
        if earlier:
            earlier.close()

    def _usual_output(self, study: Study) -> Path:
        source = study.paths[0]
        usable = (folder for folder in (source.parent, Path.cwd()) if os.access(folder, os.W_OK))
        folder = next(
            (folder for folder in usable if folder != self.settings.sample_folder), Path.home()
        )
        return folder / f"{source.stem}_export{FORMATS[self.choice.format].suffixes[0]}"

    def edit(self, typing: object = None, **changes: Any) -> None:
        """Change attributes of the selection. Successive edits with the same `typing` undo as one."""
        self.choose(replace(self.choice, selection=replace(self.selection, **changes)), typing)

    def choose(self, choice: Choice, typing: object = None) -> None:
        if choice != self.choice:
            if typing is None or typing is not self._typing:
                self._past = [*self._past[-_MOST_UNDO:], self.choice]
            self._future, self._typing = [], typing
            self._apply(choice)

    @property
    def can_undo(self) -> bool:
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        return bool(self._future)

    def undo(self) -> None:
        self._travel(self._past, self._future)

    def redo(self) -> None:
        self._travel(self._future, self._past)

    def _travel(self, source: list[Choice], target: list[Choice]) -> None:
        if source:
            target.append(self.choice)
            self._typing = None
            self._apply(source.pop())

    def _apply(self, choice: Choice) -> None:
        earlier, self.choice = self.choice, choice
        if (
            self.output
            and self.output.suffix.lower() not in FORMATS[choice.format].suffixes
            and earlier.format != choice.format
        ):
            self.output = self.output.with_name(
                self.output.stem + FORMATS[choice.format].suffixes[0]
            )
        names = ("mesh", "result", "analysis", "complex_pairs")
        if any(
            getattr(earlier.selection, name) != getattr(choice.selection, name) for name in names
        ):
            self._resolve()
        self._replan()
        self.changed.emit()

    def _resolve(self) -> None:
        """The mesh and results to choose from. A name that is not in this file shows as the plan's mistake."""
        if self.study:
            unpaired = replace(self.selection, complex_pairs=())
            for selection in (self.selection, unpaired, first_selection(self.study)):
                try:
                    self.entry, self.results = (
                        choose_mesh(self.study, selection),
                        choose_results(self.study, selection),
                    )
                except SelectionError:
                    continue
                return

    def _replan(self) -> None:
        if study := self.study:
            choice, self.up_to_date, self.size = self.choice, False, None
            self._sizing.drop()
            self._planning.submit(lambda: work_out(study, choice), self._take)

    def _take(self, outcome: Outcome) -> None:
        self.outcome, self.up_to_date = outcome, True
        self.planned.emit()
        if plan := outcome.plan:
            self._sizing.submit(lambda: estimate_size(plan), self._take_size)

    def _take_size(self, size: int) -> None:
        self.size = size
        self.sized.emit()

    def _not_sized(self, error: Exception) -> None:
        """What stops the writer's rehearsal would stop the export too."""
        if isinstance(error, ResuportError):
            self._take(replace(self.outcome, plan=None, mistake=error))
        else:
            self.failed.emit(error)

    def close(self) -> None:
        if self.study:
            self.study.close()
