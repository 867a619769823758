import pytest


@pytest.fixture
def paints_every_frame():
    return False
