"""The choice to join the real and the imaginary part of a harmonic result."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from resuport import Result
from resuport.frontend import one_line
from resuport_gui.state.state import State
from resuport_gui.text.language import tr
from resuport_gui.widgets.basic import Remark, check_box, stack


class ComplexResultsControl(QWidget):
    """A box to tick. It shows only if some results seem to be parts, or have been joined."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._pairs: Sequence[tuple[str, str]] = ()
        self.join = check_box(tr("Join real and imaginary parts"), self._choose)
        self.names = Remark(alarm=False)
        stack(self, self.join, self.names, spacing=2)

    def refresh(self, results: Sequence[Result]) -> None:
        """Show the pairs that the selection joins, or else those among the stored results."""
        joined = self._state.selection.complex_results
        found = [(each.name, each.imaginary_part) for each in results if each.imaginary_part]
        self._pairs = joined or found
        self.join.setChecked(bool(joined))
        lines = [
            tr("{real} is the real part, and {imag} the imaginary one.", real=real, imag=imaginary)
            for real, imaginary in self._pairs
        ]
        self.names.say(one_line(" ".join(lines)))
        self.setVisible(bool(self._pairs))

    def _choose(self, is_joined: bool) -> None:
        """Join or separate the parts. This changes the list of results, so the ticks are reset."""
        reset = replace(self._state.selection, fields=None, components=(), compute=(), part=None)
        self._state.edit(replace(reset, complex_results=self._pairs if is_joined else ()))
