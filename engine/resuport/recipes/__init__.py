"""Recipes: exports saved as TOML, or copied as flags or Python. Start at `recipe.py`."""
