"""The progress of an export, and its result."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QLocale, Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QProgressBar, QWidget

from resuport import Report
from resuport_gui.state.exporter import Exporter
from resuport_gui.text.language import file_size, tr, tr_count
from resuport_gui.widgets.basic import button, label, named, row, stack
from resuport_gui.widgets.icons import IconLabel, icon
from resuport_gui.widgets.theme import ACCENT


class Progress(QWidget):
    """The `bar` with Cancel while an export runs; then the `outcome` with Open folder."""

    def __init__(self, exporter: Exporter) -> None:
        super().__init__()
        self._exporter = exporter
        self._folder = Path()
        self.bar = named(QProgressBar(), tr("Progress"))
        self.cancel = button(tr("Cancel"), exporter.cancel)
        self.cancel.setShortcut(Qt.Key.Key_Escape)
        self.outcome = label()
        self.open_folder = button(tr("Open folder"), self._open_folder)
        self._tick = IconLabel(icon("check-circle", ACCENT), 22)
        self._running = row(self.bar, self.cancel)
        self._ended = row(self._tick, self.outcome, self.open_folder)
        stack(self, self._running, self._ended)
        self.hide()
        exporter.progressed.connect(self._show_share)
        exporter.running_changed.connect(self._show_running)
        exporter.finished.connect(self._show_report)
        exporter.cancelled.connect(self._show_cancelled)

    def forget_outcome(self) -> None:
        """Stop showing how the last export ended."""
        self.setVisible(self._exporter.running)

    def _show_share(self, share: float) -> None:
        self.bar.setRange(0, 100)
        self.bar.setValue(int(100 * share))

    def _show_running(self) -> None:
        self.bar.setRange(0, 0)
        self._ended.hide()
        self._running.show()
        self.setVisible(self._exporter.running)
        if self._exporter.running:
            self.cancel.setFocus()

    def _show_report(self, report: Report) -> None:
        self._folder = report.files[0].parent
        self._end(_written(report), written=True)

    def _show_cancelled(self) -> None:
        text = tr("Cancelled. Nothing was written, and any earlier file is untouched.")
        self._end(text, written=False)

    def _end(self, text: str, *, written: bool) -> None:
        self.outcome.setText(text)
        self._tick.setVisible(written)
        self.open_folder.setVisible(written)
        self._running.hide()
        self._ended.show()
        self.show()

    def _open_folder(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(self._folder))


def _written(report: Report) -> str:
    files = report.files[0].name
    if len(report.files) > 1:
        files = tr_count(
            len(report.files) - 1,
            "{name} and {count:,} more file",
            "{name} and {count:,} more files",
            name=files,
        )
    return tr(
        "Wrote {files} in {folder}: {size}, {seconds} s.",
        files=files,
        folder=report.files[0].parent,
        size=file_size(report.size),
        seconds=QLocale().toString(report.seconds, "f", 2),
    )
