"""Surfaces, feature edges, colour scales and lists of picks, with no window."""

from dataclasses import replace

import numpy as np
import pytest

from resuport import Region, Selection
from resuport.frontend.drawing import Span, lenient_finder, resolve
from resuport.model.cells import CELL_TYPES
from resuport.model.mesh import CellBlock, Mesh
from resuport_gui.preview import colours
from resuport_gui.preview.flat_cut import flat_cut
from resuport_gui.preview.folds import Folds
from resuport_gui.preview.picking import Projected, hit_among
from resuport_gui.preview.scale import colour_scale
from resuport_gui.preview.scene import Extent
from resuport_gui.preview.sight import Sight
from resuport_gui.preview.skin import Skin
from resuport_gui.preview.words import value_text
from resuport_gui.state.look import ColourRange, Section, Visibility
from resuport_gui.state.picks import ListEditor
from support.models import bar_mesh, study_of, zoo_mesh

SIZES = {"TRIA": 0.5, "QUAD": 4, "TETRA": 1 / 6, "PYRAM": 2 / 3, "PENTA": 1, "HEXA": 8}


def total_length(mesh, pairs):
    return sum(np.linalg.norm(np.subtract(*mesh.coordinates[list(pair)])) for pair in pairs)


@pytest.mark.parametrize("cell_type", CELL_TYPES.values(), ids=str)
def test_each_type_is_drawn_whole_with_its_true_edges_only(cell_type):
    mesh = zoo_mesh([cell_type.name])
    shape = cell_type.shape
    surface = Skin(mesh).surface(np.array([True, False]))
    pairs = surface.nodes[np.vstack([surface.edges, surface.lines])].tolist()
    segments = set(map(frozenset, pairs))
    assert total_length(mesh, segments) == pytest.approx(total_length(mesh, shape.edges))
    assert len(surface.dots) == (cell_type.dimension == 0)
    triangles = mesh.coordinates[surface.nodes[surface.triangles]]
    if cell_type.dimension == 2:
        sides = triangles[:, 1:] - triangles[:, :1]
        area = np.cross(sides[:, 0], sides[:, 1])[:, 2].sum() / 2
        assert area == pytest.approx(SIZES[shape.name])
    if cell_type.dimension == 3:
        assert np.linalg.det(triangles).sum() / 6 == pytest.approx(SIZES[shape.name])


def test_a_skin_cell_and_the_face_under_it_are_never_both_drawn_and_duplicates_stay_visible():
    face = CellBlock(CELL_TYPES["QUAD4"], np.array([[3, 2, 1, 0]]))
    solids = CellBlock(CELL_TYPES["HEXA8"], np.array([range(8), range(8, 16), range(8, 16)]))
    skin = Skin(replace(zoo_mesh(["HEXA8"]), blocks=(face, solids), cell_labels=np.arange(1, 5)))
    everything = np.ones(4, bool)
    assert np.bincount(skin.surface(everything).cells).tolist() == [4, 20, 24, 24]
    yielded = skin.surface(everything, yielding=everything)
    assert np.bincount(yielded.cells).tolist() == [0, 24, 24, 24]


def test_the_open_faces_of_any_cells_are_found_even_among_mirrored_ones():
    mesh = bar_mesh(300)
    generator = np.random.default_rng(0)
    rows = mesh.blocks[0].connectivity.copy()
    is_mirrored = generator.random(300) < 0.3
    rows[is_mirrored] = np.roll(rows[is_mirrored], 4, axis=1)
    skin = Skin(replace(mesh, blocks=(replace(mesh.blocks[0], connectivity=rows),)))
    cells = generator.random(300) < 0.7
    neighbours = np.convolve(cells, [1, 0, 1], "same")
    faces = np.bincount(skin.surface(cells).cells, minlength=300) / 4
    assert faces.tolist() == np.where(cells, 6 - neighbours, 0).tolist()


def area_left(mesh, section):
    """The areas that a flat cut leaves, off the plane and on it. It blends nothing off it."""
    sight = Sight(mesh, Extent.of(mesh))
    skin = Skin(mesh)
    cells = sight.cells(Visibility(), section)
    crossed = skin.all_faces(sight.crossed(section))
    surface = skin.surface(cells)
    cut = flat_cut(surface, surface.edges, crossed, sight.node_heights(section))
    points = cut.blend.of(mesh.coordinates[cut.surface.nodes], mesh.coordinates[cut.far.nodes])
    is_on_plane = np.isclose(points @ section.normal, section.position)
    assert is_on_plane[cut.surface.between].all()
    first, second, third = points[cut.surface.triangles.T]
    areas = np.linalg.norm(np.cross(second - first, third - first), axis=1) / 2
    is_cap = is_on_plane[cut.surface.triangles].all(axis=1)
    return [areas[~is_cap].sum(), areas[is_cap].sum()]


def test_a_flat_cut_leaves_a_closed_piece_of_a_bar():
    assert area_left(bar_mesh(3), Section((1, 0, 0), 1.25)) == pytest.approx([1 + 4 * 1.25, 1])
    other_side = Section((1, 0, 0), 1.25, flipped=True)
    assert area_left(bar_mesh(3), other_side) == pytest.approx([1 + 4 * 1.75, 1])
    through_nodes = Section((0.5**0.5, 0.5**0.5, 0), 0.5**0.5)
    assert area_left(bar_mesh(3), through_nodes) == pytest.approx([3, 2**0.5])


@pytest.mark.parametrize(
    ("name", "area"),
    [("TETRA4", 0.28125), ("TETRA10", 0.28125), ("PYRAM13", 1.125), ("HEXA27", 4), ("QUAD8", 0)],
)
def test_a_flat_cut_a_quarter_of_the_way_up_a_cell_has_its_true_area(name, area):
    cell_type = CELL_TYPES[name]
    points = np.zeros((cell_type.node_count, 3))
    points[:, 3 - cell_type.dimension :] = cell_type.reference_nodes()
    nodes = np.arange(len(points))
    mesh = Mesh("ONE", 3, points, (CellBlock(cell_type, nodes[None]),), nodes, np.arange(1))
    assert area_left(mesh, Section((0, 0, 1), 0.25))[1] == pytest.approx(area)


def folds_of(mesh):
    surface = Skin(mesh).whole
    return surface, Folds(surface, mesh.coordinates[surface.nodes])


def test_the_feature_edges_of_a_bar_are_the_twelve_of_its_box():
    mesh = bar_mesh(5)
    surface, folds = folds_of(mesh)
    ends = mesh.coordinates[surface.nodes[folds.feature_edges()]]
    assert np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1).sum() == 4 * (5 + 1 + 1)


def tee():
    """A floor of two cells that turn opposite ways, a wall under their joint, and a ramp at 20°."""
    rise = np.tan(np.radians(20))
    sections = [(0, 0), (1, 0), (2, 0), (1, -1), (3, rise)]
    points = np.array([(x, y, z) for x, z in sections for y in (0, 1)], float)
    cells = np.array([[0, 2, 3, 1], [3, 5, 4, 2], [2, 6, 7, 3], [4, 8, 9, 5]])
    block = CellBlock(CELL_TYPES["QUAD4"], cells)
    return Mesh("TEE", 3, points, (block,), np.arange(1, 11), np.arange(1, 5))


@pytest.mark.parametrize(("angle", "cells"), [(10, {0, 1}), (30, {0, 1, 3}), (90, {0, 1, 2, 3})])
def test_a_face_runs_past_a_wall_and_over_folds_up_to_the_angle(angle, cells):
    surface, folds = folds_of(tee())
    assert set(surface.cells[folds.smooth_part(0, angle)]) == cells


def test_a_junction_is_a_feature_edge_and_a_gentle_fold_is_not():
    surface, folds = folds_of(tee())
    features = {frozenset(pair) for pair in surface.nodes[folds.feature_edges()].tolist()}
    assert frozenset([2, 3]) in features
    assert frozenset([4, 5]) not in features


@pytest.mark.parametrize(
    ("depth", "opaque", "cell"),
    [(-5, [0, 1], 0), (5, [0, 1], 1), (5, [0], 0), (5, [1], 1), (5, [], 0)],
)
def test_a_beam_behind_a_wall_is_picked_only_if_it_shows_through_it(depth, opaque, cell):
    points = [(0, 0, 0), (99, 0, 0), (99, 99, 0), (0, 99, 0), (50, 0, depth), (50, 99, depth)]
    beam = CellBlock(CELL_TYPES["SEG2"], np.array([[4, 5]]))
    wall = CellBlock(CELL_TYPES["QUAD4"], np.array([[0, 1, 2, 3]]))
    mesh = Mesh("WALL", 3, np.array(points, float), (beam, wall), np.arange(6), np.arange(2))
    is_opaque = np.isin([0, 1], opaque)
    surfaces = [Skin(mesh).surface(cells) for cells in (is_opaque, ~is_opaque)]
    layers = [Projected(surface, mesh.coordinates[surface.nodes]) for surface in surfaces]
    assert hit_among(layers, np.array([52, 40])).cell == cell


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
    ticks = colour_scale(Span(low, high), ColourRange(), "rainbow").ticks()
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
            scale = colour_scale(Span(low, high), wanted, "viridis")
            ends = np.linspace(scale.low, scale.high, len(scale.bands) + 1)
            read = [float(tick) for tick in scale.ticks()]
            assert read == pytest.approx(ends, rel=0, abs=0.02 * scale.band_width), (low, high)


def test_values_beyond_a_typed_range_get_their_own_colours_and_the_ends_do_not():
    scale = colour_scale(Span(-5, 50), ColourRange(0, 10), "viridis")
    ranks = np.floor(scale.places(np.array([-0.1, 0, 10, 10.1]))).astype(int) + 1
    wanted = [colours.BELOW_RANGE, scale.bands[0], scale.bands[-1], colours.ABOVE_RANGE]
    assert [scale.table()[rank] for rank in ranks] == wanted
    assert scale.ticks() == [str(tick) for tick in range(11)]


def test_viridis_grows_lighter_from_end_to_end_so_that_it_needs_no_hue():
    lightness = np.array(colours.RAMPS["viridis"].bands(16)) @ [0.2126, 0.7152, 0.0722]
    assert (np.diff(lightness) > 0).all()


def test_a_value_is_written_like_the_ticks_and_never_as_minus_zero():
    values = [-0.0, 0.000775627, -1.5e8, 1482.0, np.inf]
    assert list(map(value_text, values)) == ["0", "775.627e-6", "-150e6", "1482", "inf"]


def test_a_shape_stays_in_the_list_until_a_pick_takes_one_of_its_cells():
    finder = lenient_finder(resolve(study_of(bar_mesh(9)), [Selection()]))
    editor = ListEditor(Region(cells=["@box::::3::", "M6"]), finder, of_nodes=False)
    assert editor.after("add", np.array([6])).cells == ("@box::::3::", "6-7")
    assert editor.after("remove", np.array([5])).cells == ("@box::::3::",)
    assert editor.after("toggle", np.array([1])).cells == ("1", "3", "6")


def test_hiding_the_last_isolated_group_does_not_bring_the_others_back():
    both = Visibility(only=frozenset(["A", "B"]))
    assert [both.hiding(["A"]).shows(name) for name in "ABC"] == [False, True, False]
    assert not any(both.hiding(["A"]).hiding(["B"]).shows(name) for name in "ABC")
