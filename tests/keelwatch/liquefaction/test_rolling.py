"""The roll period, what it says of GM, and seas that are in step with it."""

import math

import pytest
from pytest import approx

from keelwatch.liquefaction.period import (
    Range,
    RollCounter,
    gm_from_period_m,
    gm_lost_pct,
    natural_period_s,
)
from keelwatch.liquefaction.resonance import Seaway
from keelwatch.ship import load_ship

CELERITY_M_S = 9.81 * 10 / math.tau  # of a wave of 10 s


def rolled(periods_s, port_deg=5.0):
    """Each roll is a second to starboard and the rest to port. The first one starts the timing."""
    counter, time_s = RollCounter(), 0
    for period_s in (10, *periods_s):
        for second in range(period_s):
            counter.add(time_s := time_s + 1, 0.5 if second == period_s - 1 else -port_deg)
    return counter, time_s


def test_a_period_needs_twenty_rolls_and_is_never_surer_than_3_percent():
    assert rolled([])[0].quick_period_s is rolled([12] * 19)[0].period_s() is None
    assert rolled([12] * 20)[0].period_s() == approx((11.64, 12.36))


def test_uneven_rolls_widen_the_period_by_two_standard_errors_until_there_is_none():
    error_s = 2 * 4 / math.sqrt(19)
    assert rolled([10, 18] * 10)[0].period_s() == approx((14 - error_s, 14 + error_s))
    assert [rolled([14 - n, 14 + n] * 10)[0].period_s() is None for n in (6, 7)] == [False, True]


def test_only_the_last_forty_rolls_count_and_the_quick_period_is_the_median_of_eight():
    assert rolled([30] * 9 + [12] * 40)[0].period_s().middle == approx(12)
    assert rolled([40] * 9 + [17, 10, 16, 11, 15, 12, 14, 13])[0].quick_period_s == approx(14)


@pytest.mark.parametrize(("period_s", "counts"), [(3, False), (4, True), (45, True), (46, False)])
def test_a_roll_takes_from_4_to_45_seconds(period_s, counts):
    assert (rolled([period_s], port_deg=1.5)[0].quick_period_s is not None) == counts


def test_a_wobble_of_half_a_degree_is_no_roll():
    assert [rolled([9], deg)[0].quick_period_s for deg in (0.5, 0.51)] == [None, approx(9)]


def test_the_crossing_is_timed_between_two_seconds():
    counter = RollCounter()
    for time_s in range(1, 40):
        counter.add(time_s, 9 * math.sin(math.tau * time_s / 13.4))
    assert counter.quick_period_s == approx(13.4, abs=0.01)


def test_a_ship_that_rests_upright_on_its_way_back_has_not_crossed():
    counter = RollCounter()
    for time_s, swing_deg in enumerate([1, 1, 1, 1, -1, 1, 1, 1, 1, -1, 0, 0, -1, 1]):
        counter.add(time_s, swing_deg)
    assert counter.quick_period_s == 8


def test_two_minutes_without_a_roll_end_the_period():
    counter, time_s = rolled([12] * 20, port_deg=0.5001)
    counter.add(time_s + 119, 0)
    assert counter.period_s()
    counter.add(time_s + 120, 0)
    assert counter.period_s() is None


def test_a_roll_with_missed_readings_is_not_timed():
    counter, time_s = rolled([12])
    counter.skip()
    counter.add(time_s + 19, -5)
    counter.add(time_s + 20, 5)
    assert counter.quick_period_s == approx(12)


def test_the_natural_period_by_the_codes_formula_and_gm_from_it():
    particulars = load_ship("demo-bulk-carrier").particulars
    ship = particulars.model_copy(update={"lpp_m": 200, "breadth_m": 30})
    assert natural_period_s(ship, 10, 2.25) == approx(2 * 0.356 * 30 / 1.5)
    assert (
        natural_period_s(ship, 0, 1)
        == natural_period_s(ship, 0.1, 1)
        > natural_period_s(ship, 1, 1)
    )
    gm_m = gm_from_period_m(ship, 10, Range(10.68, 21.36))
    assert gm_m == approx((0.85**2, (2 * 1.15) ** 2))


def test_gm_goes_as_the_inverse_square_of_the_period():
    assert gm_lost_pct(Range(10, 12), Range(15, 20)) == approx((36, 75))


@pytest.mark.parametrize(
    ("heading_deg", "roll_s", "encounter_s", "kind"),
    [(0, 15, 7.52, "parametric"), (90, 10, 10, "synchronous"), (180, 15, 14.92, "synchronous")],
)
def test_resonance_at_ten_knots_in_ten_second_waves(heading_deg, roll_s, encounter_s, kind):
    seaway = Seaway(10, 0, 5.144, roll_s)  # waves of 15.61 m/s, 156.1 m long
    assert seaway.encounter_period_s(heading_deg) == approx(encounter_s, abs=0.01)
    assert seaway.resonance(heading_deg) == kind
    assert seaway.resonance(seaway.clear_heading_deg(heading_deg)) is None


@pytest.mark.parametrize(
    ("wave_s", "heading_deg", "kind"),
    [
        (16.9, 0, None),
        (17.1, 0, "synchronous"),
        (23, 90, "synchronous"),
        (23.1, 90, None),
        (8.4, 0, None),
        (8.6, 180, "parametric"),
        (11.5, 59, "parametric"),
        (11.6, 0, None),
        (10, 61, None),
    ],
)
def test_resonance_is_within_15_percent_and_parametric_only_in_seas_near_the_ends(
    wave_s, heading_deg, kind
):
    assert Seaway(wave_s, 30, 0, 20).resonance(30 + heading_deg) == kind


def test_seas_at_60_degrees_still_count_as_near_the_bow():
    seaway = Seaway(10, 0, 0, 20)
    assert [seaway.resonance(heading_deg) for heading_deg in (60, 60.001)] == ["parametric", None]


def test_a_ship_may_keep_pace_with_the_waves_or_overtake_them():
    def period_s(share):
        return Seaway(10, 0, share * CELERITY_M_S, 15).encounter_period_s(180)

    assert [period_s(share) for share in (0.995, 0.98, 1.5)] == [None, approx(500), approx(20)]
    assert Seaway(10, 0, CELERITY_M_S, 15).resonance(180) is None


@pytest.mark.parametrize(
    ("wave_from_deg", "heading_deg", "roll_s", "clear_deg"),
    [
        (90, 0, 10, 335),
        (0, 0, 15, 65),
        (4, 358, 15, 303),
        (189.5, 10, 15, 60),
        (190.5, 10, 15, 320),
        (356, 2, 15, 57),
    ],
)
def test_the_way_out_is_the_least_turn_and_towards_the_seas_if_that_will_do(
    wave_from_deg, heading_deg, roll_s, clear_deg
):
    assert Seaway(10, wave_from_deg, 5.144, roll_s).clear_heading_deg(heading_deg) == clear_deg


def test_a_ship_that_lies_still_cannot_turn_out_of_a_synchronous_roll():
    assert Seaway(10, 0, 0, 10).clear_heading_deg(0) is None
