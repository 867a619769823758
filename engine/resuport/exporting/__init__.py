"""Runs a plan: staging, progress, cancelling, the size and the first lines."""
