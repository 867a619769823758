"""Draw a chart as an image, with dark lines on white in any theme."""

from __future__ import annotations

import gc

import shiboken6
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QImage, QPalette
from PySide6.QtWidgets import QVBoxLayout, QWidget

from resuport_gui.curves.chart import Chart
from resuport_gui.widgets.basic import heading
from resuport_gui.widgets.theme import QUIET

_SIZE = QSize(800, 480)
_PIXELS_PER_POINT = 2


def image_of(chart: Chart) -> QImage:
    """An image of the chart, with its title and its legend."""
    sheet = _sheet_with(chart)
    image = QImage(_SIZE * _PIXELS_PER_POINT, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_PIXELS_PER_POINT)
    sheet.render(image)
    sheet.close()
    # The plot leaves Qt objects in reference cycles. Free them here: the next garbage
    # collection may run on a worker thread, where Qt objects must not be deleted.
    shiboken6.delete(sheet)
    del sheet
    gc.collect()
    return image


def _sheet_with(chart: Chart) -> QWidget:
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
    return sheet


def _paper_palette() -> QPalette:
    palette = QPalette(QColor("white"))
    for role in (QPalette.ColorRole.Window, QPalette.ColorRole.Base):
        palette.setColor(role, QColor("white"))
    for role in (QPalette.ColorRole.WindowText, QPalette.ColorRole.Text, QUIET):
        palette.setColor(role, QColor("black"))
    return palette
