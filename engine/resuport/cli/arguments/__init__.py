"""The options of the subcommands, and how they are read. Start at `export_options.py`."""
