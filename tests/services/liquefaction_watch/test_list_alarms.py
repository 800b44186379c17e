import math
import shutil

import numpy as np
import pytest

from keelwatch.errors import InputError
from keelwatch.ship import load_ship
from keelwatch_contracts.stability import GzCurve, HoldContents
from keelwatch_services.liquefaction_watch.rules.lists import Lists
from keelwatch_sim.scenarios.nickel_ore import NickelOre
from tests.support.list_rig import ListRig, booklet, condition, rolling

TIERS = ["list-unexplained", "list-high", "list-muster", "list-critical"]
BALLAST_T = {"T3S": 600.0, "T4S": 600.0, "T5S": 600.0}
COAL = "homogeneous-departure"


def ballasted(share=1.0, **keys):
    return condition(COAL, **{id: share * t for id, t in BALLAST_T.items()}, **keys)


@pytest.fixture(scope="module")
def real_rolls_deg(reference):
    lines = (reference / "nmea/nbp1406-s330.log").read_text().splitlines()
    return [10 * float(line.split(",")[2]) for line in lines if "$PSXN,23" in line]


@pytest.mark.parametrize("stability", [condition(), None])
@pytest.mark.parametrize(("added_deg", "expected"), [(0, False), (3, True), (-3, True)])
def test_real_rolling_raises_nothing_until_a_list_is_added(
    real_rolls_deg, stability, added_deg, expected
):
    assert max(map(abs, real_rolls_deg)) > 15
    raised = ListRig(stability).run(len(real_rolls_deg), lambda t: real_rolls_deg[t] + added_deg)
    assert ("list-unexplained" in raised) == expected
    assert not set(raised) - {"critical-angle-unknown", *["list-unexplained"] * expected}


@pytest.mark.parametrize("list_deg", [2, -2])
def test_two_degrees_under_fifteen_of_rolling_is_a_warning(list_deg):
    rig = ListRig(condition())
    assert rig.run(700, rolling(list_deg, 15)) == ["list-unexplained"]
    assert rig.alarm("list-unexplained").priority == "warning"


def test_a_list_that_eases_keeps_its_alarm_and_nothing_advises_ballast():
    rig = ListRig(condition())
    rig.run(100, rolling(20.5, 2))
    rig.run(200, rolling(18, 2))
    assert all(rig.alarm(code).active for code in TIERS)
    with pytest.raises(InputError):
        rig.reset("list-critical")
    for kind in Lists.kinds:
        assert "ballast" not in kind.advice.replace("Never ballast against", "")


def test_the_tiers_latch_until_the_ship_is_upright_and_they_are_reset():
    rig = ListRig(condition())
    rig.run(100, rolling(6))
    rig.run(300, rolling(0))
    assert rig.alarm("list-high").active
    rig.reset("list-high")
    assert ("list-high", "ship") not in rig.alarm_states.alarms


def test_the_watch_runs_whatever_the_cargo_is_called():
    declared = condition()
    holds = [hold.model_copy(update={"cargo": "Ore, Group C"}) for hold in declared.holds]
    rig = ListRig(declared.model_copy(update={"holds": holds}))
    raised = rig.run(900, rolling(lambda time_s: time_s / 30))
    assert [code for code in raised if code in TIERS] == TIERS


@pytest.mark.parametrize("has_booklet", [True, False])
def test_on_heel_alone_every_tier_comes(tmp_path, has_booklet):
    (tmp_path / "ship.toml").write_text(
        'format = 1\nname = "Bare"\ntype = "other"\nlpp_m = 90\nbreadth_m = 14\ndepth_m = 7\n'
        '[[holds]]\nid = "1"\nx_aft_m = 20\nx_fore_m = 70\n'
        'shape = { kind = "box", y_min_m = -5, y_max_m = 5, z_min_m = 1, z_max_m = 7 }'
    )
    rig = ListRig(ship=None if has_booklet else load_ship(tmp_path))
    raised = rig.run(600, rolling(lambda time_s: -time_s / 35))
    assert [code for code in raised if code in TIERS] == TIERS
    assert "critical-angle-unknown" in raised
    assert (rig.state.quality, rig.state.listing.margin_deg) == ("degraded", None)
    assert "unknown, and taken as 15.0°" in rig.alarm("list-critical").text


def test_a_damaged_table_does_not_stop_the_list_watch(tmp_path):
    folder = shutil.copytree(booklet().ship.folder, tmp_path / "ship")
    (folder / "holds/3.csv").write_text("")
    memory = ListRig(condition())
    memory.run(2)
    rig = ListRig(condition(), load_ship(folder))
    rig.watch.recall(memory.watch.memory())
    assert "list-high" in rig.run(60, rolling(7))
    assert rig.state.listing.margin_deg is None
    assert "3.csv" in rig.alarm("critical-angle-unknown").text


def test_the_roll_period_gives_a_range_and_a_slower_roll_is_a_caution():
    rig = ListRig(condition())
    natural_s = 2 * (0.373 + 0.023 * 32.26 / 14.32 - 0.043 * 2.25) * 32.26 / math.sqrt(5.07)
    rig.run(100, rolling(0, 6, natural_s))
    assert rig.state.rolling.gm_m is None
    assert rig.run(400, rolling(0, 6, natural_s)) == []
    assert rig.state.rolling.gm_m.low < 0.8 * 5.07 < 1.2 * 5.07 < rig.state.rolling.gm_m.high
    rig.restart()
    assert rig.run(700, rolling(0, 6, natural_s * math.sqrt(2))) == ["roll-period-longer"]
    assert rig.state.rolling.gm_lost_pct.low < 50 < rig.state.rolling.gm_lost_pct.high
    rig.run(200, lambda time_s: 0.01 * (time_s % 2))
    assert rig.state.rolling.gm_m is None
    assert rig.alarm("roll-period-longer").active


@pytest.mark.parametrize("then", [None, lambda _: 0.0], ids=["silent", "frozen"])
def test_a_lost_inclinometer_is_an_alarm_and_clears_nothing(then):
    rig = ListRig(condition())
    rig.run(200, rolling(6, 19))
    assert set(rig.run(700, then)) == {*TIERS[:2], "roll-past-limit", "inclinometer-lost"}
    assert all(alarm.active for alarm in rig.alarm_states.alarms.values())
    with pytest.raises(InputError):
        rig.reset("list-high")


def test_a_frozen_inclinometer_stays_lost_through_a_restart_until_it_moves():
    rig = ListRig(condition())
    rig.run(200, rolling(6, 19))
    rig.run(60, lambda _: 0.0)
    rig.restart()
    rig.run(300, lambda _: 0.0)
    assert rig.alarm("inclinometer-lost").active
    with pytest.raises(InputError):
        rig.reset("list-high")
    rig.run(60, rolling())
    assert not rig.alarm("inclinometer-lost").active


@pytest.mark.parametrize("amplitude_deg", [0, 10], ids=["stuck in a calm", "frozen"])
def test_a_list_entered_beside_a_stuck_inclinometer_raises_its_tiers(amplitude_deg):
    rig = ListRig(condition())
    rig.run(200, rolling(0, amplitude_deg))
    rig.run(60, lambda _: 0.0)
    rig.enter_beside_instrument(-11.0)
    assert [code for code in rig.run(4, lambda _: 0.0) if code in TIERS] == TIERS[:3]


def test_a_list_entered_beside_an_inclinometer_hides_neither_its_list_nor_its_rolling():
    rig = ListRig(condition())
    rig.enter_beside_instrument(3.0)
    assert rig.run(200, rolling(0, 25)) == ["list-unexplained", "roll-past-limit"]
    assert "list-high" in rig.run(200, rolling(6))


def test_an_inclinometer_read_once_a_roll_is_lost_though_it_shows_upright():
    rig, heel = ListRig(condition()), rolling(6, 6, period_s=12)
    rig.run(9)
    for _ in range(25):
        rig.read({"hull.heel": heel(rig.time_s) + 0.01 * (rig.time_s % 5)}, valid_for_s=36)
        rig.run(12)
    assert abs(rig.state.listing.mean_deg) < 0.1
    assert not rig.state.listing.current
    assert "too seldom" in rig.alarm("inclinometer-lost").text


def test_an_inclinometer_read_too_seldom_counts_as_lost():
    rig = ListRig(condition())
    for _ in range(4):
        rig.read({"hull.heel": 1.0}, valid_for_s=180)
        rig.run(60)
    assert "too seldom" in rig.alarm("inclinometer-lost").text


def test_a_list_entered_by_hand_raises_its_tiers():
    rig = ListRig(condition())
    rig.read({"hull.heel": -11.0}, source="manual", valid_for_s=3600)
    assert rig.run(30) == [*TIERS[:3], "inclinometer-lost"]


def test_of_two_inclinometers_the_greater_list_counts():
    rig = ListRig(condition())
    for _ in range(100):
        rig.read({"hull.heel": rolling(3)(rig.time_s)}, source="spare")
        rig.run(1, rolling(0))
    assert (rig.raised, rig.state.listing.source) == (["list-unexplained"], "spare")


def test_a_measured_transfer_explains_its_list_even_through_a_restart():
    rig = ListRig(ballasted(0))
    rig.run(200, rolling())
    rig.stability = ballasted(0.5)
    heel = rolling(rig.stability.now.heel_deg)
    rig.run(200, heel)
    assert rig.state.listing.mean_deg > 2.5
    rig.restart()
    assert rig.run(200, heel) == []
    assert rig.state.listing.unexplained_deg == pytest.approx(0, abs=0.15)


def test_nothing_explains_away_five_degrees():
    rig = ListRig(ballasted(0))
    rig.run(200, rolling())
    for tenths in range(1, 11):
        rig.stability = ballasted(tenths / 10)
        rig.run(50, rolling(rig.stability.now.heel_deg))
    assert rig.run(100, rolling(rig.stability.now.heel_deg)) == ["list-high"]


@pytest.mark.parametrize("first_source", ["entered", "none"])
def test_a_tank_that_was_not_measured_explains_nothing(first_source):
    rig = ListRig(ballasted(0, source=first_source))
    rig.run(100, rolling())
    rig.stability = ballasted(0.5, source="entered" if first_source == "entered" else "measured")
    assert rig.run(250, rolling(rig.stability.now.heel_deg)) == ["list-unexplained"]


def test_ballast_cannot_hide_a_list_nor_can_a_restart_or_a_lost_condition():
    rig = ListRig(ballasted(0))
    rig.run(100, rolling())
    rig.stability = ballasted(0.5)
    assert rig.run(250, rolling(0)) == ["list-unexplained"]
    assert "hides it" in rig.alarm("list-unexplained").text
    for stability in (ballasted(0.5), None):
        rig.stability = stability
        rig.restart()
        rig.run(200, rolling(0))
        assert rig.state.listing.unexplained_deg < -2.5


def test_a_lost_condition_ends_an_explanation_and_brings_the_emergency_forward():
    rig = ListRig(ballasted(0))
    rig.run(50, rolling())
    rig.stability = ballasted(0.5)
    heel = rolling(rig.stability.now.heel_deg)
    assert rig.run(200, heel) == []
    rig.stability = None
    assert rig.run(700, heel) == ["list-unexplained", "critical-angle-unknown"]
    assert (rig.state.reserve, rig.state.tiers.emergency_deg) == (None, 15)


def test_a_beam_wind_from_starboard_explains_a_list_to_port():
    rig = ListRig(condition(COAL))
    rig.signals = {"wind.apparent_speed": 52.0, "wind.apparent_angle": 90.0}
    now = rig.stability.now
    drafts_m, *columns = np.loadtxt(rig.ship.path("windage.csv"), delimiter=",", skiprows=1).T
    area_m2, centroid_m = (np.interp(now.draft_mid_m, drafts_m, column) for column in columns)
    moment_tm = 4 * 504 * area_m2 * (centroid_m - now.draft_mid_m / 2) / 9810
    wind_deg = -math.degrees(moment_tm / now.displacement_t / now.gm_m)
    assert rig.run(300, rolling(wind_deg - 1.5)) == []
    assert rig.state.listing.mean_deg < -2.2
    assert rig.state.listing.from_wind_deg == pytest.approx(wind_deg, rel=0.01)


def test_in_port_a_small_list_and_ballast_against_it_raise_nothing_then_or_at_sea():
    rig = ListRig(ballasted(0, mode="harbour"))
    rig.run(400, rolling(lambda time_s: -min(time_s / 120, 1.9), 0.1))
    for tenths in range(1, 8):
        rig.stability = ballasted(tenths / 10, mode="harbour")
        rig.run(60, rolling(min(-1.9 + tenths / 2, 0), 0.1))
    rig.run(200, rolling(0, 0.1))
    rig.stability = ballasted(0.7)
    assert rig.run(300, rolling(0)) == []


def test_no_reserve_on_an_upright_ship_is_an_alarm_of_its_own():
    rig = ListRig(condition())
    rig.mark(wet=list("23456"))
    assert rig.run(300, rolling(0.3, 1)) == ["liquefaction-reserve-low"]
    assert rig.state.reserve.critical_angle_deg == 0
    start_s = rig.time_s
    rig.run(300, rolling(lambda time_s: 0.3 + 1.55 * (time_s - start_s) / 300, 0.1))
    assert "list-critical" not in rig.run(200, rolling(1.85, 0.1))
    assert [code for code in rig.run(200, rolling(2.1, 0.1)) if code in TIERS] == TIERS


def test_a_wet_hold_never_raises_the_limit():
    rig = ListRig(condition())
    rig.mark(wet=["1"])
    rig.run(2, rolling())
    assert rig.state.reserve.holds == ("2",)
    assert rig.state.reserve.gm_loss_m == pytest.approx(25.5 * 32.26**3 / 12 / 0.7 / 93343, 1e-3)


def test_the_real_section_counts_where_it_is_harsher_than_the_wedge(tmp_path):
    (tmp_path / "ship.toml").write_text(
        'format = 1\nname = "Vee"\ntype = "other"\nlpp_m = 90\nbreadth_m = 40\ndepth_m = 12\n'
        '[[holds]]\nid = "1"\nx_aft_m = 20\nx_fore_m = 70\n'
        'shape = { kind = "prism", section = [[0, 0], [20, 10], [-20, 10]] }'
    )
    # Cargo 3 m deep in a V with sides of 1 in 2 stays a triangle of 18 m², so its centre moves by
    # 8 t / s across and 2 (1 / s - 1) up, where t = tan θ and s = √(1 - 4 t²).
    tan, angle = math.tan(math.radians(20)), math.radians(20)
    stretch = 1 / math.sqrt(1 - 4 * tan**2)
    shift_m = 8 * tan * stretch * math.cos(angle) + 2 * (stretch - 1) * math.sin(angle)
    solid = condition()
    gz_m = 1800 * shift_m / solid.now.displacement_t
    curve = GzCurve(side="port", heel_deg=(0, 20, 30), gz_m=(0, gz_m, 0.8 * gz_m))
    ore = HoldContents(id="1", source="entered", mass_t=1800, stowage_factor_m3_t=0.5)
    changes = {"holds": [ore], "now": solid.now.model_copy(update={"gz": curve})}
    rig = ListRig(solid.model_copy(update=changes), load_ship(tmp_path))
    rig.run(2, rolling())
    assert rig.state.reserve.critical_angle_deg == pytest.approx(20, abs=0.05)
    assert rig.state.tiers.emergency_deg == pytest.approx(10, abs=0.05)


def test_water_marks_a_hold_wet_until_the_crew_says_otherwise():
    rig = ListRig(condition())
    rig.mark(tml_pct={"5": 35.1})
    rig.signals = {"hold.3.bilge": 0.05, "hold.4.moisture": 31.0, "hold.5.moisture": 34.9}
    assert rig.run(100, rolling()) == []
    rig.restart()
    rig.signals = {"hold.3.bilge": 0.3, "hold.4.moisture": 32.5, "hold.5.moisture": 35.2}
    assert rig.run(100, rolling()) == ["hold-water-rising"] * 3
    rig.signals = {"hold.3.bilge": 0.02, "hold.4.bilge": 0.0}
    rig.run(300, rolling())
    assert [rig.alarm("hold-water-rising", id).active for id in "345"] == [False, True, True]
    assert rig.state.reserve.holds == ("3", "4", "5")
    rig.mark(dry=["3"])
    rig.run(2, rolling())
    assert rig.state.reserve.holds == ("4", "5")


def test_waves_in_step_with_its_roll_bring_advice():
    rig = ListRig(condition())
    rig.signals = {"sea.wave_period": 9.5, "sea.wave_from": 90, "nav.heading": 0, "nav.speed": 6}
    assert rig.run(40, rolling()) == ["roll-resonance"]
    assert "synchronous" in rig.alarm("roll-resonance").text
    rig.signals["nav.heading"] = rig.state.resonance.clear_heading_deg
    rig.run(70, rolling())
    assert not rig.alarm_states.alarms


def test_the_nickel_ore_story_passes_through_every_tier():
    rig, scenario = ListRig(condition()), NickelOre(booklet().ship, lambda text: None)
    while scenario.time_s < scenario.duration_s:
        scenario.time_s += 1
        if scenario.time_s % 40 == 0:
            rig.signals = {s: v for s, v in scenario.gauges().items() if s.startswith("hold.")}
        rig.run(1, lambda _: float(scenario.sentences()[0].split(b",")[2]))
    assert list(dict.fromkeys(rig.raised)) == [
        *("hold-water-rising", "list-unexplained", "list-growing", "list-high", "list-muster"),
        *("roll-past-limit", "list-critical", "liquefaction-reserve-low"),
    ]
