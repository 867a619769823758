"""The edges of reading and writing values: rare records, fixed attributes and long names."""

import csv
import re
from dataclasses import replace

import h5py
import numpy as np
import pytest
import pyuff
import pyvista

from resuport import Region, Selection, SourceError, Step, estimate_size, make_plan, open_study
from resuport.model import field as field_module
from resuport.records import Column, Integer, Text, unpadded
from resuport.records.parsing import short_integers
from resuport.records.scanning import Numbers, ScanError
from support.med_files import WHOLE, put, step_path, write_block, write_plate
from support.models import TENSOR, VECTOR, bar_mesh, known, known_field, study_of, zoo_mesh
from support.running import exported
from support.universal import CORNERS, cell, dataset, ints, nodes, reals

STEP = Step(1, time=0.0)


def bar_study(name="X", components="A", location="nodes", **attributes):
    mesh = bar_mesh(2)
    return study_of(mesh, known_field(mesh, name, location, components, (STEP,), **attributes))


def test_a_name_longer_than_its_usual_columns_widens_them():
    assert Text.holding(np.array([b"N1", b"A_LONGER_NAME"]), 8).width == 13


def test_the_size_of_squeezed_records_is_estimated_from_all_over_them():
    records = unpadded([Column(np.arange(20_000), Integer(10)), b"\n"], b" ")
    size = sum(len(f"{number}\n") for number in range(20_000))
    assert records.size() == pytest.approx(size, rel=0.02)


def test_only_digits_make_a_short_integer():
    text = np.frombuffer(b"012345677777777:", np.uint8)
    numbers, valid = short_integers(text, np.array([8, 16]), 8)
    assert (numbers[0], valid.tolist()) == (1234567, [True, False])


def test_the_number_that_is_not_whole_is_the_one_reported():
    with pytest.raises(ScanError, match=r"not 2\.5"):
        Numbers.of(b"1\n2.5\n3\n").integers(np.arange(3))


def test_scrambling_is_found_under_tension_as_well_as_bending(tmp_path):
    values = np.zeros((16, 3, 6))
    values[..., 0] = 500 + np.arange(16)[:, None] + np.array([-100, 0, 100])
    path = write_plate(tmp_path / "shell.med", {"RESU____SIGM_ELNO": [values.reshape(12, 4, 6)]})
    with open_study(path) as study:
        (field,) = study.results[0].fields
        assert field.patches(field.steps[0])[0].scrambled


def test_a_med_mesh_has_the_fixed_attributes_that_medcoupling_writes(block, tmp_path):
    def attributes(path):
        with h5py.File(path) as stored:
            mesh = stored["ENS_MAA/BLOCK"]
            (step,) = mesh.values()
            found = {name: mesh.attrs[name] for name in ("DIM", "ESP", "TYP", "REP", "NXT", "NXI")}
            return found | dict(step["NOE/COO"].attrs)

    with open_study(block) as study:
        assert attributes(exported(study, tmp_path / "out.med")) == attributes(block)


def test_a_med_localisation_counts_its_points_with_their_sub_points(tmp_path):
    study = bar_study(location="gauss_points", sub_points=3)
    with h5py.File(exported(study, tmp_path / "out.med")) as stored:
        (localisation,) = stored["GAUSS"].values()
        assert localisation.attrs["NBR"] == len(localisation["VAL"]) == 6


def test_the_size_of_a_small_med_file_is_known_to_the_byte(tmp_path):
    study = bar_study()
    size = exported(study, tmp_path / "out.med").stat().st_size
    assert estimate_size(make_plan(study, format="med")) == size


def test_nodes_with_different_components_reach_med_in_small_chunks(tmp_path, monkeypatch):
    monkeypatch.setattr(field_module, "VALUES_PER_READ", 6)
    study = bar_study("DEPL", VECTOR)
    mesh = study.meshes[0].mesh
    (field,) = study.results[0].fields
    (patch,) = field.patches(STEP)
    far = replace(patch.take(np.arange(6, 12)), absent=frozenset([2]))
    study = study_of(mesh, replace(field, patches=lambda _: (patch.take(np.arange(6)), far)))
    with open_study(exported(study, tmp_path / "out.med")) as back:
        (field,) = back.results[0].fields
        assert np.array_equal(field.dense(field.steps[0], 12)[:, :2], known(mesh.coordinates, 2, 0))


def test_a_med_mesh_that_gives_one_dimension_has_it_for_its_space_too(tmp_path):
    path = write_block(tmp_path / "block.med", edge=1, times=())
    with h5py.File(path, "r+") as stored:
        del stored["ENS_MAA/BLOCK"].attrs["ESP"]
    with open_study(path) as study:
        assert study.meshes[0].mesh.coordinates[-1].tolist() == [1, 1, 1]


def test_two_values_in_a_cell_are_gauss_points_even_with_no_localisation(tmp_path):
    path = write_block(tmp_path / "block.med", edge=1, times=(0.0,))
    with h5py.File(path, "r+") as stored:
        holder = stored[f"{step_path('RESU____ENEL_ELEM', 1)}/MAI.HE8/{WHOLE}"]
        holder.attrs.modify("NGA", 2)
        put(holder, "CO", [3.0, 5.0])
    with open_study(path) as study:
        (field,) = make_plan(study, Selection(fields="ENEL_ELEM"), format="vtk").fields
        assert field.dense(field.steps[0], 1).tolist() == [[4]]


def universal(tmp_path, *parts):
    path = tmp_path / "source.unv"
    path.write_text("".join(parts))
    return open_study(path)


def test_a_cell_that_shares_a_label_gets_one_that_no_other_has(tmp_path):
    cells = dataset(2412, cell(1, 91, 1, 2, 3), cell(2, 91, 2, 3, 1), cell(1, 91, 3, 2, 1))
    assert universal(tmp_path, CORNERS, cells).meshes[0].mesh.cell_labels.tolist() == [1, 2, 3]


def test_one_node_given_twice_is_kept_once_with_all_the_others(tmp_path):
    study = universal(tmp_path, CORNERS, nodes({2: (1, 0, 0)}))
    assert study.meshes[0].mesh.node_labels.tolist() == [1, 2, 3]


def test_one_cell_with_an_unknown_node_is_refused_among_sound_ones(tmp_path):
    cells = dataset(2412, cell(1, 91, 1, 2, 3), cell(2, 91, 1, 2, 9))
    with pytest.raises(SourceError, match="node 9, which is never defined"):
        make_plan(universal(tmp_path, CORNERS, cells))


def test_a_value_beyond_the_named_components_is_refused_even_at_one_node(tmp_path):
    text = exported(bar_study("X", "AB"), tmp_path / "out.unv").read_text()
    last_node = ints(12)
    start, _, end = text.rpartition(last_node)
    damaged = start + last_node + end.replace(reals(0), reals(7), 1)
    study = universal(tmp_path, damaged)
    with pytest.raises(SourceError, match="more values than the components named"):
        exported(study, tmp_path / "again.csv")


def test_a_curve_has_no_reference_no_denominator_and_no_third_axis(tmp_path):
    selection = Selection(region=Region(nodes=[1]))
    path = exported(bar_study("DEPL", ["DX"]), tmp_path / "out.uff", selection, ideas_results="58")
    (curve,) = [each for each in pyuff.UFF(str(path)).read_sets() if each["type"] == 58]
    keys = ("ref_node", "ref_dir", "orddenom_spec_data_type", "z_axis_spec_data_type")
    assert [curve[key] for key in keys] == [0, 0, 0, 0]


def test_under_a_bound_each_row_of_a_listing_keeps_its_own_components(tmp_path):
    study = bar_study("DEPL", VECTOR)
    text = exported(study, tmp_path / "out.resu", lower=1050.0, upper=2050.0).read_text()
    listed = [float(word) for word in re.findall(r"\d\.\d{14}E[-+]\d\d", text)]
    values = known(study.meshes[0].mesh.coordinates, 3, 0).ravel()
    assert listed[-12:] == values[(values >= 1050) & (values <= 2050)].tolist()


def test_a_listings_complex_extreme_has_both_its_parts(tmp_path):
    text = exported(bar_study(factor=1 + 2j), tmp_path / "out.resu", max=True).read_text()
    (line,) = [line for line in text.splitlines() if "MAXIMALE" in line]
    assert [float(word) for word in re.findall(r"\d\.\d+E[-+]\d\d", line)] == [119, 238]


def test_a_table_gives_the_chosen_sub_point_for_the_layered_field_only(tmp_path):
    mesh = zoo_mesh(["QUAD4"])
    layered = known_field(mesh, "LAYERED", "gauss_points", "A", (STEP,), sub_points=3)
    plain = known_field(mesh, "PLAIN", "gauss_points", "A", (STEP,))
    exported(study_of(mesh, layered, plain), tmp_path / "out.csv", Selection(sub_point=3))

    def sub_points(name):
        (path,) = tmp_path.glob(f"*{name}*")
        return {row.get("sub_point") for row in csv.DictReader(path.read_text().splitlines())}

    assert sub_points("LAYERED") == {"3"}
    assert "3" not in sub_points("PLAIN")


def test_the_spare_integers_of_a_cast3m_zone_are_zeros(tmp_path):
    study = bar_study("SIGM_ELNO", TENSOR, "cell_nodes")
    text = exported(study, tmp_path / "out.sauv").read_text()
    lines = text.partition("PILE NUMERO  39")[2].splitlines()
    (zone,) = [line.split() for line in lines if re.match(r" +-\d+ +0 +6", line)]
    assert zone[3:] == ["0"] * 6


@pytest.mark.parametrize(
    ("other", "expected"), [("X", {"RESU_X", "OTHER_X"}), ("Y", {"X", "Y"})], ids=["same", "other"]
)
def test_a_viewers_variable_takes_its_results_name_only_beside_a_namesake(
    tmp_path, other, expected
):
    study = bar_study()
    second = replace(bar_study(other).results[0], name="OTHER")
    study = replace(study, results=(*study.results, second))
    assert expected <= set(pyvista.read(exported(study, tmp_path / "out.vtu")).point_data)


def test_an_ensight_name_of_the_greatest_length_is_not_cut(tmp_path):
    name = "NINETEEN_LETTERS_OK"
    mesh = bar_mesh(1)
    fields = [known_field(mesh, each, "nodes", "A", (STEP,)) for each in (name + "_TOO", name)]
    text = exported(study_of(mesh, *fields), tmp_path / "out.case").read_text()
    assert [line.split()[-2] for line in text.splitlines() if "per node" in line][1] == name
