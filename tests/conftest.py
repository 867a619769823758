import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _fixed_date(monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1101151497")


@pytest.fixture(scope="session")
def block(tmp_path_factory):
    """A MED file written by MEDCoupling. Tests must not change it."""
    from support.med.files import write_block

    return write_block(tmp_path_factory.mktemp("block") / "block.rmed")


@pytest.fixture(scope="session")
def sample(tmp_path_factory):
    from resuport import write_sample

    return write_sample(tmp_path_factory.mktemp("sample") / "sample.rmed").files[0]
