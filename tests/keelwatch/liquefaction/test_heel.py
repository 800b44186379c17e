import math

import numpy as np
import pytest

from keelwatch.liquefaction.heel import HeelFilter
from keelwatch.liquefaction.lurch import swing_period_s
from keelwatch.liquefaction.tiers import reached, tiers
from keelwatch_sim.rolling import STEP_S, roll
from tests.support.seaway import PER_S, voyages

TIERS = tiers(23.5)


def follow(seconds, list_deg, amplitude_deg=15, period_s=14, per_s=2, heard=lambda time_s: True):
    watch, estimates = HeelFilter(), {}
    for step in range(seconds * per_s):
        if heard(time_s := step / per_s):
            swing_deg = amplitude_deg * math.sin(2 * math.pi * time_s / period_s)
            watch.add(time_s, list_deg(time_s) + swing_deg)
            estimates |= {int(time_s): watch.estimate} if watch.estimate else {}
    return watch, estimates


@pytest.mark.parametrize("period_s", [8, 13.3, 25])
def test_list_amplitude_and_period_are_told_apart(period_s):
    watch, estimates = follow(800, lambda _: -3, 20, period_s, per_s=10)
    assert watch.estimate.mean_deg == pytest.approx(-3, abs=0.03)
    assert watch.estimate.amplitude_deg == pytest.approx(20, abs=0.05)
    assert watch.estimate.peak_deg == pytest.approx(23, abs=0.05)
    assert watch.rolls.period_s().middle == pytest.approx(period_s, rel=0.005)
    assert not any(e.growing or e.lurched or reached(e, TIERS).alarm for e in estimates.values())


@pytest.mark.parametrize(("rate_deg_h", "seconds"), [(1, 4500), (-12, 1500), (120, 700)])
def test_a_growing_list_gives_its_rate(rate_deg_h, seconds):
    estimate = follow(seconds, lambda time_s: rate_deg_h * time_s / 3600)[0].estimate
    assert estimate.growing
    assert estimate.trend_deg_h == pytest.approx(rate_deg_h, rel=0.03)
    assert estimate.mean_deg == pytest.approx(rate_deg_h * seconds / 3600, abs=0.1)


@pytest.mark.parametrize("start_s", range(0, 25, 3))
def test_a_start_in_the_middle_of_a_slow_roll_raises_nothing(start_s):
    _, estimates = follow(200, lambda _: 0, 20, 25, heard=lambda time_s: time_s >= start_s)
    assert not any(any(reached(estimate, TIERS)) for estimate in estimates.values())


def test_a_single_step_is_no_growing_trend():
    _, estimates = follow(4500, lambda time_s: 4 * (time_s > 2000), 5)
    assert not any(estimate.growing for estimate in estimates.values())


def first_s(estimates, tier):
    return next(t for t, estimate in estimates.items() if getattr(reached(estimate, TIERS), tier))


def lurch(list_deg, at_s, period_s):
    """A damped oscillator's answer to a sudden moment."""

    def heel_deg(time_s):
        swings = max(time_s - at_s, 0) / period_s
        return list_deg * (1 - math.exp(-0.5 * swings) * math.cos(2 * math.pi * swings))

    return heel_deg


@pytest.mark.parametrize("period_s", [11, 14, 25])
@pytest.mark.parametrize("phase", [0, 0.25, 0.5, 0.75])
def test_a_lurch_is_a_muster_within_a_roll_and_an_emergency_within_three(period_s, phase):
    lurch_s = 200 + phase * period_s
    _, estimates = follow(300, lurch(-26, lurch_s, period_s), 6, period_s)
    assert lurch_s < first_s(estimates, "muster") <= lurch_s + period_s
    assert lurch_s + period_s < first_s(estimates, "emergency") <= lurch_s + 3 * period_s


@pytest.mark.parametrize("period_s", [8, 14, 25])
@pytest.mark.parametrize("phase", [0, 0.5])
def test_a_step_that_no_ship_could_make_is_an_emergency_within_three_rolls_if_it_stays(
    period_s, phase
):
    step_s = 200 + phase * period_s
    _, estimates = follow(300, lambda time_s: -26 * (time_s >= step_s), 10, period_s, per_s=10)
    assert step_s + period_s < first_s(estimates, "emergency") <= step_s + 3 * period_s


@pytest.mark.parametrize("roll_s", [8, 11, 22])
def test_a_lurch_that_swings_past_the_emergency_angle_and_rests_short_of_it_is_none(roll_s):
    _, estimates = follow(400, lurch(19, 200, period_s=22), 6, roll_s)
    assert max(estimate.peak_deg for estimate in estimates.values()) > 1.3 * 23.5
    assert reached(estimates[260], TIERS).muster
    assert not any(reached(estimate, TIERS).emergency for estimate in estimates.values())


@pytest.mark.parametrize("period_s", [40, 60])
@pytest.mark.parametrize("start_s", [0, 15, 45])
def test_the_slow_heel_of_quartering_seas_is_no_list(period_s, start_s):
    _, estimates = follow(600, lambda _: 0, 12, period_s, 1, lambda time_s: time_s >= start_s)
    assert not any(any(reached(estimate, TIERS)) for estimate in estimates.values())


def test_a_list_is_still_found_in_quartering_seas():
    _, estimates = follow(700, lambda time_s: 3 * (time_s > 400), 12, 50, per_s=1)
    assert 400 < first_s(estimates, "warning") < 520


def test_the_time_left_allows_for_a_list_that_accelerates():
    """It is 6° after 600 s, and so 15° after 949 s. At its present rate that would take 450 s."""
    estimate = follow(600, lambda time_s: -6 * (time_s / 600) ** 2, 2, per_s=1)[0].estimate
    assert estimate.outlook.time_to_s(-9) == pytest.approx(349, rel=0.03)
    assert estimate.outlook.time_to_s(9) is None


@pytest.mark.parametrize("power", [1, 0.7])
def test_the_time_left_does_not_count_on_a_list_slowing(power):
    estimate = follow(600, lambda time_s: 6 * (time_s / 600) ** power, 2, per_s=1)[0].estimate
    assert estimate.outlook.time_to_s(9) == pytest.approx(3600 * 9 / estimate.trend_deg_h)


@pytest.mark.parametrize("period_s", [8, 13, 25])
def test_a_lurchs_first_rise_gives_its_period_to_a_second_each_way(period_s):
    swings = np.maximum(np.arange(-9.5, period_s), 0) / period_s
    heels_deg = (2 - 26 * (1 - np.exp(-0.4 * swings) * np.cos(2 * np.pi * swings))).tolist()
    assert swing_period_s(heels_deg[: 10 + period_s // 2], from_deg=2) is None
    assert swing_period_s(heels_deg, from_deg=2) == pytest.approx(period_s, abs=2)


@pytest.mark.parametrize("period_s", [8, 14, 25])
@pytest.mark.parametrize("rate_deg_min", [5, 10, -20])
def test_a_list_that_runs_away_is_an_emergency_within_a_roll_or_20_s(period_s, rate_deg_min):
    limit_s = 300 + 60 * 23.5 / abs(rate_deg_min)
    _, estimates = follow(650, lambda t: rate_deg_min * max(t - 300, 0) / 60, 15, period_s)
    assert limit_s - period_s / 2 < first_s(estimates, "emergency") <= limit_s + max(period_s, 20)


@pytest.mark.parametrize("rate_deg_min", [5, 10, 20])
def test_a_runaway_that_stops_short_is_no_emergency(rate_deg_min):
    _, estimates = follow(750, lambda t: min(rate_deg_min * max(t - 300, 0) / 60, 20))
    assert not any(reached(estimate, TIERS).emergency for estimate in estimates.values())


def test_a_lurch_that_stops_short_is_no_emergency():
    _, estimates = follow(600, lambda time_s: 18 * (time_s >= 300))
    assert reached(estimates[330], TIERS).alarm
    assert reached(estimates[360], TIERS).muster
    assert not any(reached(estimate, TIERS).emergency for estimate in estimates.values())


@pytest.mark.parametrize("gap_s", [5, 9, 20, 45])
def test_gaps_in_the_readings_raise_nothing(gap_s):
    _, estimates = follow(2000, lambda _: 0, 20, 18, heard=lambda time_s: time_s % 97 > gap_s)
    assert len(estimates) > 400
    assert not any(any(reached(estimate, TIERS)) for estimate in estimates.values())


def test_an_inclinometer_polled_every_five_seconds_still_finds_a_list():
    watch, _ = follow(600, lambda _: 2.2, heard=lambda time_s: time_s % 5 == 0)
    assert reached(watch.estimate, TIERS).warning


def test_simulated_seas_raise_nothing_until_the_cargo_moves():
    minutes = np.arange(1380 * PER_S)[:, None] / PER_S / 60
    for run in voyages(np.maximum(minutes - 10, 0) * 0.3, 6, seed=7, bursts=True):
        time_s = next(t for t, estimate in run.estimates if any(reached(estimate, TIERS)))
        assert 0 < 0.3 * (time_s / 60 - 10) < 3.5


def test_the_simulator_rolls_freely_as_a_damped_oscillator():
    omega, damping, start = 2 * math.pi / 16, 0.05, np.array([1e-3])
    heels = roll(np.array([omega]), np.array([damping]), np.zeros((800, 1)), start)[:, 0]
    times_s = STEP_S * np.arange(1, 801)
    expected = np.exp(-damping * omega * times_s) * np.cos(omega * times_s - damping)
    assert heels / start == pytest.approx(expected, abs=0.03)
