"""Long MED histories: steps are looked into on demand, and no check is lost for that."""

import shutil
import struct

import h5py
import medcoupling as mc
import numpy as np
import pytest

from resuport import (
    Region,
    Restriction,
    Selection,
    SourceError,
    Steps,
    estimate_size,
    export,
    make_plan,
    open_study,
)
from resuport.formats.med.hdf5.datasets import StoredArray
from resuport.formats.med.hdf5.identical_steps.checksums import checksums
from resuport.formats.med.reading.fields.step_reader import StepReader
from resuport.formats.med.reading.step_index import sample_of
from support.med_files import WHOLE, group, put, step_path, write_block, write_history
from support.models import known
from support.running import exported, notices

UNSEEN = 20
STEP = step_path("RESU____DEPL", UNSEEN)
VALUES = f"{STEP}/NOE/{WHOLE}/CO"


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    assert UNSEEN not in sample_of(range(1, 41))
    return write_history(tmp_path_factory.mktemp("history") / "history.med", steps=40)


@pytest.fixture
def changed(history, tmp_path):
    def change(edit):
        path = shutil.copy(history, tmp_path / "changed.med")
        with h5py.File(path, "r+") as stored:
            edit(stored)
        return path

    return change


def spy(monkeypatch, owner, name):
    """The arguments of each call of a method."""
    calls = []
    original = getattr(owner, name)

    def record(*arguments):
        calls.append(arguments)
        return original(*arguments)

    monkeypatch.setattr(owner, name, record)
    return calls


def test_every_step_has_its_own_time_and_values_on_one_array_of_entities(history):
    with open_study(history) as study:
        mesh = study.meshes[0].mesh
        (result,) = study.results
        assert [step.time for step in result.steps] == [order / 100 for order in range(1, 41)]
        corners = mesh.coordinates[mesh.blocks[0].connectivity]
        places = {"DEPL": mesh.coordinates[:, None], "SIGM_ELNO": corners}
        for field in result.fields[::2]:
            assert len(field.layouts()) == 1
            for step in field.steps:
                expected = known(places[field.name], len(field.components), step.time)
                assert np.array_equal(field.patches(step)[0].values()[:, :, 0], expected)


def test_opening_looks_into_a_few_steps_and_a_layout_is_worked_out_once(tmp_path, monkeypatch):
    path = write_history(tmp_path / "long.med", steps=100)
    looks = spy(monkeypatch, StepReader, "_look_inside")
    workings = spy(monkeypatch, StepReader, "_work_out")
    with open_study(path) as study:
        at_opening = len(looks)
        assert at_opening <= 3 * 8
        export(study, tmp_path / "all.unv")
    assert len(looks) == at_opening
    assert len(workings) == 3


def copied_by_h5py(source, target, **settings):
    """The same content, in the kind of headers that the settings of h5py.File give."""

    def copy(old, new):
        new.attrs.update(old.attrs)
        for name, member in old.items():
            if isinstance(member, h5py.Group):
                copy(member, new.create_group(name, track_order=settings.get("track_order")))
            else:
                old.copy(member, new)

    with h5py.File(source) as old, h5py.File(target, "w", **settings) as new:
        copy(old, new)
    return target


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
    looks = spy(monkeypatch, StepReader, "_look_inside")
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
def test_a_compressed_array_is_decompressed_once(changed, monkeypatch, budget):
    def edit(stored):
        put(stored, VALUES, stored[VALUES][...], chunks=(81,), compression="gzip")

    monkeypatch.setattr("resuport.formats.med.hdf5.block_cache._BUDGET_BYTES", budget)
    with open_study(changed(edit)) as study:
        expected = known(study.meshes[0].mesh.coordinates, 3, UNSEEN / 100)
        field = study.results[0].fields[0]
        (patch,) = field.patches(field.steps[UNSEEN - 1])
        loads = spy(monkeypatch, StoredArray, "_load_block")
        for node in range(27):
            assert np.array_equal(patch.read(slice(node, node + 1))[0, 0, 0], expected[node])
    assert len(loads) == 1


def link_away(stored, path):
    del stored[path]
    stored[path] = h5py.ExternalLink("other.med", "/")


DAMAGES = {
    "has 5 values where 27 entities": lambda stored: put(stored, VALUES, np.zeros(5)),
    "a flat array is expected": lambda stored: put(stored, VALUES, np.zeros((27, 3))),
    "where numbers are expected": lambda stored: put(stored, VALUES, np.zeros(81, "S8")),
    "does not hold them": lambda stored: put(stored, VALUES, shape=(81,), dtype=float),
    "stored in another file": lambda stored: put(
        stored, VALUES, shape=(81,), dtype=float, external=[("other.bin", 0, 648)]
    ),
    "CO is a link to another file": lambda stored: link_away(stored, VALUES),
    "NOE is a link to another file": lambda stored: link_away(stored, f"{STEP}/NOE"),
    "CO is missing": lambda stored: stored.pop(VALUES),
    "27 entities need 162": lambda stored: stored[VALUES].parent.attrs.modify("NGA", 2),
    "profile P is not in the file": lambda stored: stored[f"{STEP}/NOE"].move(WHOLE, "P"),
}


@pytest.mark.parametrize("cause", DAMAGES)
def test_a_damaged_step_is_refused_when_it_is_chosen_and_only_then(changed, cause, tmp_path):
    with open_study(changed(DAMAGES[cause])) as study:
        with pytest.raises(SourceError, match=f"{STEP}.*{cause}"):
            export(study, tmp_path / "all.unv")
        assert not (tmp_path / "all.unv").exists()
        export(study, tmp_path / "last.unv", Selection(steps=Steps("order", ["last"])))


@pytest.mark.parametrize("dtype", ["f4", ">f8", "i8"])
def test_a_step_of_another_number_type_is_read_as_it_is_stored(changed, dtype):
    with open_study(
        changed(lambda stored: put(stored, VALUES, np.arange(81, dtype=dtype)))
    ) as study:
        field = study.results[0].fields[0]
        assert field.dense(field.steps[UNSEEN - 1], 27)[4].tolist() == [4, 31, 58]


def test_profiles_of_some_steps_are_followed_and_equal_ones_share_their_entities(changed):
    def edit(stored):
        for order, name in {UNSEEN: "P", UNSEEN + 1: "Q"}.items():
            nodes = f"{step_path('RESU____DEPL', order)}/NOE"
            stored[nodes].move(WHOLE, name)
            put(stored, f"{nodes}/{name}/CO", np.arange(6.0) + order)
            stored[f"PROFILS/{name}/PFL"] = [9, 2]

    with open_study(changed(edit)) as study:
        field = study.results[0].fields[0]
        assert [len(patch) for patch in field.layouts()] == [27, 2]
        table = field.dense(field.steps[UNSEEN], 27)
    assert table[[8, 1]].tolist() == [[21, 23, 25], [22, 24, 26]]


def test_values_that_one_step_has_on_cells_of_no_known_type_are_a_notice(changed):
    def edit(stored):
        stored[f"{STEP}/MAI.POE/{WHOLE}/CO"] = np.zeros(24)

    with open_study(changed(edit)) as study:
        assert notices(study)["unreadable-field"] == 1


@pytest.mark.parametrize("settings", [{}, {"libver": "latest"}])
@pytest.mark.parametrize("orders", [[UNSEEN], [UNSEEN, UNSEEN + 1]])
def test_values_that_a_few_steps_have_on_other_entities_are_read(
    changed, tmp_path, settings, orders
):
    def edit(stored):
        for order in orders:
            stored[f"{step_path('RESU____DEPL', order)}/MAI.HE8/{WHOLE}/CO"] = np.arange(24.0)

    with open_study(copied_by_h5py(changed(edit), tmp_path / "copy.med", **settings)) as study:
        fields = {field.name: field for field in study.results[0].fields}
        on_cells = fields["DEPL_ELEM"]
        assert [step.order for step in on_cells.steps] == orders
        assert on_cells.dense(on_cells.steps[0], 8)[1].tolist() == [1, 9, 17]
        assert len(fields["DEPL_NOEU"].steps) == 40


def test_values_that_opening_did_not_see_are_a_notice_of_the_plans_that_hold_them(changed):
    def edit(stored):
        stored[STEP].create_group("NOE.HE8")
        stored[f"{step_path('RESU____DEPL', UNSEEN + 1)}/NOE.HE8/{WHOLE}/CO"] = np.zeros(192)
        stored[f"{step_path('RESU____DEPL', UNSEEN + 1)}/NOE.HE8/{WHOLE}"].attrs["NGA"] = 8

    with open_study(changed(edit)) as study:
        assert notices(study)["unreadable-field"] == 1
        assert "unreadable-field" not in notices(study, Selection(steps=Steps("order", ["last"])))


@pytest.mark.parametrize("localisation", ["TWO", ""])
def test_gauss_points_that_one_step_of_a_cell_field_has_are_read(changed, localisation):
    def edit(stored):
        cells = stored[f"{step_path('RESU____ENEL_ELEM', UNSEEN)}/MAI.HE8"]
        size = cells[f"{WHOLE}/CO"].size
        put(stored, f"{cells.name}/{WHOLE}/CO", np.arange(2.0 * size))
        cells.attrs["GAU"] = cells[WHOLE].attrs["GAU"] = np.bytes_(localisation)
        cells[WHOLE].attrs.modify("NGA", 2)

    with open_study(changed(edit)) as study:
        field = study.results[0].fields[1]
        (patch,) = field.patches(field.steps[UNSEEN - 1])
        assert field.location == "gauss_points"
        assert patch.values()[1, :, 0, 0].tolist() == [2, 3]


def test_a_field_that_moves_between_locations_gives_one_field_for_each(changed):
    def edit(stored):
        for order in range(UNSEEN, 41):
            step = stored[step_path("RESU____DEPL", order)]
            del step["NOE"]
            step[f"MAI.HE8/{WHOLE}/CO"] = np.zeros(24)

    with open_study(changed(edit)) as study:
        counts = {field.name: len(field.steps) for field in study.results[0].fields}
    assert (counts["DEPL_NOEU"], counts["DEPL_ELEM"]) == (19, 21)


def test_a_localisation_that_changes_at_one_step_is_seen(changed):
    def edit(stored):
        for order in range(1, 41):
            holder = stored[f"{step_path('RESU____ENEL_ELEM', order)}/MAI.HE8/{WHOLE}"]
            holder.attrs["GAU"] = np.bytes_("B" if order == UNSEEN else "A")
        for name, weight in {"A": 8.0, "B": 1.0}.items():
            stored[f"GAUSS/{name}/COO"] = np.zeros(24)
            stored[f"GAUSS/{name}/GAU"] = np.zeros(3)
            stored[f"GAUSS/{name}/VAL"] = [weight]

    with open_study(changed(edit)) as study:
        layouts = study.results[0].fields[1].layouts()
    assert [patch.rule.weights.tolist() for patch in layouts] == [[8.0], [1.0]]


@pytest.mark.parametrize("rename", [False, True])
def test_steps_whose_names_do_not_spell_their_numbers_are_known_by_their_attributes(
    changed, rename
):
    def edit(stored):
        for field in stored["CHA"].values():
            for name in list(field):
                field[name].attrs.modify("NDT", 100 - field[name].attrs["NDT"])
                if rename:
                    field.move(name, name.lstrip("0"))

    with open_study(changed(edit)) as study:
        first = study.results[0].steps[0]
    assert (first.order, first.time) == (60, 0.4)
