"""Envelopes, shell faces and computed fields through every format, each read by another program."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pytest

from resuport import Selection, make_plan, open_study
from support import outside_readers as readers
from support import parts, plain_readers
from support.corpus import corpus_file
from support.models import TENSOR, VECTOR, known, known_field, study_of, zoo_mesh
from support.running import exported


@dataclass
class Case:
    """`keys` has the names that a format changes."""

    suffix: str
    read: object
    options: dict = field(default_factory=dict)
    keys: dict = field(default_factory=dict)


CASTEM_KEYS = {
    "DEPL_ORDRE": "DPLO",
    "DEPL_NORM": "DPLN",
    "SIGM_NOEU_INF": "SGMI",
    "SIGM_NOEU_SUP": "SGMS",
    "SIGM_NOEU_SUP_ORDRE": "GMSO",
    "SIGM_ELNO_INF": "SGMI",
    "SIGM_ELNO_SUP": "SGMS",
    "SIEQ_NOEU_SUP": "SEQS",
}
CASES = {
    "ideas": Case(".unv", plain_readers.by_universal_layout, {"ideas_version": "modern"}),
    "resultat": Case(".resu", plain_readers.by_listing_layout),
    "castem": Case(".sauv", readers.by_sauv_reader, keys=CASTEM_KEYS),
    "med": Case(".med", readers.by_medcoupling),
    "gmsh": Case(".msh", partial(readers.by_gmsh, affine=False)),
    "vtk": Case(".pvd", readers.by_pyvista),
    "ensight": Case(".case", readers.by_pyvista),
    "csv": Case(".csv", readers.by_csv),
}
each_format = pytest.mark.parametrize("format", CASES)


def shell():
    """Two squares. Sub-point k of the stress is `known` plus k, and the last step has order 5."""
    mesh = zoo_mesh(["QUAD4"])
    return study_of(
        mesh,
        known_field(mesh, "DEPL", "nodes", VECTOR),
        known_field(mesh, "SIGM_ELNO", "cell_nodes", TENSOR, sub_points=3),
    )


def read_back(study, selection, format, folder):
    case = CASES[format]
    return case.read(exported(study, folder / f"out{case.suffix}", selection, **case.options))


def values_of(seen, name, format):
    """The points and values of a field's last step. If it is split, those of its first part."""
    key = CASES[format].keys.get(name, name)
    if format == "castem":
        return seen.values[max(each for each in seen.values if each.startswith(key))]
    first = next(each for each in seen.values if each == key or each.startswith(f"{key}_"))
    return seen.values.get(key, seen.values[first])


def check_known(seen, name, format, width, added=0):
    points, values = values_of(seen, name, format)
    assert len(points) in (2, 8)
    assert values[:, :width] == pytest.approx(known(points, width, 0.5) + added, rel=1e-5)


def kinds_of_loss(study, selection, format):
    plan = make_plan(study, selection, format=format, options=CASES[format].options)
    return {notice.kind for notice in plan.notices if notice.loss}


@each_format
def test_an_envelope_arrives_with_its_order_numbers(format, tmp_path):
    selection = Selection(
        fields=["DEPL", "SIGM_NOEU"], compute="SIGM_NOEU", sub_point="faces", envelope="max"
    )
    seen = read_back(shell(), selection, format, tmp_path)
    for name, added in {"DEPL": 0, "SIGM_NOEU_SUP": 2}.items():
        # The known values grow with time, so a negative one is largest at the first step.
        points, values = values_of(seen, name, format)
        largest = np.maximum(known(points, 3, 0.1), known(points, 3, 0.5)) + added
        assert values[:, :3] == pytest.approx(largest, rel=1e-5)
        points, orders = values_of(seen, f"{name}_ORDRE", format)
        grows = known(points, 1, 0)[:, 0] > 0
        assert orders[:, 0].tolist() == np.where(grows, 5, 1).tolist()


@each_format
def test_both_faces_of_a_shell_arrive(format, tmp_path):
    seen = read_back(shell(), Selection(fields="SIGM_ELNO", sub_point="faces"), format, tmp_path)
    check_known(seen, "SIGM_ELNO_INF", format, 6)
    check_known(seen, "SIGM_ELNO_SUP", format, 6, added=2)


@each_format
def test_computed_fields_arrive(format, tmp_path):
    names = ["DEPL_NORM", "SIEQ_NOEU"]
    selection = Selection(fields=names, compute=names, sub_point="faces")
    seen = read_back(shell(), selection, format, tmp_path)
    points, norms = values_of(seen, "DEPL_NORM", format)
    assert norms[:, 0] == pytest.approx(np.linalg.norm(known(points, 3, 0.5), axis=1), rel=1e-5)
    points, equivalents = values_of(seen, "SIEQ_NOEU_SUP", format)
    # The known terms differ by 1,500 from one to the next.
    shears = known(points, 6, 0.5)[:, 3:] + 2
    von_mises = np.sqrt(3 * 1500**2 + 3 * (shears**2).sum(axis=1))
    assert equivalents[:, 0] == pytest.approx(von_mises, rel=1e-5)


@each_format
def test_making_fields_brings_no_loss_of_its_own(format):
    study = parts.loaded(parts.plate())
    made = Selection(compute=["*_NOEU", "DEPL_NORM"], sub_point="faces", envelope="absmax")
    assert kinds_of_loss(study, made, format) <= kinds_of_loss(
        study, Selection(sub_point=1), format
    )


@pytest.mark.parametrize("format", ["castem", "med", "gmsh", "vtk", "ensight", "csv"])
def test_a_real_mixed_model_has_one_envelope_of_von_mises_in_every_format(format, tmp_path):
    selection = Selection(
        fields=["SIEQ_NOEU", "SIEF_ELGA"], compute="SIEQ_NOEU", sub_point="faces", envelope="max"
    )
    with open_study(corpus_file("med/box_shell_beam.rmed")) as study:
        plan = make_plan(study, selection, format="resultat")
        top = next(each for each in plan.fields if each.name == "SIEQ_NOEU_SUP")
        expected = top.dense(top.steps[0], plan.mesh.node_count)[:, 0]
        seen = read_back(study, selection, format, tmp_path)
    points, values = values_of(seen, "SIEQ_NOEU_SUP", format)
    # Several nodes of this model lie at one place, and EnSight repeats a node in each of its parts.
    valued = ~np.isnan(expected)
    truth = np.column_stack([plan.mesh.coordinates, expected])[valued]
    found = np.column_stack([points, values[:, 0]])
    matches = np.isclose(found[:, None], truth, rtol=1e-5, atol=1e-6).all(axis=2)
    assert valued.sum() > 30
    assert matches.any(axis=0).all()
    assert matches.any(axis=1).all()


def test_a_shortened_name_still_tells_the_face_and_the_order_numbers(tmp_path):
    selection = Selection(
        fields="SIEQ_NOEU", compute="SIEQ_NOEU", sub_point="faces", envelope="max"
    )
    seen = read_back(shell(), selection, "ensight", tmp_path)
    names = {name for name in seen.values if name.endswith("_TRESCA")}
    assert names == {f"SIEQ_{stem}_TRESCA" for stem in ("NOEU_I", "NOEU_S", "NOE_IO", "NOE_SO")}
