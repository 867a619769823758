"""Fixtures for the tests of universal files."""

import pytest

from resuport import (
    open_study,
)
from support.running import datasets, exported


@pytest.fixture
def opened(tmp_path):
    def read(*parts):
        path = tmp_path / "source.unv"
        path.write_bytes("".join(parts).encode())
        return open_study(path)

    return read


@pytest.fixture
def written(tmp_path):
    def write(study, **options):
        return datasets(exported(study, tmp_path / "out.unv", **options))

    return write
