"""Writing of EnSight cases."""

import pytest

from resuport import (
    Step,
    export,
    make_plan,
)
from support import outside_readers as readers
from support.models import (
    bar_mesh,
    known,
    known_field,
    study_of,
    zoo_mesh,
    zoo_study,
)
from support.running import exported, notices

MESH = zoo_mesh(["HEXA8"])

STEP = Step(1, time=0.0)


def test_ensight_can_keep_overlapping_groups_whole(tmp_path):
    path = exported(
        zoo_study(["QUAD4", "HEXA8"]), tmp_path / "my case.case", ensight_parts="overlapping"
    )
    assert readers.by_ensight_reader(path).groups == {"FRONT": 2, "SOLIDS": 2, "ALL": 4}


def test_ensight_says_when_a_value_passes_single_precision(tmp_path):
    mesh = zoo_mesh(["POI1"])
    report = export(
        study_of(mesh, known_field(mesh, "A", "nodes", ["A"], factor=1e300)), tmp_path / "out.case"
    )
    assert [notice.count for notice in report.notices if notice.kind == "overflow"] == [6]


def test_ensight_cases_with_similar_names_share_no_file(tmp_path):
    first, second = (
        export(zoo_study(["QUAD4"]), tmp_path / f"wind{sign}X.case").files for sign in "+-"
    )
    assert set(first).isdisjoint(second)


def the_notice(study, kind, format, selection=None, **options):
    plan = make_plan(study, selection, format=format, options=options)
    (notice,) = [each for each in plan.notices if each.kind == kind]
    return notice


def test_shortened_ensight_names_keep_their_component(tmp_path):
    study = study_of(
        MESH,
        known_field(MESH, "SIEQ_NOEU_OF_THE_TOP", "nodes", ["VMIS", "TRESCA"]),
        known_field(MESH, "SIEQ_NOEU_OF_THE_BASE", "nodes", ["VMIS", "TRESCA"], factor=2.0),
    )
    seen = readers.by_ensight_reader(exported(study, tmp_path / "out.case"))
    factors = {"SIEQ_NOEU_OF": 1, "SIEQ_NOEU_O2": 2}
    assert len(seen.values) == 4
    for stem, factor in factors.items():
        for rank, component in enumerate(["VMIS", "TRESCA"]):
            points, values = seen.values[f"{stem}_{component}"]
            assert values[:, 0] == pytest.approx(factor * known(points, 2, 0.5)[:, rank], rel=1e-6)


def test_quadratic_wedges_in_a_text_case_are_a_notice():
    study = zoo_study(["PENTA15"])
    notice = the_notice(study, "text-wedges", "ensight", ensight_encoding="text")
    assert notice.remedy.options == {"ensight_encoding": "binary"}
    assert "text-wedges" not in notices(study, format="ensight")


def test_an_ensight_name_of_the_greatest_length_is_not_cut(tmp_path):
    name = "NINETEEN_LETTERS_OK"
    mesh = bar_mesh(1)
    fields = [known_field(mesh, each, "nodes", "A", (STEP,)) for each in (name + "_TOO", name)]
    text = exported(study_of(mesh, *fields), tmp_path / "out.case").read_text()
    assert [line.split()[-2] for line in text.splitlines() if "per node" in line][1] == name
