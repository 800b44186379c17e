import pytest

from tests.support.rig import Rig
from tests.support.ships import coaster


@pytest.fixture
def voyage(tmp_path):
    return Rig(coaster(tmp_path / "coaster"))
