"""Steps that match a typed value only within the precision."""

import numpy as np
import pytest

from resuport import Selection, Steps, make_plan, open_study
from support.med.files import write_series
from support.running import notices


@pytest.mark.parametrize(
    ("steps", "taken", "outside"),
    [
        (Steps("time", ["5..last"]), 4, 1),
        (Steps("time", ["first..6"]), 6, 1),
        (Steps("time", ["-6..-5"]), 2, 2),
        (Steps("time", ["5..6"], precision=0.5, criterion="absolute"), 4, 2),
        (Steps("time", ["5..6"], precision=0), 2, 0),
        (Steps("time", ["5..6", 4.996], precision=0.0009), 4, 1),
        (Steps("time", ["4..5", "5..7"]), 4, 0),
    ],
)
def test_a_step_outside_all_that_was_typed_is_a_notice(tmp_path, steps, taken, outside):
    times = [-6.005, -4.996, 4.996, 5, 6, 6.005]
    path = write_series(tmp_path / "a.med", {"RESU____VITE": np.ones((6, 2, 3))}, times)
    selection = Selection(steps=steps, analysis="transient")
    with open_study(path) as study:
        assert len(make_plan(study, selection).fields[0].steps) == taken
        assert notices(study, selection).get("outside-range", 0) == outside
