"""Draft surveys, declarations, can tests and rain, on the box of 20.5 t a centimetre."""

from datetime import timedelta

import pytest

from keelwatch.errors import InputError
from keelwatch.live.papers.cargo_stops import (
    cleared_order,
    moisture_limits_pct,
    new_declarations,
    wetted_holds,
)
from keelwatch.live.papers.printed.declaration import declaration_report
from keelwatch.live.papers.printed.survey import survey_report
from keelwatch_contracts.holds import AcceptedPlan, HoldPlan, HoldPlans, Order, Parcel
from keelwatch_contracts.papers import PAPERS
from keelwatch_contracts.stability import HoldContents
from tests.services.stability_forecast.rig import StabilityRig
from tests.support.bench import partly
from tests.support.booklets import box
from tests.support.papers import Desk, facts_of, rows_of, typed_rows

ORE = Order(parcels=(Parcel(name="nickel ore", stowage_factor_m3_t=0.7),))


@pytest.fixture(scope="module")
def ship(tmp_path_factory):
    return box(tmp_path_factory.mktemp("box")).ship


@pytest.fixture
def desk(ship):
    rig = StabilityRig(ship)
    rig.clock.advance(12 * 3600)
    return Desk(ship, rig)


def ballast(desk, aft_t):
    tanks = [{"tank": id, "mass_t": aft_t * (id == "AFT")} for id in desk.ship.tanks]
    desk.rig.enter(tanks=tanks, holds=[{"hold": "1", "mass_t": 0}])
    desk.rig.run(4)


def survey(desk, stage, draft_m, more=None, **typed):
    places = ("fore_port_m", "mid_port_m", "mid_starboard_m", "aft_port_m")
    marks = dict.fromkeys(places, f"{draft_m + 0.02:.2f}")  # the keel is 2 cm thick
    return desk.enter(
        "draft-survey", marks | (more or {}), stage=stage, water_density="1025", **typed
    )


def declare(desk, days_ago=1, **typed):
    day = str((desk.clock.now() - timedelta(days=days_ago)).date())
    usual = {"cargo": "Nickel ore", "group": "A", "moisture_pct": "30", "tml_pct": "34"}
    usual |= {"tml_tested": day, "moisture_tested": day, "rain_since_test": "no"}
    return desk.enter("declaration", usual | typed)


def hold(id, mass_t, cargo="Nickel Ore"):
    return HoldContents(id=id, source="entered", mass_t=mass_t, stowage_factor_m3_t=1, cargo=cargo)


def is_alarmed(desk):
    for _ in range(5):
        desk.rig.hear(PAPERS, desk.state)
        desk.rig.run(1)
    return desk.rig.is_active("cargo-unfit", "ship")


def test_the_cargo_is_the_difference_of_the_net_displacements(desk):
    ballast(desk, 410)
    survey(desk, "before", 2.25)
    ballast(desk, 10)
    assert survey(desk, "after", 4.0) == []
    printed = survey_report(desk.ship, desk.papers.call, desk.clock.now())
    assert rows_of(printed, "Weights")["Less ballast"]["Initial, t"] == pytest.approx(410)
    assert rows_of(printed, "By difference")["Cargo loaded"]["Mass, t"] == pytest.approx(
        1.75 * 2050 + 400
    )

    # A correction keeps the ballast of its own time.
    survey(desk, "before", 2.30, corrects="yes")
    assert desk.state.surveyed_t == pytest.approx(1.70 * 2050 + 400)
    desk.enter("shore-figure", quantity="3900", basis="mass_t", is_final="on")
    assert desk.state.comparisons[0].difference == pytest.approx(-15)


def test_no_survey_is_taken_with_a_deductible_that_is_not_known(desk):
    desk.rig.run(4)
    with pytest.raises(InputError, match="tanks AFT, WING: contents unknown"):
        survey(desk, "before", 2.25)
    assert survey(desk, "before", 2.25, {"deduct.0": "410"}) == []


def test_a_query_keeps_the_cargo_figure_off_the_paper_until_it_is_checked(desk):
    ballast(desk, 0)
    survey(desk, "before", 2.0)
    misread = {"mid_starboard_m": "5.02"}
    assert "midship marks differ" in survey(desk, "after", 4.0, misread)[0]
    printed = survey_report(desk.ship, desk.papers.call, desk.clock.now())
    assert rows_of(printed, "By difference")["Cargo loaded"]["Mass, t"] == "in doubt"
    survey(desk, "after", 4.0, misread, corrects="yes", queries_checked="on")
    assert desk.state.surveyed_t == pytest.approx((2 + 0.5 * 6 / 8) * 2050)


def test_swapped_marks_and_a_deductible_that_the_tanks_deny_are_queried(desk):
    ballast(desk, 410)
    (query,) = survey(desk, "before", 2.25, {"fore_port_m": "2.9", "aft_port_m": "1.6"})
    assert "1.30 m by the head" in query
    (query,) = survey(desk, "before", 2.25, {"deduct.0": "41"})
    assert "41 t of ballast is typed, but the tanks had 410 t" in query
    assert survey(desk, "before", 2.25, {"deduct.0": "400"}) == []


def test_marks_far_from_the_draft_gauges_of_their_own_time_are_queried(desk):
    ballast(desk, 410)
    gauged = {"measured_drafts_m": {"hull.draft_fore": 2.2, "hull.draft_aft": 2.3}}
    desk.keeper.hear_stability(desk.rig.last.model_copy(update=gauged))
    assert survey(desk, "before", 2.25) == []
    ballast(desk, 0)
    fore, aft = survey(desk, "before", 3.25, corrects="yes")
    assert "forward draft as read is 3.27 m, but 2.20 m was measured" in fore and "aft" in aft


@pytest.mark.parametrize(("entered_t", "is_queried"), [(300, True), (4000, False)])
def test_a_cargo_figure_far_from_the_holds_entries_is_queried(desk, entered_t, is_queried):
    ballast(desk, 0)
    survey(desk, "before", 2.0)
    desk.rig.enter(holds=[{"hold": "1", "mass_t": entered_t, "stowage_factor_m3_t": 0.5}])
    desk.rig.run(4)
    queries = survey(desk, "after", 4.0)
    assert ["give 4100 t, but the entries" in each for each in queries] == [True] * is_queried
    assert (desk.state.surveyed_t is None) == is_queried


def test_a_new_test_goes_on_the_plans_form_and_the_old_one_stays_on_the_paper(desk):
    declare(desk)
    parcels = cleared_order(ORE, desk.papers).parcels
    assert not [*new_declarations(desk.papers.call, parcels)]
    declare(desk, days_ago=0, sampled="09:30", moisture_pct="32")
    (note,) = new_declarations(desk.papers.call, parcels)
    assert "now declared with 32 % moisture" in note
    printed = declaration_report(desk.ship, desk.papers.call, parcels, desk.clock.now())
    now, earlier = (rows_of(printed, each)["Nickel ore"] for each in ("As the", "Declared earlier"))
    assert (now["Moisture, %"], earlier["Moisture, %"]) == (32, 30)
    assert f"{now['Counts as sampled']:%H:%M}" == "09:30"


def test_the_hold_plan_gets_the_declaration_and_the_list_watch_its_limit(desk):
    assert declare(desk, flow_moisture_point_pct="37.8") == []
    assert cleared_order(ORE, desk.papers).parcels[0].declaration.moisture_pct == 30
    aboard = [hold("1", 900), hold("2", 900, "Coal")]
    assert moisture_limits_pct(desk.papers.call, aboard) == {"1": 34}
    assert not is_alarmed(desk)
    assert "not below the TML" in declare(desk, moisture_pct="34")[0]
    assert is_alarmed(desk)
    assert not any("_" in warning for warning in desk.enter("declaration", cargo="X", group="A"))


@pytest.mark.parametrize(
    ("form", "typed"),
    [
        ("can-test", {"result": "failed", "cargo": "NICKEL ORE"}),
        ("can-test", {"result": "failed", "cargo": "Ni ore"}),
        ("can-test", {"result": "failed"}),
        ("rain", {"has_ended": "yes"}),
    ],
)
def test_only_a_later_sample_lifts_a_failed_can_test_or_rain(desk, form, typed):
    declare(desk)
    assert desk.enter(form, typed)[0].startswith("Do not load")
    desk.clock.advance(3600)
    desk.enter("can-test", result="passed")
    declare(desk, days_ago=0)  # it may have been sampled that morning
    assert is_alarmed(desk)
    for name in ("nickel ore", "Laterite"):
        with pytest.raises(InputError, match="Do not load"):
            cleared_order(Order(parcels=(Parcel(name=name, stowage_factor_m3_t=1),)), desk.papers)
    printed = declaration_report(desk.ship, desk.papers.call, (), desk.clock.now())
    assert facts_of(printed)["Result"] == "DO NOT LOAD"
    with pytest.raises(InputError, match="would be forgotten"):
        desk.enter("port-call", voyage="2", port="Next", work="loading", is_new="yes")

    assert declare(desk, days_ago=0, sampled=f"{desk.clock.now():%H:%M}") == []
    assert not is_alarmed(desk)
    assert cleared_order(ORE, desk.papers)


def test_a_new_call_does_not_forget_a_stop_while_the_plan_has_more_to_load(desk):
    ballast(desk, 0)
    desk.rig.enter(holds=[{"hold": "1", "mass_t": 300, "stowage_factor_m3_t": 0.5}])
    desk.rig.run(4)
    declare(desk)
    desk.enter("can-test", result="failed")
    desk.clock.advance(1)
    survey(desk, "after", 4.0)
    accepted = partly(AcceptedPlan, plan=partly(HoldPlan, order=ORE))
    desk.keeper.hear_hold_plans(partly(HoldPlans, accepted=accepted))
    with pytest.raises(InputError, match="would be forgotten"):
        desk.enter("port-call", voyage="2", port="Next", work="loading", is_new="yes")


def test_no_sample_lifts_rain_that_still_falls_and_rain_before_the_test_does_not_count(desk):
    desk.enter("rain")
    desk.clock.advance(3600)
    assert "it is raining" in declare(desk, days_ago=0, sampled=f"{desk.clock.now():%H:%M}")[0]
    (rain,) = desk.state.call.observations
    ended = f"{rain.at + timedelta(minutes=30):%H:%M}"
    assert desk.enter("rain", at_exact=rain.at.isoformat(), until=ended) == []
    assert len(desk.state.call.observations) == 1


def test_the_final_survey_ends_the_alarm_and_only_rain_into_a_hold_brings_it_back(desk):
    ballast(desk, 0)
    declare(desk)
    desk.enter("can-test", result="failed")
    assert is_alarmed(desk)
    survey(desk, "after", 4.0)
    assert not is_alarmed(desk)
    desk.enter("rain")
    assert not is_alarmed(desk)
    desk.enter("rain", typed_rows("holds", {"hold": "1", "ticked": "on"}))
    assert is_alarmed(desk)


def test_rain_counts_against_a_declaration_that_came_with_the_plan(desk):
    declare(desk)
    given = cleared_order(ORE, desk.papers)
    desk.withdraw(desk.state.call.declarations[0])
    desk.enter("rain")
    with pytest.raises(InputError, match="it is raining"):
        cleared_order(given, desk.papers)


def test_the_holds_that_count_as_wet_are_those_with_the_cargo_in_doubt(desk):
    declare(desk)
    aboard = [hold("1", 900), hold("2", 900), hold("3", 900, "Coal"), hold("4", 0)]
    then = {"holds_t": {"1": 900, "2": 500, "3": 0, "4": 0}}

    def wetted(form, more=None, **typed):
        desk.clock.advance(60)
        desk.enter(form, more, **typed)
        seen = desk.state.call.observations[-1].model_copy(update=then)
        return wetted_holds(seen, desk.state.stops, aboard)

    assert wetted("can-test", result="passed") == []
    assert wetted("can-test", result="failed", cargo="Nickel ore") == ["1", "2"]
    assert wetted("rain") == ["2"]  # it went on loading
    assert wetted("rain", typed_rows("holds", {"hold": "1", "ticked": "on"})) == ["1", "2"]


def test_a_withdrawn_can_test_stops_nothing_and_stays_on_the_paper(desk):
    declare(desk)
    desk.enter("can-test", result="failed")
    desk.withdraw(desk.state.call.observations[0])
    assert not is_alarmed(desk)
    printed = declaration_report(desk.ship, desk.papers.call, (), desk.clock.now())
    (line,) = rows_of(printed, "Log").values()
    assert line["Event"] == "Can test FAILED (withdrawn by Mate)"
