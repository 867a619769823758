"""Reading of the fields of a MED file. Start at `field_reader.py`."""
