"""What the tests must do about MEDCoupling outside Linux."""

import ctypes
import os
import sys
import tempfile
import zlib
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

import pytest

SHARED_NAME = "hdf5.dll"
OWN_NAME = "hdfm.dll"
"""As long as the other, so that nothing moves in a library that names it."""


def load_its_own_hdf5():
    """On Windows, MEDCoupling and h5py each ship an `hdf5.dll`, and both get the first loaded.

    So copies of MEDCoupling's libraries, in which that one has another name, are loaded first.
    """
    spec = find_spec("medcoupling")
    if spec is None:
        return
    installed = Path(spec.origin).parent
    for name, copy_name in ((SHARED_NAME, OWN_NAME), ("medC.dll", "medC.dll")):
        content = (installed / name).read_bytes().replace(SHARED_NAME.encode(), OWN_NAME.encode())
        ctypes.CDLL(str(_stored(content, copy_name)))


def _stored(content, name):
    """A loaded library cannot be deleted, so all runs share one copy."""
    path = Path(tempfile.gettempdir(), f"resuport-tests-{zlib.crc32(content):08x}", name)
    if not path.exists():
        path.parent.mkdir(exist_ok=True)
        draft = path.with_suffix(f".{os.getpid()}")
        draft.write_bytes(content)
        # Another worker may have come first.
        with suppress(FileExistsError):
            draft.rename(path)
    return path


class _Skipper:
    """The last of Python's finders of modules: it is asked only for those that are missing."""

    @staticmethod
    def find_spec(name, path=None, target=None):
        if name == "medcoupling":
            pytest.skip("MEDCoupling has no build for this system", allow_module_level=True)


def skip_tests_if_missing():
    """Have a test, or a file of tests, skip when it comes to import MEDCoupling."""
    sys.meta_path.append(_Skipper)
