"""The parts of the writer of universal files."""
