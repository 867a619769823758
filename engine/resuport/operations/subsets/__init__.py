"""Operations that keep a part of a field: some components, steps, nodes or cells."""
