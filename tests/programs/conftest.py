"""The checks that need large programs. `packaging/test-programs` installs those and runs them."""

import pytest

from support.receiving import PARTS, part_file


@pytest.fixture(scope="session")
def part_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("parts")
    return {name: part_file(name, folder) for name in PARTS}
