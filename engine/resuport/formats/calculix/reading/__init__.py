"""The parts of the readers of results (`frd_*`) and of input decks (`deck_*`)."""
