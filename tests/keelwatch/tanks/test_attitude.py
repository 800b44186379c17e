import math

import pytest
from pytest import approx

from keelwatch.tanks.attitude import (
    SwellFilter,
    heel_from_drafts_deg,
    trim_from_drafts_m,
    trim_from_pitch_m,
)


def test_a_ship_that_is_deeper_to_starboard_heels_to_starboard():
    assert heel_from_drafts_deg(port_m=5, starboard_m=25, breadth_m=20) == approx(45)
    assert heel_from_drafts_deg(port_m=8.2, starboard_m=7.8, breadth_m=32) == approx(-0.7162, 1e-4)


def test_a_ship_that_is_deeper_aft_has_negative_trim_carried_out_to_the_perpendiculars():
    assert trim_from_drafts_m(fore_m=6, aft_m=8, apart_m=160, lpp_m=200) == -2.5


def test_bow_up_is_trim_by_the_stern():
    assert trim_from_pitch_m(1.0, lpp_m=200) == approx(-3.491, abs=0.001)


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


def swung(legs, steps=3, swing_deg=3.0, from_s=1000):
    """A filter that has seen the heel go to and fro, a step each second; the time; the heel."""
    swell, time_s, heel_deg = SwellFilter(0.5), from_s, 4.0
    shown_deg = swell.add(time_s, heel_deg)
    for leg in range(legs):
        for _ in range(steps):
            time_s, heel_deg = time_s + 1, heel_deg + (-1) ** leg * swing_deg / steps
            shown_deg = swell.add(time_s, heel_deg)
    return swell, time_s, shown_deg != heel_deg


def test_three_swings_make_a_swell():
    assert [swung(legs)[2] for legs in (3, 4)] == [False, True]


def test_a_swing_is_gradual_unlike_a_corrected_figure():
    assert [swung(12, steps)[2] for steps in (2, 3)] == [False, True]


def test_a_swing_must_be_more_than_the_least():
    assert [swung(12, 4, swing_deg)[2] for swing_deg in (0.5, 1.5)] == [False, True]
    swell = SwellFilter(0.5)
    heels_deg = [0, -0.5, -0.625, -0.75, -0.25, -0.125] * 9  # two steps past the least
    assert [swell.add(n, heel_deg) for n, heel_deg in enumerate(heels_deg)] == heels_deg


def test_a_reading_that_repeats_is_no_step():
    swell, heels_deg = SwellFilter(0.5), [0, 0, 0, 3, 3, 3] * 8
    assert [swell.add(n, heel_deg) for n, heel_deg in enumerate(heels_deg)] == heels_deg


@pytest.mark.parametrize(("gap_s", "remembered"), [(0, True), (60, True), (61, False), (-1, False)])
def test_a_swell_is_forgotten_after_a_minute_of_silence_or_if_time_runs_back(gap_s, remembered):
    swell, time_s, _ = swung(40)
    assert (swell.add(time_s + gap_s, 9.0) != 9.0) == remembered


def test_after_a_silence_it_takes_three_swings_again():
    swell, time_s, _ = swung(40)
    heels_deg = [0, 1, 2, 3, 2, 1, 0, 1, 2, 3]
    assert [swell.add(time_s + 100 + n, heel) for n, heel in enumerate(heels_deg)] == heels_deg


def test_once_the_ship_lies_still_its_list_counts_at_once_again():
    swell, time_s, _ = swung(200)
    # A swing each 3 s, fading over 60 s, makes 20. That falls to 1.5 in 60 ln(20 / 1.5) s.
    shown_deg = [swell.add(time_s + n, -n / 1000) for n in range(1, 200)]
    first_s = next(n for n, heel_deg in enumerate(shown_deg, 1) if heel_deg == -n / 1000)
    assert first_s == approx(60 * math.log(20 / 1.5), abs=2)


def test_in_a_swell_a_new_list_shows_through_two_lags_of_15_seconds():
    swell = SwellFilter(0.5)
    for n in range(6301):
        time_s = n / 10
        shown_deg = swell.add(time_s, 10 * (time_s > 600) + math.sin(math.tau * time_s / 4))
    assert shown_deg == approx(10 * (1 - 3 * math.exp(-2)), abs=0.03)


@pytest.mark.parametrize("period_s", [2, 4, 7, 30])
def test_an_inclinometer_that_is_read_seldom_gives_the_list_and_not_the_roll(period_s):
    swell, times_s = SwellFilter(0.5), range(0, 200 * period_s, period_s)
    shown_deg = [swell.add(t, 1 + 7 * math.sin(math.tau * t / 9.3), period_s) for t in times_s]
    assert shown_deg[50:] == approx([1] * 150, abs=0.5)
