"""Finds the result, field and step of each result dataset. Start at `identity`."""
