"""The icons."""

import ast
from pathlib import Path

from PySide6.QtCore import QSize

import resuport_gui
from resuport_gui.widgets.icons import icon
from resuport_gui.widgets.theme import apply_theme


def test_an_icon_follows_the_palette(qapp):
    square = icon("square")
    lightness = {}
    for theme in ("dark", "light"):
        apply_theme(theme)
        image = square.pixmap(QSize(24, 24)).toImage()
        lightness[theme] = image.pixelColor(image.rect().center()).lightness()
    assert lightness["light"] < 60 < 200 < lightness["dark"]


def test_every_icon_that_the_code_names_is_in_the_set(qapp):
    names = set()
    for path in Path(resuport_gui.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            is_icon = getattr(getattr(node, "func", None), "id", "") in ("icon", "icon_button")
            if is_icon and isinstance(node.args[0], ast.Constant):
                names.add(node.args[0].value)
    assert len(names) > 10
    for name in names:
        assert not icon(name).isNull()
