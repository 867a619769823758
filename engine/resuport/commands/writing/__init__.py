"""Write a recipe as Code_Aster commands."""
