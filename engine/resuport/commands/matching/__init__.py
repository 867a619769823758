"""Decide which stored field is which, and what the source lacks."""
