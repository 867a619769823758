"""What the wizard remembers between runs, and where its own files are."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QByteArray, QSettings

from resuport import ResuportError
from resuport.frontend import FORMATS, Options, lasting_path

_MOST_RECENT = 8


class Settings:
    """Every value is JSON. One that cannot be used is ignored, so no settings file can stop the wizard."""

    def __init__(self, path: Path | None = None) -> None:
        ini = QSettings.Format.IniFormat
        self._store = (
            QSettings(str(path), ini)
            if path
            else QSettings(ini, QSettings.Scope.UserScope, "Resuport", "wizard")
        )

    def _get(self, key: str, default: Any) -> Any:
        try:
            value = json.loads(str(self._store.value(key, "null")))
        except ValueError:
            return default
        return value if isinstance(value, type(default)) else default

    def put(self, key: str, value: object) -> None:
        self._store.setValue("version", 1)
        self._store.setValue(key, json.dumps(value))
        self._store.sync()

    @property
    def language(self) -> str:
        """Empty to follow the system, as for the theme."""
        return str(self._get("language", ""))

    @property
    def theme(self) -> str:
        return str(self._get("theme", ""))

    @property
    def sample_folder(self) -> Path:
        """Where the sample result is written when it is asked for."""
        return Path(self._store.fileName()).absolute().parent / "sample"

    def layout(self, key: str) -> QByteArray:
        return QByteArray.fromBase64(self._get(key, "").encode())

    def put_layout(self, key: str, value: QByteArray) -> None:
        self.put(key, bytes(value.toBase64().data()).decode())

    @property
    def recent(self) -> list[tuple[Path, ...]]:
        """Each entry is the files that were opened together."""
        return [
            tuple(map(Path, map(str, paths)))
            for paths in self._get("recent", [])
            if paths and isinstance(paths, list)
        ]

    def add_recent(self, paths: Sequence[Path]) -> None:
        entries = dict.fromkeys([tuple(map(lasting_path, paths)), *self.recent])
        self.put("recent", [list(map(str, entry)) for entry in entries][:_MOST_RECENT])

    @property
    def last_format(self) -> tuple[str, Options]:
        name = self._get("format", "ideas")
        try:
            return name, FORMATS[name].changed(self._get("options", {}))
        except (KeyError, ResuportError):
            return "ideas", {}

    def put_format(self, name: str, options: Options) -> None:
        """Options that filter values are not kept: on another day's file they would drop values unnoticed."""
        self.put("format", name)
        self.put(
            "options",
            {
                o.name: options[o.name]
                for o in FORMATS[name].options
                if o.name in options and not o.per_selection
            },
        )
