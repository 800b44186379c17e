"""Grades, loaders, grain, ballast holds, and cargo that may liquefy."""

from datetime import date, timedelta

import pytest

from keelwatch.bulk.declarations import dated
from keelwatch.bulk.order import Order
from keelwatch.bulk.plan import NoPlan
from keelwatch.bulk.planner import plan_holds
from keelwatch.bulk.remarks import GRAIN_NOTE
from keelwatch.errors import InputError
from keelwatch.liquefaction.declaration import Declaration
from keelwatch.ship import load_ship
from keelwatch.stability import assess, load_booklet, read_condition
from tests.support.bulk import (
    audit,
    carrier,
    heavy_ballast_plan,
    parcel,
    planned,
    two_loader_plan,
    with_limits,
)
from tests.support.hold_search import can_load

TODAY = date(2026, 3, 10)


def test_two_loaders_work_together_never_cross_and_save_time():
    plan = two_loader_plan()
    audit(plan)
    holds = carrier()[0].holds
    paired = [step.pours for step in plan.steps if step.second]
    assert paired
    for forward, aft in paired:
        assert (forward.loader, aft.loader) == (1, 2)
        assert holds[forward.hold].x_aft_m > holds[aft.hold].x_aft_m
    assert plan.duration_h < 0.8 * 54_000 / 3000


def test_each_grade_is_finished_before_the_next_begins():
    grades = [pour.cargo for step in two_loader_plan().steps for pour in step.pours]
    assert grades == sorted(grades, key=["Coal", "Ore"].index)


def test_an_order_of_grades_that_would_stand_the_ship_on_its_head_is_refused_for_that():
    first, second = (
        parcel(21_000, 0.5, "Ore", holds=("1", "2")),
        parcel(24_000, 0.5, "Sinter", holds=("5", "7")),
    )
    refusal = planned(first, second)
    assert ", after Ore. Another order of the cargoes may allow it" in refusal.reason
    audit(planned(first, second, any_order=True))


def test_a_ballast_hold_is_emptied_before_it_takes_cargo():
    plan = heavy_ballast_plan()
    audit(plan)
    emptied = [
        n for n, s in enumerate(plan.steps) if any(t.is_hold and not t.to_t for t in s.ballast)
    ]
    assert emptied[0] < min(n for n, step in enumerate(plan.steps) if step.hold == "4")
    final = plan.on_departure()
    assert (final.holds["4"].stowage_factor_m3_t, final.stows["4"].liquid) == (1.1, False)


def test_cargo_is_never_taken_for_ballast_water():
    start = read_condition(carrier()[0], "alternate-ore-departure")
    with pytest.raises(InputError, match="which is not ballast water"):
        planned(parcel(1000, 1.0), arrival=start, ballast_holds=("3",))


def test_grain_fills_its_holds_and_leaves_one_slack():
    plan = planned(parcel(55_000, 1.35, "Maize"))
    audit(plan)
    assert sum(0 < stow.fill_pct < 99.95 for stow in plan.stows) == 1
    for loading in (plan.on_departure(), plan.at_destination()):
        assert assess(carrier()[0], loading).criterion("grain-heel").status == "pass"


@pytest.mark.parametrize(
    ("name", "grain"), [("Soya beans", True), ("Steam coal", False), ("Пшениця", None)]
)
def test_a_cargo_whose_name_does_not_tell_is_not_taken_as_no_grain(name, grain):
    assert parcel(1000, 1.3, name).stow.grain is grain


def test_sofias_wheat_keeps_its_least_gm_and_grain_heel(reference, tmp_path):
    booklet = with_limits(reference, "sofia", tmp_path / "sofia")
    start, order = (
        read_condition(booklet, "ballast-arrival"),
        Order(parcels=(parcel(7000, 1.6, "Wheat"),)),
    )
    outcome = plan_holds(booklet, booklet.hold_limits, start, order)
    if isinstance(outcome, NoPlan):
        assert outcome.limit in ("grain-heel", "grain-area", "least-gm")
        assert not can_load(booklet, start, order.model_dump(), tries=1)
    else:
        audit(outcome, booklet)
        sailing = assess(booklet, outcome.on_departure())
        assert {sailing.criterion(code).status for code in ("least-gm", "grain-heel")} == {"pass"}


def test_grain_with_no_moments_is_planned_and_said_to_be_unassessed(reference):
    booklet = load_booklet(load_ship(reference / "sofia"))
    start, order = (
        read_condition(booklet, "ballast-arrival"),
        Order(parcels=(parcel(7000, 1.6, "Wheat"),)),
    )
    assert GRAIN_NOTE in plan_holds(booklet, booklet.hold_limits, start, order).notes


def nickel_ore(name="Nickel ore", **declared):
    keys = {
        "cargo": "Ore",
        "group": "A",
        "moisture_pct": 30,
        "tml_pct": 33,
        "tml_tested": TODAY - timedelta(30),
        "moisture_tested": TODAY - timedelta(2),
        "rain_since_test": False,
    }
    cargo = parcel(15_000, 0.8, name, holds=("3", "5"), declaration=Declaration(**keys | declared))
    return plan_holds(*carrier(), dated(Order(parcels=(cargo,)), TODAY))


@pytest.mark.parametrize(
    ("cargo", "asks"),
    [
        (parcel(1, 0.8, "Iron ore fines"), True),
        (parcel(1, 0.8, "Bauxite"), True),
        (parcel(1, 0.8, "Copper conc."), True),
        (parcel(1, 0.8, "Crushed concrete"), False),
        (parcel(1, 0.8, "Lot 4", may_liquefy=True), True),
        (parcel(1, 0.8, "Iron ore pellets"), False),
    ],
)
def test_a_cargo_may_liquefy_by_its_name_or_by_the_order(cargo, asks):
    assert cargo.can_liquefy is asks


def test_a_good_declaration_is_noted_on_the_plan():
    assert "Nickel ore was declared with 30 % moisture" in nickel_ore().notes[0]


@pytest.mark.parametrize(
    ("declared", "reason"),
    [
        ({"moisture_pct": 33}, "not below the TML"),
        ({"moisture_tested": TODAY - timedelta(8)}, "8 days old"),
        ({"group": "C", "tml_pct": None}, "such cargo is Group A"),
    ],
)
def test_a_bad_declaration_gets_no_plan(declared, reason):
    refusal = nickel_ore(**declared)
    assert (refusal.limit, reason in refusal.reason) == ("moisture", True)
