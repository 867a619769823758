import numpy as np

from resuport_gui.preview.scene.labels import value_text


def test_a_value_is_written_like_the_ticks_and_never_as_minus_zero():
    values = [-0.0, 0.000775627, -1.5e8, 1482.0, np.inf]
    assert list(map(value_text, values)) == ["0", "775.627e-6", "-150e6", "1482", "inf"]
