"""Plans over several results: their notices tell them apart, and their cost grows in step."""

from dataclasses import replace

from resuport import Selection, make_plan
from resuport.planning.fit import remedies
from support.models import TENSOR, bar_mesh, known_field, study_of


def load_cases(count):
    mesh = bar_mesh(1)
    stress = known_field(mesh, "SIGM_ELNO", "cell_nodes", TENSOR)
    study = study_of(mesh, stress)
    results = []
    for rank in range(count):
        own = replace(stress, stored_name=f"CASE{rank:04}SIGM_ELNO")
        results.append(replace(study.results[0], name=f"CASE{rank:04}", fields=(own,)))
    return replace(study, results=tuple(results))


def test_selections_of_one_result_each_have_notices_that_name_it():
    selections = [Selection(result="CASE0000"), Selection(result="CASE0001")]
    plan = make_plan(load_cases(2), selections, format="vtk")
    first, second = [notice for notice in plan.notices if notice.kind == "averaged"]
    assert first.message.startswith("SIGM_ELNO of CASE0000 ")
    assert second.message.startswith("SIGM_ELNO of CASE0001 ")
    assert [first.remedy.selection, second.remedy.selection] == [0, 1]


def test_remedies_look_for_each_nodal_field_once_in_each_result(monkeypatch):
    asked = []
    derive = remedies.derive

    def counted(name, fields, **settings):
        asked.append(name)
        return derive(name, fields, **settings)

    monkeypatch.setattr(remedies, "derive", counted)
    make_plan(load_cases(10), format="vtk")
    assert sorted(asked) == ["SIEQ_NOEU"] * 10 + ["SIGM_NOEU"] * 10
