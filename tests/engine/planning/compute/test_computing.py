"""Computed fields against Code_Aster 14.6's own answers, for each family of element."""

import csv

import numpy as np
import pytest

from resuport import ModelPart, Selection, make_plan, open_study
from support.solver_elements import study_folder

INPUTS = {"SIGM": "SIEF", "SIEQ": "SIEF", "EPEQ": "EPSI"}
FACES = {"R": None, "INF": "bottom", "SUP": "top"}
UNSTABLE = ("VECT", "TRIAX", "VMIS_SG", "INVA_2SG")
WARNINGS = {"solver-differs", "padding"}


def computed(folder, name, **choice):
    """The values of a field by node or cell and by component, and the plan's warnings."""
    source = INPUTS.get(name[:4], name[:4]) + "_ELGA"
    for file in ("result.rmed", "answer.rmed"):
        with open_study(folder / file) as study:
            for result in study.results:
                if source in [field.name for field in result.fields]:
                    selection = Selection(
                        result=result.name, compute=f"{name}={source}", fields=name, **choice
                    )
                    plan = make_plan(study, selection, format="med")
                    warnings = {notice.kind for notice in plan.notices} & WARNINGS
                    return by_entity(plan.fields[0]), warnings
    raise LookupError(source)


def by_entity(field):
    return {
        position: dict(zip(field.components, np.moveaxis(values, -1, 0), strict=True))
        for array in field.arrays(field.steps[-1])
        for position, values in zip(array.positions.tolist(), array.values, strict=True)
    }


def answer(folder, name, result="R"):
    with open_study(folder / "answer.rmed") as study:
        (found,) = [each for each in study.results if each.name == result]
        return by_entity(next(field for field in found.fields if field.name == name))


def error(ours, truth):
    """The greatest difference, as a share of the peak. The solver stores 0 for no value."""
    pairs = [
        (np.nan_to_num(ours.get(position, {}).get(name, 0.0)), values)
        for position, components in truth.items()
        for name, values in components.items()
        if not name.startswith(UNSTABLE)
    ]
    peak = max(np.abs(true).max() for _, true in pairs)
    return max(np.abs(mine - true).max() for mine, true in pairs) / peak


@pytest.mark.parametrize(
    ("family", "result", "names"),
    [
        ("AXIS_QUADRATIC", "R", "SIEF_ELNO SIEQ_NOEU EPEQ_NOEU"),
        ("3D_PYRAM13", "R", "SIEF_ELNO SIEQ_NOEU"),
        ("SHB_HEXA8", "R", "SIEF_ELNO SIEQ_NOEU"),
        ("D_PLAN_HMS", "R", "SIEF_ELNO SIEF_NOEU SIGM_NOEU SIEQ_NOEU"),
        ("3D_JOINT_HEXA8", "R", "SIEF_ELNO SIEF_NOEU SIEQ_NOEU"),
        ("3D_INTERFACE_PENTA15", "R", "SIEF_ELNO SIEF_NOEU SIEQ_NOEU"),
        ("PLAN_JOINT_QUAD4", "R", "SIEF_ELNO SIEF_NOEU SIEQ_NOEU"),
        ("PLAN_INTERFACE_QUAD8", "R", "SIEQ_NOEU"),
        ("GRILLE_MEMBRANE", "R", "SIEF_NOEU SIEQ_NOEU"),
        ("POU_D_E_AND_BARRE", "R", "SIEF_ELNO SIEF_NOEU"),
        ("DIS_TR", "R", "SIEF_NOEU EFGE_NOEU"),
        ("DKT_PLASTIC", "R", "EFGE_ELNO EFGE_NOEU"),
        ("DKT_PLASTIC", "SUP", "SIGM_NOEU SIEQ_NOEU"),
        ("DKT_GRILLE", "INF", "SIGM_NOEU SIEQ_NOEU"),
        ("COQUE_3D", "SUP", "SIGM_ELNO SIGM_NOEU SIEQ_NOEU"),
        ("COQUE_3D_CURVED", "INF", "SIEQ_NOEU"),
        ("COQUE_AXIS", "SUP", "SIGM_NOEU"),
    ],
)
def test_a_field_equals_the_solvers_with_no_warning(family, result, names, tmp_path):
    folder = study_folder(family, tmp_path)
    for name in names.split():
        ours, warnings = computed(folder, name, sub_point=FACES[result])
        tolerance = 1e-6 if family == "COQUE_3D_CURVED" else 1e-9
        assert error(ours, answer(folder, name, result)) < tolerance, name
        assert not warnings, name


@pytest.mark.parametrize(
    ("family", "result", "name", "warning"),
    [
        ("POU_D_E", "R", "EFGE_ELNO", "solver-differs"),
        ("TUYAU_3M", "R", "EFGE_NOEU", "solver-differs"),
        ("THER_COQUE", "R", "FLUX_ELNO", "solver-differs"),
        ("PLAN_INTERFACE_QUAD8", "R", "SIEF_ELNO", "solver-differs"),
        ("COQUE_3D_CURVED", "SUP", "SIGM_NOEU", "solver-differs"),
        ("COQUE_AXIS", "SUP", "SIEQ_NOEU", "solver-differs"),
        ("TWO_LAWS", "R", "VARI_NOEU", "padding"),
    ],
)
def test_a_field_that_differs_from_the_solvers_says_so(family, result, name, warning, tmp_path):
    folder = study_folder(family, tmp_path)
    ours, warnings = computed(folder, name, sub_point=FACES[result])
    assert error(ours, answer(folder, name, result)) > 1e-3
    assert warnings == {warning}


def table(folder, name, component):
    """One component of `answer.csv`, cell by cell, node by node, sub-point by sub-point."""
    with (folder / "answer.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["field"] == name]
    return np.array([float(row[component]) for row in rows])


@pytest.mark.parametrize(
    ("family", "name", "component", "factor"),
    [
        ("TUYAU_3M", "SIEQ_ELNO", "VMIS", 1),
        ("COQUE_AXIS", "SIEQ_ELNO", "VMIS", 1),
        ("POU_D_TGM", "SIEF_ELNO", "SIXX", 1),
        ("POU_D_EM", "SIEQ_ELNO", "VMIS", 1.5**0.5),
    ],
)
def test_every_sub_point_has_the_value_of_the_solvers_table(
    family, name, component, factor, tmp_path
):
    folder = study_folder(family, tmp_path)
    ours, warnings = computed(folder, name, components=component)
    values = np.concatenate([cell[component].ravel() for cell in ours.values()])
    assert values == pytest.approx(factor * table(folder, name, component), rel=1e-8, abs=1e-9)
    assert bool(warnings) == (factor != 1)


def test_one_turned_component_of_a_curved_shell_is_as_among_all_six(tmp_path):
    folder = study_folder("COQUE_3D", tmp_path)
    ours, _ = computed(folder, "SIGM_ELNO", sub_point="top", components="SIXY")
    truth = answer(folder, "SIGM_ELNO", "SUP")
    assert error(ours, {cell: {"SIXY": own["SIXY"]} for cell, own in truth.items()}) < 1e-9


def test_plastic_strain_of_two_laws_has_no_warning(tmp_path):
    folder = study_folder("TWO_LAWS", tmp_path)
    ours, warnings = computed(folder, "VARI_NOEU", components="V1")
    truth = {node: {"V1": own["V1"]} for node, own in answer(folder, "VARI_NOEU").items()}
    assert error(ours, truth) < 1e-9
    assert not warnings


def test_the_stated_model_comes_before_the_file(tmp_path):
    folder = study_folder("POU_D_E_AND_BARRE", tmp_path)
    ours, _ = computed(folder, "SIEF_NOEU", model=[ModelPart("beam")])
    assert error(ours, answer(folder, "SIEF_NOEU")) > 1e-3
    with open_study(folder / "result.rmed") as study:
        selection = Selection(compute="SIEF_NOEU", model=[ModelPart("beam")])
        plan = make_plan(study, selection, format="med")
    (notice,) = [notice for notice in plan.notices if notice.kind == "other-kind"]
    assert "bar or cable" in notice.message
