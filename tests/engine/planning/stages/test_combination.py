"""Sums of load cases, and what must not be summed."""

import csv
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from resuport import (
    Selection,
    SelectionError,
    Step,
    Steps,
    UsageError,
    export,
    make_plan,
    open_study,
)
from resuport.model.field import Field, Patch
from resuport.model.mesh import Mesh
from resuport.model.result import Result
from resuport.model.study import MeshEntry, Study
from support.models import TENSOR, VECTOR, cell_field
from support.small_studies import HEXA, bar_study, tension
from support.solver_answers import answers_folder, questions

NODES = 4
MESH = Mesh("M", 3, np.arange(1.0, 13).reshape(4, 3), (), np.arange(1, 5), np.arange(0))
G, Q, WIND = Step(1, case="G"), Step(2, case="Q"), Step(3, case="wind -x")


def nodal(name, components, by_step, nodes=None, reads=None):
    """A field with one value, or one row, or one table for each step."""

    def patches(step):
        entities = np.array((nodes or {}).get(step, range(NODES)))
        table = np.broadcast_to(by_step[step], (NODES, len(components)))[entities, None, None]

        def read(rows):
            if reads is not None:
                reads[step] += 1
            return table[rows]

        return (Patch(None, entities, read),)

    dtype = np.asarray(next(iter(by_step.values()))).dtype
    return Field(name, name, "nodes", components, tuple(by_step), patches, dtype)


def result(*fields, name="R", analysis="static"):
    steps = tuple(dict.fromkeys(step for field in fields for step in field.steps))
    return Result(name, "M", analysis, steps, fields)


def study(*results):
    return Study((), "test", (MeshEntry.of(MESH),), results)


def plan_of(source, *combine, **choice):
    return make_plan(source, Selection(combine=combine, **choice), format="med")


def values(plan, name, rank=0):
    (field,) = [field for field in plan.fields if field.name == name]
    return field.dense(field.steps[rank], NODES)


def messages(plan, kind):
    return " ".join(notice.message for notice in plan.notices if notice.kind == kind)


DEPL = nodal("DEPL", VECTOR, {G: 1.0, Q: 10.0, WIND: 100.0})
CASES = study(result(DEPL))


@pytest.mark.parametrize(("name", "question"), questions("combination"))
def test_combined_values_are_the_solvers(name, question, tmp_path):
    folder = answers_folder(name, tmp_path)
    terms = zip(question["factors"], question["orders"], strict=True)
    with (
        open_study(folder / "result.rmed") as source,
        open_study(folder / "answer.rmed") as answers,
    ):
        plan = plan_of(
            source,
            "ULS=" + "+".join(f"{factor}*{order}" for factor, order in terms),
            compute=[f"{question['then']}={question['field']}"] if question["then"] else [],
            fields=[question["then"] or question["field"]],
            components=question["components"],
        )
        (field,) = plan.fields
        stored = [each for own in answers.results for each in own.fields]
        (answer,) = [each for each in stored if each.stored_name == question["answer"]["field"]]
        assert field.steps == (Step(1, case="ULS"),)
        pairs = zip(field.arrays(field.steps[0]), answer.arrays(answer.steps[0]), strict=True)
        for ours, theirs in pairs:
            assert ours.positions.tolist() == theirs.positions.tolist()
            error = np.abs(ours.values - theirs.values).max()
            assert error <= question["tolerance"] * np.abs(theirs.values).max()


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("1.35*1+1.5*2", 16.35),
        (" 1,35 * G + 1,5 * q ", 16.35),
        ('-G - 2e-1*"wind -x"', -21),
        ("R:1+-.5*R:Q+G", -3),
    ],
)
def test_a_term_is_an_order_number_or_a_load_case(formula, expected):
    np.testing.assert_allclose(values(plan_of(CASES, f"C={formula}"), "DEPL"), expected)


def test_load_cases_may_be_separate_results():
    dead = result(nodal("DEPL", VECTOR, {Step(1): 1.0}), name="DEAD")
    live = result(nodal("DEPL", VECTOR[::-1], {Step(1): [3.0, 2, 1]}), name="LIVE")
    heat = result(nodal("TEMP", ("TEMP",), {Step(1): 20.0}), name="HEAT")
    plan = plan_of(study(dead, live, heat), "C=DEAD+10*LIVE:1")
    assert values(plan, "DEPL")[0].tolist() == [11, 21, 31]
    assert plan.fields[0].stored_name == "COMBINEDDEPL"
    assert "HEAT" in messages(plan, "no-step")
    with pytest.raises(SelectionError, match="could be any of DEAD:1, LIVE:1, HEAT:1"):
        plan_of(study(dead, live, heat), "C=2*1")
    assert values(plan_of(study(dead, live), "C=2*1+LIVE", result="DEAD"), "DEPL")[0, 0] == 3


def test_a_stored_von_mises_is_made_again_from_the_combined_tensor():
    tensor = nodal("SIGM_NOEU", TENSOR, {G: 5 * np.eye(6)[0], Q: -3 * np.eye(6)[0]})
    von_mises = nodal("SIEQ_NOEU", ("VMIS",), {G: 5.0, Q: 3.0})
    plan = plan_of(study(result(tensor, von_mises)), "C=G+Q")
    assert values(plan, "SIEQ_NOEU")[0, 0] == pytest.approx(2)
    assert "SIEQ_NOEU" in messages(plan, "recomputed")


@pytest.mark.parametrize(
    ("name", "components"),
    [
        ("SIEQ_NOEU", ("VMIS",)),
        ("RENAMED", ("TRESCA",)),
        ("VARI_NOEU", ("V1",)),
        ("ENEL_NOEU", ("TOTALE",)),
        ("SIPM_NOEU", ("SIXXMAX",)),
        ("VITE_NORM", ("NORM",)),
    ],
)
def test_what_is_not_linear_is_never_summed(name, components):
    source = study(result(DEPL, nodal(name, components, {G: 1.0, Q: 1.0})))
    plan = plan_of(source, "C=G+Q")
    assert [field.name for field in plan.fields] == ["DEPL"]
    assert [notice.loss for notice in plan.notices if notice.kind == "not-combined"] == [True]
    with pytest.raises(SelectionError, match="cannot be summed"):
        plan_of(source, "C=G+Q", fields=[name])


def test_a_field_of_unknown_meaning_is_summed_only_if_it_is_named():
    source = study(result(DEPL, nodal("MINE", ("X1", "VMIS"), {G: 1.0, Q: 2.0})))
    assert "MINE is left out" in messages(plan_of(source, "C=G+Q"), "not-combined")
    named = plan_of(source, "C=G+Q", fields=["MINE"])
    assert values(named, "MINE").tolist() == [[3]] * NODES
    assert "MINE" in messages(named, "guessed-linear")
    assert "without VMIS" in messages(named, "not-combined")


def test_a_value_that_one_load_case_lacks_is_not_taken_as_zero():
    partly = nodal("DEPL", VECTOR, {G: 1.0, Q: 10.0}, nodes={G: [0, 1, 2], Q: [1, 2, 3]})
    only_dead = nodal("REAC_NODA", VECTOR, {G: 1.0})
    plan = plan_of(study(result(partly, only_dead)), "BOTH=G+Q", "DEAD=2*G+0*Q")
    np.testing.assert_array_equal(values(plan, "DEPL")[:, 0], [np.nan, 11, 11, np.nan])
    assert [step.case for step in plan.fields[1].steps] == ["DEAD"]
    nodes, combinations = [notice for notice in plan.notices if notice.kind == "not-combined"]
    assert nodes.nodes.tolist() == [0, 3]
    assert "REAC_NODA is left out of BOTH" in combinations.message


def test_doubtful_sums_are_told():
    variables = nodal("VARI_NOEU", ("V1",), {G: 0.0})
    heat = nodal("TEMP", ("TEMP",), {G: 20.0, Q: 30.0})
    source = study(result(DEPL, variables, heat))
    plan = plan_of(source, "C=G+Q", steps=Steps("order", [3]))
    assert "non-linear" in messages(plan, "guessed-linear")
    assert messages(plan, "combined-temperatures")
    assert messages(plan, "unused-steps")
    assert not messages(plan_of(source, "MEAN=0.5*G+0.5*Q"), "combined-temperatures")


def test_complex_values_are_summed_before_their_modulus_is_taken():
    first, second = Step(1, frequency=5.0), Step(2, frequency=9.0)
    source = study(result(nodal("DEPL", VECTOR, {first: 3 + 0j, second: 4j}), analysis="frequency"))
    plan = plan_of(source, "C=1+2", part="modulus")
    np.testing.assert_allclose(values(plan, "DEPL"), 5)
    assert messages(plan, "combined-frequencies")


@pytest.mark.parametrize("kind", ["max", "min", "absmax"])
@pytest.mark.parametrize(
    "choice",
    [{}, {"axes": "cylindrical:0:0:0:1:2:0"}, {"compute": ["SIEQ_NOEU"], "fields": ["SIEQ_NOEU"]}],
)
def test_an_envelope_names_the_governing_combination_and_reads_each_case_once(kind, choice):
    random = np.random.default_rng(4)
    reads = Counter()
    tables = {step: random.normal(size=(NODES, 6)) for step in (G, Q, WIND)}
    source = study(result(nodal("SIGM_NOEU", TENSOR, tables, reads=reads)))
    factors = random.normal(size=(9, 3))
    texts = [f"C{rank}={a}*1+{b}*2+{c}*3" for rank, (a, b, c) in enumerate(factors, 1)]
    each = plan_of(source, *texts, **choice)
    name = each.fields[0].name
    every = np.array([values(each, name, rank) for rank in range(9)])
    governing = {"max": every, "min": -every, "absmax": np.abs(every)}[kind].argmax(axis=0)

    plan = plan_of(source, *texts, envelope=kind, **choice)
    reads.clear()
    np.testing.assert_allclose(values(plan, name), np.take_along_axis(every, governing[None], 0)[0])
    np.testing.assert_array_equal(values(plan, f"{name}_ORDRE"), governing + 1)
    assert reads == {G: 1, Q: 1, WIND: 1}
    assert "1 = C1, 2 = C2" in messages(plan, "combined")


def test_a_table_has_the_name_of_the_governing_combination(tmp_path):
    source = study(result(nodal("DEPL", VECTOR, {G: [1.0, -1, 1], Q: [1.0, 5, -1]})))
    selection = Selection(combine=["ULS 1.a, é=G+Q", "DEAD=1.5*G"], envelope="max")
    export(source, tmp_path / "out.csv", selection)
    with (tmp_path / "out_DEPL_ORDRE_max.csv").open(encoding="utf-8") as file:
        row = next(csv.DictReader(file))
    assert [row[f"{name}_case"] for name in VECTOR] == ["ULS 1.a, é", "ULS 1.a, é", "DEAD"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1.35*1+1.5*2", "write a name"),
        ("C=1.35*1 1.5*2", "cannot read"),
        ("C=G*1.35", "cannot read"),
        ("C=1.35*1+", "cannot read"),
        ("A=1*1,B=2*2", "cannot read"),
        ("C=1e999*1", "not a number"),
        ("C=0*1", "all its factors are 0"),
    ],
)
def test_a_bad_text_names_the_option_and_the_cause(text, cause):
    with pytest.raises(UsageError, match=f"--combine .*{cause}"):
        Selection(combine=[text])


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        (["C=2*SNOW"], "no load case 'SNOW'; choose from G, Q, \"wind -x\""),
        (["C=2*7"], "no load case '7'"),
        (["C=1.35G"], "no load case '1.35G'"),
        (["C=G", "C=Q"], "already named C"),
    ],
)
def test_an_unknown_case_names_the_option_and_the_cause(texts, cause):
    with pytest.raises(SelectionError, match=f"--combine .*{cause}"):
        plan_of(CASES, *texts)


def test_a_name_that_is_also_another_order_number_is_refused():
    steps = {replace(G, case="2"): 1.0, replace(Q, case="1"): 2.0}
    with pytest.raises(SelectionError, match="could be any of"):
        plan_of(study(result(nodal("DEPL", VECTOR, steps))), "C=3*1")


def test_stored_linearised_equivalents_are_not_summed():
    wall = nodal("SIGM_NOEU_LIN", ("PM", "PB", "PMB", "PM_VMIS", "M_SIXX"), {G: 1.0, Q: 2.0})
    plan = plan_of(study(result(wall)), "A=G-Q")
    assert plan.fields[0].components == ("M_SIXX",)
    assert "without PM, PB, PMB, PM_VMIS" in messages(plan, "not-combined")


def test_a_factor_that_could_overflow_is_refused():
    with pytest.raises(UsageError, match=r"--combine .*'1e308' is too large"):
        plan_of(CASES, "A=1e308*Q")


@pytest.mark.parametrize(("steps_per_batch", "expected_reads"), [(5, 1), (2, 3)])
def test_means_of_combinations_read_each_case_once_for_a_batch(
    steps_per_batch, expected_reads, monkeypatch
):
    mesh = bar_study(0, 0, 0).meshes[0].mesh
    operations = "resuport.operations"
    monkeypatch.setattr(f"{operations}.over_steps.combination._BYTES_TO_KEEP", 0)
    monkeypatch.setattr(f"{operations}.over_steps.combination._RECENT_READS", 2)
    means = steps_per_batch * mesh.node_count
    monkeypatch.setattr(f"{operations}.locations.nodal_means._MEANS_PER_BATCH", means)
    monkeypatch.setattr("resuport.model.field.VALUES_PER_READ", 8 * 6)
    reads = Counter()
    stresses = {G: tension(100, -100, 40), Q: tension(10, 20, -30)}
    cells = np.arange(3)

    def patches(step):
        def read(rows):
            reads[step, rows.start] += 1
            return np.array(stresses[step], float)[rows, None, None].repeat(8, axis=1)

        return (Patch(HEXA, cells, read, points=8),)

    field = replace(cell_field("SIGM_ELNO", TENSOR), steps=(G, Q), patches=patches)
    source = Study((), "test", (MeshEntry.of(mesh),), (replace(result(field), mesh=mesh.name),))
    combine = [f"C{k}=1*G+{k}*Q" for k in range(1, 6)]
    choice = {"compute": "SIEQ_NOEU", "fields": "SIEQ_NOEU", "components": "VMIS"}
    (mises,) = plan_of(source, *combine, **choice).fields
    reads.clear()
    for k, step in enumerate(mises.steps, 1):
        a, b, c = abs(100 + 10 * k), abs(-100 + 20 * k), abs(40 - 30 * k)
        along = mises.dense(step, mesh.node_count)[::4, 0]
        assert along == pytest.approx([a, (a + b) / 2, (b + c) / 2, c])
    assert (len(mises.steps), max(reads.values())) == (5, expected_reads)
