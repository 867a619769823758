"""A guard for the methods that Qt calls.

An exception that leaves one of them crashes PySide 6.12, and the user's choices go with it.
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

_ANSWERS_AFTER_A_FAULT: dict[str, Any] = {
    "columnCount": 0,
    "event": False,
    "eventFilter": False,
    "flags": Qt.ItemFlag.NoItemFlags,
    "minimumSizeHint": QSize(),
    "rowCount": 0,
    "setData": False,
    "sizeHint": QSize(),
}
"""By the name of the method. Any other answers None."""


def guarded(method: Callable[_P, _T]) -> Callable[_P, _T]:
    """An override of a Qt method, whose exception goes to `sys.excepthook` once Qt is idle."""

    @wraps(method)
    def guarded_method(*arguments: _P.args, **keywords: _P.kwargs) -> Any:
        try:
            return method(*arguments, **keywords)
        except Exception as error:
            # The frames would keep a painter active, and events that Qt is about to delete.
            traceback.clear_frames(error.__traceback__)
            QTimer.singleShot(0, partial(_report, error))
            return _ANSWERS_AFTER_A_FAULT.get(method.__name__)

    return guarded_method


def _report(error: Exception) -> None:
    sys.excepthook(type(error), error, error.__traceback__)
