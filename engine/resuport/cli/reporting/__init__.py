"""What the subcommands print: notices, errors, progress and stops. Start at `console.py`."""
