"""Field operations. Each takes a lazy field, and gives a lazy field and its notices."""
