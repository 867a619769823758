"""Operations on the components at each point, such as von Mises in `equivalents.py`."""
