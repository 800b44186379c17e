import math
from random import Random

import numpy as np
import pytest
from pytest import approx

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
    assert (time_to_s(200, 200, 400), time_to_s(200, 100, -400)) == (0, 900)


def rates(times_s, volume_m3, capacity_m3=1000):
    estimator = RateEstimator(capacity_m3)
    return [estimator.add(time_s, volume_m3(time_s)) for time_s in times_s]


def known(*arguments):
    return [rate is not None for rate in rates(*arguments)]


def filling(time_s):
    return 100 + time_s / 8


def test_a_rate_needs_six_seconds_and_three_readings():
    assert known(range(100, 108), filling) == [False] * 6 + [True] * 2
    assert known([0, 10, 20], filling) == [False, False, True]
    assert rates([0, 10, 20], filling)[-1] == approx((450, 102.5))


@pytest.mark.parametrize(("gap_s", "goes_on"), [(0, True), (300, True), (301, False), (-1, False)])
def test_a_record_ends_after_five_minutes_of_silence_or_if_time_runs_back(gap_s, goes_on):
    assert known([*range(20), 19 + gap_s], filling)[-1] == goes_on


def test_a_new_record_owes_nothing_to_the_old_one():
    def noisy_then_filling(time_s):
        return 500 + (-1) ** time_s if time_s < 400 else filling(time_s)

    afresh = rates([*range(60), *range(400, 407)], noisy_then_filling)[-7:]
    assert afresh == [None] * 6 + [approx((450, filling(406)))]


@pytest.mark.parametrize(("step_s", "most_m3"), [(0, 4), (1, 8), (4, 20)])
@pytest.mark.parametrize("way", [1, -1])
def test_a_jump_that_no_pump_could_make_starts_a_new_record(step_s, most_m3, way):
    """It is 0.4 % of the tank, and as much again each second."""

    def goes_on(jump_m3):
        estimator = RateEstimator(1000)
        for time_s in range(10):
            estimator.add(time_s, 0)
        return estimator.add(9 + step_s, way * jump_m3) is not None

    assert (goes_on(most_m3), goes_on(most_m3 + 0.01)) == (True, False)


def test_a_jump_is_measured_from_where_the_present_rate_leads():
    assert known(range(0, 40, 4), lambda time_s: 15 * time_s)[2:] == [True] * 8


def test_a_jump_in_the_third_reading_is_no_rate():
    assert known([0, 5, 10], lambda time_s: 100 + 50 * (time_s == 10)) == [False] * 3


def test_the_answer_is_the_least_squares_line_with_a_memory_of_a_minute():
    random, times_s = Random(1), np.arange(0.0, 200, 2)
    volumes_m3 = {time_s: filling(time_s) + random.gauss(0, 0.02) for time_s in times_s}
    ages_s = times_s[-1] - times_s
    slope, level_m3 = np.polyfit(-ages_s, list(volumes_m3.values()), 1, w=np.exp(-ages_s / 120))
    assert rates(times_s, volumes_m3.get)[-1] == approx((3600 * slope, level_m3), rel=1e-9)


@pytest.mark.parametrize("way", [1, -1])
def test_a_creep_counts_once_it_is_four_times_what_the_gauges_resolution_explains(way):
    # With weights that fade over τ = 60 s, a slope's error is the noise times τ^-1.5.
    least_m3_h = 3600 * 4 * 0.1 / 60**1.5

    def shown_m3_h(rate_m3_h):
        return rates(range(900), lambda time_s: 500 + rate_m3_h * time_s / 3600)[-1].rate_m3_h

    assert shown_m3_h(way * 0.97 * least_m3_h) == 0
    assert shown_m3_h(way * 1.03 * least_m3_h) == approx(way * 1.03 * least_m3_h)


def test_on_a_noisy_gauge_a_creep_must_be_that_much_faster():
    def shown_m3_h(rate_m3_h):
        def volume_m3(time_s):
            return 500 + rate_m3_h * time_s / 3600 + 0.5 * (-1) ** time_s

        return rates(range(900), volume_m3)[-1].rate_m3_h

    # The short line follows each reading a little, so the next surprises it by 0.64 m³.
    least_m3_h = 3600 * 4 * 0.64 / 60**1.5
    assert shown_m3_h(0.85 * least_m3_h) == 0
    assert shown_m3_h(1.15 * least_m3_h) == approx(1.15 * least_m3_h, rel=0.03)


def test_a_gauge_that_turns_quiet_is_trusted_again_as_its_noise_fades_over_a_minute():
    def volume_m3(time_s):
        return 500 + time_s / 360 + (-1) ** time_s * (time_s < 900)

    shown = rates(range(1500), volume_m3)
    first_s = next(time_s for time_s in range(1000, 1500) if shown[time_s].rate_m3_h)
    # 10 m³/h stands out once a noise of 1.28 m³ has faded to this. Its square fades over 60 s.
    noise_m3 = 10 / 3600 * 60**1.5 / 4
    assert first_s - 900 == approx(120 * math.log(1.28 / noise_m3), abs=15)


def test_a_gauge_that_is_noisy_from_its_first_readings_shows_no_rate():
    shown = rates(range(30), lambda time_s: 500 + time_s / 8 + (-1) ** time_s)
    assert {each.rate_m3_h for each in shown[6:12]} == {0}


def test_a_quiet_gauge_shows_a_slow_rate_at_its_third_reading():
    assert rates([0, 10, 20], lambda time_s: 500 + time_s / 20)[-1].rate_m3_h == approx(180)
    assert rates([0, 3, 6], lambda time_s: 500 + time_s / 4)[-1].rate_m3_h == approx(900)


def test_readings_with_one_time_stamp_give_their_mean_and_no_rate():
    estimator = RateEstimator(1000)
    assert [estimator.add(5, volume_m3) for volume_m3 in (100, 102, 104, 105.9)] == [None] * 4
