"""Undo and redo."""

from resuport_gui.state.undo import UndoStack


def test_a_new_edit_after_undo_leaves_nothing_to_redo():
    stack = UndoStack()
    stack.record("first")
    assert stack.undo("second") == "first"
    assert stack.can_redo
    stack.record("first")
    assert not stack.can_redo
    assert stack.undo("third") == "first"
    assert stack.redo("first") == "third"
    assert not stack.can_redo


def test_successive_edits_in_one_line_undo_as_one():
    stack = UndoStack()
    line = object()
    for typed in ("", "1", "12"):
        stack.record(typed, line)
    assert stack.undo("123") == ""
    assert not stack.can_undo
