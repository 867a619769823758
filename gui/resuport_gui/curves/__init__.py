"""The plot of a quantity over the steps, on the Steps page."""
