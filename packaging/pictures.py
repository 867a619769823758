"""Take the manual's pictures from the sample and a bracket. Start it with packaging/pictures."""

import os
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from bracket import write_bracket
from PySide6.QtWidgets import QApplication

from resuport import write_sample
from resuport_gui.shell.application import prepare_opengl
from resuport_gui.shell.window import Window
from resuport_gui.state.settings import Settings
from resuport_gui.text.language import install_language

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))

from support.gui.sampling import click_model, sampling_tab  # noqa: E402
from support.gui.wizard import Driver  # noqa: E402


def main() -> None:
    prepare_opengl()
    QApplication([])
    install_language("en")
    settings = Settings(Path("wizard.ini"))
    settings.put("theme", "light")
    wizard = Driver(Window(settings))

    def take(name: str) -> None:
        wizard.window.repaint()
        wizard.settle()
        wizard.window.grab().save(str(ROOT / "docs/images" / f"{name}.png"))

    wizard.open(write_bracket("bracket.rmed"))
    wizard.select(wizard.go("fields").tree, "VMIS", "SIEQ_NOEU")
    take("bracket")

    wizard.open(write_sample("beam.rmed").files[0])
    wizard.choose(wizard.pages.source.result, "BENDING")
    wizard.select(wizard.go("format").programs, "ParaView")
    take("format")
    fields = wizard.go("fields")
    wizard.select(fields.tree, "VMIS", "SIEQ_NOEU")
    wizard.click(wizard.preview.step_bar.deformed)
    take("fields")
    wizard.click(wizard.preview.step_bar.deformed)
    wizard.click(wizard.preview.view_bar.section)
    take("inside")
    wizard.click(wizard.preview.view_bar.section)
    wizard.click(wizard.go("steps").last)
    region = wizard.go("region")
    for group in ("WEB", "BOTTOM_FLANGE"):
        wizard.tick(region.groups.view, group)
    wizard.focus.change(replace(wizard.focus.view_settings, highlighted=None))
    wizard.settle()
    take("region")
    wizard.type(wizard.go("export").destination.path, "beam.pvd")
    take("export")

    wizard.open(Path("bracket.rmed"))
    wall = sampling_tab(wizard, "wall")
    click_model(wizard, (45, 0, 27.5))
    wizard.choose(wall.report.quantity, "SIXX")
    wizard.preview.viewport.mouse.forget_hover()
    take("wall")
    wizard.window.quit_now()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        main()
