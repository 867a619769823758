"""Operations that depend on the axes in which components are given."""
