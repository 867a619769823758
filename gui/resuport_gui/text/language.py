"""English and French, from gettext catalogues of the engine's messages and the wizard's texts."""

from __future__ import annotations

from gettext import GNUTranslations, NullTranslations
from io import BytesIO

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QTranslator

from resuport import ResuportError
from resuport.frontend import as_sentence, say, say_count, translate
from resuport_gui.text.resources import resource

LANGUAGES = {"en": "English", "fr": "Français"}

_catalogue = NullTranslations()
_qt_translators: list[QTranslator] = []


def install_language(code: str) -> None:
    """Use the language with this code from now on. An empty code uses the system's language."""
    global _catalogue
    language = _known_language(code)
    QLocale.setDefault(QLocale(language))
    _catalogue = load_catalogue(language)
    _install_qt_texts(language)


def _known_language(code: str) -> str:
    wanted = [name[:2] for name in QLocale.system().uiLanguages()]
    if code:
        wanted = [code]
    return next((language for language in wanted if language in LANGUAGES), "en")


def load_catalogue(language: str) -> NullTranslations:
    """The translations of one language, from all its `.po` files."""
    if language == "en":
        return NullTranslations()
    import polib

    first, *others = (
        polib.pofile(path) for path in sorted(resource(f"translations/{language}").glob("*.po"))
    )
    for other in others:
        first.extend(other)
    return GNUTranslations(BytesIO(first.to_binary()))


def _install_qt_texts(language: str) -> None:
    """Load the translations of Qt's own texts, such as the buttons of its dialogs."""
    while _qt_translators:
        QCoreApplication.removeTranslator(_qt_translators.pop())
    translator = QTranslator()
    folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    if language != "en" and translator.load(f"qtbase_{language}", folder):
        QCoreApplication.installTranslator(translator)
        _qt_translators.append(translator)


def tr(template: str, /, **arguments: object) -> str:
    """A text of the wizard in the user's language. Texts from files go in `arguments`."""
    if not template:
        return ""
    if not arguments:
        return _catalogue.gettext(template)
    return translated(say(template, **arguments))


def tr_count(count: int, singular: str, plural: str, /, **arguments: object) -> str:
    """A text that depends on a count, which the templates show as `{count:,}`."""
    return translated(say_count(count, singular, plural, **arguments))


def translated(message: str) -> str:
    """A message made by `say` in the user's language. A plain string stays as it is."""
    return translate(message, _catalogue)


def sentence(message: str | ResuportError) -> str:
    """A message or an error, translated, with a capital unless it starts with a path or a name."""
    if isinstance(message, ResuportError):
        message = message.wording
    return as_sentence(message, _catalogue)


def translatable(text: str) -> str:
    """Marks a text that is translated where it is shown."""
    return text


def number(count: int) -> str:
    """A whole number, with the language's separator of thousands."""
    return QLocale().toString(int(count))


def file_size(size: int) -> str:
    """A size in bytes, in the largest unit that fits."""
    units = {tr("GB"): 1e9, tr("MB"): 1e6, tr("kB"): 1e3}
    for unit, scale in units.items():
        if size >= 10 * scale:
            return f"{QLocale().toString(size / scale, 'f', 0)} {unit}"
        if size >= scale:
            return f"{QLocale().toString(size / scale, 'f', 1)} {unit}"
    return tr_count(size, "{count:,} byte", "{count:,} bytes")
