from dataclasses import replace
from types import SimpleNamespace

import pytest

from keelwatch.stability import Liquid, assess
from keelwatch.tanker import Order, Refusal, plan_cargo
from keelwatch.tanker.layout import Layout
from tests.support.tanker import (
    CARGO,
    altered,
    breaches_of,
    most_by_search,
    parcel,
    planned,
    small_case,
    tanker,
)

ROOM_M3 = 0.98 * sum(tanker()[0].tanks[id].capacity_m3 for id in CARGO)


def test_the_most_of_a_light_cargo_fills_each_tank_to_98_per_cent_when_warmest():
    keys = {"temperature_c": 15, "max_temperature_c": 35, "expansion_per_c": 0.001}
    plan = planned(parcel("Petrol", None, 0.74, **keys))
    assert plan.cargo_t == pytest.approx(ROOM_M3 * 0.74 / 1.02, abs=2)
    assert "filling limits" in plan.limited_by


def test_too_much_of_a_heavy_cargo_is_refused_by_the_load_line_with_the_most_that_can_go():
    refusal = planned(parcel("Heavy", 52_000, 1.0))
    assert refusal.code == "load-line"
    assert f"At most {refusal.most_t:,.0f} t" in refusal.reason
    plan = planned(parcel("Heavy", refusal.most_t, 1.0))
    at = plan.calls[0].departure.figures
    assert (at.draft_aft_m + at.draft_fore_m) / 2 == pytest.approx(13.0, abs=0.01)
    assert (at.ballast_t, breaches_of(plan)) == (0, [])


def test_a_tolerance_is_used_upwards_and_a_part_cargo_has_one_slack_pair():
    (stowed,) = planned(parcel("Oil", 20_000, tolerance_pct=5)).parcels
    assert 0.995 * 21_000 <= stowed.mass_t <= 21_000
    assert len(stowed.slack_tanks) <= 2


def test_grades_keep_to_segregations_and_to_their_fixed_and_barred_tanks(tmp_path):
    lines = [[f"{n}{side}" for n in numbers for side in "PS"] for numbers in ("14", "25", "36")]
    booklet = altered(tmp_path, more=f"[cargo_system]\nsegregations = {lines}")
    parcels = [
        parcel("A", 9000, fixed_t={"3P": 3000, "3S": 3000}),
        parcel("B", 9000, barred_tanks=["2P"]),
        parcel("C", 9000),
    ]
    plan = planned(*parcels, booklet=booklet, barred_tanks=["SLP", "SLS"])
    assert [{id[0] for id in each.tanks} for each in plan.parcels] == [{*"36"}, {*"14"}, {*"25"}]
    assert plan.parcels[0].tanks["3P"] == 3000
    assert breaches_of(plan, booklet) == []
    four = planned(*parcels, parcel("D", 5000), booklet=booklet, barred_tanks=["SLP", "SLS"])
    assert (four.code, "one grade in a segregation" in four.reason) == ("capacity", True)


def test_cargoes_that_react_share_no_bulkhead_and_no_corner():
    plan = planned(parcel("A", 18_000, not_beside=["B"]), parcel("B", 14_000))
    assert breaches_of(plan) == []
    refusal = planned(
        parcel("A", 900, tanks=["3P"], not_beside=["B"]), parcel("B", 900, tanks=["4S"])
    )
    assert "cargoes kept apart" in refusal.reason


def test_a_centre_tank_keeps_the_wing_tanks_apart(tmp_path):
    centre = """[[tanks]]
id = "3C"
use = "cargo"
x_aft_m = 100.0
x_fore_m = 120.0
shape = { kind = "box", y_min_m = -1.0, y_max_m = 1.0, z_min_m = 2.0, z_max_m = 19.0 }
"""
    layout = Layout(altered(tmp_path, more=centre), tanker()[1], Order(parcels=[parcel("A", 9)]))
    pairs = {(layout.ids[a], layout.ids[b]) for a, b in layout.neighbours()}
    assert {("3P", "3C"), ("5P", "5S"), ("5P", "6S")} <= pairs
    assert not {("3P", "3S"), ("3P", "5P")} & pairs


def test_no_tank_sails_in_its_barred_range(tmp_path):
    booklet = altered(tmp_path, ('use = "cargo"', 'use = "cargo"\nbarred_fills_pct = [[20, 85]]'))
    (stowed,) = planned(parcel("Oil", 11_500), booklet=booklet).parcels
    fills_pct = [pct for id, pct in stowed.fills_pct.items() if not id.startswith("SL")]
    assert (stowed.mass_t, [pct for pct in fills_pct if 20 < pct < 85]) == (11_500, [])


def test_a_cargo_over_the_greatest_density_is_refused_or_fills_in_proportion(tmp_path):
    assert planned(parcel("Soda", 9000, 1.5)).code == "cargo-density"
    booklet = altered(tmp_path, ('use = "cargo"', 'use = "cargo"\ndenser_if_slack = true'))
    (stowed,) = planned(parcel("Soda", 20_000, 1.5), booklet=booklet).parcels
    assert max(stowed.fills_pct.values()) == pytest.approx(100 * 1.025 / 1.5, abs=0.01)


def test_the_draft_at_the_next_port_limits_the_cargo_in_its_fresh_water():
    ports = [{"name": "Sea"}, {"name": "River", "max_draft_m": 10.0, "water_density_t_m3": 1.0}]
    plan = planned(parcel("Oil", None), ports=ports)
    at = plan.calls[1].arrival.figures
    assert 9.97 < max(at.draft_aft_m, at.draft_fore_m) <= 10.005
    assert ("on arrival at River" in plan.limited_by, breaches_of(plan)) == (True, [])


def test_cargo_that_is_on_board_stays_where_it_is():
    booklet, start = tanker()
    start = replace(start, tanks={**start.tanks, "4P": Liquid(900, 0.8), "4S": Liquid(900, 0.8)})
    plan = plan_cargo(booklet, start, Order(parcels=[parcel("Oil", 30_000)]), damage=False)
    assert not {"4P", "4S"} & plan.parcels[0].tanks.keys()
    assert plan.calls[-1].departure.loading.tanks["4P"].mass_t == 900


@pytest.mark.parametrize("seed", [4, 5])
def test_the_most_is_no_less_than_an_exhaustive_search_finds(seed):
    plan = plan_cargo(*tanker(), order := small_case(seed), damage=False)
    assert plan.parcels[0].mass_t >= 0.995 * most_by_search(order) > 0
    assert breaches_of(plan) == []


def test_what_was_not_checked_is_named():
    unchecked = " ".join(planned(parcel("A", 9000), parcel("B", 9000)).not_assessed)
    for words in ("Damage stability", "Under-keel clearance", "Expansion of A", "Segregation"):
        assert words in unchecked


@pytest.fixture
def survives_above(monkeypatch):
    """The real cases take seconds each, so here survival is a matter of GM alone."""

    def model(least_gm_m):
        def assess_damage(model, loading, cases=None):
            margin_m = assess(model.booklet, loading).gm_m - least_gm_m
            worst = SimpleNamespace(
                spaces=("3S",), place="3S", text="It sinks", margin_pct=margin_m
            )
            verdict = "fails" if margin_m < 0 else "survives"
            return SimpleNamespace(verdict=verdict, worst=worst, failures=[worst])

        monkeypatch.setattr("keelwatch.damage.assessment.assess_damage", assess_damage)
        return SimpleNamespace(booklet=tanker()[0], cases=[])

    return model


def test_a_stow_that_fails_a_damage_case_is_given_more_gm(survives_above):
    usual_m = planned(parcel("Oil", 40_000)).calls[0].departure.figures.gm_m
    plan = planned(parcel("Oil", 40_000), damage=survives_above(usual_m + 0.3))
    assert plan.calls[0].departure.figures.gm_m >= usual_m + 0.3
    assert not any("Damage" in each for each in plan.not_assessed)


def test_a_stow_that_cannot_survive_damage_is_refused(survives_above):
    refusal = planned(
        parcel("Oil", 9000, tanks=["3P", "3S", "4P", "4S"]), damage=survives_above(30)
    )
    assert isinstance(refusal, Refusal)
    assert (refusal.code, "with 3S flooded" in refusal.reason) == ("damage", True)


def test_a_solver_that_runs_out_of_time_gives_a_refusal_that_offers_no_quantity(monkeypatch):
    def out_of_time(*_):
        raise ArithmeticError

    monkeypatch.setattr("keelwatch.planning.optimiser.Optimiser.solve", out_of_time)
    refusal = planned(parcel("Oil", 9000))
    assert (refusal.code, refusal.most_t) == ("solver", None)
