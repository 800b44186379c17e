import math

import pytest

from keelwatch.instruments.failures import doubted_for_s


@pytest.mark.parametrize(
    ("signal", "before", "believed", "doubted", "for_s"),
    [
        ("tank.A.temperature", 56, 41.1, 41, 600),
        ("tank.A.temperature_2", 20, 79.9, 80, 600),
        ("tank.A.temperature", 3, 0.1, 0, math.inf),
        ("tank.A.temperature", -20, -34, -50, math.inf),
        ("tank.A.oxygen", 10, 0.5, 0.1, math.inf),
        ("inert_gas.oxygen", 1.2, 0.3, 0.2, math.inf),
        ("tank.A.pressure", 16, 0.2, -12.5, math.inf),
        ("tank.A.pressure", -2, 12.9, 13, math.inf),
        ("manifold.M1.pressure", 900, 100, 0, 600),
    ],
)
def test_a_change_that_only_a_failure_makes_is_doubted(signal, before, believed, doubted, for_s):
    assert [doubted_for_s(signal, before, each) for each in (believed, doubted)] == [0, for_s]
