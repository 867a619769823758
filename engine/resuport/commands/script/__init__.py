"""Read the Python of a command file: its statements, variables and values. Nothing is executed."""
