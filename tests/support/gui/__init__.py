"""Helpers that drive the wizard with real mouse and key events. Start at `wizard.py`."""
