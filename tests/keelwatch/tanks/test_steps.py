import pytest

from keelwatch.tanks.steps import Steps


@pytest.mark.parametrize(
    ("period_s", "volumes_m3", "rate_m3_h"),
    [
        (60, (100, 98, 95), -180),
        (10, (100, 102, 104), 720),
        (9, (100, 102, 104), 0),
        (60, (100, 101.9, 105), 0),
        (60, (100, 103, 100), 0),
        (60, (100, 103, 106, 106), 0),
    ],
)
def test_two_steps_of_two_centimetres_the_same_way_are_a_flow(period_s, volumes_m3, rate_m3_h):
    steps = Steps(area_m2=100)
    found = [steps.rate_m3_h(n * period_s, m3) for n, m3 in enumerate(volumes_m3) for _ in "12"]
    assert found[-2:] == pytest.approx([rate_m3_h] * 2)
