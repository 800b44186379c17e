"""Readings that no ship could give raise nothing, clear nothing, and hide no list."""

import math
import random
from functools import partial

import pytest
from pytest import approx

from keelwatch.liquefaction.heel import HeelFilter
from keelwatch.liquefaction.sampler import Second
from keelwatch.liquefaction.screen import Screen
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


def with_bursts(good_deg, *bursts, from_s=FROM_S):
    """One straight after another. Each is its length, and its offset or None for silence."""

    def heel_deg(time_s):
        end_s = from_s
        for length_s, offset_deg in bursts:
            if end_s <= time_s < (end_s := end_s + length_s):
                return None if offset_deg is None else good_deg(time_s) + offset_deg
        return good_deg(time_s)

    return heel_deg


def greatest_peak_deg(found):
    return max(estimate.peak_deg for estimate in found.values())


@pytest.mark.parametrize(("per_s", "offset_deg"), [(1, 24), (5, -30)])
@pytest.mark.parametrize("after_s", [0.2, 2.2, 4.2, 6.2])
def test_the_edge_of_an_offset_in_quick_rolling_is_not_smoothed_as_a_spike(
    per_s, offset_deg, after_s
):
    rolling = partial(rolled_deg, amplitude_deg=10, period_s=8)
    _, found = follow(270, with_bursts(rolling, (9, offset_deg), from_s=FROM_S + after_s), per_s)
    assert (highest_tier(found), greatest_peak_deg(found)) == (0, approx(10, abs=0.1))


@pytest.mark.parametrize("amplitude_deg", [2, 10])
@pytest.mark.parametrize(("gap_s", "offset_deg"), [(10, 60), (10, -45), (27, 60)])
def test_a_gap_does_not_hide_the_start_of_a_burst(amplitude_deg, gap_s, offset_deg):
    rolling = partial(rolled_deg, amplitude_deg=amplitude_deg)
    _, found = follow(300, with_bursts(rolling, (gap_s, None), (10, offset_deg)))
    assert highest_tier(found) == 0
    assert greatest_peak_deg(found) < 3 * amplitude_deg + 10  # the start of the bridge may pass


@pytest.mark.parametrize(("length_s", "offset_deg"), [(5, 40), (9, -40), (7, 22)])
def test_a_gap_does_not_hide_the_end_of_a_burst(length_s, offset_deg):
    rolling = partial(rolled_deg, amplitude_deg=10)
    _, found = follow(290, with_bursts(rolling, (length_s, offset_deg), (12, None)))
    assert highest_tier(found) == 0
    assert greatest_peak_deg(found) < 15


@pytest.mark.parametrize("after_s", range(4, 12, 2))
def test_a_move_across_a_gap_that_rolling_could_explain_still_puts_a_lurch_in_doubt(after_s):
    """At 0 to 2 s the roll cancels the offset, so nothing shows. docs/list.md gives that limit."""
    rolling = partial(rolled_deg, amplitude_deg=12, period_s=11)
    _, found = follow(270, with_bursts(rolling, (5, None), (10, 22), from_s=FROM_S + after_s))
    assert highest_tier(found) == 0


def test_a_second_burst_that_follows_at_once_is_left_out_too():
    _, found = follow(290, with_bursts(rolled_deg, (7, 45), (10, -35)))
    assert (highest_tier(found), greatest_peak_deg(found)) == (0, approx(6, abs=0.1))


def test_an_offset_that_is_just_long_enough_to_be_believed_is_no_muster():
    assert highest_tier(follow(290, with_bursts(rolled_deg, (16, 25)))[1]) == 0


@pytest.mark.parametrize("length_s", [7, 10])
@pytest.mark.parametrize("after_s", range(8))
def test_a_wrong_value_that_is_taken_for_a_lurch_raises_no_lesser_alarm_either(length_s, after_s):
    def heel_deg(time_s):
        if 0 <= (since_s := time_s - FROM_S - after_s) < length_s + 8:
            return 25 if since_s < length_s else None
        return rolled_deg(time_s, 14, 8)

    assert highest_tier(follow(260, heel_deg)[1]) == 0


def test_a_list_that_comes_in_a_gap_is_an_emergency_within_three_rolls_of_the_gaps_end():
    _, found = follow(260, with_bursts(rolled_deg, (10, None), (99, 25)))
    assert reached(found[FROM_S + 10 + 3 * 13], TIERS).emergency


def test_a_step_that_a_burst_hides_clears_nothing():
    _, found = follow(260, with_bursts(lambda t: 14 + rolled_deg(t), (6, 40), (99, -14)))
    assert found[259].jumped


def test_gap_after_gap_holds_readings_back_for_a_minute_at_most():
    screen = Screen()
    for _ in range(30):
        screen.add(Second(0, 0, 0, missed=False))
    passed = []
    for time_s in range(60):  # four readings and then 26 s of none, each time 50° farther
        heel_deg, is_gap = 50 * (1 + time_s // 30), time_s % 30 >= 4
        passed += screen.add(Second(heel_deg, heel_deg, heel_deg, is_gap), is_bridged=is_gap)
    assert len(passed) == 60
