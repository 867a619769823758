"""The reports of paths and totals. The block's fields are linear, and the disc has answers."""

import json

import numpy as np
import pytest

from resuport import CancelledError, Region, Selection, open_study
from resuport.frontend.samples import report_of, resultants, samples_of
from support.models import known
from support.solver_answers import answers_folder


def test_a_path_of_one_point_is_plotted_over_the_steps_and_can_be_cancelled(block):
    with open_study(block) as study:
        samples = samples_of(study, [Selection(path="0.5:1.25:2:0.5:1.25:2:1")])
        sampled = samples.nearest("RESU", "DEPL")
        step = sampled.result.steps[1]
        with pytest.raises(CancelledError):
            report_of(samples, sampled, "DY", step, cancelled=lambda: True)
        report = report_of(samples, sampled, "DY", step)
    expected = [known(np.array([[0.5, 1.25, 2]]), 3, time)[0, 1] for time in (0.1, 0.2, 0.3)]
    assert report.is_over_steps
    assert report.curves["DY"] == pytest.approx(expected)
    assert report.table.values.item() == pytest.approx(expected[1])


def test_the_arrow_of_a_turned_total_is_in_the_global_axes(tmp_path):
    folder = answers_folder("vault", tmp_path)
    question = json.loads((folder / "answers.json").read_text())[0]
    selection = Selection(
        region=Region(node_groups=question["groups"]),
        total=":".join(map(str, question["point"])),
        axes="rotated:90:0:0",
    )
    x, y, z = question["answer"]["force"][-1]
    with open_study(folder / "result.rmed") as study:
        samples = samples_of(study, [selection])
        turned = samples.nearest("VAULT", "REAC_NODA")
        step = turned.result.steps[-1]
        assert report_of(samples, turned, "", step).table.values[0] == pytest.approx([y, -x, z])
        force, moment = resultants(samples.in_global_axes(turned), step, 1.0)
    assert force.direction * force.size == pytest.approx([x, y, z])
    assert moment.direction * moment.size == pytest.approx(question["answer"]["moment"][-1])
