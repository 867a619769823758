"""Writes dataset 58: a curve for each node and component. Start at `datasets`."""
