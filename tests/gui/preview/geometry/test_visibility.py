from resuport_gui.state.view_settings import Visibility


def test_hiding_the_last_isolated_group_does_not_bring_the_others_back():
    both = Visibility(only=frozenset(["A", "B"]))
    assert [both.hiding(["A"]).shows(name) for name in "ABC"] == [False, True, False]
    assert not any(both.hiding(["A"]).hiding(["B"]).shows(name) for name in "ABC")
