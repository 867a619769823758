import re
from dataclasses import replace

import numpy as np
import pytest
import pyvista

from resuport import Region, Restriction, Selection, Step, Steps, open_study
from resuport.frontend import computable, draft_plan
from resuport.frontend.drawing import (
    main_component,
    preview_fields,
    read_scalars,
    read_vectors,
    running_intervals,
    written_fields,
)
from resuport.model.cells import CELL_TYPES
from resuport.model.field import Field, GaussRule, patch_of
from resuport.model.mesh import CellBlock, Mesh
from resuport.viewing.fields import MAGNITUDE, VON_MISES
from support.corpus import corpus_file
from support.models import (
    STEPS,
    TENSOR,
    VECTOR,
    bar_mesh,
    cell_field,
    known_field,
    study_of,
    zoo_mesh,
)
from support.running import exported

LAST = STEPS[-1]
HEXA = CELL_TYPES["HEXA8"]


def random_field(mesh, name, location, components, *, sub_points=1, is_complex=False):
    """Values with no pattern, so that no wrong row, point or step can pass for the right one."""
    generator = np.random.default_rng(len(name))

    def patch(cell_type, entities, points, rule=None):
        shape = (len(entities), points, sub_points, len(components))
        values = generator.normal(size=shape)
        if is_complex:
            values = values + 1j * generator.normal(size=shape)
        return patch_of(cell_type, entities, values, rule=rule)

    def cell_patch(cell_type, cells):
        if location == "cell_nodes":
            return patch(cell_type, cells, cell_type.node_count)
        reference = cell_type.reference_nodes()
        points = reference[: cell_type.corner_count] / np.sqrt(3)
        rule = GaussRule(f"{cell_type}_RULE", reference, points, np.ones(len(points)))
        return patch(cell_type, cells, len(points), rule)

    def patches():
        if location == "nodes":
            return (patch(None, np.arange(mesh.node_count), 1),)
        cells = np.arange(mesh.cell_count)
        return tuple(cell_patch(block.cell_type, cells[span]) for block, span in mesh.spans())

    by_step = {step: patches() for step in STEPS}
    dtype = by_step[LAST][0].values().dtype
    return Field(name, f"RESU____{name}", location, components, STEPS, by_step.get, dtype)


def solid():
    mesh = bar_mesh(4)
    mesh = replace(mesh, cell_groups={"END": np.array([2, 3])})
    return study_of(
        mesh,
        random_field(mesh, "DEPL", "nodes", VECTOR),
        random_field(mesh, "SIEF_ELGA", "gauss_points", TENSOR),
    )


def shell():
    points = np.array([[x, y, 1] for x in range(4) for y in range(2)], float)
    block = CellBlock(CELL_TYPES["QUAD4"], 2 * np.arange(3)[:, None] + np.array([0, 2, 3, 1]))
    mesh = Mesh("STRIP", 3, points, (block,), np.arange(1, 9), np.arange(1, 4))
    return study_of(mesh, random_field(mesh, "SIEF_ELGA", "gauss_points", TENSOR, sub_points=6))


def harmonic():
    mesh = bar_mesh(2)
    return study_of(mesh, random_field(mesh, "DEPL", "nodes", VECTOR, is_complex=True))


def in_the_view(study, selection, format):
    """The fields that the Export page offers, by their names in the file."""
    draft = draft_plan(study, [selection], format, {})
    assert draft.mistake is None
    (block,) = draft.plan.blocks
    fields = [
        each for name in block.on_source for each in written_fields(*draft.resolved, block, name)
    ]
    return {each.field.name: each for each in fields}


def drawn(shown):
    """(entities, components) at the last step, without the entities that have no value."""
    keys = [quantity.key for quantity in shown.quantities() if not quantity.derived]
    assert keys == list(shown.field.components)
    step = shown.field.steps[-1]
    table = np.column_stack([read_scalars(shown, key, step).drawn for key in keys])
    return table[~np.isnan(table).all(axis=1)]


def by_medcoupling(path):
    """Each field's table at its last step."""
    import medcoupling as mc

    tables = {}
    for series in mc.MEDFileFields(str(path)):
        step = series[series.getNumberOfTS() - 1]
        values = step.getUndergroundDataArray().toNumPyArray()
        name = series.getName().removeprefix("RESU____")
        tables[name] = values.reshape(-1, step.getNumberOfComponents()).copy()
    return tables


OPERATIONS = {
    "components": (solid, Selection(components=["DZ", "SIYY", "SIXZ"]), 2),
    "sub-point": (shell, Selection(sub_point=5), 1),
    "middle": (shell, Selection(sub_point="middle"), 1),
    "faces": (shell, Selection(sub_point="faces", compute=["SIEQ_NOEU"]), 4),
    "both parts": (harmonic, Selection(), 2),
    "real": (harmonic, Selection(part="real"), 1),
    "imag": (harmonic, Selection(part="imag"), 1),
    "modulus": (harmonic, Selection(part="modulus"), 1),
    "phase": (harmonic, Selection(part="phase"), 1),
    "cut": (solid, Selection(restriction=Restriction(cell_groups=["END"])), 2),
    "region": (solid, Selection(region=Region(cells=[2, 4], nodes=[1])), 2),
    "extrapolation": (solid, Selection(compute=["SIEF_ELNO"]), 3),
    "nodal mean": (solid, Selection(compute=["SIGM_NOEU"], region=Region(cells=["2-3"])), 3),
    "equivalents": (solid, Selection(compute=["SIEQ_ELGA", "SIEQ_ELNO", "SIEQ_NOEU"]), 5),
    "norm": (solid, Selection(compute=["DEPL_NORM"]), 3),
    "envelope": (solid, Selection(compute=["SIEQ_NOEU"], envelope="absmax"), 6),
}


@pytest.mark.parametrize("operation", OPERATIONS)
def test_the_view_has_the_values_that_medcoupling_reads_in_the_file(operation, tmp_path):
    make_study, selection, count = OPERATIONS[operation]
    study = make_study()
    path = exported(study, tmp_path / "out.med", selection)
    in_file = by_medcoupling(path)
    shown = in_the_view(study, selection, "med")
    assert set(shown) == set(in_file)
    assert len(shown) == count
    for name, each in shown.items():
        if each.field.location == "gauss_points":
            assert_same_gauss_points(each, in_file[name])
        elif each.field.location == "cell_nodes":
            assert_same_cell_nodes(each, in_file[name], path)
        else:
            assert np.array_equal(drawn(each), in_file[name]), name


def assert_same_cell_nodes(shown, table, path):
    """MED lists a cell's nodes in another order, so each cell's rows are sorted by node."""
    import medcoupling as mc

    stored = mc.ReadMeshFromFile(str(path))
    their_nodes = np.array([stored.getNodeIdsOfCell(cell) for cell in range(shown.mesh.cell_count)])
    our_nodes = shown.mesh.blocks[0].connectivity
    firsts = 8 * np.arange(len(our_nodes))[:, None]
    theirs = table[firsts + their_nodes.argsort(axis=1)]
    assert np.array_equal(drawn(shown)[firsts + our_nodes.argsort(axis=1)], theirs)


def assert_same_gauss_points(shown, table):
    """Each cell has the colour of their mean, and their own extremes."""
    for key, column in zip(shown.field.components, table.T, strict=True):
        scalars = read_scalars(shown, key, shown.field.steps[-1])
        valued = ~np.isnan(scalars.drawn)
        by_cell = column.reshape(valued.sum(), -1)
        assert scalars.drawn[valued] == pytest.approx(by_cell.mean(axis=1), abs=1e-14)
        assert np.array_equal(scalars.low[valued], by_cell.min(axis=1))
        assert np.array_equal(scalars.high[valued], by_cell.max(axis=1))


@pytest.mark.parametrize("operation", [name for name in OPERATIONS if name != "both parts"])
def test_the_other_pages_show_the_same_values_where_the_file_has_some(operation):
    make_study, selection, _ = OPERATIONS[operation]
    study = make_study()
    (resolved,) = draft_plan(study, [selection], "med", {}).resolved
    (result,) = resolved.catalogue.results
    previews = {}
    for field in result.fields:
        for each in preview_fields(resolved, result, field, STEPS, enveloped=True):
            previews[each.field.name] = each
    for name, exact in in_the_view(study, selection, "med").items():
        step = exact.field.steps[-1]
        for key in exact.field.components:
            expected = read_scalars(exact, key, step).drawn
            valued = ~np.isnan(expected)
            found = read_scalars(previews[name], key, step).drawn
            assert found[valued] == pytest.approx(expected[valued], abs=1e-13), (name, key)


def test_the_view_has_the_cell_means_that_pyvista_reads_in_the_file(tmp_path):
    selection = Selection(steps=Steps("order", ["last"]), components=["SIYY"])
    grid = pyvista.read(exported(solid(), tmp_path / "out.vtu", selection))
    shown = in_the_view(solid(), selection, "vtk")["SIEF_ELGA"]
    scalars = read_scalars(shown, "SIYY", LAST)
    (in_file,) = (grid.cell_data[name] for name in grid.cell_data if name.startswith("SIEF_ELGA"))
    assert scalars.drawn == pytest.approx(in_file, rel=1e-6)
    assert scalars.extremes().high.value == pytest.approx(in_file.max(), rel=1e-6)
    assert shown.origin.captions(shown.ending, shown.field.location) == ["mean of each cell"]


def test_the_view_has_the_values_that_gmsh_reads_on_simpler_cells(tmp_path):
    import gmsh

    mesh = zoo_mesh(["TRIA7"])
    study = study_of(mesh, random_field(mesh, "TEMP_ELNO", "cell_nodes", ("TEMP",)))
    selection = Selection(steps=Steps("order", ["last"]))
    gmsh.initialize(interruptible=False)
    try:
        gmsh.open(str(exported(study, tmp_path / "out.msh", selection)))
        in_file = np.array(gmsh.view.getModelData(gmsh.view.getTags()[0], 0)[2])
    finally:
        gmsh.finalize()
    shown = in_the_view(study, selection, "gmsh")["TEMP_ELNO"]
    assert in_file.shape == (2, 6)
    assert drawn(shown).reshape(2, 6) == pytest.approx(in_file)
    centres = read_scalars(shown, "TEMP", LAST).filled[6::7]
    assert centres == pytest.approx(in_file[:, :3].mean(axis=1))


def keys_of(shown):
    return [quantity.key for quantity in shown.quantities()]


@pytest.mark.parametrize(
    "choice", [{"part": "phase"}, {"part": "modulus"}, {"part": "real", "envelope": "max"}]
)
def test_nothing_is_derived_from_values_that_make_no_vector(choice):
    shown = in_the_view(harmonic(), Selection(**choice), "med")["DEPL"]
    assert keys_of(shown) == ["DX", "DY", "DZ"]
    assert shown.vector == ()


def test_a_real_field_beside_a_complex_one_keeps_its_magnitude_and_has_no_phase():
    mesh = bar_mesh(1)
    motion = random_field(mesh, "DEPL", "nodes", VECTOR, is_complex=True)
    study = study_of(mesh, motion, random_field(mesh, "REAC_NODA", "nodes", VECTOR))
    shown = in_the_view(study, Selection(part="phase"), "med")["REAC_NODA"]
    assert keys_of(shown) == ["DX", "DY", "DZ", MAGNITUDE]
    assert shown.origin.captions("", "nodes") == []


def test_a_complex_field_in_the_file_shows_its_parts_and_marks_its_modulus_as_derived():
    study = harmonic()
    shown = in_the_view(study, Selection(), "resultat")["DEPL"]
    assert shown.quantity("DY").derived
    assert main_component(shown, LAST).title == "DX (real part)"
    stored = study.results[0].fields[0].patches(LAST)[0].values()[:, 0, 0, 1]
    assert read_scalars(shown, "DY real part", LAST).drawn == pytest.approx(stored.real)
    assert read_scalars(shown, "DY imaginary part", LAST).drawn == pytest.approx(stored.imag)


def preview(study, name, selection=None, steps=None):
    """The stored field of this name or, failing that, the one on offer."""
    (resolved,) = draft_plan(study, [selection or Selection()], "resultat", {}).resolved
    result = resolved.catalogue.results[0]
    candidates = [*result.fields, *computable(result, resolved.entry.mesh)]
    field = next(each for each in candidates if each.name == name)
    return preview_fields(resolved, result, field, steps or result.steps[-1:])


def test_von_mises_is_right_for_tension_shear_pressure_and_a_full_tensor():
    stresses = [[0, 7, 0, 0, 0, 0], [0, 0, 0, 0, 0, 2], [5, 5, 5, 0, 0, 0], [1, 2, 4, 8, 16, 32]]
    study = study_of(bar_mesh(4), cell_field("SIGM_ELNO", TENSOR, (HEXA, 0, stresses)))
    (shown,) = preview(study, "SIGM_ELNO")
    scalars = read_scalars(shown, VON_MISES, shown.field.steps[0])
    assert scalars.high == pytest.approx([7, 2 * np.sqrt(3), 0, np.sqrt(7 + 3 * 1344)])


def one_vector(components, values):
    patches = (patch_of(None, np.array([3]), np.array(values).reshape(1, 1, 1, -1)),)
    dtype = patches[0].values().dtype
    field = Field("DEPL", "DEPL", "nodes", components, (LAST,), lambda _: patches, dtype)
    return study_of(bar_mesh(1), field)


def test_the_magnitude_takes_the_translations_and_not_the_rotations():
    study = one_vector(("DRX", "DZ", "DX", "DY"), [99.0, 6.0, 2.0, -3.0])
    (shown,) = preview(study, "DEPL")
    assert read_scalars(shown, MAGNITUDE, LAST).extremes().high.value == 7
    assert read_vectors(shown, LAST)[3].tolist() == [2, -3, 6]


def test_the_magnitude_of_a_complex_vector_takes_both_parts():
    (shown,) = preview(one_vector(VECTOR, [3 + 4j, 12j, 0]), "DEPL")
    assert read_scalars(shown, MAGNITUDE, LAST).drawn[3] == 13
    assert read_scalars(shown, "DX", LAST).drawn[3] == 5


@pytest.mark.parametrize(("sub_point", "rank"), [(1, 0), (2, 1), (6, 5), ("bottom", 0), ("top", 5)])
def test_the_chosen_sub_point_is_the_one_shown(sub_point, rank):
    study = shell()
    stored = study.results[0].fields[0].patches(LAST)[0].values()[:, :, rank, 1]
    (shown,) = preview(study, "SIEF_ELGA", Selection(sub_point=sub_point))
    assert read_scalars(shown, "SIYY", LAST).drawn == pytest.approx(stored.mean(axis=1))


def test_with_no_sub_point_chosen_each_point_shows_its_greatest_size_with_its_sign():
    values = np.array([1.0, -5.0, 3.0]).reshape(1, 1, 3, 1)
    patches = (patch_of(HEXA, np.array([0]), values),)
    field = Field("VARI_ELGA", "VARI_ELGA", "gauss_points", ("V1",), (LAST,), lambda _: patches)
    scalars = read_scalars(*preview(study_of(bar_mesh(1), field), "VARI_ELGA"), "V1", LAST)
    assert [scalars.drawn[0], scalars.low[0], scalars.high[0]] == [-5, -5, 3]
    assert [scalars.above(2)[0], scalars.above(3)[0], scalars.below(-4)[0]] == [True, False, True]


def test_an_infinite_value_is_told_of_and_is_no_extreme():
    stresses = [[np.inf] * 6, [2] * 6]
    study = study_of(bar_mesh(2), cell_field("SIGM_ELNO", TENSOR, (HEXA, 0, stresses)))
    (shown,) = preview(study, "SIGM_ELNO")
    scalars = read_scalars(shown, "SIXX", shown.field.steps[0])
    assert scalars.has_infinite
    assert scalars.extremes().high.value == 2


def test_a_nodal_field_on_offer_for_a_shell_shows_both_faces():
    fields = preview(shell(), "SIEQ_NOEU")
    titles = [each.origin.variant_title(each.ending) for each in fields]
    assert titles == ["bottom face", "top face"]


def test_the_span_over_all_steps_keeps_to_the_marked_nodes():
    study = solid()
    (shown,) = preview(study, "DEPL", steps=STEPS)
    stored = study.results[0].fields[0]
    values = np.array([stored.dense(step, 20)[4:9, 1] for step in STEPS])
    *_, span = running_intervals(shown, "DY", np.isin(np.arange(20), range(4, 9)))
    assert [span.low, span.high] == [values.min(), values.max()]


def largest_von_mises(study, result, tmp_path):
    """As the view, the listing and pyvista have it, from the Gauss points alone."""
    selection = Selection(
        result=result,
        compute=["SIEQ_NOEU=SIEF_ELGA"],
        fields=["SIEQ_NOEU"],
        components=["VMIS"],
        steps=Steps("order", ["last"]),
    )
    shown = in_the_view(study, selection, "vtk")["SIEQ_NOEU"]
    in_view = read_scalars(shown, "VMIS", shown.field.steps[-1]).extremes().high.value
    listing = exported(study, tmp_path / "out.resu", selection).read_text()
    listed = [float(text) for text in re.findall(r"^ *N\d+ +(\S+)$", listing, re.MULTILINE)]
    grid = pyvista.read(exported(study, tmp_path / "out.vtu", selection))
    (name,) = (name for name in grid.point_data if name.startswith("SIEQ_NOEU"))
    assert len(listed) == grid.n_points
    assert max(listed) == pytest.approx(in_view, rel=1e-5)
    assert grid.point_data[name].max() == pytest.approx(in_view, rel=1e-7)
    return in_view


def test_the_largest_von_mises_is_the_same_in_the_view_the_listing_and_pyvista(tmp_path):
    """SIXX is 100 x and SIXY is 30 x, so the peak is at the bar's end, past any Gauss point."""
    mesh = bar_mesh(4)
    reference = HEXA.reference_nodes()
    rule = GaussRule("FPG8", reference, reference / np.sqrt(3), np.ones(8))
    x = np.arange(4)[:, None] + 0.5 + rule.points[:, 2] / 2
    patches = (patch_of(HEXA, np.arange(4), x[..., None, None] * [100, 0, 0, 30, 0, 0], rule=rule),)
    steps = (Step(1, time=1.0),)
    field = Field("SIEF_ELGA", "SIEF_ELGA", "gauss_points", TENSOR, steps, lambda _: patches)
    peak = largest_von_mises(study_of(mesh, field), "RESU", tmp_path)
    assert peak == pytest.approx(4 * np.sqrt(100**2 + 3 * 30**2))


def test_the_largest_von_mises_of_cooks_membrane_is_the_same_everywhere(tmp_path):
    with open_study(corpus_file("med/cook_hexa20.rmed")) as study:
        result = next(r for r in study.results if "SIEF_ELGA" in [f.name for f in r.fields])
        peak = largest_von_mises(study, result.name, tmp_path)
        offered = preview(study, "SIEQ_NOEU", Selection(result=result.name))[0]
        on_offer = read_scalars(offered, "VMIS", result.steps[-1]).extremes().high.value
    assert on_offer == pytest.approx(peak, rel=1e-10)


@pytest.mark.parametrize(("forces", "is_offered"), [((), False), (("N",), True)])
def test_the_stress_alone_is_offered_only_where_it_is_stored_among_forces(forces, is_offered):
    mesh = bar_mesh(1)
    (result,) = study_of(mesh, known_field(mesh, "SIEF_ELNO", "cell_nodes", TENSOR)).results
    field = replace(result.fields[0], components=TENSOR + forces)
    names = [way.name for way in computable(replace(result, fields=(field,)), mesh)]
    assert ("SIGM_NOEU" in names) == is_offered
