"""The parts of the writer of input decks."""
