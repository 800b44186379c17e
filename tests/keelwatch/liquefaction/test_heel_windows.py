"""The heel filter's windows, one at a time, on signals whose means have closed forms."""

import math

import pytest
from pytest import approx

from keelwatch.liquefaction.heel import HeelFilter


def estimates(seconds, heel_deg, heard=lambda time_s: True, watch=None):
    """By the count of whole seconds that have been taken in."""
    watch, found = watch or HeelFilter(), {}
    for time_s in filter(heard, range(seconds + 1)):
        watch.add(1000 + time_s, heel_deg(time_s))
        found[time_s] = watch.estimate
    return found


def rolling(amplitude_deg, list_deg=0.0):
    return lambda time_s: list_deg + amplitude_deg * math.sin(math.tau * time_s / 12)


def ramp(rate_deg_s, from_s=300, start_deg=0.0):
    return lambda time_s: start_deg + rate_deg_s * max(time_s - from_s, 0)


def test_the_first_estimate_comes_after_30_seconds_also_after_a_break():
    found = estimates(200, lambda _: 4, lambda time_s: not 60 < time_s < 100)
    assert [bool(found[time_s]) for time_s in (29, 30, 100, 129, 130)] == [0, 1, 0, 0, 1]
    assert found[30][:2] == found[130][:2] == approx((4, 0))


@pytest.mark.parametrize(
    ("time_s", "share"), [(30, 0.5), (45, 0.25), (60, 0.09), (120, 0.01), (150, 0)]
)
def test_a_window_that_is_not_yet_full_may_let_through_a_share_of_the_roll(time_s, share):
    assert estimates(time_s, rolling(8, 3))[time_s].doubt_deg == approx(8 * share)


def test_a_roll_that_has_just_grown_counts_in_the_doubt_at_once():
    found = estimates(129, lambda time_s: rolling(2 if time_s < 120 else 6, 1)(time_s))
    assert found[129].doubt_deg == approx((6 + 6 * math.sin(math.tau / 6)) / 2 * 0.25 * 0.14**2)


def test_readings_that_were_missed_add_their_weight_to_the_doubt_up_to_a_quarter():
    def doubt_deg(gap_s):
        return estimates(390, rolling(8), lambda time_s: not 310 < time_s <= 310 + gap_s)[
            390
        ].doubt_deg

    # In the middle of the window, each second weighs 2 in 151.
    assert [doubt_deg(9), doubt_deg(25)] == approx([8 * 9 * 2 / 151, 8 / 4], rel=0.02)


def test_what_tanks_and_wind_explain_is_taken_off():
    watch = HeelFilter()
    watch.from_tanks_deg, watch.from_wind_deg = 2, 0.5
    assert estimates(40, lambda _: 4, watch=watch)[40][2:5] == approx((2, 0.5, 1.5))


@pytest.mark.parametrize("side", [1, -1])
def test_a_peak_shows_at_once_and_stands_for_two_minutes_as_does_the_amplitude(side):
    found = estimates(330, lambda time_s: side * (1 + 2 * (time_s == 201)))
    assert [found[time_s].peak_deg for time_s in (201, 202, 329, 330)] == [1, 3, 3, 1]
    assert [found[time_s].amplitude_deg for time_s in (209, 210, 329, 330)] == [0, 1, 1, 0]


def test_the_period_is_timed_about_the_list():
    watch = HeelFilter()
    estimates(200, rolling(3, 8), watch=watch)
    assert watch.rolls.quick_period_s == approx(12, abs=0.01)


def test_the_trend_is_first_known_after_75_seconds_and_eight_steps():
    found = estimates(150, lambda _: 1)
    assert (found[149].trend_deg_h, found[150].trend_deg_h) == (None, 0)


@pytest.mark.parametrize(("gap_s", "kept"), [(299, True), (300, False), (-5, False)])
def test_the_trend_outlives_a_break_of_less_than_five_minutes(gap_s, kept):
    watch = HeelFilter()
    estimates(200, lambda _: 1, watch=watch)
    for time_s in range(200 + gap_s, 290 + gap_s):
        watch.add(1000 + time_s, 1)
    assert (watch.estimate.trend_deg_h is not None) == kept


@pytest.mark.parametrize("side", [1, -1])
def test_a_steadily_growing_list_is_brought_up_to_date(side):
    estimate = estimates(900, ramp(side / 150, from_s=0))[900]
    # The window's middle is 75.5 s back. All of that is made up, and 35 s for the unexplained list.
    assert estimate.mean_deg == approx(side * (900 - 0.5) / 150)
    assert estimate.unexplained_deg == approx(side * (900 - 75.5 + 35) / 150)


def test_a_list_that_is_easing_is_not_brought_forward():
    assert estimates(900, ramp(-1 / 150, 0, 12))[900].mean_deg == approx(12 - (900 - 75.5) / 150)


def test_after_a_step_the_short_window_less_its_doubt_gives_the_least_list():
    found = estimates(360, lambda time_s: rolling(2, 3.5 if time_s < 300 else 5)(time_s))
    assert found[360].mean_deg == approx(5 - 0.3 - 0.15 * found[360].amplitude_deg, abs=0.01)


def test_readings_missed_in_the_short_window_add_their_share_to_its_doubt():
    def mean_deg(gap_ends_s):
        def heard(time_s):
            return not gap_ends_s - 9 < time_s <= gap_ends_s

        return estimates(360, lambda time_s: 3.5 if time_s < 300 else 5, heard)[360].mean_deg

    least_deg = 5 - 0.3 - 0.15 * 0.75
    assert mean_deg(309) == approx(least_deg)
    assert mean_deg(340) == approx(least_deg - 9 / 50 * 0.75)


@pytest.mark.parametrize("side", [1, -1])
def test_a_runaway_is_followed_as_far_as_the_mean_of_the_last_roll(side):
    estimate = estimates(440, ramp(side * 0.05), watch=unlurching())[440]
    assert estimate.mean_deg == approx(side * 0.05 * (140 - 7.5))


def test_a_runaway_that_quickens_is_taken_at_its_slower_rate():
    def heel_deg(time_s):
        return 6 + 0.03 * max(time_s - 300, 0) + 0.1 * max(time_s - 440, 0)

    def hann_deg(end_s):
        weights = [math.sin(math.pi * n / 51) ** 2 for n in range(1, 51)]
        return sum(w * heel_deg(end_s - n) for n, w in enumerate(weights, 1)) / sum(weights)

    expected_deg = hann_deg(470) + 25 * (hann_deg(455) - hann_deg(440)) / 15
    assert estimates(470, heel_deg, watch=unlurching())[470].mean_deg == approx(expected_deg)


@pytest.mark.parametrize(("rate_deg_s", "followed"), [(0.0055, False), (0.007, True)])
def test_a_slow_creep_is_no_runaway(rate_deg_s, followed):
    """Its lag must be more than half of the short window's doubt, which is just over 0.3°."""
    estimate = estimates(400, ramp(rate_deg_s, start_deg=8))[400]
    assert (estimate.mean_deg == approx(8 + rate_deg_s * (100 - 7.5))) == followed


def test_missed_readings_do_not_stop_a_runaway_from_being_followed():
    found = estimates(440, ramp(0.05), lambda time_s: not 400 < time_s <= 405, unlurching())
    assert found[440].mean_deg == approx(0.05 * (140 - 7.5))


def unlurching():
    """A filter that takes nothing for a lurch, so that its other windows can be seen."""
    watch = HeelFilter()
    watch._lurches.is_lurch = lambda *_: False
    return watch


def test_after_a_lurch_nothing_is_sure_for_two_rolls_and_then_the_list_is():
    found = estimates(420, lambda time_s: min(2.5 * max(time_s - 300, 0), 20))
    lurched_s = [time_s for time_s, estimate in found.items() if estimate and estimate.lurched]
    rough_s = [time_s for time_s in lurched_s if not found[time_s].sure_deg]
    assert 300 < rough_s[0] < 314 and 300 + 1.5 * 14 < rough_s[-1] <= 300 + 2 * 14
    assert found[lurched_s[-1]].sure_deg == approx(20, abs=0.2)
    assert (found[420].lurched, found[420].mean_deg) == (False, approx(20, abs=0.01))
