"""Readings that no ship could give raise nothing, clear nothing, and hide no list."""

import math
import random

import pytest
from pytest import approx

from keelwatch.liquefaction.heel import HeelFilter
from keelwatch.liquefaction.tiers import reached, tiers

TIERS = tiers(None)
FROM_S = 200


def rolled_deg(time_s, amplitude_deg=6, period_s=13):
    return amplitude_deg * math.sin(math.tau * time_s / period_s)


def follow(seconds, heel_deg, per_s=1):
    watch, found = HeelFilter(), {}
    for step in range(seconds * per_s):
        if (read_deg := heel_deg(step / per_s)) is not None:
            watch.add(step / per_s, read_deg)
        found |= {step // per_s: watch.estimate} if watch.estimate else {}
    return watch, found


def with_burst(bad_deg, length_s, good_deg=rolled_deg):
    return lambda t: bad_deg(t) if FROM_S <= t < FROM_S + length_s else good_deg(t)


def rubbish_deg(time_s):
    return random.Random(time_s).uniform(-90, 90)


def highest_tier(found):
    return max(sum(reached(estimate, TIERS)) for estimate in found.values())


BURSTS = {
    "end of scale": lambda _: 90,
    "one value": lambda _: -25,
    "offset": lambda time_s: 30 + rolled_deg(time_s),
    "rubbish": rubbish_deg,
    "silence and then a wrong value": lambda time_s: 60 if time_s > FROM_S + 4 else None,
}


@pytest.mark.parametrize("burst", BURSTS)
@pytest.mark.parametrize(("length_s", "per_s"), [(0.1, 10), (1, 1), (6, 1), (6, 10), (12, 2)])
def test_a_burst_on_an_upright_ship_is_no_list_and_no_roll(burst, length_s, per_s):
    watch, found = follow(300, with_burst(BURSTS[burst], length_s), per_s)
    assert highest_tier(found) == 0
    assert max(estimate.peak_deg for estimate in found.values()) < 17
    assert not (watch.screen.is_faulty or watch.estimate.jumped)


@pytest.mark.parametrize("wrong_deg", [-30, 28])
def test_a_wrong_value_that_hides_in_violent_rolling_is_no_muster(wrong_deg):
    heel_deg = with_burst(lambda _: wrong_deg, 8, lambda time_s: rolled_deg(time_s, 25, 8))
    assert not any(reached(each, TIERS).muster for each in follow(300, heel_deg)[1].values())


def test_a_burst_that_reads_upright_takes_nothing_off_a_list():
    _, found = follow(300, with_burst(lambda _: 0, 10, lambda time_s: 17 + rolled_deg(time_s)))
    assert all(reached(found[time_s], TIERS).emergency for time_s in range(FROM_S, 300))
    assert found[FROM_S + 5].jumped


def test_a_spike_every_few_seconds_does_not_delay_the_alarms_for_a_lurch():
    def heel_deg(time_s):
        swings = max(time_s - FROM_S, 0) / 13
        return rolled_deg(time_s) + 20 * (1 - math.exp(-swings / 2) * math.cos(math.tau * swings))

    _, found = follow(
        300, lambda time_s: -80 if time_s % 9 == 5 and time_s > 60 else heel_deg(time_s)
    )
    assert highest_tier({t: each for t, each in found.items() if t < FROM_S}) == 0
    assert reached(found[FROM_S + 15], TIERS).muster
    assert reached(found[FROM_S + 39], TIERS).emergency


@pytest.mark.parametrize("burst", ["end of scale", "rubbish"])
def test_bad_readings_that_go_on_are_a_fault_and_never_an_emergency(burst):
    watch, found = follow(500, with_burst(BURSTS[burst], 300))
    assert watch.screen.is_faulty
    assert not any(reached(estimate, TIERS).emergency for estimate in found.values())


@pytest.mark.parametrize("burst", ["end of scale", "rubbish"])
def test_after_such_a_fault_the_list_is_found_afresh(burst):
    watch, found = follow(340, with_burst(BURSTS[burst], 40))
    assert highest_tier({t: each for t, each in found.items() if t > FROM_S + 55}) == 0
    assert (watch.screen.is_faulty, watch.estimate.mean_deg) == (False, approx(0, abs=0.1))


def test_bursts_that_keep_coming_are_a_fault():
    watch, _ = follow(400, lambda t: 60 if t > FROM_S and t % 20 < 10 else rolled_deg(t))
    assert watch.screen.is_faulty


def test_vibration_that_sets_in_is_averaged_away():
    def heel_deg(time_s):
        return 6 + rolled_deg(time_s) + (time_s > FROM_S) * 4 * (-1) ** time_s

    watch, _ = follow(400, heel_deg)
    assert (watch.screen.is_faulty, watch.estimate.mean_deg) == (False, approx(6, abs=0.1))


def test_a_step_that_stays_is_believed_but_clears_nothing_for_a_whole_window():
    _, found = follow(400, lambda time_s: 14 * (time_s < FROM_S) + rolled_deg(time_s))
    assert [found[FROM_S + after_s].jumped for after_s in (-1, 2, 160, 170)] == [0, 1, 1, 0]
    assert found[399].mean_deg == approx(0, abs=0.1)
