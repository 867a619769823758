"""Catch exceptions in the methods that Qt calls.

An exception that leaves such a method crashes PySide 6.12, which would lose the user's choices.
"""

from __future__ import annotations

import sys
import traceback
from collections.abc import Callable
from functools import partial, wraps
from typing import Any, ParamSpec, TypeVar

from PySide6.QtCore import QSize, Qt, QTimer

_P = ParamSpec("_P")
_T = TypeVar("_T")

_VALUES_AFTER_AN_ERROR: dict[str, Any] = {
    "columnCount": 0,
    "event": False,
    "eventFilter": False,
    "flags": Qt.ItemFlag.NoItemFlags,
    "minimumSizeHint": QSize(),
    "rowCount": 0,
    "setData": False,
    "sizeHint": QSize(),
}
"""What a method returns after an exception, by its name. Other methods return None."""


def guarded(method: Callable[_P, _T]) -> Callable[_P, _T]:
    """Wrap an override of a Qt method. Its exceptions go to `sys.excepthook` when Qt is idle."""

    @wraps(method)
    def guarded_method(*arguments: _P.args, **keywords: _P.kwargs) -> Any:
        try:
            return method(*arguments, **keywords)
        except Exception as error:
            # The frames would keep a painter active, and events that Qt is about to delete.
            traceback.clear_frames(error.__traceback__)
            QTimer.singleShot(0, partial(_report, error))
            return _VALUES_AFTER_AN_ERROR.get(method.__name__)

    return guarded_method


def _report(error: Exception) -> None:
    sys.excepthook(type(error), error, error.__traceback__)
