"""The cell that holds a point, and the place of the point in that cell.

For speed, arrays in this package have the points or the cells on their last axis. Only `locator`
takes and gives one row for each point, as the rest of the engine does.
"""
