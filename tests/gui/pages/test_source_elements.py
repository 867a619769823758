"""The kinds of element on the Source page, and the sub-points of a pipe on the Fields page."""

from resuport import ModelPart
from support.solver_elements import study_folder


def test_the_kinds_are_listed_and_a_group_can_be_corrected(start, tmp_path):
    wizard = start(view=False)
    wizard.open(study_folder("POU_D_EM_AND_E", tmp_path) / "result.rmed")
    panel = wizard.go("source").elements
    assert panel.found.text() == "beam (2), multi-fibre beam (2)"
    assert not panel.kind.isVisible()

    wizard.click(panel.correct)
    wizard.choose(panel.group, "PLAIN")
    wizard.choose(panel.kind, "bar")
    assert wizard.state.selection.elements == (ModelPart("bar", ["PLAIN"]),)
    assert panel.found.text() == "bar or cable (2), multi-fibre beam (2)"
    assert wizard.state.outcome.kept.all()

    wizard.click(panel.clear)
    assert panel.found.text() == "beam (2), multi-fibre beam (2)"


def test_a_pipe_offers_the_extremes_of_its_section_and_no_faces(start, tmp_path):
    wizard = start(view=False, newcomer=True)
    wizard.open(study_folder("TUYAU_3M", tmp_path) / "result.rmed")
    place = wizard.go("fields").sub_points.place
    assert (place.currentData(), place.findData("faces")) == ("max", -1)
    wizard.choose(place, "min")
    assert wizard.state.selection.sub_point == "min"
    assert "SIEQ_NOEU" in [field.name for field in wizard.state.outcome.plan.fields]
