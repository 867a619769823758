"""Finds what a list names while it is being edited, when some of its names may be wrong."""

from __future__ import annotations

from collections.abc import Sequence

from resuport.model.field import Field
from resuport.planning.lookup import Findings
from resuport.planning.region import Finder
from resuport.planning.resolution import Resolved
from resuport.viewing.fields import source_of


def lenient_finder(selections: Sequence[Resolved]) -> Finder:
    """A finder on the one mesh of some selections, which passes over what does not exist."""
    entry = selections[0].entry
    assert entry is not None
    carriers: list[Field] = []
    for resolved in selections:
        for result in resolved.chosen:
            for chosen in result.fields:
                carriers.append(source_of(chosen))
    return Finder(entry.mesh, Findings(skip_unknown=True), carriers, "region")
