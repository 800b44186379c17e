import re
from dataclasses import replace

import pytest

from keelwatch.bulk.choice import choose_holds
from keelwatch.bulk.order import Discharge, Order
from keelwatch.bulk.plan import NoPlan
from keelwatch.bulk.planner import plan_holds
from keelwatch.errors import InputError
from keelwatch.ship import load_ship
from keelwatch.stability import Bulk, Loading, assess, load_booklet, read_condition
from keelwatch.stability.hold_limits import read_hold_limits
from tests.support.booklets import write_box
from tests.support.bulk import audit, carrier, ore_plan, parcel, planned
from tests.support.hold_orders import seeded_order


def loaded(plan):
    return {stow.hold: stow.mass_t for stow in plan.stows if stow.mass_t}


@pytest.mark.parametrize("seed", [0, 6, 12])
def test_a_seeded_cargo_gets_a_safe_plan_or_the_most_that_can_be_loaded(seed):
    booklet, limits, _ = carrier()
    start, order = seeded_order(booklet, seed)
    outcome, asked_t = plan_holds(booklet, limits, start, order), order.parcels[0].mass_t
    if isinstance(outcome, NoPlan):
        assert 0 < outcome.most_t < asked_t
        assert "The binding limit" in outcome.reason
    else:
        audit(outcome)
        assert outcome.cargo_t == pytest.approx(asked_t)


def test_a_best_ranked_set_that_breaks_the_bending_limit_is_rejected_for_that():
    booklet, limits, in_ballast = carrier()
    capacities_t = {id: limits.capacity_t(id, 0.4) for id in booklet.holds}
    ranking = [each.holds for each in choose_holds(capacities_t, 70_000).sets]
    assert ranking[0] == ("2", "3", "4", "5")
    # The midship holds alone, with the ends kept full of ballast to help, sag the far too much.
    ends = {id: t for id, t in in_ballast.tanks.items() if id[1] not in "23456"}
    holds = {id: Bulk(capacities_t[id] * 70 / 72, 0.4) for id in ranking[0]}
    sagging = assess(booklet, replace(in_ballast, tanks=ends, holds=holds)).criterion("bending")
    assert sagging.value > 200

    plan = planned(parcel(70_000, 0.4))

    assert (plan.rejected[0].limit, plan.rejected[0].holds) == ("bending", (ranking[0],))
    assert plan.rejected[0].reason.startswith("Bending moment (sagging) at frame")
    tried = [each.holds[0] for each in plan.rejected] + [tuple(loaded(plan))]
    assert tried == ranking[: len(tried)]
    audit(plan)


def test_one_more_hold_is_used_when_no_set_of_the_fewest_will_do():
    plan = ore_plan()
    assert [each.holds for each in plan.rejected[:1]] == [(("1", "3"),)]
    assert len(loaded(plan)) == 3
    audit(plan)


def test_pours_follow_good_practice():
    plan = ore_plan()
    assert [step.kind for step in plan.steps[-2:]] == ["trimming"] * 2
    assert {step.hold for step in plan.steps[-2:]} == {min(loaded(plan)), max(loaded(plan))}
    assert not any(step.ballast for step in plan.steps[-2:])
    assert len(plan.steps) <= 3 * len(loaded(plan)) + 2
    for hold in loaded(plan):
        assert sum(step.hold == hold for step in plan.steps) >= 2
    for step in plan.steps:
        assert step.end.trim_m >= -4.5
        assert step.end.trim_m <= -1 or all(each.to_t for each in step.ballast)
        assert abs(step.end.heel_deg) < 0.01
        assert max(step.peak_shear_pct, step.peak_bending_pct) <= 90


def test_too_much_cargo_for_the_load_line_gives_what_the_hydrostatics_allow():
    booklet, _, in_ballast = carrier()
    refusal = planned(parcel(90_000, 0.5), trim_m=0)
    rows = [line.split(",") for line in booklet.ship.path("hydrostatics.csv").read_text().split()]
    low_t, high_t = (float(r[2]) for r in rows if r[0] == "0" and r[1] in ("14.25", "14.5"))
    stores_t = 250 + sum(in_ballast.tanks[id].mass_t for id in ("FOP", "FOS", "GO", "FWP", "FWS"))
    most_t = low_t + 0.8 * (high_t - low_t) - booklet.lightship.mass_t - stores_t
    assert refusal.limit == "load-line"
    assert most_t - 30 < refusal.most_t <= most_t


def test_too_much_light_cargo_is_bound_by_the_holds_volume():
    refusal = planned(parcel(75_000, 1.4))
    volume_m3 = sum(hold.capacity_m3 for hold in carrier()[0].holds.values())
    assert (refusal.limit, refusal.most_t) == ("capacity", volume_m3 / 1.4 // 10 * 10)


def test_the_most_that_a_draft_allows_puts_the_ship_down_to_it_in_brackish_water():
    plan = planned(parcel(None, 0.9), max_draft_m=12, berth_depth_m=13, water_density_t_m3=1.005)
    audit(plan)
    assert plan.departure.draft_mid_m == pytest.approx(12, abs=0.01)
    *_, final = plan.loadings()
    assert not any(final.tanks[id].mass_t for id in final.tanks if id[0] in "THD")


def test_parcels_keep_apart_and_leave_loaded_and_excluded_holds_alone():
    arrival = replace(carrier()[2], holds={"4": Bulk(5000, 1.2)})
    ore, coal = parcel(20_000, 0.4, "Ore"), parcel(18_000, 1.2, "Coal")
    plan = planned(ore, coal, arrival=arrival, excluded_holds=("1",), fixed_tanks=("FPT",))
    audit(plan)
    for each in (ore, coal):
        stows = [stow for stow in plan.stows if stow.cargo == each.name]
        assert sum(stow.mass_t for stow in stows) == pytest.approx(each.mass_t)
        assert {stow.stowage_factor_m3_t for stow in stows} == {each.stowage_factor_m3_t}
    assert (loaded(plan)["4"], "1" in loaded(plan)) == (5000, False)
    assert "FPT" not in {each.tank for step in plan.steps for each in step.ballast}


def test_a_low_loader_starts_at_the_hatches_that_are_under_it():
    plan = planned(parcel(50_000, 0.9), air_draft_m=15.8)
    audit(plan)
    assert plan.steps[0].hold in "67"
    assert "Arrive with more ballast" in planned(parcel(50_000, 0.9), air_draft_m=13).reason


def test_a_discharge_takes_on_the_ballast_that_the_ship_needs():
    arrival = read_condition(carrier()[0], "alternate-ore-departure")
    plan = planned(arrival=arrival, discharge=[Discharge(hold=id) for id in "1357"], air_draft_m=17)
    audit(plan)
    assert (plan.cargo_t, loaded(plan)) == (-77_000, {})
    assert all(each.to_t > each.from_t for step in plan.steps for each in step.ballast)


def test_an_arrival_outside_the_limits_gets_no_plan():
    refusal = planned(parcel(50_000, 0.9), berth_depth_m=7)
    assert (refusal.limit, "on arrival" in refusal.reason) == ("berth-depth", True)


def test_a_loaded_hold_is_not_topped_up_with_another_cargo():
    arrival = replace(carrier()[2], holds={"4": Bulk(5000, 1.2)})
    with pytest.raises(InputError, match="cannot top it up"):
        planned(parcel(9000, 0.4, holds=("4", "2")), arrival=arrival)


@pytest.mark.parametrize(("mass_t", "factor_m3_t"), [(3000, 0.5), (10_000, 1.3)])
def test_sofia_is_planned_and_its_missing_limits_are_named(reference, mass_t, factor_m3_t):
    booklet = load_booklet(load_ship(reference / "sofia"))
    arrival = read_condition(booklet, "ballast-arrival")
    order = Order(parcels=(parcel(mass_t, factor_m3_t),))
    plan = plan_holds(booklet, read_hold_limits(booklet), arrival, order)
    audit(plan, booklet)
    missing = {each.partition(":")[0] for each in plan.not_assessed}
    assert missing >= {"Hold mass limits by draft", "Tank-top loads", "Air draft"}


def test_the_most_is_found_between_too_little_to_sail_and_the_end_of_its_tables(tmp_path):
    """With no ballast and no load line, the solver's first estimate is far too deep."""
    settings = write_box(tmp_path, without=("bonjean", "cross_curves")) / "ship.toml"
    head = re.sub(r"(summer_draft_m|least_draft_fore_m|propeller) = .*", "", settings.read_text())
    shape = '{ kind = "box", y_min_m = -10, y_max_m = 10, z_min_m = 1, z_max_m = 12 }'
    hold = f'[[holds]]\nid = "1"\nx_aft_m = 10\nx_fore_m = 90\nshape = {shape}'
    settings.write_text(head.partition("[[tanks]]")[0] + hold)
    booklet = load_booklet(load_ship(tmp_path))
    order = Order(parcels=(parcel(None, 0.2),))
    plan = plan_holds(booklet, read_hold_limits(booklet), Loading(), order)
    assert plan.cargo_t == pytest.approx(100 * 20 * 10 * 1.025 - 4100, abs=10)
