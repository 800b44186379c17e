"""A trend takes the mean list every 10 s."""

import pytest
from pytest import approx

from keelwatch.liquefaction.lurch import LurchDetector, swing_period_s
from keelwatch.liquefaction.trend import Trend


def trend(lists_deg):
    trend = Trend()
    for list_deg in lists_deg:
        trend.add(list_deg)
    return trend


def ramp(rate_deg_h, steps):
    return trend(1 + rate_deg_h * step / 360 for step in range(steps))


def test_a_rate_needs_80_seconds_and_a_steady_one_needs_8_minutes():
    assert [ramp(90, steps).rate_deg_h(0) for steps in (7, 8)] == [None, approx(90)]
    assert [ramp(90, steps).steady_rate_deg_h(0) for steps in (47, 48)] == [None, approx(90)]


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(
    ("block", "noise_deg"), [(4, 0.3 + 0.4), (12, 0.2 + 0.2), (30, 0.15 + 0.1), (90, 0.12 + 0.03)]
)
def test_a_slower_rate_needs_a_longer_record_to_stand_out_from_10_degrees_of_rolling(
    block, noise_deg, way
):
    least_deg_h = way * noise_deg * 360 / block
    assert ramp(1.01 * least_deg_h, 2 * block).rate_deg_h(10) == approx(1.01 * least_deg_h)
    assert ramp(0.99 * least_deg_h, 2 * block).rate_deg_h(10) == 0
    assert not ramp(1.01 * least_deg_h, 2 * block - 1).rate_deg_h(10)
    if block > 4:
        steady = [
            ramp(share * least_deg_h, 4 * block).steady_rate_deg_h(10) for share in (1.01, 0.99)
        ]
        assert steady == [approx(1.01 * least_deg_h), 0]


def test_a_change_that_just_equals_the_noise_counts():
    assert trend([0] * 4 + [0.3] * 4).rate_deg_h(0) == approx(27)


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(
    ("blocks_deg", "rate_deg_h"),
    [((0, 1, 6, 8), 30), ((0, 1, 6.5, 8), 0), ((0, 1, 0, 1), 0), ((0, 2, 4, 3), 0)],
)
def test_a_steady_rate_is_the_least_of_three_even_steps_one_way(blocks_deg, rate_deg_h, way):
    stepped = trend(way * list_deg for list_deg in blocks_deg for _ in range(12))
    assert stepped.steady_rate_deg_h(0) == approx(way * rate_deg_h)


@pytest.mark.parametrize("way", [1, -1])
def test_the_gain_ahead_goes_by_the_least_rate_of_the_last_three_minutes(way):
    assert [ramp(way * 36, steps).gain_deg(50) for steps in (18, 19)] == approx([0, way / 2])
    for slow in (range(2, 8), range(8, 14), range(14, 19), [19]):
        rises_deg = [way * (0.1 if step in slow else 1) for step in range(20)]
        lists_deg = [sum(rises_deg[: step + 1]) for step in range(20)]
        assert trend(lists_deg).gain_deg(50) == approx(way / 2)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    ("stray_deg", "swing_deg", "settled"), [(5.5, 10, True), (9, 10, False), (3.5, 30 / 7, True)]
)
def test_a_lurch_strays_by_2_degrees_more_than_an_uneven_roll_can(
    side, stray_deg, swing_deg, settled
):
    def is_lurch(more_deg):
        roll_deg = [1 + side * each for each in (swing_deg, 2 * (stray_deg + more_deg) - swing_deg)]
        return LurchDetector().is_lurch(roll_deg, 1, settled)

    assert (is_lurch(0.01), is_lurch(0)) == (True, False)


def test_a_lurch_must_also_stray_farther_than_the_ship_has_in_the_last_ten_minutes():
    detector, found = LurchDetector(), []
    for stray_deg in (-5, 1):
        detector.learn([stray_deg], 0)
    for _ in range(61):
        detector.review()
        found.append(detector.is_lurch([7.9], 0, settled=True))
        assert detector.is_lurch([8], 0, settled=True)
    assert found == [True] * 3 + [False] * 57 + [True]


@pytest.mark.parametrize(
    ("heights_deg", "rise_s"),
    [([0, 0, 1, 5, 10, 9], 2), ([0, 0, 1.1, 5, 10, 9], 3), ([2, 5, 10, 9], 3), ([10, 9, 8], 1)],
)
def test_a_swing_is_timed_from_a_tenth_of_its_height_to_its_peak(heights_deg, rise_s):
    assert swing_period_s([3 - each for each in heights_deg], 3) == approx(rise_s / 0.45)
