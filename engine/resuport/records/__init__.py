"""Formats and parses fixed-width Fortran text, a whole array at a time, for every text format."""

from resuport.records.integers import Integer, Lookup
from resuport.records.layout import Column, Layout, TextColumn, wrapped
from resuport.records.reals import Real
from resuport.records.rendering import Records, RecordTemplate, flow, mixed, rows, unpadded
