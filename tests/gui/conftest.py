import gc
import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from resuport_gui.shell.application import prepare_opengl
from resuport_gui.shell.window import Window
from resuport_gui.state.jobs import jobs_left
from resuport_gui.state.settings import LastFormat, Settings
from resuport_gui.text.language import install_language
from support.gui.wizard import Driver, wait_until

prepare_opengl()


@pytest.fixture
def paints_every_frame():
    """Frames are slow in software. If false, only the last one and the pictures are drawn."""
    return True


@pytest.fixture
def start(qtbot, tmp_path, paints_every_frame):
    """Opens wizards. Afterwards no dialog may be unanswered, and no thread or view may be left."""
    drivers, threads = [], set(threading.enumerate())

    def open_wizard(language="en", view=True, newcomer=False):
        """Unless the user is a newcomer, the last export was to I-DEAS."""
        install_language(language)
        settings = Settings(tmp_path / "settings/wizard.ini")
        if not newcomer and not settings.get("format", ""):
            settings.put_format(LastFormat("ideas"))
        drivers.append(Driver(Window(settings, view=view)))
        assert (drivers[-1].preview.canvas is not None) == view
        drivers[-1].window.setUpdatesEnabled(paints_every_frame)
        return drivers[-1]

    yield open_wizard
    for driver in drivers:
        driver.window.setUpdatesEnabled(True)
        QApplication.processEvents()
    unanswered = [box.text() + box.detailedText() for driver in drivers for box in driver.dialogs()]
    for driver in drivers:
        driver.window.quit_now()
        driver.window.deleteLater()
    drivers.clear()
    wait_until(
        lambda: not any(isinstance(widget, Window) for widget in QApplication.topLevelWidgets())
    )
    # Closing does not wait for a job that only reads.
    wait_until(lambda: not jobs_left())
    gc.collect()
    install_language("en")
    assert unanswered == []
    assert set(threading.enumerate()) <= threads
    assert not [widget for widget in QApplication.allWidgets() if widget.inherits("QOpenGLWidget")]


@pytest.fixture
def wizard(start, block):
    """A wizard with the 3 x 3 x 3 block open."""
    driver = start()
    driver.open(block)
    return driver


@pytest.fixture
def plain(start, block):
    """A wizard with no 3D view, on the block."""
    driver = start(view=False)
    driver.open(block)
    return driver


@pytest.fixture(autouse=True)
def _own_dialogs(qapp):
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
