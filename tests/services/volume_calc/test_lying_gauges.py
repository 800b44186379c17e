"""Gauges that stick, jump or disagree. A doubt may raise an alarm, and never clears one."""

import math

import pytest

from keelwatch.live.tanks.watch import TankWatch
from tests.support.flows import AT_SEA, Flows
from tests.support.rig import planned
from tests.support.ships import coaster

QUESTION = "flow-stop-unconfirmed"


def loading(rig, *ids, fill_pct=78):
    rig.set_plan(*(planned(id, "load", 1880 - 120 * n) for n, id in enumerate(ids)))
    flows = Flows(rig, **{id: fill_pct - 12 * n for n, id in enumerate(ids)})
    return flows.run(180, **dict.fromkeys(ids, 600))


def test_a_gauge_that_stops_while_the_others_go_on_as_before_is_an_alarm(voyage):
    loading(voyage, "A", "B").stick("A").run(90, A=600, B=600)
    assert voyage.alarms() == {("gauge-frozen", "A")}


def test_so_is_one_that_sticks_but_flickers(voyage):
    loading(voyage, "A", "B").run(90, B=600)
    assert voyage.alarms() == {("gauge-frozen", "A")}


def test_a_tank_that_is_shut_gives_its_flow_to_the_others(voyage):
    loading(voyage, "A", "B").run(400, B=1050)
    assert voyage.alarms() == set()


def test_live_gauges_that_stop_together_show_a_stop_by_the_terminal(voyage):
    loading(voyage, "A", "B").run(600)
    assert voyage.alarms() == set()


@pytest.mark.parametrize("ids", ["A", "AB"])
def test_a_stop_that_cannot_be_told_from_stuck_gauges_is_asked_about_and_then_alarms(voyage, ids):
    flows = loading(voyage, *ids).stick(*ids).run(90)
    assert voyage.alarms() == {(QUESTION, "cargo")}
    assert voyage.text(QUESTION, "cargo").startswith("Has loading stopped?")
    voyage.alarm_states.acknowledge((QUESTION, "cargo"), "mate")
    flows.run(270)
    assert all(voyage.is_active("gauge-frozen", id) for id in ids)


def test_an_answer_ends_the_question_and_does_not_answer_the_next(voyage):
    flows = loading(voyage, "A").run(90)
    voyage.watch.operations.confirm_stop("A")
    flows.run(100).run(120, A=600)
    assert (voyage.is_active(QUESTION, "cargo"), voyage.times("gauge-frozen")) == (False, [])
    flows.run(90)
    assert voyage.is_active(QUESTION, "cargo")


def test_in_a_nearly_full_tank_the_answer_is_awaited_only_while_there_is_time_to_stop(voyage):
    loading(voyage, "A", fill_pct=92).stick("A").run(400, A=600)
    assert voyage.times("gauge-frozen")[0] < 180 + (98 - 93.5) * 120 - 120


def test_a_gauge_that_sticks_while_bunkering_is_asked_about_with_no_target(voyage):
    Flows(voyage).run(180, F=300).stick("F").run(120, F=300)
    assert voyage.text(QUESTION, "bunkers").startswith("Has bunkering stopped? Tank F")


def test_the_next_tanks_gauge_may_be_stuck_from_the_start(voyage):
    voyage.set_plan(planned("A", "load", 1030), planned("B", "load", 1900))
    Flows(voyage).stick("B").run(360, A=300).run(500, B=300)
    assert ("gauge-frozen", "B") in voyage.alarms()


def test_a_transfer_whose_source_goes_on_falling_shows_a_stuck_gauge(voyage):
    flows = Flows(voyage, AT_SEA).run(180, F=-100, G=100).run(400).run(900, F=-100, G=100)
    assert voyage.alarms() == set()
    flows.stick("G").run(270, F=-100, G=100)
    assert voyage.alarms() == {("gauge-frozen", "G")}


def test_a_frozen_gauge_stays_an_alarm_when_the_flow_stops_and_clears_when_it_moves(voyage):
    flows = (
        loading(voyage, "A").stick("A").run(60, metered_m3_h=600, A=600).run(300, metered_m3_h=0)
    )
    assert voyage.is_active("gauge-frozen", "A")
    flows.stuck_pct.clear()
    flows.run(60, metered_m3_h=600, A=600)
    assert not voyage.is_active("gauge-frozen", "A")


@pytest.mark.parametrize(("read_pct", "for_s"), [(0, 7200), (60, 600), (95.5, 8)])
def test_a_fall_that_no_pump_could_make_is_doubted_and_clears_nothing(voyage, read_pct, for_s):
    voyage.run(10, lambda _: {"A": 98.2})
    voyage.run(for_s, lambda _: {"A": read_pct}, step_s=1 + 29 * (for_s > 60))
    assert all(
        voyage.is_active(code, "A") for code in ("tank-fill-95", "tank-fill-98", "gauge-jumped")
    )
    assert voyage.states["A"].quality == "degraded"


def test_a_gauge_that_comes_back_is_believed_again_and_has_lost_nothing(voyage):
    voyage.set_plan(planned("B", "load", 1600))
    voyage.run(200, lambda time_s: {"A": 0 if 20 <= time_s < 80 else 50})
    assert (voyage.alarms(), voyage.states["A"].quality) == ({("gauge-jumped", "A")}, "good")
    assert not voyage.is_active("gauge-jumped", "A")


@pytest.mark.parametrize(("dip_m", "cleared"), [(6.04, True), (6.2, False)])
def test_a_dip_that_agrees_bears_a_doubted_gauge_out(voyage, dip_m, cleared):
    voyage.run(20, lambda time_s: {"A": 99 if time_s < 10 else 60})
    voyage.watch.trackers["A"].level.dipped("tank.A.ullage", 11 - dip_m)
    voyage.run(5, lambda _: {"A": 60})
    assert voyage.is_active("tank-fill-98", "A") != cleared


def test_a_doubt_outlasts_a_restart_of_the_tank_calculation(voyage, tmp_path):
    voyage.run(20, lambda time_s: {"A": 99 if time_s < 10 else 0})
    memory, voyage.watch = voyage.watch.memory(), TankWatch(coaster(tmp_path), voyage.clock)
    voyage.watch.remember(memory)
    voyage.run(20, lambda _: {"A": 0})
    assert voyage.is_active("tank-fill-98", "A")


@pytest.mark.parametrize(
    ("first", "second", "subject"),
    [
        ({"tank.A.sounding": 5}, {"tank.A.ullage": 3}, "A"),
        ({"hull.heel": -1.5}, {"hull.heel": 1.5}, "heel"),
        ({"tank.A.temperature": 20}, {"tank.A.temperature": 40}, "A"),
    ],
)
def test_two_instruments_that_disagree_are_an_alarm(voyage, first, second, subject):
    for _ in range(40):
        voyage.read(second, "spare")
        voyage.run(1, lambda _: first, level=False)
    assert voyage.alarms() == {("sensors-disagree", subject)}
    voyage.run(60, lambda _: first, level=False)
    assert voyage.is_active("sensors-disagree", subject), "the spare's silence clears nothing"


def test_two_inclinometers_that_are_read_at_different_moments_of_a_roll_agree(voyage):
    for _ in range(200):
        voyage.read({"hull.heel": 15 * math.sin((voyage.time_s - 0.9) / 2)}, "spare")
        voyage.run(1, lambda time_s: {"hull.heel": 15 * math.sin(time_s / 2)}, level=False)
    assert voyage.alarms() == set()
