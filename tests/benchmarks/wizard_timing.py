"""Prints timings of the wizard, or of its baselines, as JSON.

Give the name of a scene, the time of the launch, and the scene's source. Imports are late because
they are part of what is timed.
"""

import json
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import QEvent, QEventLoop, QObject, QTimer
from PySide6.QtWidgets import QApplication, QMainWindow

_VTK_HEXAHEDRON = 12


class Watch(QObject):
    """Notes a window's first paint, and the longest hold of the event loop outside rendering."""

    def __init__(self, window):
        super().__init__()
        self.shown = None
        self.had_vtk = False
        self.held = 0.0
        self.frames = 0
        self._window = window
        self._last_tick = None
        self._timer = QTimer(self, interval=5)
        self._timer.timeout.connect(self._tick)
        self._timer.start()
        QApplication.instance().installEventFilter(self)

    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Paint and watched is self._window and self.shown is None:
            self.shown = time.time()
            self.had_vtk = "vtkmodules" in sys.modules
        may_render = event.type() in (QEvent.Type.Paint, QEvent.Type.Resize)
        if may_render and watched.inherits("QOpenGLWidget"):
            self.frames += 1
            self._last_tick = None
        return False

    def _tick(self):
        now = time.perf_counter()
        self.held = max(self.held, now - (self._last_tick or now))
        self._last_tick = now


def wait(condition):
    """Run the event loop until the condition holds."""
    loop = QEventLoop()
    timer = QTimer(interval=2)
    timer.timeout.connect(lambda: condition() and loop.quit())
    timer.start()
    loop.exec()


@dataclass(frozen=True)
class Delay:
    """The seconds from an action until its scene is ready to draw, and until it is drawn."""

    ready: float
    drawn: float


class Wizard:
    """The real window, once its view is loaded."""

    def __init__(self, folder):
        from resuport_gui.shell.startup import limit_blas_threads

        limit_blas_threads()
        from resuport_gui.shell.application import prepare_opengl
        from resuport_gui.shell.window import Window
        from resuport_gui.state.settings import Settings

        prepare_opengl()
        QApplication([])
        self.window = Window(Settings(Path(folder) / "wizard.ini"))
        self.watch = Watch(self.window)
        self._scene_times = []
        self.window.show()
        # Asking for the view would have it made before its time.
        wait(lambda: "vtkmodules" in sys.modules)
        wait(lambda: self.window.preview.canvas)
        self.window.preview.shown.connect(lambda: self._scene_times.append(time.perf_counter()))

    def time(self, action, *arguments):
        """Do something that changes the view, then let all other work end."""
        from resuport_gui.state.jobs import JobQueue

        self._scene_times.clear()
        begun = time.perf_counter()
        action(*arguments)
        wait(lambda: self._scene_times)
        self.window.preview.canvas.picture()
        delay = Delay(self._scene_times[0] - begun, time.perf_counter() - begun)
        wait(lambda: self.window.state.size is not None)
        queues = self.window.findChildren(JobQueue)
        wait(lambda: not any(queue.busy for queue in queues))
        return delay

    def time_look(self, **changes):
        """The seconds until the scene of another look is ready."""
        focus = self.window.focus
        return self.time(focus.change, replace(focus.view_settings, **changes)).ready

    def time_choice(self, **changes):
        """The seconds until the scene of another choice is ready."""
        state = self.window.state
        return self.time(state.edit, replace(state.selection, **changes)).ready


def bare(launched, folder):
    """An empty window."""
    QApplication([])
    window = QMainWindow()
    watch = Watch(window)
    window.resize(1240, 680)
    window.show()
    wait(lambda: watch.shown)
    return {"shown": watch.shown - launched}


def start(launched, folder):
    """The wizard with no file."""
    wizard = Wizard(folder)
    wizard.window.close()
    watch = wizard.watch
    return {"shown": watch.shown - launched, "vtk": watch.had_vtk, "held": watch.held}


def pyvista(launched, folder, source):
    """The first picture, and the surface of half the cells, of a grid that is already in memory."""
    import numpy as np
    import pyvista
    from pyvistaqt import QtInteractor

    from resuport import open_study

    mesh = open_study(source).meshes[0].mesh
    cells = {_VTK_HEXAHEDRON: np.ascontiguousarray(mesh.blocks[0].connectivity)}
    grid = pyvista.UnstructuredGrid(cells, np.ascontiguousarray(mesh.coordinates))
    QApplication([])
    view = QtInteractor(auto_update=False, multi_samples=0)
    watch = Watch(view)
    view.resize(750, 520)
    view.show()
    wait(lambda: watch.frames)
    begun = time.perf_counter()
    surface = grid.extract_surface(algorithm="dataset_surface")
    view.add_mesh(surface, show_edges=True, render=False, reset_camera=True)
    view.grabFramebuffer()
    drawn = time.perf_counter()
    grid.extract_cells(mesh.cell_groups["LOWER"]).extract_surface(algorithm="dataset_surface")
    figures = {"first": drawn - begun, "part": time.perf_counter() - drawn}
    view.close()
    return figures


def opening(launched, folder, source):
    """The first picture of a file, with its reading."""
    wizard = Wizard(folder)
    delay = wizard.time(wizard.window.open_files, [Path(source)])
    wizard.window.close()
    return {"first": delay.drawn}


def block(launched, folder, source):
    """The first picture of the block, then the slowest of each kind of change."""
    wizard = Wizard(folder)
    from resuport import Restriction

    window = wizard.window
    wizard.watch.held = 0.0
    read = []
    window.state.source_changed.connect(lambda: read.append(time.perf_counter()))
    begun = time.perf_counter()
    drawn = wizard.time(window.open_files, [Path(source)]).drawn
    figures = {"with reading": drawn, "first": drawn - (read[0] - begun)}

    wizard.time(window.navigation.go_to, window.navigation.fields)
    figures["component"] = wizard.time(window.focus.show_field, "RESU", "SIGM_NOEU", "SIXY").ready
    figures["step"] = wizard.time_look(step=0)
    figures |= _seeing_inside(wizard)
    wizard.time(window.navigation.go_to, window.navigation.region)
    cuts = [Restriction(cell_groups=name) for name in ("LOWER", "CORE", "UPPER")]
    figures["group"] = max(wizard.time_choice(restriction=cut) for cut in cuts)
    window.close()
    return figures | {"held": wizard.watch.held}


def _seeing_inside(wizard):
    from resuport_gui.state.view_settings import Section, Visibility

    hidings = [Visibility(hidden=frozenset([name])) for name in ("UPPER", "CORE", "LOWER")]
    hide = max(wizard.time_look(visibility=each) for each in hidings)
    wizard.time_look(visibility=Visibility())
    middle = float(wizard.window.preview.scene.centre[0])
    # These planes run through cells, and not between two layers of them.
    planes = [Section((1.0, 0.0, 0.0), share * middle) for share in (1.013, 0.513, 1.513)]
    plane = max(wizard.time_look(section=each) for each in planes)
    wizard.time_look(section=None)
    return {"hide": hide, "plane": plane}


SCENES = {scene.__name__: scene for scene in (bare, start, pyvista, opening, block)}

if __name__ == "__main__":
    name, launch_time, *sources = sys.argv[1:]
    with tempfile.TemporaryDirectory() as scratch:
        print(json.dumps(SCENES[name](float(launch_time), scratch, *sources)))
