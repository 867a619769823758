"""The stages that `planning/chain.py` lists. Each takes a field and a `StageContext`."""
