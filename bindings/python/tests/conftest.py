import pytest

import voidfill
from support import HOUSE, WALL, slow_model


@pytest.fixture
def house():
    return voidfill.open(HOUSE)


@pytest.fixture
def wall():
    return voidfill.open(WALL)


@pytest.fixture(scope="session")
def slow():
    return voidfill.open(slow_model())
