"""The first screen, until a file is open."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPainter, QPaintEvent, QPalette, QPen
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLabel, QVBoxLayout, QWidget

from resuport import __version__
from resuport.frontend import READERS
from resuport_gui.shell.files import FileCommands
from resuport_gui.state.state import State
from resuport_gui.text.language import tr, translated
from resuport_gui.text.resources import resource
from resuport_gui.widgets.basic import button, heading, label, main_button, row, stack
from resuport_gui.widgets.guard import guarded
from resuport_gui.widgets.icons import IconLabel, icon
from resuport_gui.widgets.reading import ReadingLine
from resuport_gui.widgets.recent_list import RecentList
from resuport_gui.widgets.theme import ACCENT

_WIDTH = 880


class Welcome(QWidget):
    """Offers to open a file, a recent one or the sample."""

    def __init__(self, state: State, files: FileCommands) -> None:
        super().__init__()
        self.open = main_button(tr("Open…"), files.ask_to_open)
        self.sample = button(tr("Try the sample"), files.open_sample)
        self.reading = ReadingLine(state)
        self.recent = RecentList()
        self.recent.show_entries(state.settings.recent)
        self.recent.chosen.connect(files.open)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)

        entries = QHBoxLayout()
        entries.setSpacing(28)
        entries.addWidget(self._drop_zone(), 5)
        if state.settings.recent:
            entries.addLayout(self._recent_files(), 4)
        content = QWidget()
        content.setMaximumWidth(_WIDTH)
        column = QVBoxLayout(content)
        column.setSpacing(26)
        column.addLayout(_title_block())
        column.addLayout(entries)
        column.addLayout(_outline())

        grid = QGridLayout(self)
        grid.addWidget(content, 1, 1)
        grid.setColumnStretch(0, 1)
        grid.setColumnStretch(1, 100)
        grid.setColumnStretch(2, 1)
        grid.setRowStretch(0, 2)
        grid.setRowStretch(2, 3)

    def _drop_zone(self) -> QWidget:
        kinds = [translated(reader.title) for reader in READERS]
        hint = label(" · ".join([*kinds, tr("Recipe")]), quiet=True)
        companion = label(
            tr("Add the study's .comm file to reuse its IMPR_RESU calls."), quiet=True
        )
        zone = _DropZone()
        zone.setMinimumHeight(260)
        column = stack(zone, margins=(20, 16, 20, 16))
        column.addStretch(1)
        column.addWidget(row(None, IconLabel(icon("tray-arrow-down", ACCENT), 44), None))
        column.addWidget(row(None, heading(tr("Drop a result here"), 1.2), None))
        for line in (hint, companion):
            line.setAlignment(Qt.AlignmentFlag.AlignCenter)
            column.addWidget(line)
        column.addSpacing(12)
        column.addWidget(row(None, self.open, self.sample, None))
        column.addWidget(self.reading)
        column.addStretch(1)
        return zone

    def _recent_files(self) -> QVBoxLayout:
        column = QVBoxLayout()
        column.setSpacing(6)
        column.addWidget(heading(tr("Recent files"), 1.0))
        column.addWidget(self.recent, 1)
        return column


class _DropZone(QWidget):
    """A dashed frame. The whole window takes the drop."""

    @guarded
    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(self.palette().mid(), 1.5, Qt.PenStyle.DashLine))
            painter.setBrush(self.palette().alternateBase())
            painter.drawRoundedRect(self.rect().adjusted(1, 1, -1, -1), 10, 10)


def _title_block() -> QHBoxLayout:
    version = QLabel(__version__)
    version.setEnabled(False)
    texts = QVBoxLayout()
    texts.setSpacing(0)
    texts.addWidget(row(heading("Resuport", 2.1), version, None))
    purpose = tr("Exports finite element results, as IMPR_RESU does, without the solver.")
    texts.addWidget(label(purpose, quiet=True))
    block = QHBoxLayout()
    block.setSpacing(16)
    block.addWidget(IconLabel(QIcon(str(resource("icons/resuport.svg"))), 60))
    block.addLayout(texts, 1)
    return block


def _outline() -> QHBoxLayout:
    """What the wizard does, in three short columns."""
    points = {
        "cube-scan": tr("Choose fields, steps and a region, and see them on the model."),
        "alert-outline": tr("Learn what the format would lose, before anything is written."),
        "script-text-outline": tr("Save the choice as a recipe, to repeat it on the next run."),
    }
    outline = QHBoxLayout()
    outline.setSpacing(10)
    for name, text in points.items():
        outline.addWidget(IconLabel(icon(name, ACCENT), 24))
        outline.addWidget(label(text, quiet=True), 1)
        outline.addSpacing(10)
    return outline
