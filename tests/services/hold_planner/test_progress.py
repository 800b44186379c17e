"""The service's follower and its alarm rule, on a hand clock."""

from dataclasses import replace

import pytest

from keelwatch.errors import InputError
from keelwatch.live.holds.messages import reply_of
from keelwatch.live.holds.progress import ProgressTracker
from keelwatch.live.stability.stops import Stops
from keelwatch.stability import Bulk, Loading, Weight
from keelwatch.stability.forecast import BySpace, forecast
from keelwatch.stability.loading import SOLID
from keelwatch_contracts.holds import HOLD_PROGRESS, AcceptedPlan
from keelwatch_contracts.stability import HoldContents, Port, Stability, TankContents
from keelwatch_services.alarm_logic.runner import RuleRunner
from tests.support.bulk import (
    between,
    carrier,
    heavy_ballast_plan,
    ore_plan,
    parcel,
    planned,
    two_loader_plan,
)
from tests.support.clock import HandClock


class Berth:
    def __init__(self, plan=ore_plan):
        booklet, limits, _ = carrier()
        self.clock = clock = HandClock()
        self.watch = ProgressTracker(booklet, limits, clock)
        self.runner = RuleRunner(booklet.ship, clock, lambda *_: None)
        self.plan = reply_of(plan(), clock.now()).plan
        self.watch.adopt(AcceptedPlan(time=clock.now(), operator="mate", plan=self.plan))
        self.loadings = [*plan().loadings()]

    def lie(self, loading, seconds=90, heard=True, problems=(), **entered):
        """The ship stays so for a while. Gives the progress."""
        message = Stability.model_construct(
            valid_for_s=10,
            mode="harbour",
            water_density_t_m3=loading.water_density_t_m3,
            tanks=[
                TankContents(id=id, source="measured", **t._asdict())
                for id, t in loading.tanks.items()
            ],
            holds=[
                HoldContents(
                    id=id,
                    source="entered",
                    liquid=loading.stows.get(id, SOLID).liquid,
                    **h._asdict(),
                )
                for id, h in loading.holds.items()
            ],
            weights=loading.weights,
            problems=problems,
            now=None if problems else "worked out",
            **entered,
        )
        for _ in range(seconds // 5):
            if heard:
                self.watch.hear(message)
            self.runner.hear(HOLD_PROGRESS, progress := self.watch.progress())
            self.clock.advance(5)
            self.runner.states.tick()
        return progress

    def active(self):
        return {key for key, alarm in self.runner.states.alarms.items() if alarm.active}


@pytest.fixture
def berth():
    return Berth()


def test_slow_pumps_raise_a_deviation_that_clears_when_the_ballast_catches_up(berth):
    start, end = berth.loadings[:2]
    step = ore_plan().steps[0]
    assert berth.lie(start).state == "waiting"
    for twentieth in range(1, 15):
        now = between(start, end, twentieth / 20, twentieth / 40)
        progress = berth.lie(now, round(step.duration_h * 3600 / 20))
    assert (progress.step, progress.step_done_pct) == (1, pytest.approx(70))
    assert ("hold-plan-deviation", "ballast") in berth.active()
    due_m3_h = sum(abs(t.from_t - t.to_t) for t in step.ballast) / 1.025 / step.duration_h
    assert berth.watch.slow_pumps_m3_h == pytest.approx(due_m3_h / 2, rel=0.03)
    berth.lie(between(start, end, 0.7))
    assert not berth.active()


def test_the_pours_end_is_published_only_while_the_ship_keeps_to_the_plan(berth):
    (start, end), step = berth.loadings[:2], ore_plan().steps[0]
    progress = berth.lie(between(start, end, 0.5), seconds=5)
    stops = {(stop.kind, stop.id): (stop.mass_t, stop.rising) for stop in progress.stops}
    assert stops["hold", step.hold] == (step.mass_t, True)
    assert all(stops["tank", each.tank] == (each.to_t, False) for each in step.ballast)
    assert berth.lie(between(start, end, 0.9, 0), seconds=5).stops == ()


def test_no_forecast_warns_on_a_sound_plan_though_its_pours_could_not_go_on(berth):
    booklet, stops, unstopped = carrier()[0], Stops(berth.clock), []
    for step, start, end in zip(ore_plan().steps, berth.loadings, berth.loadings[1:], strict=False):
        rates_t_h = BySpace(
            {each.tank: (each.to_t - each.from_t) / step.duration_h for each in step.ballast},
            {step.hold: step.mass_t / step.duration_h} if step.hold else {},
        )
        for share in (0.01, 0.6, 1.0):
            now = replace(between(start, end, share), mode="harbour")
            stops.hear(berth.lie(now, seconds=5))
            ahead = forecast(booklet, now, rates_t_h, 4 * 3600, 600, stops.of(rates_t_h))
            assert (ahead.breaches, ahead.blind_from) == ((), None)
        unstopped += forecast(booklet, now, rates_t_h, 4 * 3600, 600).breaches
    assert unstopped


def test_a_deviation_stays_while_nothing_is_heard_and_goes_with_the_plan(berth):
    berth.lie(between(*berth.loadings[:2], 0.9, 0))
    progress = berth.lie(berth.loadings[1], heard=False)
    assert (progress.state, progress.quality, progress.step) == ("unknown", "unknown", None)
    assert berth.active() >= {("hold-plan-deviation", "ballast"), ("hold-plan-unfollowed", "ship")}
    berth.watch.adopt(None)
    assert berth.lie(berth.loadings[1], heard=False).state == "no plan"
    assert not berth.active()


def test_an_overloaded_hold_alarms_even_with_no_plan(berth):
    berth.watch.adopt(None)
    berth.lie(replace(berth.loadings[0], holds={"4": Bulk(14_500, 0.45)}))
    assert berth.active() == {("hold-mass-limit", "4")}


def test_an_overloaded_hold_alarms_even_while_the_rest_of_the_ship_is_unknown(berth):
    berth.watch.adopt(None)
    berth.lie(Loading(holds={"3": Bulk(25_000, 0.45)}), problems=("holds 1, 2: not entered",))
    assert berth.active() == {("hold-mass-limit", "3")}


def test_an_overload_clears_when_its_limit_no_longer_applies(berth):
    """The tank top can be overloaded by ore, but not by a cargo that is light or gone."""
    booklet, limits, arrival = carrier()
    only = {"max_masses_t": {}, "tank_tops_t_m2": {"4": 25.0}, "curves": {"harbour": (), "sea": ()}}
    berth.watch = ProgressTracker(booklet, replace(limits, **only), berth.clock)
    berth.watch.adopt(None)
    berth.lie(replace(arrival, holds={"4": Bulk(25_000, 0.3)}))
    assert berth.active() == {("hold-mass-limit", "4")}
    berth.lie(arrival)
    assert not berth.active()


def test_a_plan_that_stows_a_hold_that_the_ship_lacks_is_refused(berth):
    berth.lie(berth.loadings[0], seconds=5)
    stows = (berth.plan.stows[0].model_copy(update={"hold": "9"}),)
    with pytest.raises(InputError, match="does not fit the ship folder"):
        berth.watch.admit(berth.plan.model_copy(update={"stows": stows}))


def test_after_the_end_ballast_is_free_and_more_cargo_is_not(berth):
    final, hold = berth.loadings[-1], ore_plan().steps[-1].hold
    assert berth.lie(final).state == "complete"
    berth.watch.adopt(berth.watch.accepted.model_copy(update={"completed": berth.clock.now()}))
    berth.lie(replace(final, tanks=berth.loadings[0].tanks))
    assert ("hold-plan-deviation", "ballast") not in berth.active()
    more = Bulk(final.holds[hold].mass_t + 400, 0.45)
    berth.lie(replace(final, holds={**final.holds, hold: more}))
    assert ("hold-plan-deviation", "cargo") in berth.active()


def test_a_plan_is_not_accepted_where_the_ship_is_not_on_it(berth):
    berth.lie(between(*berth.loadings[:2], 0.9, 0), seconds=5)
    with pytest.raises(InputError, match="not as in the plan"):
        berth.watch.admit(berth.plan)


def test_each_of_two_loaders_is_told_what_is_left_of_its_own_pour():
    berth, plan = Berth(two_loader_plan), two_loader_plan()
    at = next(number for number, step in enumerate(plan.steps) if step.second)
    (ahead, behind), (start, end) = plan.steps[at].pours, berth.loadings[at : at + 2]
    now = between(start, end, 0.9)
    progress = berth.lie(replace(now, holds=now.holds | {behind.hold: start.holds[behind.hold]}))
    left_t = {each.hold: each.pour_left_t for each in progress.holds if each.pour_left_t}
    assert left_t == pytest.approx({ahead.hold: ahead.mass_t / 10, behind.hold: behind.mass_t})
    assert {ahead.hold, behind.hold} <= {stop.id for stop in progress.stops if stop.kind == "hold"}
    assert (progress.step, berth.active()) == (at + 1, set())


def test_a_ballast_hold_stays_water_until_it_is_empty_and_is_then_entered_as_its_cargo():
    berth = Berth(heavy_ballast_plan)
    berth.lie(berth.loadings[0], seconds=5)
    entries, _ = berth.watch.admit(berth.plan)
    assert {each.hold: each.liquid for each in entries if each.hold in "24"} == {
        "2": False,
        "4": True,
    }
    assert berth.watch.emptied_holds() == ()

    berth.lie(next(each for each in berth.loadings if not each.holds["4"].mass_t))

    [entry] = berth.watch.emptied_holds()
    assert (entry.hold, entry.liquid, entry.stowage_factor_m3_t) == ("4", False, 1.1)
    assert not berth.active()


def test_accepting_a_plan_for_an_undeclared_cargo_that_may_liquefy_warns():
    plan = planned(parcel(15_000, 0.8, "Nickel ore", holds=("3", "5")))
    berth = Berth(lambda: plan)
    berth.lie(berth.loadings[0], seconds=5)
    assert "Ask the shipper for the declaration" in berth.watch.admit(berth.plan)[1][0]


@pytest.mark.parametrize("key", ["water_depth_m", "max_draft_m"])
def test_a_limit_of_the_port_that_the_plan_does_not_keep_is_refused_and_alarmed(berth, key):
    deepest_m = max(step.end.draft_aft_m for step in berth.plan.steps)
    berth.lie(berth.loadings[0], port=Port(**{key: deepest_m + 1.5}))
    assert (berth.active(), berth.watch.admit(berth.plan)[1]) == (set(), [])
    berth.lie(berth.loadings[0], port=Port(**{key: deepest_m - 0.1}))
    assert berth.active() == {("hold-plan-unsafe", "ship")}
    with pytest.raises(InputError, match="that are entered, the plan breaks a limit"):
        berth.watch.admit(berth.plan)
    berth.lie(berth.loadings[0])
    assert berth.active() == set()


def test_a_full_summer_cargo_is_refused_in_the_winter_zone_and_alarms_if_it_is_undeclared():
    plan = planned(parcel(None, 1.0, "Coal fines"))
    berth = Berth(lambda: plan)
    berth.lie(berth.loadings[0], seconds=5, zone="winter")
    with pytest.raises(InputError, match=r"winter zone .* Draft amidships"):
        berth.watch.admit(berth.plan)
    berth.lie(berth.loadings[0])
    assert berth.active() == set()
    berth.lie(berth.loadings[2])
    assert berth.active() == {("cargo-undeclared", "ship")}


def test_lighter_water_than_the_plans_counts_against_the_ports_draft(berth):
    port = Port(max_draft_m=max(step.end.draft_aft_m for step in berth.plan.steps) + 0.05)
    berth.lie(berth.loadings[0], port=port)
    assert berth.active() == set()
    berth.lie(replace(berth.loadings[0], water_density_t_m3=1.0), port=port)
    assert berth.active() == {("hold-plan-unsafe", "ship")}
    with pytest.raises(InputError, match=r"The water is 1\.000"):
        berth.watch.admit(berth.plan)


def test_stores_that_come_aboard_count_against_the_ports_draft(berth):
    port = Port(max_draft_m=max(step.end.draft_aft_m for step in berth.plan.steps) + 0.05)
    start = berth.loadings[0]
    for mass_t, active in ((20, set()), (600, {("hold-plan-unsafe", "ship")})):
        stores = Weight(name="More stores", mass_t=mass_t, lcg_m=20, vcg_m=18)
        berth.lie(replace(start, weights=(*start.weights, stores)), port=port)
        assert berth.active() == active
