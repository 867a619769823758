"""One package for each format, listed in `registry.py`. `opening.py` opens source files."""
