import numpy as np
import pytest

from resuport.frontend.drawing import Interval
from resuport_gui.preview.scene import colours
from resuport_gui.preview.scene.colours import colour_scale
from resuport_gui.state.view_settings import ColourRange


@pytest.mark.parametrize(
    ("low", "high", "first_ticks", "last"),
    [
        (-0.0, 0.0007755, ["0", "50e-6", "100e-6"], "800e-6"),
        (-0.29, 1e-17, ["-0.30", "-0.28", "-0.26"], "0"),
        (-53.13, 126.87, ["-60", "-40", "-20", "0"], "140"),
        (1.2e6, 2.35e8, ["0", "20e6", "40e6"], "240e6"),
        (1.6e7, 9.7e8, ["0", "100e6"], "1000e6"),
        (293.151, 293.158, ["293.1510", "293.1515"], "293.1580"),
    ],
)
def test_ticks_are_round_and_reach_past_the_values(low, high, first_ticks, last):
    ticks = colour_scale(Interval(low, high), ColourRange(), "rainbow").ticks()
    assert ticks[: len(first_ticks)] == first_ticks
    assert ticks[-1] == last


def test_each_tick_reads_as_the_end_of_its_band_whatever_the_values_and_the_typed_ends():
    generator = np.random.default_rng(0)
    spans = [[0, 0], [5, 5], [-1e308, 1e308], [0, 5e-324], [1, 1 + 1e-13], [1e9, 1e9 + 1]]
    spans += np.sort(
        generator.normal(size=(200, 2)) * 10 ** generator.uniform(-20, 20, (200, 1))
    ).tolist()
    for low, high in spans:
        for wanted in (
            ColourRange(),
            ColourRange(low),
            ColourRange(None, high),
            ColourRange(high, low),
        ):
            scale = colour_scale(Interval(low, high), wanted, "viridis")
            ends = np.linspace(scale.low, scale.high, len(scale.bands) + 1)
            read = [float(tick) for tick in scale.ticks()]
            assert read == pytest.approx(ends, rel=0, abs=0.02 * scale.band_width), (low, high)


def test_values_beyond_a_typed_range_get_their_own_colours_and_the_ends_do_not():
    scale = colour_scale(Interval(-5, 50), ColourRange(0, 10), "viridis")
    ranks = np.floor(scale.places(np.array([-0.1, 0, 10, 10.1]))).astype(int) + 1
    wanted = [colours.BELOW_RANGE, scale.bands[0], scale.bands[-1], colours.ABOVE_RANGE]
    assert [scale.table()[rank] for rank in ranks] == wanted
    assert scale.ticks() == [str(tick) for tick in range(11)]


def test_viridis_grows_lighter_from_end_to_end_so_that_it_needs_no_hue():
    lightness = np.array(colours.GRADIENTS["viridis"].bands(16)) @ [0.2126, 0.7152, 0.0722]
    assert (np.diff(lightness) > 0).all()
