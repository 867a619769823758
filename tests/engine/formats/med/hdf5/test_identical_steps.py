"""Steps found by the bytes of their headers are read exactly as HDF5 reads them."""

import shutil
import struct

import h5py
import medcoupling as mc
import numpy as np
import pytest

from resuport import SourceError, export, open_study
from resuport.formats.med.hdf5.identical_steps import comparison
from resuport.formats.med.hdf5.identical_steps.checksums import checksums
from resuport.formats.med.reading.fields.step_reader import StepReader
from support.med.files import group, put, write_block
from support.med.history import STEP, UNSEEN, VALUES, copied_by_h5py, spy
from support.models import known
from support.running import exported


@pytest.mark.parametrize(
    "settings",
    [{}, {"libver": "latest"}, {"track_order": True}, {"libver": "v108", "userblock_size": 512}],
)
def test_a_history_reads_the_same_in_every_kind_of_header(history, tmp_path, settings):
    with open_study(copied_by_h5py(history, tmp_path / "copy.med", **settings)) as study:
        coordinates = study.meshes[0].mesh.coordinates
        field = study.results[0].fields[0]
        assert [step.time for step in field.steps] == [order / 100 for order in range(1, 41)]
        for step in field.steps:
            assert np.array_equal(field.dense(step, 27), known(coordinates, 3, step.order / 100))


def test_the_steps_of_our_own_files_are_not_opened_either(history, tmp_path, monkeypatch):
    with open_study(history) as study:
        path = exported(study, tmp_path / "ours.med")
    looks = spy(monkeypatch, StepReader, "_open_step")
    with open_study(path) as study:
        field = study.results[0].fields[0]
        for step in field.steps:
            expected = known(study.meshes[0].mesh.coordinates, 3, step.order / 100)
            assert np.array_equal(field.dense(step, 27), expected)
    assert len(looks) <= 3 * 2


def test_each_of_many_families_has_its_own_groups(tmp_path):
    path = write_block(tmp_path / "block.med", times=())
    stored = mc.MEDFileUMesh(str(path))
    nodes = np.arange(64)
    wanted = {f"NODES_{first}": (nodes >= first) & (nodes < first + 3) for first in range(0, 60, 2)}
    stored.setGroupsAtLevel(1, [group(name, mask) for name, mask in wanted.items()])
    stored.write(str(path), 2)
    with open_study(path) as study:
        groups = study.meshes[0].mesh.node_groups
    for name, mask in wanted.items():
        assert groups[name].tolist() == nodes[mask].tolist()


def test_the_checksum_of_headers_is_the_published_lookup3():
    text = np.frombuffer(b"Four score and seven years ago", np.uint8)
    assert checksums(np.array([text, text])).tolist() == [0x17770551, 0x17770551]


def test_a_corrupted_time_is_not_believed(history, tmp_path):
    with h5py.File(history) as stored:
        header = h5py.h5o.get_info(stored[STEP].id).addr
    raw = bytearray(history.read_bytes())
    at = raw.index(struct.pack("<d", UNSEEN / 100), header)
    raw[at : at + 8] = struct.pack("<d", 0.205)
    path = tmp_path / "corrupted.med"
    path.write_bytes(raw)
    with open_study(path) as study:
        (notice,) = study.notices
    assert "RESU____DEPL cannot be read" in notice.message
    assert "damaged" in notice.message


def test_a_header_with_a_corrupted_address_is_refused(history, tmp_path):
    with h5py.File(history) as stored:
        address = stored[VALUES].id.get_offset()
    raw = history.read_bytes()
    right = address.to_bytes(8, "little") + (81 * 8).to_bytes(8, "little")
    assert raw.count(right) == 1
    path = tmp_path / "corrupted.med"
    path.write_bytes(raw.replace(right, (address - 8).to_bytes(8, "little") + right[8:]))
    with open_study(path) as study, pytest.raises(SourceError, match="damaged"):
        export(study, tmp_path / "out.unv")


def steps_and_values(path):
    """The bytes of every array of a file, by field and step."""
    with open_study(path) as study:
        return {
            (field.name, step): [array.values.tobytes() for array in field.arrays(step)]
            for field in study.results[0].fields
            for step in field.steps
        }


def rewritten(source, target):
    with open_study(source) as study:
        return exported(study, target)


WRITERS = {
    "medcoupling": shutil.copy,
    "resuport": rewritten,
    "h5py-latest": lambda source, target: copied_by_h5py(source, target, libver="latest"),
    "h5py-ordered": lambda source, target: copied_by_h5py(source, target, track_order=True),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_comparing_headers_gives_the_same_as_opening_every_step(
    changed_history, tmp_path, monkeypatch, writer
):
    source = changed_history(lambda stored: put(stored, VALUES, np.arange(81, dtype="f4")))
    path = WRITERS[writer](source, tmp_path / "copy.med")
    opened = spy(monkeypatch, StepReader, "_open_step")
    fast = steps_and_values(path)
    assert len(opened) < len(fast) / 4

    opened.clear()
    monkeypatch.setattr(comparison, "_FEWEST_WORTH_COMPARING", 1000)
    plain = steps_and_values(path)
    assert len(opened) == len(plain) == 3 * 40
    assert fast == plain
