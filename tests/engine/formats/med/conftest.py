import shutil

import h5py
import pytest

from resuport.formats.med.reading.step_index import sample_of
from support.med.files import write_history
from support.med.history import UNSEEN


@pytest.fixture(scope="session")
def history(tmp_path_factory):
    assert UNSEEN not in sample_of(range(1, 41))
    return write_history(tmp_path_factory.mktemp("history") / "history.med", steps=40)


@pytest.fixture
def changed_history(history, tmp_path):
    def change(edit):
        path = shutil.copy(history, tmp_path / "changed.med")
        with h5py.File(path, "r+") as stored:
            edit(stored)
        return path

    return change
