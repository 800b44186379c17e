import pytest

from tests.support.booklets import box


@pytest.fixture(scope="module")
def barge(tmp_path_factory):
    return box(tmp_path_factory.mktemp("barge"))
