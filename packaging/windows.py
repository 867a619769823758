"""What launch.cmd and test.cmd do: install Resuport into .venv if need be, then run or test it."""

import os
import subprocess
import sys
import sysconfig
import zlib
from pathlib import Path

LOWEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"


def scripts() -> Path:
    """The folder of the environment's commands."""
    return Path(sysconfig.get_path("scripts", "venv", {"base": str(VENV)}))


def run(*command: object, folder: object = None) -> None:
    """Run a command, and stop with its status if it fails."""
    status = subprocess.run([str(word) for word in command], cwd=folder).returncode
    if status:
        sys.exit(status)


def install(extra: str) -> None:
    """Install again only when pyproject.toml has changed or the checkout has moved."""
    wanted = f"{ROOT.as_uri()} {zlib.crc32((ROOT / 'pyproject.toml').read_bytes())}"
    for stamp in (VENV / f"installed{extra}", VENV / "installed[test]"):
        if stamp.exists() and stamp.read_text() == wanted:
            return
    print(f"Installing Resuport into {VENV}. This takes a minute or two, once.", file=sys.stderr)
    run(sys.executable, "-m", "venv", "--clear", VENV)
    pip = [scripts() / "python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    run(*pip, "--editable", f".{extra}", folder=ROOT)
    (VENV / f"installed{extra}").write_text(wanted)


def launch(files: list) -> None:
    """Open the wizard. Its errors stay in the console, which `resuport-gui.exe` does not have."""
    install("")
    run(scripts() / "python", "-P", "-m", "resuport_gui", *files)


def test(options: list) -> None:
    """Run the checks of packaging/test."""
    install("[test]")
    os.environ["PATH"] = f"{scripts()}{os.pathsep}{os.environ['PATH']}"
    run(scripts() / "ruff", "check", ".", folder=ROOT)
    run(scripts() / "ruff", "format", "--check", ".", folder=ROOT)
    run(scripts() / "mypy", folder=ROOT)
    run(scripts() / "lint-imports", folder=ROOT)
    run(scripts() / "python", "-m", "pytest", "-q", "--numprocesses=2", *options, folder=ROOT)


if __name__ == "__main__":
    if sys.version_info < LOWEST_PYTHON:
        sys.exit("Resuport needs Python 3.11 or later. Install it, or name it in PYTHON.")
    action, *arguments = sys.argv[1:]
    {"launch": launch, "test": test}[action](arguments)
