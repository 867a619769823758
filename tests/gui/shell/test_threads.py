"""PySide crashes if a thread uses a class while another thread is building it."""

import subprocess
import sys

# It needs a new process, in which no class of Qt is built yet.
START = """
import sys, threading
from pathlib import Path
from PySide6.QtWidgets import QApplication
from resuport_gui.shell.application import prepare_opengl
from resuport_gui.shell.window import Window
from resuport_gui.state.jobs import JobQueue
from resuport_gui.state.settings import Settings

def unbuilt():
    modules = [each for name, each in list(sys.modules.items()) if name.startswith("PySide6.Qt")]
    return [name for each in modules for name in dir(each) if name not in vars(each)]

def run_job(queue, job, run=JobQueue._run):
    print(len(unbuilt()))
    modules = set(sys.modules)
    run(queue, job)
    print(sum(name.startswith("PySide6.Qt") for name in set(sys.modules) - modules))

JobQueue._run = run_job
prepare_opengl()
application = QApplication([])
window = Window(Settings(Path(sys.argv[1])))
print(len(unbuilt()))
window.show()
while "pyvistaqt" not in sys.modules or window.preview.canvas is None:
    application.processEvents()
    threading.Event().wait(0.005)
window.close()
"""


def test_every_qt_class_is_built_before_a_worker_imports_the_pages_or_the_view(tmp_path):
    command = [sys.executable, "-c", START, tmp_path / "wizard.ini"]
    run = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True)
    before_the_window, *in_the_workers = map(int, run.stdout.split())
    assert before_the_window > 100
    assert in_the_workers == [0, 0, 0, 0]
