"""Results of different kinds as separate series, read back by VTK."""

from dataclasses import replace

import numpy as np
import pytest
import pyvista

from resuport import Step, export, make_plan, open_study
from support.models import VECTOR, bar_mesh, known_field, study_of

SEPARATE = {"series": "separate"}


def clock_notices(study, **options):
    plan = make_plan(study, format="vtk", options=options)
    return [notice for notice in plan.notices if notice.kind == "step-times"]


@pytest.mark.parametrize("suffix", [".pvd", ".case"])
def test_a_transient_and_modes_each_keep_their_times_and_values(sample, tmp_path, suffix):
    with open_study(sample) as study:
        report = export(study, tmp_path / f"out{suffix}", options=SEPARATE)
        assert report.files[0].name == f"out{suffix}"
        assert "step-times" not in [notice.kind for notice in report.notices]
        for result, name in zip(study.results, ["out", "out_MODES"], strict=True):
            reader = pyvista.get_reader(tmp_path / f"{name}{suffix}")
            assert reader.time_values == pytest.approx([step.value for step in result.steps])
            reader.set_active_time_point(2)
            seen = np.vstack([block["DEPL"] for block in reader.read()])
            field = next(field for field in result.fields if field.name == "DEPL")
            stored = field.arrays(result.steps[2])[0].values.reshape(-1, 3)
            assert seen.max(axis=0) == pytest.approx(stored.max(axis=0))


def test_one_series_is_the_default_and_its_notice_has_the_remedy(sample):
    with open_study(sample) as study:
        (notice,) = clock_notices(study)
    assert (notice.count, notice.remedy.options) == (11, SEPARATE)


def test_modes_of_one_frequency_keep_their_numbers_and_get_no_remedy():
    mesh = bar_mesh(2)
    steps = [Step(mode, mode=mode, frequency=5.0) for mode in (1, 2)]
    study = study_of(mesh, known_field(mesh, "DEPL", "nodes", VECTOR, steps), analysis="modal")
    for options in ({}, SEPARATE):
        (notice,) = clock_notices(study, **options)
        assert "mode number" in notice.message
        assert notice.remedy is None


def test_results_of_one_kind_share_a_series(tmp_path):
    mesh = bar_mesh(2)
    study = study_of(mesh, known_field(mesh, "DEPL", "nodes", VECTOR, [Step(1, time=1.0)]))
    both = replace(study, results=(*study.results, replace(study.results[0], name="WIND")))
    report = export(both, tmp_path / "out.pvd", options=SEPARATE)
    assert [path.name for path in report.files] == ["out.pvd", "out_0000.vtu"]
