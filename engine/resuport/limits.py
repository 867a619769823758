"""Size limits, far above real inputs. A larger input is refused before memory is allocated."""

MAX_ENTITIES = 500_000_000
"""Nodes, or cells, in one mesh. Positions fit 32 bits."""

MAX_VALUES = 4_000_000_000
"""Numbers in one array that a file declares."""

MAX_COMPONENTS = 10_000
MAX_POINTS = 100_000
"""Values of one component in one cell: points times sub-points."""

MAX_LABEL = 9_999_999_999
"""The largest number that ten columns hold."""

MAX_SCRIPT_BYTES = 16 * 2**20
"""The size of a recipe or a command file."""

MAX_NESTING = 100
"""Depth of lists and calls in a recipe or a command file."""

MAX_LIST_ITEMS = 1_000_000
"""Items in one list that a command file builds."""
