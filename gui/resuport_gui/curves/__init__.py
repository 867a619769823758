"""A value plotted over the steps."""
