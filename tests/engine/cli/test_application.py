"""The commands themselves."""

import subprocess
import sys

import pytest

from resuport import __version__


@pytest.mark.parametrize("module", ["resuport", "resuport_gui"])
def test_both_commands_give_their_version(module):
    assert __version__ in subprocess.check_output(
        [sys.executable, "-m", module, "--version"], text=True
    )
