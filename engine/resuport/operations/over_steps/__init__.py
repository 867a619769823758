"""Operations that make one step from several, such as `envelope.py`."""
