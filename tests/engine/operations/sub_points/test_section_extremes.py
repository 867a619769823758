"""`--sub-point max|min|absmax`, against the solver's table of every sub-point."""

import csv
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest

from resuport import Selection, SelectionError, make_plan, open_study
from resuport.model.field import patch_of
from resuport.operations.sub_points.section_extremes import section_extreme
from support.solver_elements import study_folder

REDUCTIONS = {"max": max, "min": min, "absmax": lambda values: max(values, key=abs)}


@pytest.fixture(scope="module")
def pipe(tmp_path_factory):
    folder = study_folder("TUYAU_3M", tmp_path_factory.mktemp("pipe"))
    with open_study(folder / "result.rmed") as study:
        yield study


def solver_extremes(study, field, component, extreme):
    """The extreme of the solver's values at each (cell, node), in the order of its table."""
    sections = defaultdict(list)
    with study.paths[0].with_name("answer.csv").open() as table:
        for row in csv.DictReader(table):
            if row["field"] == field:
                sections[row["cell"], row["node"]].append(float(row[component]))
    return {key: REDUCTIONS[extreme](values) for key, values in sections.items()}


def planned(study, name, component, extreme):
    computed = [name] if name != "SIEF_ELGA" else []
    selection = Selection(compute=computed, fields=[name], sub_point=extreme)
    plan = make_plan(study, selection, format="med")
    (field,) = plan.fields
    (array,) = field.arrays(field.steps[-1])
    return plan, array.values[..., field.components.index(component)]


@pytest.mark.parametrize("extreme", REDUCTIONS)
@pytest.mark.parametrize(("name", "component"), [("SIGM_ELNO", "SIXX"), ("SIEQ_ELNO", "VMIS")])
def test_the_extreme_is_taken_after_the_extrapolation_and_the_equivalents(
    pipe, name, component, extreme
):
    _, values = planned(pipe, name, component, extreme)
    expected = solver_extremes(pipe, name, component, extreme)
    assert values.ravel() == pytest.approx(list(expected.values()), rel=1e-8)


def test_the_mean_at_a_node_is_that_of_the_maxima_of_its_cells(pipe):
    by_node = defaultdict(list)
    for (_, node), peak in solver_extremes(pipe, "SIEQ_ELNO", "VMIS", "max").items():
        by_node[node].append(peak)
    plan, values = planned(pipe, "SIEQ_NOEU", "VMIS", "max")
    assert values.ravel() == pytest.approx([np.mean(by_node[node]) for node in sorted(by_node)])
    assert "sub-point-extreme" in {notice.kind for notice in plan.notices}


def test_a_mean_of_signed_extremes_says_that_they_may_cancel(pipe):
    plan, _ = planned(pipe, "SIGM_NOEU", "SIXX", "absmax")
    assert any("opposite signs" in notice.message for notice in plan.notices)


def test_a_stored_field_gives_the_extreme_at_each_of_its_points(pipe):
    stored = pipe.results[0].fields[1]
    every = stored.arrays(stored.steps[-1])[0].values[..., 0]
    _, values = planned(pipe, "SIEF_ELGA", "SIXX", "min")
    assert np.array_equal(values[..., 0], every.min(axis=2))


def test_a_complex_field_needs_a_part(pipe):
    stored = pipe.results[0].fields[1]
    values = np.tile(np.array([3 + 4j, -6j])[:, None], (1, 1, 1, 6))
    patch = patch_of(stored.layouts()[0].cell_type, np.array([0]), values)
    field = replace(stored, dtype=values.dtype, patches=lambda _: (patch,))
    with pytest.raises(SelectionError, match="choose a part"):
        section_extreme(field, "max")
    assert section_extreme(field, "max", "modulus").field.layouts()[0].values().max() == 6
