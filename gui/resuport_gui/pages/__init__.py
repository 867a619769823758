"""The six pages. Each shows the state and edits it."""
