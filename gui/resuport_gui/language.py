"""English and French, through Qt's translation files."""

from __future__ import annotations

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QTranslator

from resuport_gui.settings import resource

CONTEXT = "Resuport"
LANGUAGES = {"en": "English", "fr": "Français"}

_installed: list[QTranslator] = []


def install_language(code: str) -> None:
    """An empty code follows the system."""
    while _installed:
        QCoreApplication.removeTranslator(_installed.pop())
    spoken = [code] if code else [name[:2] for name in QLocale.system().uiLanguages()]
    language = next((each for each in spoken if each in LANGUAGES), "en")
    QLocale.setDefault(QLocale(language))
    qt_folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    for name, folder in (
        (("qtbase", qt_folder), ("resuport", str(resource("translations")))) if language != "en" else ()
    ):
        translator = QTranslator()
        if translator.load(f"{name}_{language}", folder):
            QCoreApplication.installTranslator(translator)
            _installed.append(translator)


def tr(text: str, *values: object) -> str:
    """The translation, with `{}` filled from `values`. Texts from files go in `values`, never in `text`."""
    translated = QCoreApplication.translate(CONTEXT, text) or text
    return translated.format(*values) if values else translated


def later(text: str) -> str:
    """Marks a text that is translated where it is shown."""
    return text


def number(count: int) -> str:
    return QLocale().toString(int(count))


def how_many(count: int, one: str, several: str) -> str:
    return tr(one if count == 1 else several, number(count))


def file_size(size: int) -> str:
    scale, unit = next(
        pair for pair in ((1e9, tr("GB")), (1e6, tr("MB")), (1e3, tr("kB")), (0, tr("bytes"))) if size >= pair[0]
    )
    value = size / (scale or 1)
    return f"{QLocale().toString(value, 'f', 1 if scale and value < 10 else 0)} {unit}"
