"""The parts of the reader of universal files."""
