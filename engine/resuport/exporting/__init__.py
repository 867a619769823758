"""Writes the files of a plan safely, reports progress, and estimates their size."""
