"""Reads the values of result datasets on demand. Start at `value_reader`."""
