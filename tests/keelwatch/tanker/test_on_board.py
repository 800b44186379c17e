from dataclasses import replace

import pytest

from keelwatch.stability import Liquid, read_condition
from keelwatch.tanker import Order, plan_cargo
from keelwatch.tanker.remarks import of_call
from tests.support.tanker import breaches_of, parcel, tanker


def planned(start, *parcels, **keys):
    return plan_cargo(tanker()[0], start, Order(parcels=parcels, **keys), damage=False)


def on_board(name, *tanks, **more):
    return {"name": name, "on_board": True, "tanks": tanks, **more}


def condition(name):
    return read_condition(tanker()[0], name)


def test_cargo_on_board_goes_ashore_in_two_ports_with_sound_ballast_between():
    first = on_board("A", "2P", "2S", "5P", "5S", discharge_port="One")
    ports = [{"name": "One"}, {"name": "Two", "fuel_used_t": 20}]
    plan = planned(condition("loaded-arrival"), first, on_board("B"), ports=ports)
    assert breaches_of(plan) == []
    assert {t.tank for step in plan.calls[0].steps for t in step.cargo} == {*first["tanks"]}


def test_more_is_loaded_beside_what_is_on_board_and_a_refusal_counts_only_that():
    start = condition("part-cargo")
    plan = planned(start, on_board("Old"), parcel("New", 5000))
    assert breaches_of(plan) == []
    assert plan.parcels[1].mass_t == pytest.approx(5000)
    refusal = planned(start, on_board("Old"), parcel("New", 60_000))
    assert refusal.reason.startswith("60,000 t cannot be loaded")
    assert [*refusal.parcels_t] == ["New"] and 5000 < refusal.most_t < 30_000


def test_a_tank_that_arrives_too_full_is_named_and_discharged():
    start = condition("loaded-arrival")
    too_full = Liquid(0.99 * tanker()[0].tanks["3P"].capacity_m3 * 0.8, 0.8)
    start = replace(start, tanks=start.tanks | {"3P": too_full, "3S": too_full})
    plan = planned(start, on_board("Oil"))
    assert plan.calls[0].departure.loading.tanks["3P"].mass_t == 0
    assert any(note.startswith("A limit is exceeded at the start") for note in plan.notes)


def test_a_plan_remarks_on_a_ship_that_is_near_its_limit_at_sea_or_by_the_head():
    call = planned(condition("loaded-arrival"), on_board("Oil")).calls[0]

    def remarks(**figures):
        state = replace(call.departure, figures=replace(call.departure.figures, **figures))
        return list(of_call(replace(call, port="Bay", steps=(), departure=state), 0))

    assert remarks(bending_pct=95, shear_pct=None, trim_m=0) == []
    assert remarks(bending_pct=99.6, shear_pct=50, trim_m=0.3) == [
        "The ship leaves Bay with bending at 100 % of its limit at sea.",
        "The ship leaves Bay trimmed 0.30 m by the head.",
    ]
