import math
from random import Random

import pytest

from keelwatch.tanks.attitude import SwellFilter
from keelwatch.tanks.rate import RateEstimator, time_to_s

NOISE_M3 = 0.6  # 2 mm in a tank of 300 m²


def follow(rate_m3_h, seconds, seed, period_s=1):
    estimator, random, volume_m3, rates = RateEstimator(5000), Random(seed), 2000.0, {}
    for time_s in range(0, seconds, period_s):
        volume_m3 += rate_m3_h(time_s) * period_s / 3600
        if rate := estimator.add(time_s, volume_m3 + random.gauss(0, NOISE_M3)):
            rates[time_s] = rate.rate_m3_h
    return rates


@pytest.mark.parametrize("seed", range(5))
def test_a_steady_rate_stays_within_five_percent_under_noise(seed):
    rates = follow(lambda _: 800, 3600, seed)
    assert all(abs(rate - 800) < 40 for time_s, rate in rates.items() if time_s > 120)


@pytest.mark.parametrize("seed", range(5))
def test_a_tank_at_rest_shows_no_rate(seed):
    assert set(follow(lambda _: 0, 3600, seed).values()) == {0}


@pytest.mark.parametrize(("before", "after"), [(0, 1500), (1500, 0), (600, 1800)])
@pytest.mark.parametrize("seed", range(5))
def test_a_valve_shows_within_twenty_seconds(before, after, seed):
    rates = follow(lambda time_s: before if time_s < 600 else after, 700, seed)
    assert all(abs(rates[time_s] - after) < 0.2 * abs(after - before) for time_s in range(620, 700))


def test_a_slow_gauge_gives_a_rate_too():
    assert follow(lambda _: 800, 900, 1, period_s=30)[870] == pytest.approx(800, rel=0.05)


def test_time_to_go_is_known_only_when_heading_there():
    assert [time_to_s(100, 200, rate) for rate in (400, 0, -400)] == [900, None, None]


@pytest.mark.parametrize("period_s", [8, 14, 22])
def test_rolling_is_taken_out_of_the_heel(period_s):
    swell = SwellFilter(0.5)
    heels = [
        swell.add(n / 10, 2 + 15 * math.sin(math.tau * n / 10 / period_s)) for n in range(3000)
    ]
    assert all(abs(heel - 2) < 1 for heel in heels[1200:])


def test_a_list_in_still_water_counts_at_once():
    swell = SwellFilter(0.5)
    assert [swell.add(n, heel) for n, heel in enumerate([0, 3, -3, 3, -3, 0])] == [
        0,
        3,
        -3,
        3,
        -3,
        0,
    ]
