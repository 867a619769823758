"""Read, replay and write Code_Aster's IMPR_RESU commands.

A replay goes through `script`, `language` and `matching`, and `replay` then plans the files.
`opened_study` does the same for the wizard. `writing` goes the other way, from a recipe.
"""
