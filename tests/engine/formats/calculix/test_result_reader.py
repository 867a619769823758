"""Results of CalculiX, compared with the `.dat` files of the same runs."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from resuport import (
    Selection,
    SelectionError,
    SourceError,
    export,
    list_formats,
    make_plan,
    open_study,
)
from resuport.formats.calculix.reading.frd_columns import reals, whole_numbers
from support.calculix import (
    SAMPLES,
    group_labels,
    notice_kinds,
    printed_modes,
    printed_tables,
    sample_file,
    values_at,
)
from support.running import notices, status


def edited(path, change):
    before = path.read_bytes()
    after = change(before)
    assert after != before
    path.write_bytes(after)
    return path


def read_everything(path):
    with open_study(path) as study:
        count = study.meshes[0].node_count
        fields = [field for result in study.results for field in result.fields]
        return [field.dense(step, count) for field in fields for step in field.steps]


def assert_printed(values, table, tolerance=6e-6):
    assert values == pytest.approx(table, rel=tolerance, abs=1e-9 * np.abs(table).max())


@pytest.mark.parametrize(("name", "tolerance"), [("static", 6e-6), ("static_binary", 6e-7)])
def test_displacements_and_nodal_forces_are_those_that_the_solver_printed(
    name, tolerance, tmp_path
):
    path = sample_file(name, tmp_path)
    with open_study(path) as study:
        assert [step.time for step in study.results[0].steps] == [1, 2]
        for heading, field in (("displacements", "DEPL"), ("forces", "FORC_NODA")):
            first, second = printed_tables(path, heading)
            for step, table in enumerate((first, second)):
                values = values_at(study, "STATIC", field, step, table[:, 0])
                assert_printed(values, table[:, 1:], tolerance)


@pytest.mark.parametrize(
    ("heading", "field"), [("stresses", "SIGM_NOEU"), ("strains", "EPSI_NOEU")]
)
def test_tensors_have_the_order_of_code_aster(heading, field, tmp_path):
    path = sample_file("static", tmp_path)
    table = printed_tables(path, heading)[0]
    with open_study(path) as study:
        mesh = study.meshes[0].mesh
        bricks = mesh.cell_groups["BRICKS"]
        corners = mesh.connectivity_of(mesh.blocks[-1].cell_type, bricks)[:, :8]
        at_corners = values_at(study, "STATIC", field, 0)[corners].mean(axis=(0, 1))
    # The nodes are shared with other cells, so the means differ a little. XZ and YZ differ more.
    at_points = table[:, 2:].mean(axis=0)
    assert at_corners[4:] == pytest.approx(at_points[4:], abs=0.2 * np.ptp(at_points[4:]))


@pytest.mark.parametrize("name", SAMPLES)
def test_each_middle_node_lies_on_its_edge(name, tmp_path):
    for suffix in (".frd", ".inp"):
        with open_study(sample_file(name, tmp_path, [suffix])) as study:
            mesh = study.meshes[0].mesh
            assert "turned-cells" not in notices(study, format="calculix")
        for block in mesh.blocks:
            points = mesh.coordinates[block.connectivity]
            for slot, ends in enumerate(block.cell_type.further, block.cell_type.corner_count):
                assert points[:, slot] == pytest.approx(points[:, ends].mean(axis=1), abs=2)


def test_a_thermal_transient_has_its_times_and_temperatures(tmp_path):
    path = sample_file("thermal", tmp_path)
    with open_study(path) as study:
        (result,) = study.results
        assert (result.analysis, result.guessed) == ("transient", False)
        assert [step.time for step in result.steps] == [2.5, 5, 7.5, 10, 12.5]
        assert [field.name for field in result.fields] == ["TEMP", "FLUX_NOEU", "RFL"]
        table = printed_tables(path, "temperatures")[-1]
        assert_printed(values_at(study, "TRANS", "TEMP", -1, table[:, 0]), table[:, 1:])


def test_a_mode_and_a_response_at_its_frequency_stay_apart(tmp_path):
    path = sample_file("harmonic", tmp_path)
    tables = printed_tables(path, "displacements")
    labels = tables[0][:, 0]
    with open_study(path) as study:
        modes, response = study.results
        assert (modes.analysis, modes.modes_guessed) == ("modal", False)
        found = [(step.mode, step.frequency) for step in modes.steps]
        assert np.array(found) == pytest.approx(np.array(printed_modes(path)))
        assert (response.analysis, response.steps[2].frequency) == ("frequency", found[0][1])
        assert_printed(values_at(study, "MODES", "DEPL", 0, labels), tables[0][:, 1:])
        values = values_at(study, "HARMONIC", "DEPL", 2, labels)
        assert_printed(values.real, tables[7][:, 1:])
        assert_printed(values.imag, tables[8][:, 1:])
        assert "guessed-modes" not in notices(study)


def test_the_static_state_of_a_buckling_step_is_no_mode(tmp_path):
    path = sample_file("buckling", tmp_path)
    with open_study(path) as study:
        preload, buckling = study.results
    assert (preload.name, preload.analysis, len(preload.steps)) == ("PRELOAD", "static", 1)
    found = [(step.mode, step.load_factor) for step in buckling.steps]
    assert np.array(found) == pytest.approx(np.array(printed_modes(path)))


def test_info_shows_the_stored_name_which_also_chooses_the_field(tmp_path, capsys):
    path = sample_file("static", tmp_path)
    assert status("info", path) == 0
    assert re.search(r"SIGM_NOEU .*stored as STRESS", capsys.readouterr().out)
    with open_study(path) as study:
        assert [each.name for each in make_plan(study, Selection(fields="DISP")).fields] == ["DEPL"]


@pytest.mark.parametrize("name", SAMPLES)
def test_every_sample_goes_to_every_format(name, tmp_path):
    with open_study(sample_file(name, tmp_path)) as study:
        for format in list_formats():
            report = export(study, tmp_path / f"{format.name}{format.suffixes[0]}")
            assert all(path.stat().st_size for path in report.files)
        result = study.results[-1]
        expected = values_at(study, result.name, result.fields[0].name, -1)
    with open_study(tmp_path / "ideas.unv") as study:
        found = values_at(study, result.name, result.fields[0].name, -1)
        assert study.results[-1].analysis == result.analysis
    assert_printed(found[:, : expected.shape[1]], expected)
    with open_study(tmp_path / "med.med") as study:
        (same,) = [each for each in study.results if each.name == result.name]
        assert [step.access for step in same.steps] == [step.access for step in result.steps]
        assert result.fields[0].name in [each.name.removesuffix("_R") for each in same.fields]


def _three_digit_exponents(text):
    def line(match):
        return re.sub(rb" ?(-?\d\.\d{5}E[-+])(\d\d)", rb"\g<1>0\2", match[0])

    return re.sub(rb"(?m)^ -1.*", line, text)


def _five_column_labels(text):
    text = re.sub(rb"(?m)^( -1) {5}", rb"\1", text)
    nodes = re.search(rb"(?s)    3C.*?\n -3", text)[0]
    short = re.sub(rb" {5}([ \d]{4}\d)(?=[ \d]*$)", rb"\1", nodes, flags=re.MULTILINE)
    return re.sub(rb"(?m)^((?:    [23]C|  100C).*)1$", rb"\g<1>0", text.replace(nodes, short))


FORMS = {
    "CRLF": lambda text: text.replace(b"\n", b"\r\n"),
    "byte-order mark": lambda text: b"\xef\xbb\xbf" + text,
    "trailing blanks": lambda text: text.replace(b"\n", b"  \n"),
    "blank lines": lambda text: text.replace(b"\n", b"\n\n"),
    "no last line end": bytes.rstrip,
    "three digits of exponent": _three_digit_exponents,
    "five columns for a label": _five_column_labels,
    "no counts": lambda text: re.sub(rb"(?m)^(    [23]C) +\d+", rb"\1" + b" " * 30, text),
    "nodes out of order": lambda text: re.sub(rb"(ALL\n)(.*\n)(.*\n)", rb"\1\3\2", text),
}


@pytest.mark.parametrize("form", FORMS)
def test_other_forms_of_text_give_the_same_values(form, tmp_path):
    path = sample_file("thermal", tmp_path, [".frd"])
    expected = read_everything(path)
    found = read_everything(edited(path, FORMS[form]))
    assert np.concatenate(found, axis=None) == pytest.approx(np.concatenate(expected, axis=None))


@given(st.floats(-1e38, 1e38).filter(lambda value: abs(value) > 1e-45), st.integers(0, 10**10 - 1))
def test_columns_are_read_as_python_reads_them(value, label):
    text = b"%12.5E" % value
    assert reals(np.frombuffer(text, np.uint8)[None]) == pytest.approx([float(text)], 3e-16, 0)
    assert whole_numbers(np.frombuffer(b"%10d" % label, np.uint8)[None]) == [label]


def test_no_damaged_byte_of_a_number_passes_for_another_number():
    for parse, text in ((reals, b"-1.23456E-07"), (whole_numbers, b"      1234")):
        for column in range(len(text)):
            for byte in range(256):
                changed = text[:column] + bytes([byte]) + text[column + 1 :]
                found = parse(np.frombuffer(changed, np.uint8)[None])
                assert found is None or found[0] == pytest.approx(float(changed), 3e-16, 0)


def test_a_node_with_no_value_is_never_zero(tmp_path):
    def without_first_node(text):
        text = re.sub(rb"(?m)^(  100CL.{17}) {10}66", rb"\g<1>          65", text)
        return re.sub(rb"(?m)(^ -5.*\n) -1         1.*\n", rb"\1", text)

    with open_study(edited(sample_file("thermal", tmp_path), without_first_node)) as study:
        temperatures = values_at(study, "TRANS", "TEMP", 0, [1, 4])
        assert len(study.results[0].fields[0].layouts()) == 1
    assert temperatures[:, 0] == pytest.approx([np.nan, 150], nan_ok=True)


@pytest.mark.parametrize("name", ["static", "static_binary", "harmonic"])
def test_a_file_cut_anywhere_opens_up_to_its_last_whole_frame(name, tmp_path):
    path = sample_file(name, tmp_path, [".frd"])
    whole = path.read_bytes()
    with open_study(path) as study:
        expected = {each.name: [field.dtype for field in each.fields] for each in study.results}
    frames = {}
    headers = [match.start() for match in re.finditer(rb"    1PSTEP", whole)]
    for start in headers:
        frames.setdefault(re.search(rb"100CL(.{5})", whole[start:])[1], start)
    starts = list(frames.values())
    # Until a step has one whole frame, nothing tells how many blocks a frame has.
    last_step_start = starts[-1] if name == "harmonic" else starts[1]
    cuts = [
        start + shift for start in headers for shift in (0, 30, 400) if start >= last_step_start
    ]
    for cut in [*cuts, starts[0] + 400]:
        path.write_bytes(whole[:cut])
        with open_study(path) as study:
            assert "unfinished-run" in notice_kinds(study)
            step_count = sum(len(result.steps) for result in study.results)
            assert step_count == sum(start <= cut for start in starts) - 1
            for result in study.results:
                assert [field.dtype for field in result.fields] == expected[result.name]
                assert all(field.steps == result.steps for field in result.fields)


def test_a_response_is_not_read_without_its_imaginary_part(tmp_path):
    path = sample_file("harmonic", tmp_path)
    edited(path, lambda text: text[: text.rindex(b"    1PSTEP", 0, text.index(b"DISPI"))])
    with open_study(path) as study:
        assert [result.name for result in study.results] == ["MODES"]


def test_a_run_may_go_on_while_it_is_read_but_not_start_again(tmp_path):
    path = sample_file("thermal", tmp_path)
    whole = path.read_bytes()
    path.write_bytes(whole[: len(whole) // 2])
    with open_study(path) as study:
        path.write_bytes(whole)
        assert values_at(study, "TRANS", "TEMP", 0, [1]) == 150
        path.write_bytes(re.sub(rb"(UTIME +)\d\d", rb"\g<1>99", whole))
        with pytest.raises(SourceError, match="has changed since it was opened"):
            values_at(study, "TRANS", "TEMP", 0)


DAMAGE = {
    "a letter in a value": (rb" -1         4 1.50000E\+02\n", b" -1         4 1.5O000E+02\n"),
    "a letter in a coordinate": (rb" -1         2 \d", b" -1         2 x"),
    "a value too few": (rb" -1         4 1.50000E\+02\n", b" -1         4\n"),
    "foreign text": (rb" -1         4 1.50000E\+02\n", b"segmentation fault\n"),
    "an unknown type of cell": (rb" -1         2    1", b" -1         2   77"),
    "a node twice": (rb" -1         2 ", b" -1         1 "),
    "a cell twice": (rb" -1         2    1", b" -1         1    1"),
    "a second mesh": (rb" 9999", b"    2C"),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_is_an_error_with_its_line(damage, tmp_path):
    path = sample_file("thermal", tmp_path)
    pattern, replacement = DAMAGE[damage]
    text = path.read_bytes()
    line = text.count(b"\n", 0, re.search(pattern, text).start()) + 1
    path.write_bytes(re.sub(pattern, replacement, text, count=1))
    with pytest.raises(SourceError, match=rf"thermal\.frd, line {line}: "):
        read_everything(path)


def test_a_lost_line_is_an_error(tmp_path):
    path = sample_file("thermal", tmp_path)
    edited(path, lambda text: text.replace(b" -1         4 1.50000E+02\n", b"", 1))
    with pytest.raises(SourceError, match="has 65 nodes, but its header says 66"):
        open_study(path)


def test_the_deck_beside_a_result_gives_its_groups_and_says_so(tmp_path):
    with open_study(sample_file("static", tmp_path)) as study:
        nodes, cells = group_labels(study.meshes[0].mesh)
        assert "static.inp" in notice_kinds(study)["deck-used"].message
    assert cells["FIRST"] == [101, 103, 105, 107, 109]
    assert nodes["ENDS"] == sorted(nodes["ROOT"] + nodes["TIP"])
    assert nodes["ROOT"][:3] == [11, 20, 23]


@pytest.mark.parametrize("turn", [list, reversed])
def test_a_deck_of_another_name_can_be_given_with_the_result(turn, tmp_path):
    result = sample_file("static", tmp_path)
    deck = (tmp_path / "static.inp").rename(tmp_path / "model.inp")
    with open_study(*turn([result, deck])) as study:
        (entry,) = study.meshes
        assert (study.paths, entry.node_group_sizes["ROOT"]) == ((result, deck), 25)


def test_the_deck_of_another_mesh_gives_no_groups(tmp_path):
    result = sample_file("harmonic", tmp_path, [".frd"])
    deck = sample_file("buckling", tmp_path, [".inp"]).rename(tmp_path / "harmonic.inp")
    with open_study(result) as study:
        assert not study.meshes[0].node_group_sizes
        assert "is not the same in both" in notice_kinds(study)["deck-not-used"].message
    with pytest.raises(SourceError, match=r"not the deck of harmonic\.frd"):
        open_study(result, deck)


def test_expanded_shells_keep_their_element_sets_and_lose_their_node_sets(tmp_path):
    with open_study(sample_file("modal", tmp_path)) as study:
        nodes, cells = group_labels(study.meshes[0].mesh)
        assert (nodes, cells["LEGS"]) == ({}, [7, 8, 9, 10])
        assert "HELD" in notice_kinds(study)["expanded-nodes"].message
    with open_study(sample_file("modal_2d", tmp_path)) as study:
        assert group_labels(study.meshes[0].mesh)[0]["HELD"] == [1, 4, 8, 10, 13, 33, 37]
        assert "expanded-nodes" not in notice_kinds(study)


@pytest.mark.parametrize("first_line", ["", "*INCLUDE, INPUT=lost.inp\n"])
@pytest.mark.parametrize("target", ["static.inp", "mesh.inp"])
def test_no_export_replaces_the_deck_or_what_it_includes(target, first_line, tmp_path, capsys):
    result = sample_file("static", tmp_path)
    (tmp_path / "static.inp").rename(tmp_path / "mesh.inp")
    (tmp_path / "static.inp").write_text(f"{first_line}*INCLUDE, INPUT=mesh.inp\n")
    before = (tmp_path / target).read_bytes()
    assert status("export", result, "--for", "calculix", "-o", tmp_path / target, "--force")
    assert "choose another name" in capsys.readouterr().err
    recipe = ("--save-recipe", tmp_path / target)
    assert status("export", result, "-o", tmp_path / "out.vtu", "--order", 1, *recipe, "--force")
    assert (tmp_path / target).read_bytes() == before


def test_the_stress_of_shells_and_beams_is_global_and_can_be_turned(tmp_path):
    with open_study(sample_file("modal_2d", tmp_path)) as study:
        plan = make_plan(study, Selection(fields=["STRESS"], axes="rotated:90:0:0"), format="med")
        (turned,) = plan.fields
        stored = values_at(study, "MODES", "SIGM_NOEU", 0)
        values = turned.dense(turned.steps[0], len(stored))
    assert values[:, :3] == pytest.approx(stored[:, [1, 0, 2]], abs=1e-12 * np.abs(stored).max())


def test_values_in_the_axes_of_a_transform_are_not_taken_for_global_ones(tmp_path):
    path = sample_file("static", tmp_path)
    transform = b"*TRANSFORM, NSET=ROOT, TYPE=C\n0, 0, 0, 0, 0, 1\n*BOUNDARY"
    deck = edited(path.with_suffix(".inp"), lambda text: text.replace(b"*BOUNDARY", transform))
    edited(deck, lambda text: text.replace(b"*NODE FILE", b"*NODE FILE, GLOBAL=NO"))
    with open_study(path) as study:
        selection = Selection(fields=["DEPL", "STRESS"], axes="rotated:30:0:0")
        plan = make_plan(study, selection, format="med")
        assert [field.name for field in plan.fields] == ["DEPL", "SIGM_NOEU_ROT"]
        for choice in ({"total": "0:0:0"}, {"deform": 1}):
            with pytest.raises(SelectionError, match="in the global axes"):
                make_plan(study, Selection(**choice), format="med")
