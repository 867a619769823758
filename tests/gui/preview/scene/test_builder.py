from dataclasses import replace

import numpy as np
import pytest

from resuport import ModelPart, Restriction
from support.gui.viewing import colour_at, hue_gap, picking
from support.models import known, zoo_study
from support.running import datasets, exported


def test_a_cut_shows_inner_faces_with_their_values_and_the_camera_stays(wizard):
    wizard.select(wizard.go("fields").tree, "SIYY", "SIGM_ELNO")
    picking(wizard, "rotate", (0.2, -0.3, 1))
    camera = wizard.preview.canvas.screen_matrix()
    wizard.tick(wizard.pages.region.groups.view, "LOWER")
    wizard.preview.view_bar.ghost.trigger()
    wizard.settle()
    layer = wizard.preview.scene.layers["solid"]
    assert layer.values == pytest.approx(
        known(layer.points + wizard.preview.scene.centre, 2, 0.3)[:, 1]
    )
    assert wizard.preview.legend.extremes == ["Min 1309.1 at cell 1", "Max 1482 at cell 9"]
    scale = wizard.preview.legend.scale
    assert [scale.low, scale.high, scale.band_width] == [1300, 1500, 20]
    # The value there is 1,463.15, in the ninth band.
    assert hue_gap(colour_at(wizard, (1.5, 1.7, 1)), scale.bands[8]) < 0.02
    assert np.array_equal(wizard.preview.canvas.screen_matrix(), camera)


@pytest.mark.parametrize(
    "choice",
    [
        {},
        {"restriction": Restriction(cell_groups=["FRONT"], cells=["@3d"])},
        {"model": [ModelPart("shell", ["FRONT"])]},
    ],
)
def test_the_cells_drawn_as_kept_are_the_cells_in_the_file(start, tmp_path, choice):
    wizard = start()
    wizard.open(exported(zoo_study(), tmp_path / "zoo.med"))
    wizard.state.edit(replace(wizard.state.selection, **choice))
    wizard.state.set_format("ideas", {"ideas_version": "4"})
    wizard.go("format")
    wizard.export(tmp_path / "out.unv")
    lines = iter(dict(datasets(tmp_path / "out.unv"))[71])
    written = set()
    for head in map(str.split, lines):
        written.add(int(head[0]))
        for _ in range(-(-int(head[-1]) // 8)):
            next(lines)
    scene = wizard.preview.canvas.scene
    solid, ghost = (
        set(scene.mesh.cell_labels[scene.layers[name].surface.cells]) for name in ("solid", "ghost")
    )
    assert solid == written
    assert ghost == set(scene.mesh.cell_labels) - written


def test_a_notice_lights_its_cells_and_the_export_page_shows_written_values(start, tmp_path):
    wizard = start()
    wizard.open(exported(zoo_study(["PYRAM5", "HEXA8"]), tmp_path / "zoo.med"))
    wizard.select(wizard.go("fields").tree, "SIXX", "SIEF_ELGA")
    stored = wizard.preview.scene.colouring.extremes.high.value
    notices = wizard.go("export").notices
    assert wizard.preview.scene.colouring.extremes.high.value == pytest.approx(1.5 * 40)
    assert stored > 1.5 * 40
    wizard.click(
        next(button for notice, button in notices.buttons.items() if notice.kind == "dropped-cells")
    )
    assert set(wizard.preview.scene.layers["highlight"].surface.cells) == {0, 1}
