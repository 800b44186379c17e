"""Two grades on the coastal tanker, whose contents are entered by hand."""

from functools import cache

import pytest

from keelwatch.errors import InputError
from keelwatch.live.tanker.messages import densities_lacking
from keelwatch.live.tanks.plan import check_plan
from keelwatch.ship import load_ship
from keelwatch.stability import load_booklet
from keelwatch_contracts.cargo import CargoOrder
from keelwatch_contracts.stability import EnterLoading, Port, Weight, WhatIf
from keelwatch_contracts.tanks import CargoPlan, Tanks
from tests.support.bench import tank
from tests.support.cargo_desk import CargoDesk
from tests.support.clock import HandClock
from tests.support.rig import planned, target
from tests.support.tanker import parcel

BOOKLET = load_booklet(load_ship("demo-coastal-tanker"))
START_T = {"WP": 400, "WS": 400, "FOP": 60, "FOS": 60}
ORDER = CargoOrder(
    parcels=[
        parcel("A", 1000, 0.8, max_temperature_c=30, tanks=["2P", "2S"]),
        parcel("B", 1000, 0.8, max_temperature_c=30, tanks=["1P", "1S"]),
    ]
)


class Berth(CargoDesk):
    def __init__(self):
        super().__init__(BOOKLET, HandClock(), self.set_targets)
        self.set_targets(CargoPlan(time=self.clock.now(), name="", operator="", tanks=()))
        self.lie(START_T, replace=True, mode="harbour")

    def set_targets(self, plan):
        check_plan(plan, BOOKLET.ship)
        self.hear_targets(plan)

    def lie(self, masses_t=None, cargo_t_m3=0.8, **entries):
        tanks = [
            {"tank": id, "mass_t": mass_t, "density_t_m3": None if id in START_T else cargo_t_m3}
            for id, mass_t in (masses_t or {}).items()
        ]
        self.clock.advance(31)
        self.enter(EnterLoading(time=self.clock.now(), operator="mate", tanks=tanks, **entries))
        return self.look()

    def aims(self, *ids):
        return [(self.targets.by_tank()[id].operation) for id in ids]


@cache
def plan():
    return Berth().propose(ORDER).plan


def steps(port=0):
    return plan().calls[port].steps


def at(step, share=0.5, port=0):
    masses_t = {id: plan().calls[port].start_t.get(id, 0) for id in ("1P", "1S", "2P", "2S")}
    masses_t |= {id: plan().calls[port].start_t[id] for id in ("WP", "WS")}
    for number, each in enumerate(steps(port)[: step + 1]):
        done = share if number == step else 1
        masses_t |= {
            t.tank: t.from_t + done * (t.to_t - t.from_t) for t in each.cargo + each.ballast
        }
    return masses_t


def first_of(name):
    return next(n for n, step in enumerate(steps()) if any(t.parcel == name for t in step.cargo))


def loaded():
    return at(len(steps()) - 1, 1)


@pytest.fixture
def berth():
    berth = Berth()
    berth.begin(plan())
    return berth


def test_each_step_is_known_by_what_is_on_board(berth):
    found = [berth.lie(at(number)) for number in range(len(steps()))]
    assert [(each.step, each.state, each.breach_ahead) for each in found] == [
        (number + 1, "on plan", None) for number in range(len(steps()))
    ]
    left_h = sum(step.duration_h for step in steps()) - steps()[0].duration_h / 2
    assert found[0].time_left_s == pytest.approx(3600 * left_h, rel=0.01)
    assert berth.lie(loaded()).state == "complete"


def test_the_second_grades_tanks_are_idle_until_their_turn_is_near(berth):
    berth.lie(at(0))
    assert berth.aims("2P", "1P") == ["load", "idle"]
    assert berth.tracker.waiting_tanks() == ["1P", "1S"]
    berth.lie(at(first_of("B") - 1, 0.9))
    assert berth.aims("2P", "1P") == ["load", "load"]
    levels_m3 = [each.target_m3 for each in berth.targets.tanks]
    assert levels_m3 == pytest.approx([500 / 0.8] * 4, abs=2)  # the last, and no step's


def test_a_tank_that_is_loaded_out_of_its_turn_gets_its_level_and_is_named(berth):
    progress = berth.lie({"1P": 60})
    assert progress.deviations == ("Tank 1P has 60 t more than the plan gives it now",)
    assert (berth.aims("1P", "1S"), progress.stops) == (["load", "idle"], ())


def test_the_officers_own_target_outlasts_the_next_stage_and_is_forecast(berth):
    others = [each for each in berth.targets.tanks if each.tank != "1P"]
    own = planned("1P", "load", 300.0, density_kg_m3=800)
    berth.set_targets(berth.targets.model_copy(update={"tanks": (own, *others)}))
    progress = berth.lie(at(first_of("B") - 1, 0.9))
    assert (berth.targets.by_tank()["1P"], berth.aims("1S")) == (own, ["load"])
    assert "List" in progress.breach_ahead


def test_slops_and_bunkering_stay_in_the_watchs_plan():
    berth = Berth()
    slops, bunkers = planned("SL", "idle"), target("FOP", "load", 90)
    kept = {"tanks": (slops,), "targets": (bunkers, target("WP", "load", 410))}
    berth.set_targets(berth.targets.model_copy(update=kept))
    berth.begin(plan())
    now = berth.targets.by_tank()
    assert (now["SL"], now["FOP"], now["WP"].operation) == (slops, bunkers, "discharge")


def test_the_forecast_goes_through_the_steps_in_their_order_to_the_plans_end(berth):
    berth.look()
    berth.look()
    trend = berth.stability.plan.trend
    for step in steps():
        near = [abs(trim_m - step.end.trim_m) < 0.01 for trim_m in trend.trim_m]
        assert any(near), step.work
    assert trend.displacement_t[-1] == pytest.approx(steps()[-1].end.displacement_t, abs=1)
    # The damage cases of the departure go by these.
    targets_t = {each.id: each.target_t for each in berth.stability.tanks}
    assert targets_t["1P"] == pytest.approx(500, abs=2)


def test_ballast_may_end_early_in_its_step_but_not_late(berth):
    number = max(
        range(len(steps())), key=lambda n: sum(t.from_t - t.to_t for t in steps()[n].ballast)
    )
    ballast = steps()[number].ballast
    assert berth.lie(at(number, 0.1) | {t.tank: t.to_t for t in ballast}).state == "on plan"
    late = berth.lie(at(number, 0.9) | {t.tank: t.from_t for t in ballast})
    assert {text.split()[1] for text in late.deviations} == {"WP", "WS"}


def test_after_late_ballast_the_rest_is_planned_to_the_same_departure(berth):
    assert berth.lie(at(first_of("B")) | START_T).state == "off plan"
    rest = berth.propose(ORDER, plan()).plan
    berth.begin(rest)
    assert berth.look().state == "on plan"
    assert rest.calls[0].departure.displacement_t == pytest.approx(
        plan().calls[0].departure.displacement_t, abs=1
    )


def test_cargo_in_a_tank_that_is_not_in_the_stow_is_cured_by_no_sequence(berth):
    assert berth.lie({"SL": 15}).state == "on plan"  # as from the lines
    assert berth.lie({"SL": 60}).state == "off plan"
    assert "Tank SL has 60 t" in berth.propose(ORDER, plan()).no_stow.reason


STORES = Weight(name="Deck cargo", mass_t=500, lcg_m=42, vcg_m=8, x_aft_m=37, x_fore_m=47)


@pytest.mark.parametrize(
    ("entries", "limit"),
    [
        ({"port": Port(water_depth_m=3.6)}, "Under-keel"),
        ({"port": Port(max_draft_m=3.3)}, "by the port's limit"),
        ({"weights": [STORES]}, "Bending"),
    ],
)
def test_what_is_entered_later_makes_the_plan_unsafe_and_unfit_to_accept(berth, entries, limit):
    assert limit in berth.lie(**entries).breach_ahead
    assert limit in berth.tracker.objection(plan(), 0, berth.stability)


def test_the_worst_breach_is_named_and_then_the_first(berth):
    deepest_m = max(step.end.draft_aft_m for step in steps())
    text = berth.lie(port=Port(max_draft_m=3.0)).breach_ahead
    assert f"{deepest_m:.2f} m, at most 3.00 m" in text
    assert "A limit is first exceeded in step" in text


def test_cargo_that_is_heavier_than_ordered_counts_in_the_rest_of_the_plan(berth):
    most_m = max(step.end.draft_aft_m for step in steps()) + 0.03
    assert berth.lie(at(0), port=Port(max_draft_m=most_m)).breach_ahead is None
    assert "by the port's limit" in berth.lie(at(0), cargo_t_m3=0.88).breach_ahead


def test_an_entered_limit_binds_a_proposal_whose_order_allows_more():
    berth = Berth()
    berth.lie(port=Port(max_draft_m=3.0))
    ports = [{"name": "A", "max_draft_m": 9}, {"name": "B"}]
    reply = berth.propose(CargoOrder(parcels=ORDER.parcels, ports=ports))
    assert "at most 3.00 m" in reply.no_stow.reason


def gauged(berth, state):
    message = Tanks(time=berth.clock.now(), valid_for_s=10, trim_m=0, heel_deg=0, tanks=[state])
    berth.computer.aboard.tanks.hear(message)
    return berth.look()


def test_a_doubted_gauge_is_passed_on_and_a_stale_one_leaves_no_standing(berth):
    fuel = tank("FOP", 3.5, capacity_m3=100)
    doubted = gauged(berth, fuel.model_copy(update={"level_doubt": "it is stuck"}))
    assert "it is stuck" in doubted.problems[0]
    stale = berth.lie()
    assert (stale.state, stale.stops, stale.path) == ("unknown", (), None)
    with pytest.raises(InputError, match="tank FOP"):
        berth.tracker.objection(plan(), 0, berth.stability)


def test_on_passage_ballast_is_free_and_cargo_is_still_watched(berth):
    berth.lie(loaded())
    assert berth.lie({"WP": 150, "WS": 150}, mode="sea").state == "complete"
    arrived = berth.lie(mode="harbour", port=Port(max_draft_m=3.0))
    assert (berth.tracker.accepted.phase, arrived.breach_ahead) == ("sailed", None)
    assert berth.lie({"1P": 400}).state == "off plan"


def test_at_the_next_port_tanks_are_emptied_with_no_level_to_stop_at(berth):
    assert berth.tracker.has_cargo_to_work()
    berth.lie(loaded())
    assert not berth.tracker.has_cargo_to_work()
    assert "Trim by the stern" in berth.tracker.objection(plan(), 1, berth.stability)
    berth.lie({"FOP": 6, "FOS": 6})  # as the plan has the fuel on arrival
    berth.begin(plan(), 1)
    assert berth.aims("1P", "2P", "WP") == ["discharge", "idle", "load"]
    assert {each.target_m3 for each in berth.targets.tanks} == {None}


def test_cargo_that_was_loaded_with_no_plan_gets_the_orders_density_and_a_discharge():
    berth = Berth()
    for id in ("2P", "2S"):
        gauged(berth, tank(id, capacity_m3=660, volume_m3=600))
    parcels = [{"name": "Jet", "on_board": True, "density_t_m3": 0.8, "max_temperature_c": 20}]
    order = CargoOrder(parcels=parcels, ports=[{"name": "Depot"}])
    tanks = densities_lacking(BOOKLET.ship, order, berth.stability)
    aboard = berth.computer.what_if(WhatIf(time=berth.clock.now(), tanks=tanks))
    plan = berth.propose(order, aboard=aboard).plan
    assert plan.parcels[0].tanks == pytest.approx({"2P": 480, "2S": 480})
    berth.set_targets(berth.tracker.beginning(plan, 0, "mate", aboard).targets)
    berth.look()
    assert berth.tracker.objection(plan, 0, berth.stability) is None
