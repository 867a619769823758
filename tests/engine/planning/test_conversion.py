"""`--convert-to`. The expected factors are written out from the sizes of the units."""

import csv
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from resuport import (
    ModelPart,
    Region,
    Selection,
    SelectionError,
    Step,
    export,
    make_plan,
    open_study,
)
from resuport.model.field import Field, patch_of
from resuport.model.mesh import Units
from resuport.model.physics.units import UNIT_SYSTEMS
from resuport.planning.resolve.resolution import resolve
from resuport.viewing.curves import CurveRequest, Curves
from support import universal
from support.models import TENSOR, VECTOR, bar_mesh, study_of
from support.running import datasets, exported, status
from support.small_studies import STEP, strip
from support.solver_answers import answers_folder
from support.solver_elements import study_folder

BAR = bar_mesh(2)
PLANE = replace(strip(), dimension=2, coordinates=strip().coordinates * [1, 1, 0])
TO_SI = {"units": "mm-n", "convert_to": "si"}


def ones(name, components, mesh=BAR, steps=(STEP,), dtype=float, **attributes):
    components = tuple(components.split() if isinstance(components, str) else components)
    values = np.ones((mesh.node_count, 1, 1, len(components)), dtype)
    patches = (patch_of(None, np.arange(mesh.node_count), values),)
    return Field(
        name, name, "nodes", components, steps, lambda _: patches, values.dtype, **attributes
    )


def plan_of(study, format="med", **choice):
    return make_plan(study, Selection(**choice), format=format)


def first_row(field):
    return field.arrays(field.steps[0])[0].values[0, 0, 0].tolist()


def kinds(plan):
    return {notice.kind: notice for notice in plan.notices}


@pytest.mark.parametrize(
    ("name", "components", "factors", "units"),
    [
        ("DEPL", "DX DRX PRES GRX WO", [1e-3, 1, 1e6, 1e3, 1e-3], "m rad Pa rad/m m"),
        ("ACCE", "DX DRX", [1e-3, 1], "m/s2 rad/s2"),
        ("REAC_NODA", "DX DRX", [1, 1e-3], "N N.m"),
        ("REAC_NODA_NORM", "NORM", [1], "N"),
        ("REAC_NODA_TOTAL", "FX MX", [1, 1e-3], "N N.m"),
        ("DEPL_CYL", "DR DT DRR DRT DRZ", [1e-3, 1e-3, 1, 1, 1], "m m rad rad rad"),
        ("SIGM_NOEU_DEPL", "SIXX", [1e6], "Pa"),
        ("SIGM_NOEU_SUP_LIN", "PMB PM_VMIS B_SIRT", [1e6] * 3, "Pa Pa Pa"),
        ("SIGM_NOEU_ORDRE", "SIXX", [1], ""),
        ("EQUI_NOEU_SIGM", "PRIN_1 TRIAX VECT_1_X", [1e6, 1, 1], "Pa"),
        ("EQUI_NOEU_EPSI", "PRIN_1", [1], ""),
        ("EFGE_NOEU", "N VY MFZ NXX QX MXX", [1, 1, 1e-3, 1e3, 1e3, 1], "N N N.m N/m N/m N.m/m"),
        ("DEGE_NOEU", "EXX GAX KXX GAT KY", [1, 1, 1e3, 1e3, 1e3], "1/m 1/m 1/m"),
        ("FLUX_NOEU", "FLUX", [1e3], "N/m/s"),
        ("ENEL_NOEU", "TOTALE", [1e6], "Pa"),
        ("EPOT_ELEM", "TOTALE FLEXION", [1e-3, 1], "N.m"),
        ("ENEL_ELEM", "TOTALE FLEXION", [1e-3, 1e-3], "N.m N.m"),
        ("TEMP", "TEMP", [1], ""),
    ],
)
def test_the_factor_follows_the_field_and_the_component(name, components, factors, units):
    (field,) = plan_of(study_of(BAR, ones(name, components)), **TO_SI).fields
    assert first_row(field) == factors
    assert list(filter(None, field.units)) == units.split()


def test_there_and_back_is_exact_for_every_pair_of_systems():
    study = study_of(BAR, ones("DEPL", "DX DRX GRX"), ones("SIEF_NOEU", "SIXX N MT NXX MXX BX"))
    for first, second in permutations(UNIT_SYSTEMS, 2):
        there = plan_of(study, units=first, convert_to=second)
        assert first_row(there.fields[1]) != [1] * 6
        back = plan_of(study_of(there.mesh, *there.fields), convert_to=first)
        assert back.mesh.coordinates == pytest.approx(BAR.coordinates, rel=1e-15)
        for field in back.fields:
            assert first_row(field) == pytest.approx([1] * len(field.components), rel=1e-15)


def test_inches_and_pounds_have_their_legal_sizes():
    study = study_of(BAR, ones("SIEF_NOEU", "SIXX N MT"))
    (field,) = plan_of(study, units="in-lbf", convert_to="si").fields
    assert first_row(field) == pytest.approx([6894.757293168, 4.4482216152605, 0.112984829027617])


@pytest.mark.parametrize("suffix", [".med", ".unv"])
def test_the_file_states_the_new_system_so_it_converts_back(tmp_path, suffix):
    study = study_of(BAR, ones("DEPL", VECTOR), ones("SIGM_NOEU", TENSOR))
    path = exported(study, tmp_path / f"a{suffix}", Selection(units="si", convert_to="in-lbf"))
    with open_study(path) as inches:
        assert inches.meshes[0].units.length == "in"
        back = plan_of(inches, convert_to="si")
        assert back.mesh.coordinates == pytest.approx(BAR.coordinates, rel=1e-5)
        assert [first_row(each)[0] for each in back.fields] == pytest.approx([1, 1], rel=1e-5)
    if suffix == ".unv":
        assert dict(datasets(path))[164][0][:10].strip() == "7"


def test_an_unknown_dimension_is_left_out_unless_named():
    fields = [ones("DEPL", "DX LAGR"), ones("VARI_NOEU", "V1"), ones("MINE", "SIXX", dtype=int)]
    study = study_of(BAR, *fields)
    plan = plan_of(study, **TO_SI)
    assert [(field.name, field.components) for field in plan.fields] == [("DEPL", ("DX",))]
    assert [each.kind for each in plan.notices if each.loss] == ["unknown-dimension"] * 3
    named = plan_of(study, fields=["DEPL", "MINE"], **TO_SI)
    assert list(map(first_row, named.fields)) == [[1e-3, 1], [1]]
    assert "not converted" in kinds(named)["unknown-dimension"].message
    assert len(plan_of(study, units="si", convert_to="si").fields) == 3


def test_integers_and_single_precision_become_doubles():
    study = study_of(BAR, ones("DEPL", "DX", dtype=np.int32), ones("VITE", "DX", dtype=np.float32))
    assert list(map(first_row, plan_of(study, **TO_SI).fields)) == [[1e-3], [1e-3]]


def test_a_phase_stays_in_degrees():
    study = study_of(BAR, replace(ones("DEPL", "DX", dtype=complex)))
    assert first_row(plan_of(study, part="modulus", **TO_SI).fields[0]) == [1e-3]
    stored = study_of(BAR, ones("DEPL", "DX", units=("deg",)))
    assert first_row(plan_of(stored, **TO_SI).fields[0]) == [1]


def test_a_computed_field_has_the_dimension_of_its_input():
    study = study_of(BAR, ones("REAC_NODA", "DRX DRY DRZ"), ones("MINE", TENSOR))
    compute = ["REAC_NODA_NORM", "SIEQ_NOEU=MINE"]
    fields = plan_of(study, compute=compute, fields=["*_NORM", "SIEQ_NOEU"], **TO_SI).fields
    assert [first_row(field)[0] for field in fields] == pytest.approx([3**0.5 * 1e-3, 3e6])


def test_an_envelope_is_converted_but_not_its_order_numbers():
    study = study_of(BAR, ones("DEPL", "DX", steps=(Step(7, time=1.0),)))
    assert list(map(first_row, plan_of(study, envelope="max", **TO_SI).fields)) == [[1e-3], [7]]


def test_an_envelope_of_turned_combinations_is_converted_once():
    study = study_of(BAR, ones("DEPL", VECTOR, steps=(STEP, Step(2, time=1.0))), analysis="static")
    combine = [f"C{factor}={factor}*1+1*2" for factor in range(1, 5)]
    plan = plan_of(study, combine=combine, envelope="max", axes="rotated:90:0:0", **TO_SI)
    assert first_row(plan.fields[0]) == pytest.approx([5e-3, -2e-3, 5e-3])


def test_the_curves_are_in_the_new_system():
    study = study_of(BAR, ones("DEPL", "DX", steps=(STEP, Step(2, time=1.0))))
    (resolved,) = resolve(study, [Selection(**TO_SI)])
    curves = Curves(CurveRequest(resolved, study.results[0], study.results[0].fields[0]))
    while not curves.is_complete:
        curves.read_next()
    assert curves.highs.tolist() == [[1e-3, 1e-3]]
    assert (curves.quantity.unit, curves.captions) == ("m", ["converted to m, N, Pa"])


def plane_study():
    fields = [("DEPL", "DX DY"), ("REAC_NODA", "DX DY"), ("EPOT_ELEM", "TOTALE")]
    fields.append(("ETHE_ELEM", "TOTALE"))
    return study_of(PLANE, *(ones(name, components, PLANE) for name, components in fields))


@pytest.mark.parametrize("attribute", ["model", "elements"])
@pytest.mark.parametrize(
    ("kind", "factors", "unit"),
    [("plane-stress", [1e-3, 1e3, 1, 1], "N/m"), ("axisymmetric", [1e-3, 1, 1e-3, 1], "N/rad")],
)
def test_reactions_are_per_thickness_or_per_radian(attribute, kind, factors, unit):
    plan = plan_of(plane_study(), **{attribute: [ModelPart(kind)]}, **TO_SI)
    assert [first_row(field)[0] for field in plan.fields] == factors
    assert plan.fields[1].units == (unit, unit)
    back = plan_of(study_of(plan.mesh, *plan.fields[:2]), convert_to="mm-n")
    assert first_row(back.fields[1]) == [1, 1]


def test_plane_or_axisymmetric_is_asked_and_never_guessed():
    plan = plan_of(plane_study(), **TO_SI)
    assert [field.name for field in plan.fields] == ["DEPL", "ETHE_ELEM"]
    assert kinds(plan)["plane-or-axisymmetric"].loss
    with pytest.raises(SelectionError, match="--element"):
        plan_of(plane_study(), fields=["REAC_NODA"], **TO_SI)
    assert len(plan_of(plane_study(), units="mm-n", convert_to="mm-kgf").fields) == 4


def test_a_force_in_newtons_does_not_prove_a_model_axisymmetric():
    mesh = replace(PLANE, units=Units("mm"))
    study = study_of(mesh, ones("REAC_NODA", "DX DY", mesh, units=("N", "N")))
    assert "plane-or-axisymmetric" in kinds(plan_of(study, convert_to="si"))
    plan = plan_of(study, convert_to="si", elements=[ModelPart("plane-strain")])
    assert first_row(plan.fields[0]) == [1e3, 1e3]


def test_the_reactions_of_a_region_on_the_edge_are_per_thickness_too():
    choice = {"region": Region(nodes=[1]), "elements": [ModelPart("plane-strain")]}
    assert first_row(plan_of(plane_study(), **choice, **TO_SI).fields[1]) == [1e3, 1e3]


def test_the_energy_of_a_shell_is_per_area():
    mesh = strip()
    study = study_of(mesh, ones("DEPL", "DX DRX", mesh), ones("ENEL_NOEU", "TOTALE", mesh))
    assert first_row(plan_of(study, **TO_SI).fields[1]) == [1e3]


def test_a_source_that_states_only_a_length_is_asked_for_its_force():
    study = study_of(replace(BAR, units=Units("MM")), ones("DEPL", "DX"), ones("SIGM", "SIXX"))
    plan = plan_of(study, convert_to="si")
    assert list(map(first_row, plan.fields)) == [[1e-3]]
    assert kinds(plan)["unknown-force"].remedy.units == "mm-n"


def test_a_field_keeps_to_its_own_unit_unless_the_user_states_the_system():
    fields = [ones("SIGM", "SIXX", units=("MPa",)), ones("SPEED", "A", units=("cm/s",))]
    study = study_of(replace(BAR, units=Units("m")), *fields)
    plan = plan_of(study, convert_to="si")
    assert [(first_row(each), each.units) for each in plan.fields] == [
        ([1e6], ("Pa",)),
        ([1e-2], ("m/s",)),
    ]
    stated = plan_of(study, units="si", convert_to="mm-n")
    assert first_row(stated.fields[0]) == [1e-6]
    assert kinds(stated)["other-units"].loss


@pytest.mark.parametrize(
    "units",
    [
        None,
        Units("furlong"),
        Units("m", 1, "SI", (1000.0, 1.0, 1.0, 0.0)),
        Units("", 9, "USER", (0.0, 1.0, 1.0, 0.0)),
    ],
)
def test_a_source_of_unknown_units_is_refused(units):
    with pytest.raises(SelectionError, match=r"--convert-to.*--units"):
        plan_of(study_of(replace(BAR, units=units)), convert_to="si")


def test_temperatures_keep_the_scale_that_the_file_states():
    fahrenheit = Units("in", 7, "inch", (39.3701, 0.224809, 1.8, 459.67), 1)
    plan = plan_of(study_of(replace(BAR, units=fahrenheit), ones("TEMP", "TEMP")), convert_to="si")
    assert plan.mesh.units.factors == (1, 1, 1.8, 459.67)
    assert plan.mesh.coordinates.max() == 0.0508
    assert first_row(plan.fields[0]) == [1]
    assert "temperature-kept" in kinds(plan)


def test_a_mode_keeps_its_shape_and_a_true_modal_mass(tmp_path):
    parameters = (("FACT_PARTICI_DX", 2.0), ("MASS_EFFE_DX", 3.0), ("MINE", 1.0))
    mode = Step(1, mode=1, frequency=5.0, modal_mass=4.0, parameters=parameters)
    study = study_of(BAR, ones("DEPL", "DX DY DZ DRX", steps=(mode,)), analysis="modal")
    plan = plan_of(study, **TO_SI)
    (step,) = plan.fields[0].steps
    # 4 t mm² is 4e-3 kg m², and 3 t is 3000 kg.
    assert (step.frequency, step.modal_mass) == (5, 4e-3)
    assert dict(step.parameters) == {"FACT_PARTICI_DX": 2e3, "MASS_EFFE_DX": 3e3}
    assert first_row(plan.fields[0]) == [1e-3, 1e-3, 1e-3, 1]
    assert plan.fields[0].units == ()
    assert {"mode-norm", "unconverted-parameters"} <= set(kinds(plan))

    first = exported(study, tmp_path / "a.unv", Selection(units="mm-n"), ideas_version="modern")
    with open_study(first) as stored:
        second = exported(stored, tmp_path / "b.unv", Selection(convert_to="si"))
    with open_study(second) as converted:
        assert converted.results[0].steps[0].modal_mass == pytest.approx(4e-3)


@pytest.mark.parametrize(
    ("title", "result_type", "factor"),
    [("U", 8, 1e-3), ("Reaction forces", 9, 1), ("Rotation - Nodal", 8, None), ("Other", 1, None)],
)
def test_a_universal_file_gives_the_dimension_by_its_result_type(
    tmp_path, title, result_type, factor
):
    path = tmp_path / "a.unv"
    text = universal.CORNERS + universal.dataset(2412, universal.cell(1, 41, 1, 2, 3))
    path.write_text(text + universal.result_55([title], result_type, [1.0, 1.0, 1.0]))
    with open_study(path) as study:
        rows = list(map(first_row, plan_of(study, **TO_SI).fields))
    assert rows == ([[factor] * 3] if factor else [])


@pytest.mark.parametrize("choice", [{"convert_to": "si"}, {"deform": 1}])
def test_results_in_other_units_than_their_mesh_are_refused(tmp_path, choice):
    mesh = exported(study_of(BAR), tmp_path / "mesh.unv", Selection(units="si"))
    millimetres = universal.dataset(164, "        10mm, N", "1.0D3 1.0D0 1.0D0", "0.0D0")
    results = tmp_path / "results.unv"
    results.write_text(millimetres + universal.result_55(["U"], 8, [1.0, 1.0, 1.0]))
    with open_study(mesh, results) as study:
        assert kinds(plan_of(study))["mixed-units"].loss
        with pytest.raises(SelectionError, match="in one system"):
            plan_of(study, **choice)


def test_one_file_has_one_system():
    study = study_of(BAR, ones("DEPL", "DX"), ones("VITE", "DX"))
    selections = [Selection(fields=["DEPL"], **TO_SI), Selection(fields=["VITE"])]
    with pytest.raises(SelectionError, match="one system") as refusal:
        make_plan(study, selections, format="med")
    assert refusal.value.remedy.convert_to == "si"
    selections[1] = replace(selections[1], convert_to="si")
    assert list(map(first_row, make_plan(study, selections).fields)) == [[1e-3], [1e-3]]


def test_a_shape_is_typed_in_the_units_of_the_source():
    region = Region(nodes=["@box:1.5:-1:-1:3:2:2"])
    (field,) = plan_of(study_of(BAR, ones("DEPL", "DX")), region=region, **TO_SI).fields
    assert field.arrays(STEP)[0].positions.tolist() == [8, 9, 10, 11]


def test_sub_points_lie_in_the_converted_thickness(tmp_path):
    def positions(**choice):
        path = tmp_path / f"{len(choice)}.csv"
        export(study, path, Selection(fields=["SIEF_ELGA"], **choice))
        rows = csv.DictReader(path.read_text("utf-8-sig").splitlines())
        return np.array(
            [[row[f"sub_point_{axis}"] or "nan" for axis in "xyz"] for row in rows], float
        )

    with open_study(study_folder("TUYAU_3M", tmp_path) / "result_cara.rmed") as study:
        in_metres = positions()
        assert np.isfinite(in_metres).any()
        in_millimetres = positions(units="si", convert_to="mm-n")
    assert in_millimetres == pytest.approx(1000 * in_metres, nan_ok=True, abs=1e-6)


def test_a_program_does_not_name_what_cannot_be_converted(tmp_path, capsys):
    source = answers_folder("disc", tmp_path) / "result.rmed"
    flags = ["--units", "mm-n", "--convert-to", "si", "--for", "paraview", "--order", "1"]
    assert status("export", source, "-o", tmp_path / "a.vtu", *flags, "--all-notices") == 0
    written = (tmp_path / "a.vtu").read_bytes()
    assert b"SIEF_NOEU" in written or b"SIGM_NOEU" in written
    assert b"REAC_NODA" not in written
    assert "per radian" in capsys.readouterr().err


@pytest.mark.parametrize("units", [None, Units("mm"), UNIT_SYSTEMS["mm-n"].as_units()])
def test_openfoam_is_offered_metres(units):
    study = study_of(replace(BAR, units=units))
    options = {"ideas_version": "modern", "ideas_mesh": "volumes"}
    remedy = kinds(make_plan(study, options=options))["not-metres"].remedy
    plan = make_plan(study, Selection(**remedy.selection_changes), options=options)
    assert "not-metres" not in kinds(plan)
    assert plan.mesh.coordinates.max() == 0.002


def test_a_path_for_openfoam_is_refused_as_it_has_no_solid():
    options = {"ideas_version": "modern", "ideas_mesh": "volumes"}
    with pytest.raises(SelectionError, match="needs solid cells"):
        make_plan(study_of(BAR), Selection(fields=[], path="0:0:0:1:0:0"), options=options)
