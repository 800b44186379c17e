"""A plan keeps the limits until the next port, upright, and with strength in hand."""

from dataclasses import replace
from math import radians, sin

import pytest

from keelwatch.bulk.order import Discharge, Order
from keelwatch.bulk.plan import NoPlan
from keelwatch.bulk.planner import plan_holds
from keelwatch.errors import InputError
from keelwatch.planning.voyage import Voyage
from keelwatch.ship import load_ship
from keelwatch.stability import assess, load_booklet, read_condition
from tests.support.bulk import (
    audit,
    breaches_of,
    carrier,
    ore_plan,
    parcel,
    planned,
    with_fuel_to_port,
)

CONSUMABLES = ("FOP", "FOS", "GO", "FWP", "FWS")


def with_a_tenth_left(loading):
    less = {
        id: loading.tanks[id]._replace(mass_t=loading.tanks[id].mass_t / 10) for id in CONSUMABLES
    }
    return replace(loading, tanks=loading.tanks | less)


@pytest.mark.parametrize(("mass_t", "factor_m3_t"), [(None, 0.8), (76_000, 0.75)])
def test_a_deep_ship_keeps_a_margin_on_bending_when_its_fuel_is_gone(mass_t, factor_m3_t):
    plan = planned(parcel(mass_t, factor_m3_t))
    arrived = assess(carrier()[0], with_a_tenth_left(plan.on_departure()))
    assert arrived.verdict == "within limits"
    assert arrived.criterion("bending").value == pytest.approx(plan.destination.bending_pct)
    assert max(plan.departure.bending_pct, plan.destination.bending_pct) <= 95
    assert plan.cargo_t >= 76_000


def test_the_most_that_bending_allows_stops_five_per_cent_short_of_its_limit():
    plan = planned(parcel(None, 0.4, holds=tuple("23456")))
    assert 94 < max(plan.departure.bending_pct, plan.destination.bending_pct) <= 95


def test_the_margin_gives_way_before_an_order_is_refused_and_the_plan_says_so():
    cargo = parcel(50_000, 0.4, holds=tuple("23456"))
    plan = planned(cargo, margin_pct=50)
    audit(plan)
    assert any("The margin of 50 % could not be kept" in note for note in plan.notes)
    assert isinstance(planned(cargo, stress_limit_pct=50), NoPlan)


def test_the_most_is_what_the_next_ports_draft_allows_in_its_fresh_water():
    voyage = Voyage(max_draft_m=12, water_density_t_m3=1.0, fuel_used_t=600, fresh_water_used_t=0)
    plan = planned(parcel(None, 1.2), voyage=voyage)
    audit(plan)
    booklet, _, start = carrier()
    rows = [line.split(",") for line in booklet.ship.path("hydrostatics.csv").read_text().split()]
    [at_12_m_t] = (float(row[2]) / 1.025 for row in rows if row[:2] == ["0", "12"])
    stores_t = 250 + sum(start.tanks[id].mass_t for id in CONSUMABLES) - 600
    most_t = at_12_m_t - booklet.lightship.mass_t - stores_t
    assert most_t - 40 < plan.cargo_t <= most_t
    assert "on arrival" in next(note for note in plan.notes if "binding limit" in note)


def test_the_winter_mark_at_the_next_port_limits_the_cargo():
    voyage = Voyage(zone="winter", fuel_used_t=0, fresh_water_used_t=0)
    refusal = planned(parcel(77_500, 0.5), voyage=voyage)
    assert refusal.limit == "load-line"
    assert (
        f"(winter), by the load line, at most {14.45 * 47 / 48:.2f} m, on arrival" in refusal.reason
    )


def test_a_voyage_cannot_use_more_fuel_than_is_on_board():
    with pytest.raises(InputError, match="uses 3,000 t of fuel, and only 2,006 t is on board"):
        planned(parcel(40_000, 1.0), voyage=Voyage(fuel_used_t=3000))


def test_a_ship_in_ballast_is_told_what_to_pump_on_passage_to_keep_its_propeller_under():
    booklet = carrier()[0]
    start = read_condition(booklet, "alternate-ore-departure")
    plan = planned(arrival=start, discharge=[Discharge(hold=id) for id in "1357"])
    audit(plan)
    untrimmed = assess(booklet, with_a_tenth_left(plan.on_departure()))
    assert [each.code for each in untrimmed.failures] == ["propeller"]
    assert assess(booklet, plan.at_destination()).verdict == "within limits"
    assert any(note.startswith("Change ballast on passage") for note in plan.notes)
    assert ore_plan().on_passage == ()


def test_a_list_is_shown_corrected_at_once_and_counted_under_the_keel():
    cargo = parcel(None, 1.2)
    plan = planned(cargo, arrival=with_fuel_to_port(), berth_depth_m=13, under_keel_m=0.3)
    audit(plan)
    assert plan.start.heel_deg < -1
    assert all(abs(step.end.heel_deg) <= 0.25 for step in plan.steps)
    bilge_m = 32.26 / 2 * sin(radians(-plan.start.heel_deg))
    assert plan.start.under_keel_m == pytest.approx(13 - plan.start.draft_aft_m - bilge_m, abs=0.03)
    assert 0.3 <= plan.departure.under_keel_m < 0.35


def test_a_list_that_no_ballast_can_correct_is_said():
    booklet = carrier()[0]
    sides = [id for id in booklet.tanks if id[0] in "THD"]
    plan = planned(parcel(20_000, 1.2), arrival=with_fuel_to_port(300), fixed_tanks=sides)
    audit(plan)
    assert any("to port, which the ballast cannot correct" in note for note in plan.notes)


def test_a_ship_with_no_harbour_limits_keeps_its_sea_limits_in_every_step(reference):
    booklet = load_booklet(load_ship(reference / "handysize"))
    start = read_condition(booklet, "light-ballast-departure")
    plan = plan_holds(booklet, booklet.hold_limits, start, Order(parcels=(parcel(30_000, 0.5),)))
    audit(plan, booklet)
    for loading in plan.loadings():
        at_sea = assess(booklet, replace(loading, mode="sea"))
        assert max(at_sea.criterion(code).value for code in ("shear", "bending")) <= 100


def test_the_audit_finds_a_pour_out_of_turn_and_a_voyage_that_was_not_planned_for():
    plan, booklet = ore_plan(), carrier()[0]
    by_hold = sorted(plan.steps, key=lambda step: step.hold or "")
    pours = tuple(replace(step, ballast=()) for step in by_hold)
    assert any("at most" in each for each in breaches_of(replace(plan, steps=pours), booklet))
    shallow = plan.order.model_copy(update={"voyage": Voyage(max_draft_m=7)})
    assert "arrival: too deep for the port" in breaches_of(replace(plan, order=shallow), booklet)
