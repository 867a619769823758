"""Prints timings of the wizard, or of its baselines. Imports are late because they are part of what is timed."""

import json
import sys
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QEvent, QEventLoop, QObject, QTimer
from PySide6.QtWidgets import QApplication, QMainWindow


class Watch(QObject):
    """Notes the first paint of a window, and the longest gap between timer ticks in which the view was not painted."""

    def __init__(self, window):
        super().__init__()
        self.shown, self.vtk, self.held, self.frames = None, False, 0.0, 0
        self._window, self._last = window, None
        self._timer = QTimer(self, interval=5)
        self._timer.timeout.connect(self._tick)
        self._timer.start()
        QApplication.instance().installEventFilter(self)

    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Paint and watched is self._window and self.shown is None:
            self.shown, self.vtk = time.time(), "vtkmodules" in sys.modules
        if event.type() in (QEvent.Type.Paint, QEvent.Type.Resize) and watched.inherits(
            "QOpenGLWidget"
        ):
            self.frames, self._last = self.frames + 1, None
        return False

    def _tick(self):
        now = time.perf_counter()
        self.held, self._last = max(self.held, now - (self._last or now)), now


def wait(condition):
    """The seconds until the condition holds."""
    start, loop, timer = time.perf_counter(), QEventLoop(), QTimer(interval=2)
    timer.timeout.connect(lambda: condition() and loop.quit())
    timer.start()
    loop.exec()
    return time.perf_counter() - start


def open_wizard(folder):
    from resuport_gui.shell.application import prepare_opengl
    from resuport_gui.shell.window import Window
    from resuport_gui.state.settings import Settings

    prepare_opengl()
    QApplication([])
    window = Window(Settings(Path(folder) / "wizard.ini"))
    watch = Watch(window)
    window.show()
    wait(lambda: window.preview.canvas and watch.frames)
    return window, watch


def bare(launched, folder):
    QApplication([])
    watch = Watch(window := QMainWindow())
    window.resize(1240, 680)
    window.show()
    wait(lambda: watch.shown)
    return {"shown": watch.shown - launched}


def start(launched, folder):
    window, watch = open_wizard(folder)
    window.close()
    return {"shown": watch.shown - launched, "vtk": watch.vtk, "held": watch.held}


def pyvista(launched, folder, source):
    """From a grid that is already in memory, in a view that is already open."""
    import numpy as np
    import pyvista
    from pyvistaqt import QtInteractor

    from resuport import open_study

    mesh = open_study(source).meshes[0].mesh
    grid = pyvista.UnstructuredGrid(
        {12: np.ascontiguousarray(mesh.blocks[0].connectivity)},
        np.ascontiguousarray(mesh.coordinates),
    )
    QApplication([])
    watch = Watch(view := QtInteractor(auto_update=False, multi_samples=0))
    view.resize(750, 520)
    view.show()
    wait(lambda: watch.frames)
    begun = time.perf_counter()
    view.add_mesh(
        grid.extract_surface(algorithm="dataset_surface"),
        show_edges=True,
        render=False,
        reset_camera=True,
    )
    view.grabFramebuffer()
    seconds = time.perf_counter() - begun
    view.close()
    return {"first": seconds}


def block(launched, folder, source):
    from resuport import Restriction

    window, watch = open_wizard(folder)
    preview, watch.held, shown = window.preview, 0.0, []
    preview.shown.connect(lambda: shown.append(time.perf_counter()))

    def change(action):
        """The seconds until the new scene is ready to draw, and until it is drawn."""
        shown.clear()
        begun = time.perf_counter()
        action()
        wait(lambda: shown)
        preview.canvas.picture()
        drawn = time.perf_counter() - begun
        wait(lambda: window.state.size)
        return shown[0] - begun, drawn

    read = []
    window.state.source_changed.connect(lambda: read.append(time.perf_counter()))
    ready, drawn = change(lambda: window.open_files([Path(source)]))
    figures = {"with reading": drawn, "first": drawn - ready + shown[0] - read[0]}
    change(lambda: window.navigation.go_to(window.navigation.fields))
    figures["component"] = change(lambda: window.focus.show_field("RESU", "SIGM_NOEU", "SIXY"))[0]
    figures["step"] = change(lambda: window.focus.set(step=0))[0]
    window.navigation.go_to(window.navigation.region)
    wait(lambda: len(shown) > 1)
    groups = ("LOWER", "CORE", "UPPER")
    figures["group"] = max(
        change(lambda n=name: window.state.edit(restriction=Restriction(cell_groups=n)))[0]
        for name in groups
    )
    window.close()
    return figures | {"held": watch.held}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print(json.dumps(globals()[sys.argv[1]](float(sys.argv[2]), scratch, *sys.argv[3:])))
