"""Recipes in TOML, and a choice spelt as flags or Python."""
