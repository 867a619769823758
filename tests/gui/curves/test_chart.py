import numpy as np

from resuport.frontend import StepAxis
from resuport_gui.curves.chart import Chart, Line, table_text


def test_a_copied_table_has_blank_gaps_decimal_commas_and_both_lines_of_a_cell():
    lines = (
        Line("cell 7", "red", np.array([1 / 3, np.nan])),
        Line("", "red", np.array([-2.5, np.nan]), dashed=True),
    )
    chart = Chart("SIXX", "Time", StepAxis("time", np.array([0.5, 1.5])), lines)
    assert table_text(chart, ",").splitlines() == [
        "Time\tcell 7, greatest: SIXX\tcell 7, least: SIXX",
        "0,5\t0,3333333333333333\t-2,5",
        "1,5\t\t",
    ]
