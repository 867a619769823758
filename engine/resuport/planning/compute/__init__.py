"""Computed fields: `derivations.py` finds their input, and `computing.py` computes them."""
