"""Operations on the sub-points of shells, pipes and beams. Start at `layers.py`."""
