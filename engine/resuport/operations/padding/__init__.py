"""The zeros that MED stores for components that an element lacks. Start at `detection.py`."""
