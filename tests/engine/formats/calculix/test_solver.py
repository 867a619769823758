"""Decks that we write are solved by CalculiX, and its results are read back."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest

from resuport import (
    ModelPart,
    Region,
    Selection,
    SelectionError,
    Steps,
    estimate_size,
    make_plan,
    open_study,
    write_plan,
)
from resuport.model.field import patch_of
from support import parts
from support.calculix import (
    group_labels,
    needs_ccx,
    notice_kinds,
    printed_modes,
    printed_tables,
    sample_file,
    solved,
    values_at,
)
from support.models import known_field, study_of
from support.receiving import BARS, export_for, part_file
from support.running import exported, notices, status

YOUNG = 1000
DENSITY = 2
MATERIAL = f"""\
*INCLUDE, INPUT=mesh.inp
*MATERIAL, NAME=M
*ELASTIC
{YOUNG}, 0
*DENSITY
{DENSITY}
*EXPANSION
1e-5
"""
SOLID = f"{MATERIAL}*SOLID SECTION, ELSET=EALL, MATERIAL=M\n"
OUTPUT = "*NODE FILE\nU, RF\n*EL FILE\nS\n*NODE PRINT, NSET=NALL\nU\n"


def write_bar(name, folder):
    return export_for("calculix", part_file(name, folder), folder / "mesh.inp")


def pressed(surface, held, dimension=3):
    """A step with a pressure of 3, which prints the total force on the nodes that are held."""
    return (
        f"*STEP\n*STATIC\n*BOUNDARY\n{held}, 1, {dimension}\n*DSLOAD\n{surface}, P, 3.\n{OUTPUT}"
        f"*NODE PRINT, NSET={held}, TOTALS=ONLY\nRF\n*EL PRINT, ELSET=EALL\nS\n*END STEP\n"
    )


def total_force(study, group):
    members = study.meshes[0].mesh.node_groups[group]
    return values_at(study, "STATIC", "FORC_NODA", 0)[members].sum(axis=0)


@needs_ccx
@pytest.mark.parametrize("name", BARS)
def test_a_bar_pressed_through_its_surface_agrees_with_the_solver_and_with_theory(name, tmp_path):
    write_bar(name, tmp_path)
    result = solved(tmp_path, SOLID + pressed("OUTLET", "INLET"))
    # A collapsed quadratic face does not quite fit a triangle.
    tolerance = 2e-2 if "quadratic" in name else 1e-5
    with open_study(result) as study:
        x = study.meshes[0].mesh.coordinates[:, 0]
        (table,) = printed_tables(result, "displacements")
        displacements = values_at(study, "STATIC", "DEPL", 0, table[:, 0])
        assert displacements == pytest.approx(table[:, 1:], rel=6e-6, abs=1e-12)
        along = values_at(study, "STATIC", "DEPL", 0)[:, 0]
        assert along == pytest.approx(-3 * x / YOUNG, rel=tolerance)
        stresses = values_at(study, "STATIC", "SIGM_NOEU", 0)[x < 2]
        # CalculiX extrapolates to the nodes with weights of five digits.
        assert np.abs(stresses - [-3, 0, 0, 0, 0, 0]).max() < 3 * max(tolerance, 1e-4)
        at_inlet = Region(node_groups=["INLET"])
        (field,) = make_plan(study, Selection(total="0:0:0", region=at_inlet), format="csv").fields
        total = field.dense(field.steps[0], 1)[0, :3]
    assert total == pytest.approx(printed_tables(result, "total force")[0][0], abs=2e-5)
    assert total == pytest.approx([3, 0, 0], abs=2e-5)


@needs_ccx
@pytest.mark.parametrize("name", BARS)
def test_each_side_of_each_shape_takes_its_pressure(name, tmp_path):
    """Each side of one cell of each shape is a surface. A pressure gives its area, inwards."""
    quadratic = "quadratic" in name
    solids = {}
    whole = parts.bar(mirrored="mirrored" in name)
    for block in whole.blocks[-4:]:
        solids[block.cell_type] = whole.coordinates[block.connectivity[-1]] + [
            0,
            len(solids) * 3,
            0,
        ]
    cells = []
    forces = {}
    for cell_type, corners in solids.items():
        cells.append(parts.Cell(cell_type.name, list(map(tuple, corners))))
        for face in cell_type.shape.faces:
            points = corners[list(face)]
            area = np.cross(points[2] - points[0], points[-1] - points[1]) / 2
            group = f"F{len(forces)}"
            forces[group] = area * np.sign(area @ (points.mean(axis=0) - corners.mean(axis=0)))
            shape = {3: "TRIA3", 4: "QUAD4"}[len(face)]
            cells.append(parts.Cell(shape, list(map(tuple, points)), group))
    mesh = replace(parts.mesh_of("SIDES", cells, quadratic), node_groups={})
    exported(study_of(mesh), tmp_path / "mesh.inp")
    # Each node is held by springs of stiffness 1, so the displacements add up to the load.
    labels = mesh.node_labels
    deck = SOLID + "".join(
        f"*ELEMENT, TYPE=SPRING1, ELSET=K{axis}\n"
        + "".join(f"{1000 * (axis + 1) + label}, {label}\n" for label in labels)
        + f"*SPRING, ELSET=K{axis}\n{axis}\n1.\n"
        for axis in (1, 2, 3)
    )
    for group in forces:
        deck += f"*STEP\n*STATIC\n*DLOAD, OP=NEW\n{group}, P, 1.\n*NODE FILE\nU\n*END STEP\n"
    with open_study(solved(tmp_path, deck)) as study:
        for step, outwards in enumerate(forces.values()):
            spring_forces = values_at(study, "STATIC", "DEPL", step, labels).sum(axis=0)
            assert spring_forces == pytest.approx(-outwards, abs=1e-4)


@needs_ccx
def test_an_inner_face_is_pressed_against_its_normal(tmp_path):
    write_bar("linear", tmp_path)
    with open_study(solved(tmp_path, SOLID + pressed("JOINT", "INLET"))) as study:
        assert total_force(study, "INLET") == pytest.approx([3, 0, 0], abs=2e-5)
    assert notices(study_of(parts.bar()), format="calculix")["inner-surfaces"] == 1


@needs_ccx
def test_frequencies_agree_with_the_solver_and_with_theory_and_keep_their_numbers(tmp_path):
    write_bar("quadratic", tmp_path)
    first = math.sqrt(YOUNG / DENSITY) / (4 * 4)
    deck = f"{SOLID}*BOUNDARY\nINLET, 1, 1\nNALL, 2, 3\n"
    for lowest in (0, 2 * first):
        deck += f"*STEP\n*FREQUENCY\n2, {lowest:.3f}\n*NODE FILE\nU\n*END STEP\n"
    result = solved(tmp_path, deck)
    with open_study(result) as study:
        assert [each.name for each in study.results] == ["MODES", "MODES_2"]
        found = [(step.mode, step.frequency) for each in study.results for step in each.steps]
    assert np.array(found) == pytest.approx(np.array(printed_modes(result)))
    assert np.array(found) == pytest.approx(np.array([[1, first], *[[2, 3 * first]] * 2]), rel=5e-3)


@needs_ccx
def test_two_buckling_steps_are_two_results(tmp_path):
    deck = sample_file("buckling", tmp_path, [".inp"]).read_text()
    result = solved(tmp_path, deck + deck[deck.index("*STEP") :].replace("-100.", "-200."))
    with open_study(result) as study:
        results = [each for each in study.results if each.analysis == "buckling"]
    found = [(step.mode, step.load_factor) for each in results for step in each.steps]
    assert len(results) == 2
    assert np.array(found) == pytest.approx(np.array(printed_modes(result)))


@needs_ccx
@pytest.mark.parametrize("output", ["*NODE FILE\nU\n*EL FILE", "*NODE OUTPUT\nU\n*ELEMENT OUTPUT"])
def test_displacements_that_we_write_give_their_six_stresses(output, tmp_path):
    gradient = np.array([[1, 2, 3], [4, 5, 6], [7, 9, 11]]) * 1e-3
    mesh = parts.bar(quadratic=True)
    study = study_of(mesh, nodal_field(mesh, "DEPL", "DX DY DZ", mesh.coordinates @ gradient.T))
    exported(study, tmp_path / "mesh.inp")
    includes = ""
    for group in ("STEEL", "RUBBER"):
        region = Region(cell_groups=[group])
        selection = Selection(fields="DEPL", steps=Steps("order", [1]), region=region)
        exported(study, tmp_path / f"{group}.inp", selection)
        includes += f"*INCLUDE, INPUT={group}.inp\n"
    step = f"*STEP\n*STATIC\n{includes}{output}\nS\n*EL PRINT, ELSET=STEEL\nS\n*END STEP\n"
    result = solved(tmp_path, SOLID + step)
    tensor = YOUNG * (gradient + gradient.T) / 2
    expected = tensor[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]
    assert printed_tables(result, "stresses")[0][0, 2:] == pytest.approx(expected)
    with open_study(result) as back:
        assert np.abs(values_at(back, "STATIC", "SIGM_NOEU", 0) - expected).max() < 2e-3


def nodal_field(mesh, name, components, values):
    field = known_field(mesh, name, "nodes", tuple(components.split()))
    patch = patch_of(None, np.arange(mesh.node_count), values[:, None, None, :])
    return replace(field, patches=lambda _: (patch,))


@needs_ccx
def test_temperatures_that_we_write_make_a_bar_expand(tmp_path):
    mesh = parts.bar(quadratic=True)
    study = study_of(mesh, nodal_field(mesh, "TEMP", "TEMP", np.full((mesh.node_count, 1), 120.0)))
    source = exported(study, tmp_path / "thermal.med")
    export_for("calculix", source, tmp_path / "mesh.inp")
    choice = ("--field", "TEMP", "--order", "last", "--strict")
    assert status("export", source, "--for", "calculix", *choice, "-o", tmp_path / "heat.inp") == 0
    deck = f"{SOLID}*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNALL, 20.\n"
    deck += "*BOUNDARY\nINLET, 1, 1\nNALL, 2, 3\n"
    deck += f"*STEP\n*STATIC\n*INCLUDE, INPUT=heat.inp\n{OUTPUT}*END STEP\n"
    with open_study(solved(tmp_path, deck)) as back:
        tip = back.meshes[0].mesh.node_groups["TIP"]
        assert values_at(back, "STATIC", "DEPL", 0)[tip, 0] == pytest.approx(4 * 100e-5, rel=5e-3)


def test_a_temperature_is_mapped_onto_a_deck_whose_includes_are_never_replaced(tmp_path):
    mesh = parts.bar()
    field = nodal_field(mesh, "TEMP", "TEMP", 10 * mesh.coordinates[:, :1])
    source = exported(study_of(mesh, field), tmp_path / "thermal.med")
    included = write_bar("quadratic", tmp_path)
    before = included.read_bytes()
    (tmp_path / "job.inp").write_text(SOLID)
    choice = ("--field", "TEMP", "--order", "last", "--onto", tmp_path / "job.inp", "--force")
    assert status("export", source, *choice, "-o", included)
    assert included.read_bytes() == before
    assert status("export", source, *choice, "-o", tmp_path / "heat.inp") == 0
    target = parts.bar(quadratic=True)
    expected = np.column_stack([target.node_labels, 10 * target.coordinates[:, 0]])
    assert np.loadtxt(tmp_path / "heat.inp", delimiter=",", skiprows=2) == pytest.approx(expected)


def strip(quadratic):
    """A plane strip from X = 1 to 3, whose triangles turn clockwise."""
    cells = [
        parts.Cell("QUAD4", [(1, 0, 0), (2, 0, 0), (2, 1, 0), (1, 1, 0)]),
        parts.Cell("TRIA3", [(2, 0, 0), (3, 1, 0), (3, 0, 0)]),
        parts.Cell("TRIA3", [(2, 0, 0), (2, 1, 0), (3, 1, 0)]),
        *(parts.Cell("SEG2", [(x, 0, 0), (x + 1, 0, 0)], "BOTTOM") for x in (1, 2)),
        *(parts.Cell("SEG2", [(x, 1, 0), (x + 1, 1, 0)], "TOP") for x in (1, 2)),
    ]
    return replace(parts.mesh_of("STRIP", cells, quadratic), dimension=2, node_groups={})


@needs_ccx
@pytest.mark.parametrize("quadratic", [False, True])
@pytest.mark.parametrize(("kind", "area"), [(None, 2), ("axisymmetric", 8 * math.pi)])
def test_a_plane_model_is_pressed_through_its_edges(kind, area, quadratic, tmp_path):
    selection = Selection(model=[ModelPart(kind)] if kind else [])
    study = study_of(strip(quadratic))
    assert ("guessed-element-types" in notices(study, selection, "calculix")) == (kind is None)
    exported(study, tmp_path / "mesh.inp", selection)
    with open_study(solved(tmp_path, SOLID + pressed("TOP", "BOTTOM", dimension=2))) as back:
        assert total_force(back, "BOTTOM")[1] == pytest.approx(3 * area, rel=1e-3)


@needs_ccx
def test_the_forces_of_an_expanded_ring_are_said_to_be_those_of_a_sector(tmp_path):
    selection = Selection(model=[ModelPart("axisymmetric")])
    exported(study_of(strip(quadratic=True)), tmp_path / "mesh.inp", selection)
    step = pressed("TOP", "BOTTOM", dimension=2).replace("FILE", "FILE, OUTPUT=3D")
    with open_study(solved(tmp_path, SOLID + step)) as study:
        is_held = study.meshes[0].mesh.coordinates[:, 1] == 0
        total = values_at(study, "STATIC", "FORC_NODA", 0)[is_held, 1].sum()
        assert "sector-forces" in notice_kinds(study)
    assert 180 * total == pytest.approx(3 * 8 * math.pi, rel=1e-3)


@needs_ccx
@pytest.mark.parametrize("name", ["modal_2d", "static", "thermal"])
def test_a_deck_that_is_read_and_written_gives_the_same_answer(name, tmp_path):
    result = sample_file(name, tmp_path)
    deck = result.with_suffix(".inp")
    mesh = export_for("calculix", deck, tmp_path / "mesh.inp").read_text()
    # A mesh does not keep the rule of integration.
    mesh = mesh.replace("TYPE=S8", "TYPE=S8R").replace("TYPE=C3D20", "TYPE=C3D20R")
    text = deck.read_text()
    again = solved(tmp_path, mesh + text[text.index("*MATERIAL") :])
    with open_study(result) as first, open_study(again) as second:
        own = first.results[0]
        assert [step.value for step in second.results[0].steps] == pytest.approx(
            [step.value for step in own.steps]
        )
        found, expected = (
            np.abs(values_at(each, own.name, own.fields[0].name, 0)) for each in (second, first)
        )
        assert found == pytest.approx(expected, abs=1e-5 * expected.max())
        assert group_labels(second.meshes[0].mesh)[0] == group_labels(first.meshes[0].mesh)[0]


@needs_ccx
def test_section_forces_are_not_called_stresses(tmp_path):
    deck = sample_file("modal_2d", tmp_path, [".inp"]).read_text()
    result = solved(tmp_path, deck.replace("*EL FILE", "*EL FILE, SECTION FORCES"))
    with open_study(result) as study:
        assert [field.name for field in study.results[0].fields][:2] == ["DEPL", "STRESS"]
        assert "section-forces" in notice_kinds(study)
    result.with_suffix(".inp").unlink()
    with open_study(result) as study:
        assert "guessed-beam-stress" in notice_kinds(study)


@needs_ccx
@pytest.mark.parametrize("keyword", ["FILE", "OUTPUT"])
def test_a_composite_shell_has_a_cell_for_each_layer(keyword, tmp_path):
    deck = sample_file("modal", tmp_path, [".inp"]).read_text()
    deck = re.sub(r"(?s)\*ELEMENT, TYPE=B32.*?(?=\*)|\*BEAM SECTION.*?(?=\*)|, LEGS", "", deck)
    deck = deck.replace("MATERIAL=STEEL\n4.", "COMPOSITE\n2.,,STEEL\n2.,,STEEL")
    deck = deck.replace("*NODE FILE", f"*NODE {keyword}").replace("*EL FILE\nS\n", "")
    with open_study(solved(tmp_path, deck)) as study:
        assert study.meshes[0].cell_counts == {"HEXA20": 2 * 6}
        assert notice_kinds(study)["new-cells"].count == 2 * 6
        assert len(study.results[0].steps) == 4


def test_a_universal_file_stays_what_calculix_gets_under_any_other_name(tmp_path):
    source = part_file("linear", tmp_path)
    for name in ("bar.unv", "bar.out"):
        assert export_for("calculix", source, tmp_path / name).read_text().split()[0] == "-1"


def test_labels_and_names_that_calculix_refuses_are_changed_with_a_notice(tmp_path):
    mesh = parts.bar()
    groups = {"EALL": mesh.cell_groups["STEEL"], "top, side": mesh.cell_groups["TOP"]}
    study = study_of(replace(mesh, node_labels=np.arange(mesh.node_count), cell_groups=groups))
    assert {"relabelled", "renamed"} <= set(notices(study, format="calculix"))
    path = exported(study, tmp_path / "mesh.inp")
    assert "*SURFACE, NAME=top__side," in path.read_text()
    with open_study(path) as back:
        (entry,) = back.meshes
        assert (entry.cell_group_sizes["EALL"], entry.cell_group_sizes["EALL_2"]) == (3, 11)
        assert entry.mesh.node_labels.min() == 1


@pytest.mark.parametrize(
    ("name", "selection", "cause"),
    [
        ("thermal", Selection(fields="TEMP"), "at one step, but 5 are chosen"),
        ("static", Selection(fields="FORC_NODA", steps=Steps("order", [1])), "not FORC_NODA"),
        ("static", Selection(fields="DEPL", axes="rotated:30:0:0"), "not DEPL_ROT"),
        ("harmonic", Selection(fields="DEPL", steps=Steps("order", [1])), "one value for each"),
    ],
)
def test_values_that_no_card_takes_are_refused(name, selection, cause, tmp_path):
    source = sample_file(name, tmp_path)
    with open_study(source) as study, pytest.raises(SelectionError, match=cause):
        make_plan(study, selection, format="calculix")


@pytest.mark.parametrize("fields", [(), "DEPL"])
def test_the_size_of_a_deck_is_known_beforehand(fields, tmp_path):
    steps = Steps("order", [1]) if fields else None
    with open_study(sample_file("static", tmp_path)) as study:
        plan = make_plan(study, Selection(fields=fields, steps=steps), format="calculix")
        assert estimate_size(plan) == write_plan(plan, tmp_path / "out.inp").size
