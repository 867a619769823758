"""What the wizard remembers between runs, and where its own files are."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QByteArray, QSettings

from resuport import ResuportError
from resuport.frontend import FIRST_PROGRAM, FORMATS, RECEIVERS, Options, lasting_path, receiver_for

_T = TypeVar("_T")

_VERSION = 1
_MOST_RECENT = 8

_WIZARD_DEFAULTS = {"series": "separate"}
"""The options whose default in the wizard differs from that of the flags and the API."""


@dataclass(frozen=True)
class LastFormat:
    """A format and its options. `program` names the program that it was chosen for, if any."""

    name: str
    options: Options = field(default_factory=dict)
    program: str = ""


def wizard_defaults(format_name: str) -> Options:
    """The options that the wizard sets when this format is chosen."""
    names = {option.name for option in FORMATS[format_name].options}
    return {name: value for name, value in _WIZARD_DEFAULTS.items() if name in names}


def remembered_options(format_name: str, options: Options) -> Options:
    """The options to keep for another file.

    Options that filter values are not kept, because the user might not notice the missing values.
    """
    lasting = {option.name for option in FORMATS[format_name].options if not option.per_selection}
    return {name: value for name, value in options.items() if name in lasting}


class Settings:
    """The settings file. Every value is JSON; one that cannot be used is ignored."""

    def __init__(self, path: Path | None = None) -> None:
        ini = QSettings.Format.IniFormat
        if path is None:
            self._store = QSettings(ini, QSettings.Scope.UserScope, "Resuport", "wizard")
        else:
            self._store = QSettings(str(path), ini)

    def get(self, key: str, default: _T) -> _T:
        """The stored value, if it is of the default's type."""
        try:
            value = json.loads(str(self._store.value(key, "null")))
        except ValueError:
            return default
        if isinstance(value, type(default)):
            return value
        return default

    def put(self, key: str, value: object) -> None:
        """Store a value at once."""
        self._store.setValue("version", _VERSION)
        self._store.setValue(key, json.dumps(value))
        self._store.sync()

    @property
    def language(self) -> str:
        """The language's code; empty to follow the system."""
        return self.get("language", "")

    @property
    def theme(self) -> str:
        """`light` or `dark`; empty to follow the system."""
        return self.get("theme", "")

    @property
    def sample_folder(self) -> Path:
        """Where the sample result is written when it is asked for."""
        return Path(self._store.fileName()).absolute().parent / "sample"

    def layout(self, key: str) -> QByteArray:
        """The stored geometry of a window or a splitter."""
        return QByteArray.fromBase64(self.get(key, "").encode())

    def put_layout(self, key: str, value: QByteArray) -> None:
        """Store the geometry of a window or a splitter."""
        self.put(key, bytes(value.toBase64().data()).decode())

    @property
    def recent(self) -> list[tuple[Path, ...]]:
        """The recent files, newest first. Each entry is the files that were opened together."""
        entries = []
        for names in self.get("recent", list[object]()):
            if names and isinstance(names, list):
                entries.append(tuple(Path(str(name)) for name in names))
        return entries

    def add_recent(self, paths: Sequence[Path]) -> None:
        """Put these files at the top of the recent ones."""
        newest = tuple(lasting_path(path) for path in paths)
        entries = list(dict.fromkeys([newest, *self.recent]))
        self.put("recent", [list(map(str, entry)) for entry in entries[:_MOST_RECENT]])

    @property
    def last_format(self) -> LastFormat:
        """The format of the last export or, before any export, that of the default program."""
        name = self.get("format", "")
        try:
            options = FORMATS[name].changed({**wizard_defaults(name), **self.get("options", {})})
        except (KeyError, ResuportError):
            first = receiver_for(FIRST_PROGRAM)
            options = first.format.changed(
                {**wizard_defaults(first.format.name), **first.program.options}
            )
            return LastFormat(first.format.name, options, FIRST_PROGRAM)
        program = self.get("program", "")
        for receiver in RECEIVERS:
            if receiver.program.name == program and receiver.format.name == name:
                return LastFormat(name, options, program)
        return LastFormat(name, options)

    def put_format(self, last: LastFormat) -> None:
        """Remember the format of an export."""
        self.put("format", last.name)
        options = dict(remembered_options(last.name, last.options))
        # Where the user went back to the engine's default, store that too.
        for option in FORMATS[last.name].options:
            if option.name in _WIZARD_DEFAULTS:
                options.setdefault(option.name, option.default)
        self.put("options", options)
        self.put("program", last.program)
