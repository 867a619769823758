"""The attributes, localisations and size of a written MED file."""

from dataclasses import replace

import h5py
import numpy as np
import pytest

from resuport import SourceError, Step, estimate_size, make_plan, open_study
from resuport.model import field as field_module
from support.models import VECTOR, bar_mesh, known, known_field, study_of
from support.running import exported
from support.universal import ints, reals

STEP = Step(1, time=0.0)


def bar_study(name="X", components="A", location="nodes", **attributes):
    mesh = bar_mesh(2)
    return study_of(mesh, known_field(mesh, name, location, components, (STEP,), **attributes))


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


def universal(tmp_path, *parts):
    path = tmp_path / "source.unv"
    path.write_text("".join(parts))
    return open_study(path)


def test_a_value_beyond_the_named_components_is_refused_even_at_one_node(tmp_path):
    text = exported(bar_study("X", "AB"), tmp_path / "out.unv").read_text()
    last_node = ints(12)
    start, _, end = text.rpartition(last_node)
    damaged = start + last_node + end.replace(reals(0), reals(7), 1)
    study = universal(tmp_path, damaged)
    with pytest.raises(SourceError, match="more values than the components named"):
        exported(study, tmp_path / "again.csv")
