import math

from pytest import approx

from keelwatch.tanks.finish import FinishTime


def left_s(finish, now_s, rate_m3_h):
    """Of a tank with 100 m³ to go."""
    return finish.add(now_s, rate_m3_h, 3600 * 100 / rate_m3_h if rate_m3_h else math.inf)


def test_noise_in_the_rate_is_averaged_out():
    finish = FinishTime()
    found_s = [left_s(finish, now_s, 360 + 30 * (-1) ** now_s) for now_s in range(300)]
    assert found_s[200:] == approx([1000] * 100, abs=1)


def test_a_slow_change_is_followed_with_a_lag_of_four_minutes():
    finish = FinishTime()
    for now_s in range(1000):
        left_s(finish, now_s, 360)
    found_s = [left_s(finish, now_s, 400) for now_s in range(1000, 1240)]
    assert found_s[-1] == approx(3600 * 100 / (400 - 40 / math.e), rel=0.001)


def test_a_tank_that_is_quickened_counts_at_once_and_one_that_is_slowed_after_3_minutes():
    finish = FinishTime()
    steps = (0, 0), (1, 360), (2, 480), (3, 360), (182, 360), (183, 360), (184, 0)
    found_s = [left_s(finish, *step) for step in steps]
    assert found_s == [math.inf, 1000, 750, math.inf, math.inf, 1000, math.inf]
