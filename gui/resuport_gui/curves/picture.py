"""A chart saved as a picture, in dark lines on white whatever the palette."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QSaveFile, QSize, Qt
from PySide6.QtGui import QColor, QImage, QImageWriter, QPalette
from PySide6.QtWidgets import QVBoxLayout, QWidget

from resuport_gui.curves.chart import Chart
from resuport_gui.text.language import tr
from resuport_gui.widgets import dialogs
from resuport_gui.widgets.basic import heading
from resuport_gui.widgets.theme import QUIET

SUFFIX = ".png"
_SIZE = QSize(800, 480)
_PIXELS_PER_POINT = 2


def ask_to_save(parent: QWidget, chart: Chart, start: Path, inputs: Iterable[Path]) -> None:
    """Ask for a name and save the chart under it. None of the `inputs` is ever written."""
    chosen = partial(_save_with_care, parent, chart, list(inputs))
    dialogs.ask_save(parent, tr("Save the curves as a picture"), start, chosen, ask_first=False)


def _save_with_care(parent: QWidget, chart: Chart, inputs: list[Path], path: Path) -> None:
    if not _is_among(path, inputs) and path.suffix.lower() != SUFFIX:
        path = path.with_name(path.name + SUFFIX)
    save = partial(_save, parent, chart, path)
    if _is_among(path, inputs):
        refusal = tr("{name} is open as a source, so it is not replaced.", name=path.name)
        dialogs.tell(parent, refusal)
    elif path.exists():
        question = tr("{name} already exists. Replace it?", name=path.name)
        dialogs.confirm(parent, question, tr("Replace"), save)
    else:
        save()


def _is_among(path: Path, inputs: list[Path]) -> bool:
    return path.exists() and any(each.exists() and path.samefile(each) for each in inputs)


def _save(parent: QWidget, chart: Chart, path: Path) -> None:
    """The file takes its name only once it is whole."""
    encoded = QBuffer()
    writer = QImageWriter(encoded, b"png")
    writer.write(_image_of(chart))
    file = QSaveFile(str(path))
    is_open = file.open(QIODevice.OpenModeFlag.WriteOnly)
    if is_open:
        file.write(encoded.data())
    if not is_open or not file.commit():
        failure = tr("{path} cannot be written: {cause}", path=str(path), cause=file.errorString())
        dialogs.tell(parent, failure)


def _image_of(chart: Chart) -> QImage:
    from resuport_gui.curves.plot import CurvePlot

    plot = CurvePlot()
    title = heading(chart.title, 1.1)
    title.setWordWrap(True)
    sheet = QWidget()
    column = QVBoxLayout(sheet)
    column.addWidget(title)
    column.addWidget(plot, 1)
    for widget in (sheet, title, plot, plot.legend):
        widget.setPalette(_paper_palette())
    sheet.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    sheet.setFixedSize(_SIZE)
    plot.show_chart(chart)
    sheet.show()
    plot.lay_out_now()
    image = QImage(_SIZE * _PIXELS_PER_POINT, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_PIXELS_PER_POINT)
    sheet.render(image)
    sheet.close()
    sheet.deleteLater()
    return image


def _paper_palette() -> QPalette:
    palette = QPalette(QColor("white"))
    for role in (QPalette.ColorRole.Window, QPalette.ColorRole.Base):
        palette.setColor(role, QColor("white"))
    for role in (QPalette.ColorRole.WindowText, QPalette.ColorRole.Text, QUIET):
        palette.setColor(role, QColor("black"))
    return palette
