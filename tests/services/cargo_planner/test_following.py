from dataclasses import replace
from datetime import UTC, datetime
from functools import cache

import pytest

from keelwatch.errors import InputError
from keelwatch.live.stability.stops import Stops
from keelwatch.live.tanker.following import Follower, aboard_t
from keelwatch.live.tanker.messages import order_of, plan_message
from keelwatch.stability import Liquid
from keelwatch.stability.forecast import BySpace
from keelwatch.tanker import plan_cargo
from keelwatch.tanker.replanning import replan_call
from keelwatch_contracts.cargo import CargoOrder, CargoProgress
from keelwatch_runtime.clock import Clock
from tests.support.tanker import breaches_of, parcel, tanker

NOW, SHIP = datetime(2026, 1, 1, tzinfo=UTC), tanker()[0].ship


@cache
def plans():
    parcels = [parcel(name, 12_000, max_temperature_c=30) for name in "AB"]
    order = CargoOrder(parcels=parcels)
    plan = plan_cargo(*tanker(), order_of(order), damage=False)
    return plan, Follower(SHIP, plan_message(plan, order, NOW), 0)


def part_way(step, share=0.5, **changes_t):
    call = plans()[0].calls[0]
    start, end = [call.start, *(each.end for each in call.steps)][step : step + 2]
    tanks = {
        id: Liquid(
            each.mass_t + share * (end.loading.tanks[id].mass_t - each.mass_t), each.density_t_m3
        )
        for id, each in start.loading.tanks.items()
    }
    tanks |= {id: Liquid(tanks[id].mass_t + t, 0.84) for id, t in changes_t.items()}
    return replace(start.loading, tanks=tanks)


def standing(loading):
    return plans()[1].locate({id: each.mass_t for id, each in loading.tanks.items()})


def test_each_step_is_known_by_what_is_on_board():
    steps = plans()[0].calls[0].steps
    found = [standing(part_way(n)) for n in range(len(steps))]
    assert [(each.step, each.deviations) for each in found] == [(n, ()) for n in range(len(steps))]
    left_h = sum(step.duration_h for step in steps) - steps[0].duration_h / 2
    assert found[0].time_left_s == pytest.approx(3600 * left_h)
    assert (found[0].is_complete, standing(part_way(len(steps) - 1, 1)).is_complete) == (
        False,
        True,
    )


def test_cargo_in_a_tank_that_is_not_in_the_stow_is_a_deviation_that_no_sequence_cures():
    plan, follower = plans()
    wrong = next(id for id in ("1P", "2P", "3P", "4P", "5P", "6P") if not follower.departure_t[id])
    now = part_way(0, **{wrong: 400})
    assert standing(now).deviations == (f"Tank {wrong} has 400 t more than the plan gives it now",)
    refusal = replan_call(tanker()[0], plan.order, plan.parcels, 0, now, follower.departure_t)
    assert f"Tank {wrong} has 400 t" in refusal.reason


def test_after_late_ballast_the_rest_is_planned_to_the_same_departure():
    plan, follower = plans()
    now = part_way(0)
    now = replace(now, tanks=now.tanks | tanker()[1].tanks)
    late = {text.split()[1] for text in standing(now).deviations}
    assert {SHIP.tank(id).use for id in late} == {"ballast"}
    call = replan_call(tanker()[0], plan.order, plan.parcels, 0, now, follower.departure_t)
    assert breaches_of(replace(plan, calls=(call, plan.calls[1]))) == []


def test_the_forecast_stops_a_ballast_tank_where_the_step_does():
    plan, follower = plans()
    pumped, stops = plan.calls[0].steps[0].ballast[0], Stops(Clock())
    stops.hear(CargoProgress(time=NOW, valid_for_s=60, state="on plan", stops=follower.stops(0)))
    assert stops.of(BySpace({pumped.tank: -100.0}, {})).tanks == {pumped.tank: pumped.to_t}


def test_a_silent_stability_calculation_gives_no_standing():
    with pytest.raises(InputError, match="silent"):
        aboard_t(SHIP, None)
