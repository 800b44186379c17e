"""A gauge that sticks while its tank is at rest, or behind another tank's rise."""

import pytest

from tests.support.flows import AT_SEA, Flows
from tests.support.rig import planned, target
from tests.support.ships import coaster

QUESTION, FROZEN = "flow-stop-unconfirmed", "gauge-frozen"


def paused(rig, metered):
    rig.set_plan(planned("A", "load", 1880), planned("B", "load", 1800))
    flows = Flows(rig, A=88, B=40).run(180, metered_m3_h=800 if metered else None, A=200, B=600)
    flows.run(400, metered_m3_h=0 if metered else None)
    assert rig.alarms() == set()
    return flows


@pytest.mark.parametrize("flickers", [False, True])
@pytest.mark.parametrize("meter_m3_h", [None, 1200])
def test_a_gauge_that_sticks_in_a_stop_alarms_in_time_after_the_new_start(
    voyage, meter_m3_h, flickers
):
    flows = paused(voyage, meter_m3_h).stick(*"A" * (not flickers))
    rates_m3_h = {"B": 600} | ({} if flickers else {"A": 600})
    flows.run(200, metered_m3_h=meter_m3_h, **rates_m3_h)
    assert voyage.text(QUESTION, "cargo").endswith("A: not rising, and the flow has started again")
    flows.run(300, metered_m3_h=meter_m3_h, **rates_m3_h)  # A is then at 92.7 %
    assert voyage.is_active(FROZEN, "A")


@pytest.mark.parametrize("meter_m3_h", [None, 800])
def test_tanks_that_all_start_again_are_quiet(voyage, meter_m3_h):
    paused(voyage, meter_m3_h).run(500, metered_m3_h=meter_m3_h, A=200, B=600)
    assert voyage.alarms() == set()


def test_a_tank_that_was_shut_in_the_stop_is_asked_about_once(voyage):
    flows = paused(voyage, None).run(200, B=800)
    voyage.watch.operations.confirm_stop("A")
    flows.run(900, 10, B=800)
    assert (len(voyage.times(QUESTION)), voyage.times(FROZEN)) == (1, [])
    assert not voyage.is_active(QUESTION, "cargo")


def bunkering_stopped(rig, target_m3=1880):
    rig.set_plan(target("F", "load", target_m3))
    flows = Flows(rig, F=88).run(180, F=400).run(120)
    rig.watch.operations.confirm_stop("F")
    return flows.run(10)


def test_a_lone_gauge_that_gives_no_sign_of_life_after_a_stop_alarms_before_it_could_overflow(
    voyage,
):
    flows = bunkering_stopped(voyage).stick("F").run(1200, 10, F=400)
    assert not voyage.is_active(QUESTION, "bunkers")
    flows.run(480, 10, F=400)  # 2 minutes before 99 %
    assert (len(voyage.times(QUESTION)), voyage.is_active(FROZEN, "F")) == (2, True)


@pytest.mark.parametrize("why", ["its gauge lives", "it is nearly done", "the ship has sailed"])
def test_a_confirmed_stop_is_not_asked_about_again_when(voyage, why):
    flows = bunkering_stopped(voyage, 1810 if why == "it is nearly done" else 1880)
    flows.stick(*"F" * (why != "its gauge lives"))
    flows.signals |= AT_SEA if why == "the ship has sailed" else {}
    flows.run(2400, 30)
    assert (len(voyage.times(QUESTION)), voyage.times(FROZEN)) == (1, [])


def lone(rig, **meter):
    rig.set_plan(planned("A", "load", 1880))
    return Flows(rig, A=80).run(180, A=600, **meter)


def test_a_meter_that_has_died_does_not_explain_the_stop_of_the_only_gauge(voyage):
    flows = lone(voyage, metered_m3_h=600).run(80, metered_m3_h=0, A=600)
    flows.stick("A").run(120, metered_m3_h=0, A=600)
    assert voyage.is_active(QUESTION, "cargo")


def test_a_meter_that_works_again_explains_a_stop(voyage):
    flows = lone(voyage, metered_m3_h=600).run(80, metered_m3_h=0, A=600)
    flows.run(60, metered_m3_h=600, A=600).run(200, metered_m3_h=0)
    assert voyage.alarms() == set()


def test_a_rise_that_nothing_plans_is_no_changeover(voyage):
    lone(voyage).stick("A").run(120, A=600, B=600)
    assert voyage.is_active(QUESTION, "cargo")


def test_a_jump_that_is_believed_in_the_end_is_no_changeover(voyage):
    voyage.set_plan(planned("A", "load", 1880), planned("B", "load", 1880))
    flows = Flows(voyage, A=80).run(180, A=600)
    flows.fills_pct["B"] += 5
    flows.run(30, A=600).stick("A").run(150, A=600)
    assert voyage.is_active(QUESTION, "cargo")


def test_a_tank_that_was_shut_for_another_is_asked_about_when_it_could_be_full(voyage):
    voyage.set_plan(planned("A", "load", 1880), planned("B", "load", 1880))
    flows = Flows(voyage, A=70, B=20).run(180, A=1200).run(700, 10, B=1200)
    assert voyage.alarms() == set()
    flows.run(300, 10, B=1200)
    assert voyage.text(QUESTION, "cargo").startswith("Is the valve shut? Tank A")


@pytest.mark.parametrize("is_answered", [False, True])
def test_an_open_question_outlasts_a_restart_and_still_becomes_an_alarm(
    voyage, tmp_path, is_answered
):
    flows = lone(voyage).stick("A").run(120, A=600)
    voyage.restart_alarm_logic(coaster(tmp_path))
    flows.run(30, A=600, S=100)
    assert voyage.is_active(QUESTION, "cargo")
    if is_answered:
        voyage.watch.operations.confirm_stop("A")
    flows.run(60, A=600)
    assert voyage.is_active(FROZEN, "A") != is_answered


def test_an_answer_for_one_tank_clears_no_alarm_of_another(voyage):
    voyage.set_plan(planned("A", "load", 1880), planned("B", "load", 1700))
    flows = Flows(voyage).run(180, A=600, B=600, F=400).stick("A").run(150, A=600, B=600)
    assert voyage.alarm_states.alarms[QUESTION, "bunkers"].about == ("F",)
    voyage.watch.operations.confirm_stop("F", "B")
    flows.run(30, A=600, B=600)
    assert (voyage.is_active(QUESTION, "bunkers"), voyage.is_active(FROZEN, "A")) == (False, True)


def test_a_question_that_is_answered_in_part_goes_on_for_the_other_tank(voyage):
    voyage.set_plan(planned("A", "load", 1880), planned("B", "load", 1700))
    flows = Flows(voyage).run(180, A=600, B=600).stick("A", "B").run(120)
    voyage.watch.operations.confirm_stop("A")
    flows.run(300)
    assert [bool(voyage.times(FROZEN, id)) for id in "AB"] == [False, True]


@pytest.mark.parametrize("meter_m3_h", [None, 0])
@pytest.mark.parametrize("is_stuck", [True, False])
def test_a_high_slop_tank_that_stops_while_stripping_goes_on_has_a_stuck_gauge(
    voyage, meter_m3_h, is_stuck
):
    voyage.set_plan(planned("A", "discharge"))
    flows = Flows(voyage, A=8, S=80).run(180, metered_m3_h=meter_m3_h, A=-450, S=450)
    flows.run(150, metered_m3_h=meter_m3_h, **({"A": -450} if is_stuck else {}))
    assert voyage.is_active(FROZEN, "S") == is_stuck
    assert not voyage.times(QUESTION)


@pytest.mark.parametrize(
    ("fill_pct", "stuck", "is_asked"), [(90, "S", True), (90, "", False), (80, "S", False)]
)
def test_a_nearly_full_slop_tank_whose_gauge_stands_still_is_asked_about_while_stripping(
    voyage, fill_pct, stuck, is_asked
):
    voyage.set_plan(planned("A", "discharge"))
    Flows(voyage, A=8, S=fill_pct).stick(*stuck).run(200, A=-220)
    asked = [alarm.text[:20] for _, _, alarm in voyage.events if alarm.code == QUESTION]
    assert asked == ["Do the strippings go"] * is_asked


def test_a_nearly_full_tank_that_does_not_rise_with_the_others_after_a_restart_is_asked_about(
    voyage,
):
    voyage.set_plan(planned("A", "load", 1880), planned("B", "load", 1800))
    Flows(voyage, A=91.6, B=60).stick("A").run(150, A=500, B=500)
    assert voyage.text(QUESTION, "cargo").startswith("Is the valve shut? Tank A")
