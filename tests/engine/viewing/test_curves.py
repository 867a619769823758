from dataclasses import replace

import numpy as np
import pytest
import pyvista

from resuport import Region, Restriction, Selection, SelectionError, Step, export, open_study
from resuport.frontend import (
    CurveRequest,
    Curves,
    computable,
    few_valued_places,
    step_axis,
)
from resuport.model.field import patch_of
from resuport.planning.resolve.resolution import resolve
from resuport.viewing import curves as curves_module
from support.models import (
    TENSOR,
    VECTOR,
    bar_mesh,
    known,
    known_field,
    study_of,
    zoo_mesh,
)


def test_times_that_go_back_are_no_axis():
    mesh = bar_mesh(1)
    steps = [Step(1, time=1.0), Step(2, time=2.0), Step(3, time=1.5)]
    (result,) = study_of(mesh, known_field(mesh, "X", "nodes", "A", steps)).results
    assert step_axis(result).variable == "order"


def traced(study, name, selection=None, **request):
    (resolved,) = resolve(study, [selection or Selection()])
    result = resolved.catalogue.results[0]
    fields = [*result.fields, *computable(result, resolved.entry.mesh)]
    field = next(each for each in fields if each.name == name)
    curves = Curves(CurveRequest(resolved, result, field, **request))
    while not curves.is_complete:
        curves.read_next()
    return curves


def written_at_nodes(study, selection, folder, name):
    """(steps, nodes) of one array, as pyvista.reads it from a series of VTK files."""
    report = export(study, folder / "out.pvd", selection)
    files = sorted(path for path in report.files if path.suffix == ".vtu")
    return np.array([pyvista.read(path).point_data[name].ravel() for path in files])


@pytest.mark.parametrize("region", [None, Region(cell_groups="WEB")])
def test_computed_von_mises_is_that_of_the_written_files(sample, tmp_path, region):
    selection = Selection(
        result="BENDING", compute="SIEQ_NOEU", fields="SIEQ_NOEU", components="VMIS", region=region
    )
    with open_study(sample) as study:
        written = written_at_nodes(study, selection, tmp_path, "SIEQ_NOEU_VMIS")
        nodes = np.flatnonzero(np.isfinite(written[-1]))[[300, 5, 77]].tolist()
        extremes = traced(study, "SIEQ_NOEU", selection, quantity="VMIS")
        at_nodes = traced(study, "SIEQ_NOEU", selection, quantity="VMIS", places=nodes)
    assert np.array_equal(extremes.highs[0], np.nanmax(written, axis=1))
    assert np.array_equal(extremes.lows[0], np.nanmin(written, axis=1))
    np.testing.assert_allclose(at_nodes.highs, written[:, nodes].T, rtol=1e-13)
    assert np.array_equal(at_nodes.lows, at_nodes.highs)
    assert extremes.peak.rank == 4
    assert written[4, extremes.peak.entity] == extremes.peak.value == np.nanmax(written)


def test_a_cell_has_the_extremes_of_its_points_and_a_cut_narrows_the_whole():
    mesh = bar_mesh(4)
    study = study_of(mesh, known_field(mesh, "SIGM_ELNO", "cell_nodes", TENSOR))
    growth = np.array([1.1, 1.2, 1.5])
    cells = traced(study, "SIGM_ELNO", quantity="SIYY", places=[2, 0])
    np.testing.assert_allclose(cells.lows, np.outer([1009, 1007], growth))
    np.testing.assert_allclose(cells.highs, np.outer([1120, 1118], growth))
    cut = Selection(restriction=Restriction(cell_groups="LAST"))
    np.testing.assert_allclose(
        traced(study, "SIGM_ELNO", cut, quantity="SIXX").lows[0], 10 * growth
    )


def test_each_face_of_a_shell_has_its_own_curve():
    mesh = zoo_mesh(["QUAD4"])
    study = study_of(mesh, known_field(mesh, "SIEF_ELGA", "gauss_points", TENSOR, sub_points=6))
    faces = Selection(sub_point="faces")
    bottom = traced(study, "SIEF_ELGA", faces, quantity="SIXX", variant="_INF")
    top = traced(study, "SIEF_ELGA", faces, quantity="SIXX", variant="_SUP")
    assert (bottom.name, top.name) == ("SIEF_ELGA_INF", "SIEF_ELGA_SUP")
    np.testing.assert_allclose(top.highs - bottom.highs, 5)


def test_a_harmonic_curve_is_the_chosen_part_or_else_the_modulus():
    mesh = bar_mesh(1)
    steps = [Step(1, frequency=1.0), Step(2, frequency=3.0)]
    field = known_field(mesh, "DEPL", "nodes", VECTOR, steps, factor=3 - 4j)
    study = study_of(mesh, field, analysis="frequency")
    modulus = traced(study, "DEPL", quantity="DX", places=[0])
    imaginary = traced(study, "DEPL", Selection(part="imag"), quantity="DX", places=[0])
    np.testing.assert_allclose(modulus.highs, [[70, 140]])
    np.testing.assert_allclose(imaginary.highs, [[-56, -112]])


def test_steps_without_a_value_are_gaps_and_the_peak_keeps_its_sign(monkeypatch):
    monkeypatch.setattr(curves_module, "_STEPS_AT_ONCE", 2)
    mesh = bar_mesh(1)
    steps = [Step(order, time=float(order)) for order in range(7)]
    values = {1: [1, 2], 4: [np.nan, -9], 5: [np.inf, np.nan], 6: [9, 3]}

    def patches(step):
        table = np.array(values[step.order], float).reshape(2, 1, 1, 1)
        return (patch_of(None, np.array([2, 6]), table),)

    held = [steps[order] for order in values]
    gappy = replace(known_field(mesh, "TEMP", "nodes", ["TEMP"], held), patches=patches)
    curves = traced(
        study_of(mesh, known_field(mesh, "DEPL", "nodes", VECTOR, steps), gappy), "TEMP"
    )
    gap = np.nan
    np.testing.assert_array_equal(curves.lows[0], [gap, 1, gap, gap, -9, gap, 3])
    np.testing.assert_array_equal(curves.highs[0], [gap, 2, gap, gap, -9, gap, 9])
    assert (curves.peak.value, curves.peak.rank, curves.peak.entity) == (-9, 4, 6)


def counting(field, rows_read):
    def counted(patch):
        def read(rows):
            rows_read.append(rows.stop - rows.start)
            return patch.read(rows)

        return replace(patch, read=read)

    return replace(field, patches=lambda step: tuple(map(counted, field.patches(step))))


def test_only_the_rows_of_a_picked_node_are_read():
    mesh = bar_mesh(500)
    rows_read = []
    study = study_of(
        mesh,
        counting(known_field(mesh, "DEPL", "nodes", VECTOR), rows_read),
        counting(known_field(mesh, "SIGM_ELNO", "cell_nodes", TENSOR), rows_read),
    )
    expected = [known(mesh.coordinates[802], 1, time)[0] for time in (0.1, 0.2, 0.5)]
    np.testing.assert_allclose(traced(study, "DEPL", quantity="DX", places=[802]).lows[0], expected)
    assert rows_read == [1, 1, 1]
    rows_read.clear()
    means = traced(study, "SIGM_NOEU", quantity="SIXX", places=[802])
    np.testing.assert_allclose(means.lows[0], expected)
    assert rows_read == [2, 2, 2]


def test_what_cannot_be_computed_is_refused():
    mesh = bar_mesh(1)
    study = study_of(mesh, known_field(mesh, "SIGM_ELNO", "cell_nodes", TENSOR, factor=1j))
    with pytest.raises(SelectionError, match="a complex tensor has no equivalents"):
        traced(study, "SIEQ_NOEU")


def test_a_small_region_gives_its_places_and_a_large_one_none():
    mesh = bar_mesh(4)
    study = study_of(mesh, known_field(mesh, "DEPL", "nodes", VECTOR))
    (resolved,) = resolve(study, [Selection(region=Region(cell_groups="LAST"))])
    assert few_valued_places(resolved, 8, on_nodes=True) == list(range(12, 20))
    assert few_valued_places(resolved, 7, on_nodes=True) == []
    assert few_valued_places(resolved, 7, on_nodes=False) == [3]


@pytest.mark.parametrize(
    ("steps", "variable", "values"),
    [
        ([Step(1, time=0.5), Step(2, time=2.0)], "time", [0.5, 2]),
        ([Step(1, time=0.0), Step(4, time=0.0)], "order", [1, 4]),
        ([Step(1, mode=2, frequency=7.0), Step(2, mode=3, frequency=9.0)], "mode", [2, 3]),
        ([Step(1, frequency=7.0), Step(2, frequency=9.0)], "frequency", [7, 9]),
        ([Step(3, iteration=1), Step(3, iteration=2)], "", [1, 2]),
    ],
)
def test_steps_are_plotted_against_a_variable_that_rises(steps, variable, values):
    mesh = bar_mesh(1)
    (result,) = study_of(mesh, known_field(mesh, "DEPL", "nodes", VECTOR, steps)).results
    axis = step_axis(result)
    assert (axis.variable, axis.values.tolist()) == (variable, values)
