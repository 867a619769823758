"""The kind of analysis, which MED does not store."""

import numpy as np
import pytest

from resuport import open_study
from support.med.files import write_series


def sines(waves, peak):
    """(steps, nodes, 3): a string's deflection with that many half-waves at each step."""
    tables = np.zeros((len(waves), 13, 3))
    tables[..., 1] = peak * np.sin(np.outer(waves, np.linspace(0, np.pi, 13)))
    return tables


UNIT_MODES = sines([1, 2, 3], 1.0)
MASS_MODES = sines([1, 2, 3], 0.3172)
ONE_SHAPE = sines([1, 1, 1], 0.02)
ROUND = [10.0, 20.0, 30.0]
UNEVEN = [12.345678912345, 77.369123456789, 216.64212345678]
SIX_DIGITS = [12.3457, 77.3691, 216.642]
SIGNED = [-8.4132712345678, -3.7029112345678, 2.1773312345678]
RIGID_BODY = [-0.0123456789123, 0.0034567891234, 216.64212345678]


@pytest.mark.parametrize(
    ("name", "tables", "values", "analysis"),
    [
        ("resharm_", ONE_SHAPE, ROUND, "frequency"),
        ("DYNAHARM", MASS_MODES, UNEVEN, "frequency"),
        ("rep_freq", ONE_SHAPE, ROUND, "frequency"),
        ("freq____", ONE_SHAPE, UNEVEN, "modal"),
        ("RESU____", MASS_MODES, UNEVEN, "modal"),
        ("RESU____", UNIT_MODES, UNEVEN, "modal"),
        ("modes___", UNIT_MODES, ROUND, "modal"),
        ("modes___", UNIT_MODES, RIGID_BODY, "modal"),
        ("modes___", UNIT_MODES, SIGNED, "buckling"),
        ("RESU____", MASS_MODES, SIGNED, "buckling"),
        ("flamb___", MASS_MODES, UNEVEN, "buckling"),
        ("stab____", UNIT_MODES, UNEVEN, "buckling"),
        ("modes___", MASS_MODES, SIX_DIGITS, "modal"),
        ("freq____", MASS_MODES, SIX_DIGITS, "modal"),
        ("RESU____", MASS_MODES[:2], UNEVEN[:2], "modal"),
        ("flamb___", MASS_MODES, [2.5, 7.5, 9.0], "buckling"),
        ("freq____", ONE_SHAPE, [10.0, 10**1.25, 10**1.5], "frequency"),
        ("sweep___", ONE_SHAPE, ROUND, "frequency"),
        ("RESU____", ONE_SHAPE, SIX_DIGITS, "transient"),
        ("RESU____", ONE_SHAPE, UNEVEN, "transient"),
        ("RESU____", MASS_MODES, ROUND, "transient"),
        ("model___", ONE_SHAPE, UNEVEN, "transient"),
        ("postbuck", ONE_SHAPE, ROUND, "transient"),
        ("charm___", ONE_SHAPE, ROUND, "transient"),
        ("RESU____", ONE_SHAPE, [-2.0, -1.0, 0.0], "transient"),
        ("resharm_", ONE_SHAPE, [999.999] * 3, "static"),
    ],
)
def test_the_kind_of_analysis_is_guessed_and_shown_as_a_guess(
    tmp_path, name, tables, values, analysis
):
    with open_study(write_series(tmp_path / "r.med", {f"{name}DEPL": tables}, values)) as study:
        (result,) = study.results
    assert (result.analysis, result.guessed) == (analysis, True)
    attribute = {"modal": "frequency", "frequency": "frequency", "buckling": "load_factor"}
    assert [getattr(step, attribute.get(analysis, "time")) for step in result.steps] == values


def test_a_real_and_an_imaginary_part_make_a_frequency_response(tmp_path):
    fields = {"U_REEL": ONE_SHAPE, "U_IMAG": ONE_SHAPE}
    with open_study(write_series(tmp_path / "r.med", fields, ROUND)) as study:
        assert study.results[0].analysis == "frequency"
