"""The nodes of a universal file: datasets 15, 781 and 2411."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from resuport.formats.ideas.reading.index import Index
from resuport.formats.ideas.reading.mesh.labels import Labels, first_ranks
from resuport.formats.ideas.reading.mesh.systems import System, read_systems
from resuport.formats.ideas.reading.numbers import numbers_in
from resuport.messages import say
from resuport.model.arrays import Indices, Mask, Reals, no_indices
from resuport.model.topology.assembly import PositionIndex
from resuport.records.scanning import Numbers

NODE_DATASETS = (15, 781, 2411)

_CODES_PER_NODE = 4
_NUMBERS_PER_NODE = 7


@dataclass(frozen=True)
class Nodes:
    """The nodes, in the global frame. `turned` lists those whose vectors have their own axes."""

    labels: Indices
    coordinates: Reals
    directory: PositionIndex
    turned: Indices


def read_nodes(index: Index) -> Nodes:
    """All the nodes. One that is defined again at the same place counts once."""
    systems = read_systems(index)
    found = Labels(index)
    points = [np.empty((0, 3))]
    vector_systems = [no_indices()]
    fault = say("the record of a node has too few or too many numbers here or just before")
    for dataset in index.numbered(NODE_DATASETS):
        with index.within(dataset):
            numbers = _with_short_lines_filled(numbers_in(index.body(dataset)))
            lengths = np.where(numbers.counts >= _CODES_PER_NODE, _NUMBERS_PER_NODE, 0)
            heads = numbers.records(lengths, fault)
            codes = numbers.integers(numbers.firsts[heads] + np.arange(3)[:, None])
        labels, defined_in, displaced_in = codes
        stored = numbers.values.reshape(-1, _NUMBERS_PER_NODE)[:, _CODES_PER_NODE:]
        coordinates = stored
        # Dataset 2411 is in the global frame, whatever system it names.
        if dataset.number != 2411:
            coordinates = _in_global_frame(stored, defined_in, systems)
        found.add(dataset, labels, numbers.lines[heads])
        points.append(coordinates)
        vector_systems.append(displaced_in)

    labels = found.gathered()
    coordinates = np.concatenate(points)
    finite = np.isfinite(coordinates).all(axis=1)
    if not finite.all():
        raise found.error(int(np.argmin(finite)), say("a coordinate is not finite"))
    turned_systems = [label for label, system in systems.items() if system.turned]
    turned = np.isin(np.concatenate(vector_systems), turned_systems)
    kept = _without_repeats(found, labels, coordinates)
    return Nodes(
        labels=labels[kept],
        coordinates=coordinates[kept],
        directory=PositionIndex(labels[kept]),
        turned=np.flatnonzero(turned[kept]),
    )


def _with_short_lines_filled(numbers: Numbers) -> Numbers:
    """Add zeros if every node lacks its last codes, or Z. Fortran reads such lines that way."""
    counts = numbers.counts
    if len(counts) < 4 or len(counts) % 2:
        return numbers
    code_count, axis_count = counts[:2].tolist()
    is_short = code_count + axis_count < _NUMBERS_PER_NODE
    if not is_short or code_count > _CODES_PER_NODE or axis_count not in (2, 3):
        return numbers
    if not np.array_equal(counts[2:], counts[:-2]):
        return numbers
    stored = numbers.values.reshape(-1, code_count + axis_count)
    table = np.zeros((len(stored), _NUMBERS_PER_NODE))
    table[:, :code_count] = stored[:, :code_count]
    table[:, _CODES_PER_NODE : _CODES_PER_NODE + axis_count] = stored[:, code_count:]
    return Numbers.of_table(table, numbers.lines, _CODES_PER_NODE)


def _in_global_frame(stored: Reals, defined_in: Indices, systems: dict[int, System]) -> Reals:
    coordinates = stored.copy()
    for label in systems.keys() & set(np.unique(defined_in).tolist()):
        chosen = defined_in == label
        coordinates[chosen] = systems[label].to_global(stored[chosen])
    return coordinates


def _without_repeats(found: Labels, labels: Indices, coordinates: Reals) -> Mask | slice:
    firsts = first_ranks(labels)
    if firsts is None:
        return slice(None)
    elsewhere = np.flatnonzero((coordinates != coordinates[firsts]).any(axis=1))
    if len(elsewhere):
        rank = int(elsewhere[0])
        cause = say("node {label} is defined twice, at two places", label=int(labels[rank]))
        raise found.error(rank, cause)
    kept: Mask = firsts == np.arange(len(labels))
    return kept
