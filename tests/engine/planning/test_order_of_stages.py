"""The order in which operations are applied."""

import numpy as np
import pytest

from resuport import Selection, make_plan, open_study
from support.med.files import write_plate


@pytest.mark.parametrize(("part", "expected"), [("phase", 180), ("modulus", 3)])
@pytest.mark.parametrize(
    ("name", "format", "choice"),
    [
        ("S_ELGA", "ideas", {}),
        ("S_ELGA", "gmsh", {}),
        ("S_ELGA", "castem", {"envelope": "max"}),
        ("S_ELNO", "ensight", {}),
        ("S_ELNO", "med", {"compute": "S_NOEU", "fields": "S_NOEU"}),
    ],
)
def test_a_part_is_taken_of_the_complex_mean(tmp_path, name, format, choice, part, expected):
    real = np.full((1, 12, 4, 6), -3.0)
    imaginary = np.zeros_like(real) + np.array([4.0, -4, 4, -4])[:, None]
    path = write_plate(tmp_path / "a.med", {name: real, f"{name}_IM": imaginary})
    selection = Selection(complex_pairs=[(name, f"{name}_IM")], part=part, **choice)
    with open_study(path) as study:
        field = make_plan(study, selection, format=format).fields[0]
        # Node 7 and cell 7 lie inside the plate.
        assert field.arrays(field.steps[0])[0].values[6].flat[0] == pytest.approx(expected)
