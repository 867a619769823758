"""The choice, the focus, undo, jobs and settings. No widget lives here."""
