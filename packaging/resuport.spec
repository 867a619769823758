# PyInstaller recipe for a folder that needs no Python: pyinstaller packaging/resuport.spec
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules

root = Path(SPECPATH).parent
# Readers, writers, verbs and the 3D view are imported by name when first used, where PyInstaller cannot see it.
hidden = [*collect_submodules("resuport"), *collect_submodules("resuport_gui"), "resuport_resources"]
# pyvista does the same with VTK's modules.
hidden += collect_submodules("pyvista", filter=lambda name: not name.startswith(("pyvista.trame", "pyvista.ext")))
hidden += collect_submodules("vtkmodules", filter=lambda name: name.startswith(("vtkmodules.vtk", "vtkmodules.util")))
data = [(root / "resources" / name, f"resuport_resources/{name}") for name in ("icons", "translations")]
# The spellings of other scripts are data files in a package of their own.
hidden += ["anyascii._data"]
data += collect_data_files("anyascii")
# QtAwesome is never imported: the wizard finds the package, and loads one of its fonts.
hidden += ["qtawesome"]
data += collect_data_files("qtawesome", includes=["fonts/materialdesignicons6-webfont-*"])
for_console = ("resuport", "anyascii")

parts = []
for name, script, console in (("resuport", "engine/resuport", True), ("resuport-gui", "gui/resuport_gui", False)):
    analysis = Analysis(
        [root / script / "__main__.py"],
        hiddenimports=[module for module in hidden if not console or module.split(".")[0] in for_console],
        datas=data,
        excludes=["tkinter", "IPython", "pytest", "mypy", "scipy"],
    )
    program = EXE(PYZ(analysis.pure), analysis.scripts, exclude_binaries=True, name=name, console=console)
    parts += [program, analysis.binaries, analysis.datas]
COLLECT(*parts, name="resuport")
