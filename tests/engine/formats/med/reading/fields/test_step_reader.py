"""Long MED histories: steps are opened on demand, and every check is still made."""

import h5py
import numpy as np
import pytest

from resuport import Selection, SourceError, Steps, export, open_study
from resuport.formats.med.reading.fields.step_reader import StepReader
from support.med.files import WHOLE, put, step_path, write_history
from support.med.history import STEP, UNSEEN, VALUES, copied_by_h5py, spy
from support.models import known
from support.running import notices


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
    looks = spy(monkeypatch, StepReader, "_open_step")
    workings = spy(monkeypatch, StepReader, "_read_layout")
    with open_study(path) as study:
        at_opening = len(looks)
        assert at_opening <= 3 * 8
        export(study, tmp_path / "all.unv")
    assert len(looks) == at_opening
    assert len(workings) == 3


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
def test_a_damaged_step_is_refused_when_it_is_chosen_and_only_then(
    changed_history, cause, tmp_path
):
    with open_study(changed_history(DAMAGES[cause])) as study:
        with pytest.raises(SourceError, match=f"{STEP}.*{cause}"):
            export(study, tmp_path / "all.unv")
        assert not (tmp_path / "all.unv").exists()
        export(study, tmp_path / "last.unv", Selection(steps=Steps("order", ["last"])))


@pytest.mark.parametrize("dtype", ["f4", ">f8", "i8"])
def test_a_step_of_another_number_type_is_read_as_it_is_stored(changed_history, dtype):
    with open_study(
        changed_history(lambda stored: put(stored, VALUES, np.arange(81, dtype=dtype)))
    ) as study:
        field = study.results[0].fields[0]
        assert field.dense(field.steps[UNSEEN - 1], 27)[4].tolist() == [4, 31, 58]


def test_profiles_of_some_steps_are_followed_and_equal_ones_share_their_entities(changed_history):
    def edit(stored):
        for order, name in {UNSEEN: "P", UNSEEN + 1: "Q"}.items():
            nodes = f"{step_path('RESU____DEPL', order)}/NOE"
            stored[nodes].move(WHOLE, name)
            put(stored, f"{nodes}/{name}/CO", np.arange(6.0) + order)
            stored[f"PROFILS/{name}/PFL"] = [9, 2]

    with open_study(changed_history(edit)) as study:
        field = study.results[0].fields[0]
        assert [len(patch) for patch in field.layouts()] == [27, 2]
        table = field.dense(field.steps[UNSEEN], 27)
    assert table[[8, 1]].tolist() == [[21, 23, 25], [22, 24, 26]]


def test_values_that_one_step_has_on_cells_of_no_known_type_are_a_notice(changed_history):
    def edit(stored):
        stored[f"{STEP}/MAI.POE/{WHOLE}/CO"] = np.zeros(24)

    with open_study(changed_history(edit)) as study:
        assert notices(study)["unreadable-field"] == 1


@pytest.mark.parametrize("settings", [{}, {"libver": "latest"}])
@pytest.mark.parametrize("orders", [[UNSEEN], [UNSEEN, UNSEEN + 1]])
def test_values_that_a_few_steps_have_on_other_entities_are_read(
    changed_history, tmp_path, settings, orders
):
    def edit(stored):
        for order in orders:
            stored[f"{step_path('RESU____DEPL', order)}/MAI.HE8/{WHOLE}/CO"] = np.arange(24.0)

    with open_study(
        copied_by_h5py(changed_history(edit), tmp_path / "copy.med", **settings)
    ) as study:
        fields = {field.name: field for field in study.results[0].fields}
        on_cells = fields["DEPL_ELEM"]
        assert [step.order for step in on_cells.steps] == orders
        assert on_cells.dense(on_cells.steps[0], 8)[1].tolist() == [1, 9, 17]
        assert len(fields["DEPL_NOEU"].steps) == 40


def test_values_that_opening_did_not_see_are_a_notice_of_the_plans_that_hold_them(changed_history):
    def edit(stored):
        stored[STEP].create_group("NOE.HE8")
        stored[f"{step_path('RESU____DEPL', UNSEEN + 1)}/NOE.HE8/{WHOLE}/CO"] = np.zeros(192)
        stored[f"{step_path('RESU____DEPL', UNSEEN + 1)}/NOE.HE8/{WHOLE}"].attrs["NGA"] = 8

    with open_study(changed_history(edit)) as study:
        assert notices(study)["unreadable-field"] == 1
        assert "unreadable-field" not in notices(study, Selection(steps=Steps("order", ["last"])))


@pytest.mark.parametrize("localisation", ["TWO", ""])
def test_gauss_points_that_one_step_of_a_cell_field_has_are_read(changed_history, localisation):
    def edit(stored):
        cells = stored[f"{step_path('RESU____ENEL_ELEM', UNSEEN)}/MAI.HE8"]
        size = cells[f"{WHOLE}/CO"].size
        put(stored, f"{cells.name}/{WHOLE}/CO", np.arange(2.0 * size))
        cells.attrs["GAU"] = cells[WHOLE].attrs["GAU"] = np.bytes_(localisation)
        cells[WHOLE].attrs.modify("NGA", 2)

    with open_study(changed_history(edit)) as study:
        field = study.results[0].fields[1]
        (patch,) = field.patches(field.steps[UNSEEN - 1])
        assert field.location == "gauss_points"
        assert patch.values()[1, :, 0, 0].tolist() == [2, 3]


def test_a_field_that_moves_between_locations_gives_one_field_for_each(changed_history):
    def edit(stored):
        for order in range(UNSEEN, 41):
            step = stored[step_path("RESU____DEPL", order)]
            del step["NOE"]
            step[f"MAI.HE8/{WHOLE}/CO"] = np.zeros(24)

    with open_study(changed_history(edit)) as study:
        counts = {field.name: len(field.steps) for field in study.results[0].fields}
    assert (counts["DEPL_NOEU"], counts["DEPL_ELEM"]) == (19, 21)


def test_a_localisation_that_changes_at_one_step_is_seen(changed_history):
    def edit(stored):
        for order in range(1, 41):
            holder = stored[f"{step_path('RESU____ENEL_ELEM', order)}/MAI.HE8/{WHOLE}"]
            holder.attrs["GAU"] = np.bytes_("B" if order == UNSEEN else "A")
        for name, weight in {"A": 8.0, "B": 1.0}.items():
            stored[f"GAUSS/{name}/COO"] = np.zeros(24)
            stored[f"GAUSS/{name}/GAU"] = np.zeros(3)
            stored[f"GAUSS/{name}/VAL"] = [weight]

    with open_study(changed_history(edit)) as study:
        layouts = study.results[0].fields[1].layouts()
    assert [patch.rule.weights.tolist() for patch in layouts] == [[8.0], [1.0]]


@pytest.mark.parametrize("rename", [False, True])
def test_steps_whose_names_do_not_spell_their_numbers_are_known_by_their_attributes(
    changed_history, rename
):
    def edit(stored):
        for field in stored["CHA"].values():
            for name in list(field):
                field[name].attrs.modify("NDT", 100 - field[name].attrs["NDT"])
                if rename:
                    field.move(name, name.lstrip("0"))

    with open_study(changed_history(edit)) as study:
        first = study.results[0].steps[0]
    assert (first.order, first.time) == (60, 0.4)
