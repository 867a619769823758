"""Operations on fields. Each takes a lazy field, and returns a lazy field with its notices."""
