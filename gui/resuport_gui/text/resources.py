"""Where the wizard's own files are: icons and translations."""

from __future__ import annotations

from importlib import resources
from pathlib import Path


def resource(name: str) -> Path:
    """The path of a file or folder of `resources`, in a checkout or in an installed package."""
    checkout = Path(__file__).resolve().parents[3] / "resources"
    if (checkout / "icons/resuport.svg").is_file():
        return checkout / name
    return Path(str(resources.files("resuport_resources"))) / name
