"""What the wizard remembers between runs."""

import shutil
from pathlib import Path

from resuport_gui.state.settings import LastFormat, Settings


def test_the_window_the_format_and_recent_files_are_remembered(wizard, start, block, tmp_path):
    wizard.choose(wizard.go("format").controls["ideas_version"], "4")
    wizard.export(tmp_path / "out.unv")
    wizard.window.resize(1111, 666)
    wizard.window.close()
    again = start(view=False)
    assert (again.window.size().toTuple(), again.state.choice.options) == (
        (1111, 666),
        {"ideas_version": "4"},
    )
    assert again.state.settings.recent == [(block,)]


def test_a_recent_file_is_listed_once_and_a_link_to_the_latest_run_stays_a_link(tmp_path):
    (tmp_path / "other").mkdir()
    (link := tmp_path / "latest.rmed").symlink_to(tmp_path / "monday.rmed")
    settings = Settings(tmp_path / "wizard.ini")
    for path in (link, tmp_path / "other/../latest.rmed"):
        settings.add_recent([path])
    assert settings.recent == [(link,)]


def test_the_settings_that_version_0_1_saved_open_whole(start, block, tmp_path):
    (tmp_path / "settings").mkdir()
    shutil.copy(Path(__file__).with_name("settings_of_0.1.0.ini"), tmp_path / "settings/wizard.ini")
    wizard = start(view=False)
    settings = wizard.state.settings
    assert settings.language == "fr"
    assert settings.recent == [
        (Path("/runs/résultat.rmed"), Path("/runs/maillage.med")),
        (Path("/runs/poutre.toml"),),
    ]
    assert wizard.window.welcome.recent.item(0).text() == "résultat.rmed + maillage.med"
    assert wizard.window.palette().window().color().lightness() < 100
    assert wizard.window.size().toTuple() == (1111, 666)
    assert wizard.state.choice.options == {"ideas_version": "4"}
    wizard.window.resize(1600, 666)
    wizard.open(block)
    assert wizard.pages.width() - wizard.pages.list_width == 490


def test_a_spoilt_setting_is_ignored(tmp_path):
    lines = ["[General]", r"theme=\"dark\"", "language=3", "recent=[1]", "geometry={oops"]
    (tmp_path / "wizard.ini").write_text("\n".join(lines))
    settings = Settings(tmp_path / "wizard.ini")
    assert settings.theme == "dark"
    assert settings.language == ""
    assert settings.recent == []
    assert settings.layout("geometry").isEmpty()


def test_separate_series_are_the_default_until_the_user_chooses_a_single_one(tmp_path):
    settings = Settings(tmp_path / "wizard.ini")
    assert settings.last_format.options["series"] == "separate"
    # As release 0.2 stored it.
    settings.put("format", "vtk")
    settings.put("options", {"solids": "positive"})
    assert settings.last_format.options == {"solids": "positive", "series": "separate"}
    settings.put_format(LastFormat("vtk"))
    assert settings.last_format.options == {}
