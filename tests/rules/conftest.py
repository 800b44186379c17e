import pytest

from tests.support.ships import barge


@pytest.fixture(scope="session")
def ship(tmp_path_factory):
    """Cargo tanks A, B and C, a ballast tank W and a manifold M1."""
    return barge(tmp_path_factory.mktemp("barge"), cargo=("A", "B", "C"))
