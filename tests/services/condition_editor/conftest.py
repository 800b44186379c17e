import pytest

from tests.support.booklets import altered


@pytest.fixture(scope="package")
def barge(tmp_path_factory):
    """Its tank MID is a box of 20 by 20 by 10 m, with ullages from 10.5 m. So is hold 1."""
    gauge = "gauge = { x_m = 50.0, y_m = 0.0, z_m = 0"
    return altered(tmp_path_factory.mktemp("barge"), {gauge: f"{gauge}, height_m = 10.5"})
