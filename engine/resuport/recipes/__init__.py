"""An export written down: as a TOML recipe, a command line, Python, or the IMPR_RESU language."""
