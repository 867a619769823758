"""Code_Aster's commands and keywords, turned into calls and selections."""
