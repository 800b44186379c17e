"""The cure as the crew sees it: in the message, and as the advice of an alarm."""

from itertools import pairwise

import pytest

from keelwatch.live.stability.damage import with_damage_results
from keelwatch.stability import assess
from keelwatch_contracts.damage import Assessment, Damage
from keelwatch_contracts.stability import STABILITY, EnterLoading, Port, WhatIf
from keelwatch_services.stability_forecast.rules import FORECAST
from tests.services.stability_forecast.rig import CuredDemo
from tests.support.bad_orders import Watched, followed, seeded_order
from tests.support.bench import partly


@pytest.fixture
def watched():
    """With a cure on show."""
    watched = Watched(seeded_order(4))
    assert [watched.step().cure is not None for _ in range(3)] == [False, False, True]
    return watched


def test_a_cure_keeps_its_orders_and_its_time_only_runs_down(watched):
    cures = [watched.step().cure for _ in range(12)]
    assert len({tuple(order.text for order in cure.orders) for cure in cures}) == 1
    assert all(b.within_s <= a.within_s - 10 + 1e-6 for a, b in pairwise(cures))


def test_a_cure_that_is_not_worked_out_again_expires(watched):
    assert [watched.step(works=False).cure is None for _ in range(4)] == [False] * 3 + [True]


def test_a_cure_goes_at_once_when_a_rate_changes(watched):
    rates_t_h = watched.order.rates_t_h
    rates_t_h[max(rates_t_h, key=lambda key: abs(rates_t_h[key]))] *= 1.5
    message = watched.step(works=False)
    assert (bool(message.forecast.breaches), message.cure) == (True, None)


def test_a_trickle_that_comes_and_goes_does_not_hide_the_cure(watched):
    rates_t_h = watched.order.rates_t_h
    rates_t_h["tank", "FOP"] = -0.02 * sum(map(abs, rates_t_h.values()))
    assert watched.step(works=False).cure


def test_rates_that_never_settle_are_worked_on_after_half_a_minute():
    watched = Watched(seeded_order(4))
    rates_t_h = watched.order.rates_t_h
    fastest = max(rates_t_h, key=lambda key: abs(rates_t_h[key]))
    for factor in (1.5, 1 / 1.5, 1.5, 1 / 1.5):
        assert not watched.times_s
        rates_t_h[fastest] *= factor
        watched.step()
    assert watched.step().cure


def test_a_cure_goes_at_once_when_an_entry_changes(watched):
    aboard = watched.computer.aboard
    change = EnterLoading(time=watched.clock.now(), operator="mate", port=Port(water_depth_m=30))
    aboard.adopt(aboard.with_change(change), change)
    assert watched.step().cure is None
    assert watched.step().cure


def test_there_is_no_cure_with_a_list_that_the_loading_does_not_explain(watched):
    assert [watched.step(list_error_deg=2.5).cure for _ in range(4)] == [None] * 4


def test_there_is_no_cure_with_stale_gauges(watched):
    watched.clock.advance(16)
    message = watched.computer.live()
    assert (bool(message.problems), message.cure, watched.computer.cures.job()) == (
        True,
        None,
        None,
    )


def test_there_is_no_cure_once_a_flooding_is_marked(watched):
    message, intact = watched.step(), partly(Damage, now=partly(Assessment), flooding=None)
    assert with_damage_results(message, intact).cure == message.cure
    assert with_damage_results(message, intact.model_copy(update={"flooding": True})).cure is None


def test_a_what_if_has_no_cure(watched):
    assert watched.computer.what_if(WhatIf(time=watched.clock.now(), mode="sea")).cure is None


@pytest.mark.parametrize(("seed", "after"), [(12, "reading"), (11, "time limit")])
def test_a_late_crew_exceeds_no_limit(seed, after):
    failures, crew, *_ = followed(seeded_order(seed), after, seed, minutes=30)
    assert (failures, bool(crew.followed)) == ({}, True)


def test_the_demos_alarm_shows_the_cure_and_clears_when_it_is_followed():
    demo = CuredDemo()
    demo.run(100)
    assert demo.alarm.advice == demo.rig.last.cure.text
    demo.run(260)
    assert len(demo.scenario.crew.followed) == 1
    assert (demo.alarm.active, demo.alarm.advice) == (False, FORECAST.advice)
    floating = demo.scenario.floating
    assert assess(floating.booklet, floating.loading).verdict == "within limits"


def test_a_list_alarm_takes_the_cure_from_the_alarm():
    demo = CuredDemo()
    demo.run(70, crew=False)
    assert demo.alarm.advice == demo.rig.last.cure.text
    listing = demo.alarm.model_copy(update={"code": "list-unexplained", "subject": "ship"})
    demo.rig.alarm_states.adopt([listing])
    demo.rig.hear(STABILITY, demo.rig.last)
    assert demo.alarm.advice == FORECAST.advice


def test_an_alarm_stays_and_loses_its_cure_when_the_calculation_is_silent_or_in_doubt():
    demo = CuredDemo()
    demo.run(70, crew=False)
    rig, message = demo.rig, demo.rig.last
    in_doubt = {"problems": ("a gauge is stale",), "now": None, "forecast": None, "cure": None}

    def falls_silent():
        rig.clock.advance(11)
        rig.runner.each_second()

    for fault in (
        falls_silent,
        lambda: rig.hear(STABILITY, message.model_copy(update=in_doubt)),
        lambda: rig.restart_alarm_logic(demo.ship) or rig.runner.each_second(),
    ):
        rig.hear(STABILITY, message)
        assert demo.alarm.advice == message.cure.text
        fault()
        assert (demo.alarm.active, demo.alarm.advice) == (True, FORECAST.advice)
