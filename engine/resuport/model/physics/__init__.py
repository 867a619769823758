"""What fields mean: quantities, units and complex parts. Start at `quantities.py`."""
