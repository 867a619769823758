"""Only the values that are needed are read or decompressed."""

import numpy as np
import pytest

from resuport import Region, Restriction, Selection, estimate_size, make_plan, open_study
from resuport.formats.med.hdf5.datasets import StoredArray
from support.med.files import put, write_block
from support.med.history import UNSEEN, VALUES, spy
from support.models import known


def test_planning_reads_no_value(block, monkeypatch):
    reads = spy(monkeypatch, StoredArray, "read_into")

    def names():
        return {array.keys[-1].rpartition(b"/")[2] for array, *_ in reads}

    with open_study(block) as study:
        plan = make_plan(study, Selection(restriction=Restriction(cell_groups="LOWER")))
        assert estimate_size(plan) > 0
        assert b"COO" in names()
        assert b"CO" not in names()
        plan.fields[0].patches(plan.fields[0].steps[0])[0].values()
        assert b"CO" in names()


def test_two_nodes_far_apart_are_read_without_those_between(tmp_path, monkeypatch):
    path = write_block(tmp_path / "big.med", edge=21, times=(0.1,))
    with open_study(path) as study:
        chosen = Selection(fields="DEPL", region=Region(nodes=["2", "10000"]))
        (field,) = make_plan(study, chosen).fields
        reads = spy(monkeypatch, StoredArray, "read_into")
        values = field.patches(field.steps[0])[0].values()[:, 0, 0]
        assert sum(target.size for _, target, *_ in reads) == 6
        assert np.array_equal(values, known(study.meshes[0].mesh.coordinates[[1, 9999]], 3, 0.1))


@pytest.mark.parametrize("budget", [0, 1 << 20])
def test_a_compressed_array_is_decompressed_once(changed_history, monkeypatch, budget):
    def edit(stored):
        put(stored, VALUES, stored[VALUES][...], chunks=(81,), compression="gzip")

    monkeypatch.setattr("resuport.formats.med.hdf5.block_cache._BUDGET_BYTES", budget)
    with open_study(changed_history(edit)) as study:
        expected = known(study.meshes[0].mesh.coordinates, 3, UNSEEN / 100)
        field = study.results[0].fields[0]
        (patch,) = field.patches(field.steps[UNSEEN - 1])
        loads = spy(monkeypatch, StoredArray, "_load_block")
        for node in range(27):
            assert np.array_equal(patch.read(slice(node, node + 1))[0, 0, 0], expected[node])
    assert len(loads) == 1
