"""The plan is for 1,000 m³ in tank A, whose deadband is 10 m³."""

import pytest

from keelwatch_services.volume_calc.rules.planned_level import PlannedLevel
from tests.support.bench import GONE, PRESENT, SILENT, UNSURE, Bench, tank
from tests.support.rig import planned, target

LEVEL, WARM = "tank-planned-level", "plan-overfill-when-warm"


@pytest.fixture(params=[("load", 1), ("discharge", -1)], ids=["load", "discharge"])
def past(ship, request):
    """What is found that far past the planned level, that long after the last finding."""
    operation, way = request.param
    bench = Bench(PlannedLevel, ship).plan(planned("A", operation, 1000))

    def found(past_m3, after_s=0, rate_m3_h=0, steady_past_m3=None):
        steady_m3 = None if steady_past_m3 is None else 1000 + way * steady_past_m3
        fields = {"rate_m3_h": rate_m3_h, "steady_volume_m3": steady_m3}
        return bench.after(after_s).tanks(tank(volume_m3=1000 + way * past_m3, **fields))(LEVEL)

    return found


def test_the_alarm_comes_at_the_level_and_clears_outside_its_deadband(past):
    assert [past(each_m3) for each_m3 in (0, -0.01, -10, -10.1)] == [PRESENT, UNSURE, UNSURE, GONE]


def test_it_clears_after_two_minutes_at_rest_and_comes_again_if_the_tank_creeps_on(past):
    assert [past(0), past(0, 119), past(0, 1)] == [PRESENT, PRESENT, GONE]
    assert past(10, rate_m3_h=5) is GONE
    assert [past(10.1), past(10.1, 300), past(5)] == [PRESENT] * 3


def test_a_tank_that_still_moves_is_not_at_rest(past):
    assert [past(1), past(2, 120, rate_m3_h=5)] == [PRESENT, PRESENT]


def test_a_pause_just_short_does_not_use_up_the_alarm(past):
    assert [past(-0.5), past(-0.5, 120), past(1)] == [UNSURE, GONE, PRESENT]


def test_nor_does_a_wave_during_that_pause(past):
    past(1, steady_past_m3=-2)
    assert past(1, 120, steady_past_m3=-2) is PRESENT


def test_a_tank_that_is_drawn_back_and_filled_again_alarms_again(past):
    assert [past(0), past(0, 120), past(-11), past(-5), past(-5, 120), past(0)][-1] is PRESENT


@pytest.mark.parametrize("plan", [(), (planned("A", "discharge"),), (planned("A", "idle", 5),)])
def test_a_tank_with_no_target_has_neither_alarm(ship, plan):
    found = Bench(PlannedLevel, ship).plan(*plan).tanks(tank("A", 99, warm_fill_pct=101))
    assert (found(LEVEL), found(WARM)) == (GONE, GONE)


def test_with_no_volume_or_no_word_of_the_plan_nothing_clears(ship):
    bench = Bench(PlannedLevel, ship)
    assert bench.tanks(tank("A", 50)).findings == {}
    assert bench.plan(planned("A", "load", 1000)).tanks(tank("A")).findings == {}


def test_a_plan_may_fill_a_tank_to_98_percent_when_warm_and_no_more(ship):
    bench = Bench(PlannedLevel, ship).plan(planned("A", "load", 1900))
    found = [bench.tanks(tank(warm_fill_pct=pct))(WARM) for pct in (98.01, 98, 97.96, 97.95)]
    assert found == [PRESENT, UNSURE, UNSURE, GONE]


def test_a_thermometers_error_of_half_a_degree_does_not_spoil_a_plan(ship):
    bench = Bench(PlannedLevel, ship).plan(planned("A", "load", 1900))
    tanks = (tank(warm_fill_pct=pct, temperature_c=20) for pct in (98.04, 98.06))
    assert [bench.tanks(each)(WARM) for each in tanks] == [UNSURE, PRESENT]


@pytest.mark.parametrize(
    ("at_sea", "fields", "found"),
    [
        (True, {}, GONE),
        (True, {"rate_m3_h": -5}, GONE),
        (True, {"rate_m3_h": 0.5}, PRESENT),
        (False, {}, PRESENT),
        (False, {"slosh_m3": 30, "steady_volume_m3": 1001}, GONE),
        (False, {"slosh_m3": 30, "steady_volume_m3": 980, "rate_m3_h": 99}, GONE),
        (False, {"slosh_m3": 30}, SILENT),
        (True, {"level_doubt": "jumped"}, UNSURE),
    ],
)
def test_at_sea_or_in_waves_only_a_tank_that_is_moving_reaches_its_level(
    ship, at_sea, fields, found
):
    bench = Bench(PlannedLevel, ship).plan(planned("A", "load", 1000)).doing(at_sea=at_sea)
    bench.tanks(tank(volume_m3=989))
    assert bench.tanks(tank(volume_m3=1005, **fields))(LEVEL) is found


@pytest.mark.parametrize(
    ("seen", "volume_m3", "found"),
    [((), 940, SILENT), ((), 939, PRESENT), (("loading",), 995, PRESENT)],
)
def test_cargo_that_cools_once_it_is_loaded_makes_its_plan_no_worse(ship, seen, volume_m3, found):
    bench = Bench(PlannedLevel, ship).plan(planned("A", "load", 1000)).doing(seen=seen)
    assert bench.tanks(tank(volume_m3=995, warm_fill_pct=97.9))(WARM) is GONE
    assert bench.tanks(tank(volume_m3=volume_m3, warm_fill_pct=98.4))(WARM) is found


def test_noise_does_not_carry_a_tank_that_was_left_short_to_its_level(ship):
    bench = Bench(PlannedLevel, ship).plan(planned("A", "load", 1000))
    found = [
        bench.after(120).tanks(tank(volume_m3=m3, level_unchanged_s=0))(LEVEL)
        for m3 in (998, 1004.9, 1005.1)
    ]
    assert found == [UNSURE, GONE, PRESENT]


def test_the_first_waves_do_not_carry_a_tank_that_was_left_short_to_its_level(ship):
    bench = Bench(PlannedLevel, ship).plan(planned("A", "load", 1000)).doing(at_sea=True)
    found = [bench.tanks(tank(volume_m3=m3, rate_m3_h=50))(LEVEL) for m3 in (995, 1010, 1011)]
    assert found == [UNSURE, UNSURE, PRESENT]


@pytest.mark.parametrize(("rate_m3_h", "found"), [(0, GONE), (5, PRESENT)])
def test_a_finished_tank_alarms_again_if_it_is_filled_and_not_if_it_warms(ship, rate_m3_h, found):
    bench, gauged = (
        Bench(PlannedLevel, ship).plan(target("W", "load", 1000)),
        {"level_unchanged_s": 0},
    )
    for after_s in (0, 120):
        bench.after(after_s).tanks(tank("W", volume_m3=1000, **gauged))
    assert bench.tanks(tank("W", volume_m3=1020, rate_m3_h=rate_m3_h, **gauged))(LEVEL) is found


@pytest.mark.parametrize(("operation", "way"), [("load", 1), ("discharge", -1)])
def test_in_waves_a_rate_below_any_pumps_is_no_flow(ship, operation, way):
    def found(rate_m3_h):
        bench = Bench(PlannedLevel, ship).plan(planned("A", operation, 1000))
        volume_m3 = 1000 + way * 11
        waves = {"slosh_m3": 30, "steady_volume_m3": volume_m3, "rate_m3_h": way * rate_m3_h}
        return bench.tanks(tank(volume_m3=volume_m3, **waves))(LEVEL)

    assert [found(59.9), found(60)] == [GONE, PRESENT]  # 3 % of the tank an hour


def test_nor_does_one_high_reading_sound_for_a_tank_that_rests_near_its_level(ship):
    bench = Bench(PlannedLevel, ship).plan(planned("A", "load", 1000))
    resting = (tank(volume_m3=m3, steady_volume_m3=998, level_unchanged_s=0) for m3 in (998, 1006))
    assert [bench.after(120).tanks(each)(LEVEL) for each in resting][-1] is not PRESENT
