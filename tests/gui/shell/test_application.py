"""The wizard as a process on a desktop: its dialogs under a window manager, and how it ends."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time

import pytest

pytestmark = pytest.mark.skipif(
    not all(map(shutil.which, ["Xvfb", "openbox", "xprop"])),
    reason="needs Xvfb, openbox and xprop",
)

TELLS_OF_ITS_VIEW = """
import pathlib
from PySide6.QtCore import QTimer
from resuport_gui.shell.window import Window
def look(window):
    if window.preview.canvas is None:
        QTimer.singleShot(100, lambda: look(window))
    else:
        QTimer.singleShot(500, lambda: pathlib.Path("started").touch())
open_files = Window.open_files
def open_and_look(self, paths):
    open_files(self, paths)
    look(self)
Window.open_files = open_and_look
"""

NEVER_OPENS = """
import pathlib, time
from resuport_gui.state import source
def stall(*paths):
    pathlib.Path("started").touch()
    time.sleep(600)
source.open_study = stall
"""

EXPORTS_SLOWLY = """
import pathlib, time
from resuport_gui.shell import window
from resuport_gui.state import exporter
write_plan = exporter.write_plan
def slowly(plan, output, *, cancelled, **settings):
    def stall(written):
        pathlib.Path("started").touch()
        while not cancelled():
            time.sleep(0.01)
    return write_plan(plan, output, **{**settings, "progress": stall}, cancelled=cancelled)
exporter.write_plan = slowly
create = window.Window.__init__
def create_and_export(self, *arguments, **settings):
    create(self, *arguments, **settings)
    self.state.sized.connect(lambda: self.exporter.start(pathlib.Path("out/a.unv"), force=True))
window.Window.__init__ = create_and_export
"""


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


class Desktop:
    """A virtual screen of our own, with Openbox on it."""

    def __init__(self, display):
        self.environment = {**os.environ, "DISPLAY": display, "QT_QPA_PLATFORM": "xcb"}
        self.environment.pop("WAYLAND_DISPLAY", None)

    def property(self, *arguments):
        command = ["xprop", *arguments]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True).stdout

    def windows(self):
        """From the bottom of the stack to the top."""
        return re.findall("0x[0-9a-f]+", self.property("-root", "_NET_CLIENT_LIST_STACKING"))


@pytest.fixture(scope="module")
def desktop():
    command = ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1280x720x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        screen = Desktop(f":{int(server.stdout.readline())}")
        with subprocess.Popen(["openbox"], env=screen.environment) as manager:
            try:
                wait_for(lambda: "#" in screen.property("-root", "_NET_SUPPORTING_WM_CHECK"))
                yield screen
            finally:
                manager.kill()
                server.terminate()


@pytest.fixture
def launch(desktop, tmp_path):
    """Starts wizards, each after a script that may slow a part of it down."""
    processes = []

    def start(path, script="", flags=("--no-3d",)):
        program = f"{script}\nimport resuport_gui\nraise SystemExit(resuport_gui.main())"
        process = subprocess.Popen(
            [sys.executable, "-c", program, *flags, path],
            env={**desktop.environment, "XDG_CONFIG_HOME": str(tmp_path / "settings")},
            cwd=tmp_path,
            stderr=subprocess.PIPE,
            text=True,
        )
        processes.append(process)
        return process

    yield start
    for process in processes:
        process.kill()
        assert "Traceback" not in process.communicate()[1]
    wait_for(lambda: not desktop.windows())


def test_a_bad_file_is_reported_above_the_window_and_sigterm_still_ends_it(
    desktop, launch, tmp_path
):
    process = launch("missing.med", TELLS_OF_ITS_VIEW, flags=())
    wait_for((tmp_path / "started").exists)
    wait_for(lambda: len(desktop.windows()) == 2)
    bottom, top = desktop.windows()
    assert "DIALOG" in desktop.property("-id", top, "_NET_WM_WINDOW_TYPE")
    assert "DIALOG" not in desktop.property("-id", bottom, "_NET_WM_WINDOW_TYPE")
    process.terminate()
    assert process.wait(30) == 128 + signal.SIGTERM


def test_the_process_ends_without_waiting_for_a_file_that_never_opens(launch, tmp_path):
    process = launch("slow.med", NEVER_OPENS)
    wait_for((tmp_path / "started").exists)
    process.send_signal(signal.SIGINT)
    assert process.wait(30) == 128 + signal.SIGINT


def test_a_hang_up_cancels_the_export_and_keeps_the_earlier_file(launch, block, tmp_path):
    earlier = tmp_path / "out/a.unv"
    earlier.parent.mkdir()
    earlier.write_text("earlier")
    process = launch(block, EXPORTS_SLOWLY)
    wait_for((tmp_path / "started").exists)
    process.send_signal(signal.SIGHUP)
    assert process.wait(30) == 128 + signal.SIGHUP
    assert list(earlier.parent.iterdir()) == [earlier]
    assert earlier.read_text() == "earlier"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display")
@pytest.mark.parametrize("display", ["", ":987"])
def test_with_no_display_the_command_line_is_offered(display):
    environment = {
        name: value
        for name, value in os.environ.items()
        if name not in ("WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    }
    run = subprocess.run(
        [sys.executable, "-m", "resuport_gui", "a b.med"],
        env=environment | {"DISPLAY": display},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 1
    assert "resuport export 'a b.med' -o" in run.stderr
