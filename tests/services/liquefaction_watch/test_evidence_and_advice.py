import math

import numpy as np
import pytest
from pytest import approx

from keelwatch.errors import InputError
from keelwatch_services.liquefaction_watch.rules.lists import Lists
from keelwatch_services.liquefaction_watch.rules.signs import Signs
from tests.support.list_rig import ListRig, condition, first_alarms, rolling
from tests.support.soft_cargo import cargo_shifts_m, soft_voyages


def listed(list_deg):
    rig = ListRig(condition())
    rig.run(100, rolling(list_deg, 2))
    return rig


def test_a_list_of_ten_degrees_takes_more_than_one_liquid_hold():
    """GZ is 0.94 m at 10.5°. A hold's wedge at a slope of 15° gives 0.295 m, so it takes four."""
    upright, state = listed(0).state, listed(10.5).state
    assert (upright.reserve.holds, upright.reserve.moved_holds) == (("2",), 0)
    assert (len(state.reserve.holds), state.reserve.moved_holds) == (4, 4)
    assert state.reserve.critical_angle_deg < 0.7 * upright.reserve.critical_angle_deg
    # The ship has no reserve with a fifth, and four account for 1.18 m: 13.1° on its curve.
    assert state.tiers.emergency_deg == upright.tiers.emergency_deg == approx(13.1, abs=0.15)
    assert state.listing.margin_deg == approx(13.1 - 10.5, abs=0.2)


@pytest.mark.parametrize("name", ["nickel-ore-departure", "grain-arrival"])
def test_no_condition_puts_an_alarm_beyond_its_angle_without_one(name):
    known, unknown = ListRig(condition(name)), ListRig()
    known.run(2), unknown.run(2)
    assert known.state.reserve.safe_limit_deg > 15
    assert all(deg <= getattr(unknown.state.tiers, tier) for tier, deg in known.state.tiers)


def test_when_all_holds_soften_the_emergency_is_no_later_for_knowing_the_condition():
    (voyage,) = soft_voyages(1, 900, seed=3, creep_s=(10, 20))
    known, unknown = (first_alarms(voyage.heels_deg, each) for each in (condition(), None))
    assert known["muster"] <= known["emergency"] <= unknown["emergency"] < voyage.floods_s - 45


def test_the_soft_cargo_model_moves_cargo_in_a_box_as_the_wall_sided_formula_does():
    tan, (across_m, up_m) = (
        math.tan(math.radians(20)),
        cargo_shifts_m([(-5, 0), (5, 0), (5, 10), (-5, 10)], area_m2=50)[10],
    )
    assert (across_m, up_m) == approx(np.array([tan, tan**2 / 2]) * 10**3 / 12 / 50, rel=0.01)


def test_cargo_that_has_moved_counts_through_a_restart_until_the_list_has_long_gone():
    rig = listed(14)
    assert "cargo has moved in about 5 holds" in rig.alarm("list-critical").text
    rig.restart()
    rig.run(60, rolling(4, 2))
    rig.run(620)
    assert rig.state.reserve.moved_holds == 5
    rig.run(560, rolling(0, 2))
    assert rig.state.reserve.moved_holds == 5
    rig.run(120, rolling(0, 2))
    assert rig.state.reserve.holds == ("2",)


def test_a_list_entered_by_mistake_is_evidence_only_until_it_is_corrected():
    rig, found = ListRig(condition()), []
    for list_deg in (30, 3):
        rig.read({"hull.heel": list_deg}, source="manual", valid_for_s=3600)
        rig.run(2)
        found.append(rig.state.reserve.moved_holds)
    assert found == [5, 0]


def test_six_seconds_of_bad_readings_raise_nothing_on_an_upright_ship():
    rig = ListRig(condition())
    assert rig.run(260, lambda t: 45.0 if 160 <= t < 166 else rolling()(t)) == []


@pytest.mark.parametrize("bad", [lambda t: 80 * (-1) ** t, rolling(0, 2)], ids=["wild", "stepped"])
def test_bad_readings_never_let_an_alarm_be_reset(bad):
    rig = listed(12)
    rig.run(120, bad)
    assert rig.state.quality == "degraded"
    with pytest.raises(InputError):
        rig.reset("list-muster")


def test_readings_that_stay_wild_are_a_lost_inclinometer_and_no_list():
    rig = listed(0)
    assert rig.run(60, lambda time_s: 80 * (-1) ** time_s) == ["inclinometer-lost"]
    assert "jump as no ship can" in rig.alarm("inclinometer-lost").text


@pytest.mark.parametrize("by_hand", [True, False])
def test_an_inclinometer_at_the_end_of_its_scale_does_not_hide_an_emergency(by_hand):
    rig = listed(0)
    assert "list-critical" not in rig.run(200, lambda _: 60.0)
    if by_hand:
        rig.enter_beside_instrument(17)
    for _ in range(2 if by_hand else 60):
        if not by_hand:
            rig.read({"hull.heel": rolling(17, 2)(rig.time_s)}, source="spare")
        rig.run(1, lambda _: 60.0)
    assert "list-critical" in rig.raised


def heeled_by_ballast(more_deg=0.0, tanks=("T3S", "T4S", "T5S"), wet=(), **keys):
    rig = ListRig(condition("homogeneous-departure", **dict.fromkeys(tanks, 0.0), **keys))
    rig.mark(wet=wet)
    rig.run(6)
    rig.stability = condition("homogeneous-departure", **dict.fromkeys(tanks, 600.0), **keys)
    rig.run(160, rolling(rig.stability.now.heel_deg + more_deg, 2))
    return rig.alarm("list-high").advice


def test_ballast_that_explains_the_whole_list_may_be_moved_back():
    advice = heeled_by_ballast()
    assert "Ballast in tanks T4S, T3S, T5S explains the whole list" in advice
    assert "Move that ballast back" in advice
    assert "cargo" not in advice


@pytest.mark.parametrize("keys", [{"more_deg": 1.3}, {"source": "stale"}, {"wet": ["3"]}])
def test_ballast_is_not_to_be_moved_for_part_of_a_list_or_ungauged_or_with_wet_cargo(keys):
    assert heeled_by_ballast(**keys).endswith(
        "Never ballast against the list: the cargo may flow back."
    )


def test_no_alarm_advises_ventilation_which_the_schedules_of_wet_ores_forbid():
    assert not any("ventilat" in kind.advice for kind in (*Lists.kinds, *Signs.kinds))


def test_a_slower_roll_after_a_change_of_course_is_only_a_silent_caution():
    rig = ListRig()
    rig.run(260, rolling(0, 5, period_s=10))
    rig.run(660, rolling(0, 5, period_s=16))
    alarm = rig.alarm("roll-period-longer")
    assert (alarm.priority, alarm.state) == ("caution", "acknowledged")
    assert "change of course" in alarm.advice
