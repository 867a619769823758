"""Translatable messages. Each keeps its template and its named arguments."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from gettext import NullTranslations
from string import Formatter
from typing import Any, Self

_ENGLISH = NullTranslations()


class Message(str):
    """An English text that remembers how it was made, so that it can be translated.

    Make one with `say`, `say_count`, `listed` or `joined`. Any string operation gives a plain
    string, which is never translated. Names and paths from the user are plain strings too, and so
    always stay as they are.

    `plural` is the template for a `count` other than one; a message with no plural has None.
    """

    template: str
    plural: str | None
    arguments: Mapping[str, Any]

    def __new__(cls, template: str, plural: str | None, arguments: Mapping[str, Any]) -> Self:
        message = super().__new__(cls, cls._render(template, plural, arguments, _ENGLISH))
        message.template = template
        message.plural = plural
        message.arguments = arguments
        return message

    def __reduce__(self) -> tuple[type[Self], tuple[object, ...]]:
        return type(self), (self.template, self.plural, self.arguments)

    def translated(self, catalogue: NullTranslations) -> str:
        """The text in the language of a gettext catalogue."""
        return self._render(self.template, self.plural, self.arguments, catalogue)

    def opening(self, catalogue: NullTranslations) -> object:
        """Return the argument that starts the translated text, or None if plain words do."""
        pattern = _pattern(self.template, self.plural, self.arguments, catalogue)
        words, gap, _, _ = next(iter(Formatter().parse(pattern)))
        if words or gap is None:
            return None
        return self.arguments[gap]

    @staticmethod
    def _render(
        template: str, plural: str | None, arguments: Mapping[str, Any], catalogue: NullTranslations
    ) -> str:
        pattern = _pattern(template, plural, arguments, catalogue)
        return _Filler(catalogue).vformat(pattern, (), arguments)


def _pattern(
    template: str, plural: str | None, arguments: Mapping[str, Any], catalogue: NullTranslations
) -> str:
    if plural is None:
        return catalogue.gettext(template)
    return catalogue.ngettext(template, plural, arguments["count"])


class _Joined(Message):
    """Several texts joined into one message. The template is their separator."""

    def opening(self, catalogue: NullTranslations) -> object:
        return next(iter(self.arguments["parts"]), "")

    @staticmethod
    def _render(
        template: str, plural: str | None, arguments: Mapping[str, Any], catalogue: NullTranslations
    ) -> str:
        return template.join(translate(part, catalogue) for part in arguments["parts"])


class _Filler(Formatter):
    """Fills a template, translating the messages in it and the separator of thousands."""

    def __init__(self, catalogue: NullTranslations) -> None:
        self._catalogue = catalogue

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Message):
            return format(value.translated(self._catalogue), format_spec)
        text = format(value, format_spec)
        if "," in format_spec:
            return text.replace(
                ",", self._catalogue.info().get("x-thousands-separator", ",").strip('"')
            )
        return text


def say(template: str, /, **arguments: object) -> Message:
    """Make a message. `template` is a literal with named gaps, such as `"no mesh {name!r}"`."""
    return Message(template, None, arguments)


def say_count(count: int, singular: str, plural: str, /, **arguments: object) -> Message:
    """Make a message with a singular and a plural. The templates show `{count:,}`."""
    return Message(singular, plural, {"count": int(count), **arguments})


def joined(parts: Iterable[object], separator: str = " ") -> Message:
    """Join messages or names into one message. Empty parts are left out."""
    texts = [part if isinstance(part, str) else str(part) for part in parts]
    return _Joined(separator, None, {"parts": tuple(text for text in texts if text)})


def listed(names: Iterable[object], most: int = 8) -> Message:
    """A list such as `A, B, C and 4 more`, which shows at most `most` names."""
    every_name = list(names)
    shown = joined(every_name[:most], ", ")
    if len(every_name) <= most:
        return shown
    return say("{names} and {count:,} more", names=shown, count=len(every_name) - most)


def translate(text: str, catalogue: NullTranslations) -> str:
    """Translate a message. A plain string stays as it is."""
    if isinstance(text, Message):
        return text.translated(catalogue)
    return text


def as_sentence(text: str, catalogue: NullTranslations) -> str:
    """Translate a message and give it a capital, unless it starts with a name or a path."""
    opening: object = text
    while isinstance(opening, Message):
        opening = opening.opening(catalogue)
    words = translate(text, catalogue)
    if opening is None:
        return words[:1].upper() + words[1:]
    return words
