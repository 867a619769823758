"""One module for each subcommand of `resuport`, such as `export.py`."""
