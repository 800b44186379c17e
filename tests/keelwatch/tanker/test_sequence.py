from dataclasses import replace
from functools import cache
from itertools import pairwise

import pytest

from keelwatch.paperwork import render
from keelwatch.ship import load_ship
from keelwatch.stability import Liquid, load_booklet, read_condition
from keelwatch.tanker import Order, plan_cargo
from keelwatch.tanker.form import cargo_plan_form
from tests.support.tanker import breaches_of, parcel, planned, seeded_order, tanker


@cache
def two_grades():
    ports = [{"name": name, "cargo_rate_m3_h": 2000} for name in "AB"]
    parcels = parcel("<Jet>", 14_000, 0.8), parcel("Gas oil", 22_000)
    return planned(*parcels, ports=ports, ballast_rate_m3_h=1200)


def test_loading_and_discharge_keep_every_limit_and_rate():
    assert breaches_of(two_grades()) == []
    assert two_grades().calls[0].duration_h >= (14_000 / 0.8 + 22_000 / 0.84) / 2000


def test_the_audit_finds_a_step_that_lists_the_ship():
    plan = two_grades()
    first, *steps = (call := plan.calls[0]).steps
    tanks = {**first.end.loading.tanks, "W3P": Liquid(674, 1.025), "W3S": Liquid(0, 1.025)}
    first = replace(first, end=replace(first.end, loading=replace(first.end.loading, tanks=tanks)))
    spoilt = replace(plan, calls=(replace(call, steps=(first, *steps)), plan.calls[1]))
    assert any("a list of" in each for each in breaches_of(spoilt))


def test_grades_are_loaded_in_their_order_and_each_tank_is_finished_alone():
    steps = two_grades().calls[0].steps
    names = [each.parcel for step in steps for each in step.cargo]
    assert names == sorted(names, key=["<Jet>", "Gas oil"].index)
    finished = sorted(step.finishes for step in steps if step.finishes)
    assert finished == sorted((id,) for each in two_grades().parcels for id in each.tanks)


def test_tanks_are_stripped_with_the_stern_down():
    trims_m = [s.end.figures.trim_m for s in two_grades().calls[1].steps if s.work == "strip"]
    assert max(trims_m) <= -1.7


def test_a_voyage_of_four_ports_keeps_every_limit():
    plan = plan_cargo(*tanker(), seeded_order(3), damage=False)
    assert (len(plan.calls), breaches_of(plan)) == (4, [])


def test_a_ship_that_is_aground_at_the_start_gets_no_sequence():
    ports = [{"name": "A", "water_depth_m": 8.0}, {"name": "B", "fuel_used_t": 50}]
    refusal = planned(parcel("Oil", 3000), ports=ports)
    assert (refusal.code, "before work begins" in refusal.reason) == ("under-keel", True)


def test_the_form_is_for_ship_and_terminal_to_sign():
    page = render(cargo_plan_form(two_grades()), "html").decode()
    for words in ("For the terminal", "Sequence at B", "Top off", "&lt;Jet&gt;", "Not assessed"):
        assert words in page


@pytest.mark.parametrize("tonnes", [(7000,), (3000, 2000)])
def test_titania_is_planned_within_her_abridged_tables(reference, tonnes):
    booklet = load_booklet(load_ship(reference / "titania"))
    order = Order(parcels=[parcel(f"Oil {mass_t}", mass_t, 0.9) for mass_t in tonnes])
    plan = plan_cargo(booklet, read_condition(booklet, "ballast-arrival"), order)
    assert breaches_of(plan, booklet) == []
    assert any(each.startswith("Damage stability") for each in plan.not_assessed)


def test_a_grade_on_one_side_is_loaded_in_steps_so_short_that_the_ship_stays_upright():
    port, starboard = parcel("A", 7000, tanks=["3P", "4P"]), parcel("B", 7000, tanks=["3S", "4S"])
    plan = planned(port, starboard, ballast_rate_m3_h=2400)
    assert breaches_of(plan) == []
    assert not any("at the same time" in note for note in plan.notes)


def test_at_the_rates_of_a_step_no_two_tanks_are_due_together_and_none_is_due_while_fast():
    steps = planned(parcel("Oil", 15_000)).calls[0].steps
    final_m3 = {each.tank: each.to_m3 for step in steps for each in step.cargo}
    for step in steps:
        due_s = {t.tank: 3600 * (final_m3[t.tank] - t.to_m3) / t.rate_m3_h for t in step.cargo}
        for each in step.cargo:
            is_fast = each.rate_m3_h > 0.1501 * tanker()[0].tanks[each.tank].capacity_m3
            assert not is_fast or due_s[each.tank] > 900
        for first_s, next_s in pairwise(sorted(due_s.values())):
            assert next_s - first_s + 0.1 * first_s >= 300
