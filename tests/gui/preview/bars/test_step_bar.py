import pytest

from support.gui.wizard import wait_until
from support.models import known


def test_the_shape_deforms_and_the_steps_play(wizard):
    wizard.go("steps")
    bar = wizard.preview.step_bar
    canvas = wizard.preview.canvas
    wizard.click(bar.deformed)
    wizard.type(bar.scale, "0,001")
    layer = canvas.scene.layers["solid"]
    assert canvas.scene.positions(layer) - layer.points == pytest.approx(
        0.001 * known(layer.points + canvas.scene.centre, 3, 0.3)
    )
    wizard.click(bar.play)
    wait_until(lambda: "time 0.2" in wizard.preview.legend.step)
    wizard.click(bar.play)
