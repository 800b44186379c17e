"""Ullages, shore figures and the experience factor, on a barge with tanks of 200 m³ a metre."""

import pytest

from keelwatch.errors import InputError
from keelwatch.live.log_writer import LogWriter
from keelwatch.live.papers.printed.ullages import ullage_report
from keelwatch.live.papers.progress import WorkInHand
from keelwatch.paperwork.units import in_units
from keelwatch.ship_units import ShipUnits
from keelwatch_contracts.alarms import Alarm, Alarms
from keelwatch_contracts.papers import CargoFigures
from keelwatch_services.log_keeper.reports import document
from tests.support.bench import partly
from tests.support.papers import Desk, facts_of, rows_of, table_54b, typed_rows
from tests.support.rig import Rig, planned, target
from tests.support.ships import barge

VCF = table_54b(845, 30)
GSV, TCV = "GSV, m³ at 15 °C", "TCV, m³ at 15 °C"


@pytest.fixture
def desk(tmp_path):
    ship = barge(tmp_path, cargo=("A", "B", "C"))
    desk = Desk(ship, Rig(ship))
    desk.rig.set_plan(
        planned("A", target_m3=1900),
        planned("B", target_m3=1000, grade="gas oil"),
        target("W", "discharge"),
    )
    desk.enter("port-call", voyage="12", port="Mongstad", work="loading")
    return desk


def gauge(desk, a_pct, b_pct, **more):
    """The gauges are new each time, so that no jump of theirs is doubted."""
    warm = {f"tank.{id}.temperature": 30.0 for id in "AB"}
    values = {"A": a_pct, "B": b_pct, "C": 0, "W": 50} | warm | more
    desk.clock.advance(3600)
    desk.rig.run(3, lambda _: {name: v for name, v in values.items() if v is not None})


def load(desk):
    gauge(desk, 1, 0)
    desk.enter("ullages", stage="before")
    gauge(desk, 95, 50)
    return desk.enter("ullages", stage="after")


def report(desk, stage="after"):
    return ullage_report(desk.ship, desk.papers, stage, desk.clock.now())


def raise_alarm(tanks, code, subject, text=""):
    alarm = partly(Alarm, code=code, subject=subject, active=True, text=text)
    tanks.hear_alarms(partly(Alarms, alarms=(alarm,)))


def test_the_cargo_loaded_is_what_is_on_board_after_less_the_obq(desk):
    assert load(desk) == []
    desk.enter("shore-figure", quantity="2840", basis="tcv_m3", is_final="on")
    obq = rows_of(report(desk, "before"), "On board before (OBQ)")
    assert obq["Total"][TCV] == pytest.approx(20 * VCF, rel=1e-4)
    after = report(desk)
    assert (facts_of(after)["Voyage"], facts_of(after)["Port"]) == ("12", "Mongstad")
    assert rows_of(after, "Cargo and")["A"]["Ullage, m"] == pytest.approx(1.5)
    loaded = rows_of(after, "Cargo loaded")
    assert set(loaded) == {"Gas oil", "Total"}
    assert loaded["Total"][TCV] == pytest.approx(2880 * VCF, rel=2e-5)
    assert loaded["Total"]["In air, long tons"] == pytest.approx(
        2880 * VCF * 0.8439 / 1.016047, 2e-5
    )
    shore = rows_of(after, "Ship and shore")["Final"]
    assert shore["Ship less shore"] == pytest.approx(2880 * VCF - 2840, abs=0.06)


def test_the_cargo_discharged_is_what_was_on_board_less_the_rob(desk):
    desk.enter("port-call", voyage="12", port="Immingham", work="discharging")
    gauge(desk, 95, 50)
    desk.enter("ullages", stage="before")
    desk.rig.set_plan()  # the residue is then weighed as what was in its tank
    gauge(desk, 0.25, 0, **{"tank.A.temperature": None})
    desk.enter("ullages", stage="after")
    assert desk.state.moved["mass_t"] == pytest.approx((2900 * VCF - 5) * 0.845, rel=2e-5)


@pytest.mark.parametrize(
    ("fault", "word"),
    [("gauge-frozen", "in doubt"), ("gauge-dip-mismatch", "in doubt"), ("silent", "unknown")],
)
def test_a_tank_in_doubt_is_in_no_total_until_it_is_measured_by_hand(desk, fault, word):
    gauge(desk, 1, 0)
    desk.enter("ullages", stage="before")
    gauge(desk, 95, None if fault == "silent" else 30)
    raise_alarm(desk.tanks, fault, "B")
    (warning,) = desk.enter("ullages", stage="after")
    assert warning.startswith("B: ")
    tanks = rows_of(report(desk), "Cargo and")
    assert set(tanks["B"].values()) == {"B", "gas oil", word}
    assert tanks["Total"][GSV] == rows_of(report(desk), "Cargo loaded")["Total"][TCV] == "unknown"

    by_hand = typed_rows("tanks", {"tank": "B", "ullage_m": "6,0", "water_m": "0,1"})
    assert desk.enter("ullages", by_hand, stage="after", corrects="yes") == []
    assert desk.state.moved["tcv_m3"] == pytest.approx(2860 * VCF + 20, rel=2e-5)
    desk.withdraw(desk.state.call.gaugings[-1])
    assert desk.state.moved["tcv_m3"] is None


def test_a_temperature_that_was_only_assumed_gives_no_standard_volume(desk):
    gauge(desk, 95, 50, **{"tank.B.temperature": None})
    desk.enter("ullages", stage="before")
    row = rows_of(report(desk, "before"), "Cargo and")["B"]
    assert (row["Observed, m³"], row[GSV]) == (pytest.approx(1000), "unknown")


def test_cargo_that_went_into_a_tank_with_no_grade_leaves_the_total_unknown(desk):
    gauge(desk, 1, 0, C=20)
    desk.enter("ullages", stage="before")
    for c_pct, is_known in ((20, True), (25, False)):
        gauge(desk, 95, 50, C=c_pct)
        desk.enter("ullages", stage="after")
        assert (desk.state.moved["tcv_m3"] is not None) == is_known


@pytest.mark.parametrize("stage", ["before", "after"])
@pytest.mark.parametrize("typed", [{"water_m": "0.2"}, {"density_kg_m3": "860"}])
@pytest.mark.parametrize("grade", ["Slops", "Gas oil"])
def test_what_is_measured_once_in_an_untouched_tank_is_no_cargo(desk, stage, typed, grade):
    desk.rig.set_plan(planned("A", target_m3=1900), planned("B", target_m3=400, grade=grade))
    for each, a_pct in (("before", 0), ("after", 95)):
        gauge(desk, a_pct, 20)
        desk.enter("ullages", stage=each)
    desk.enter("ullages", typed_rows("tanks", {"tank": "B"} | typed), stage=stage, corrects="yes")
    assert desk.state.moved["mass_t"] == pytest.approx(1900 * VCF * 0.845, rel=2e-5)
    assert "Slops" not in rows_of(report(desk), "Cargo loaded")


def test_free_water_that_lay_under_the_cargo_is_still_there_after_loading(desk):
    gauge(desk, 1, 0)
    desk.enter("ullages", typed_rows("tanks", {"tank": "A", "water_m": "0.1"}), stage="before")
    gauge(desk, 95, 0)
    desk.enter("ullages", stage="after")
    assert desk.state.moved["gsv_m3"] == pytest.approx(1880 * VCF, rel=2e-5)
    assert "A: its free water is that of the ullages before" in report(desk).notes


def test_loading_that_goes_on_after_the_ullages_is_told_and_warming_is_not(desk):
    load(desk)
    by_hand = typed_rows("tanks", {"tank": "B", "ullage_m": "6.2"})
    desk.enter("ullages", by_hand, stage="after", corrects="yes")
    gauge(desk, 95 * VCF / table_54b(845, 40), 50, **{"tank.A.temperature": 40.0})
    assert desk.keeper.overtaken(desk.papers) is None
    gauge(desk, 95, 55)
    assert f"have {100 * VCF:.0f} m³ more" in desk.keeper.overtaken(desk.papers)


def test_ullages_of_a_tank_that_is_filling_are_answered_with_a_warning(desk):
    warm = {f"tank.{id}.temperature": 30.0 for id in "AB"}
    desk.rig.run(200, lambda time_s: {"A": 40 + time_s / 200, "B": 0, "C": 0, "W": 50} | warm)
    (warning,) = desk.enter("ullages", stage="after")
    assert warning.startswith("A: its level was still changing")
    assert desk.state.slips["after"] == (warning,)


def test_a_dry_gauge_that_could_hide_much_is_empty_only_on_an_officers_word(desk):
    # 4 m by the head, 18 m of tank beyond the gauge hold a wedge of 18 × 0.72 / 2 × 10 m³.
    gauge(desk, 0, 0, **{"hull.trim": 4.0})
    assert "up to 65 m³" in desk.enter("ullages", stage="before")[0]
    assert desk.state.aboard["before"]["tcv_m3"] is None
    empty = typed_rows("tanks", *({"tank": id, "sounding_m": "0"} for id in "ABC"))
    desk.enter("ullages", empty, stage="before", corrects="yes")
    assert desk.state.aboard["before"]["tcv_m3"] == 0


def test_the_drafts_that_are_read_give_the_trim_and_with_no_trim_nothing_is_taken(desk):
    desk.rig.run(3, lambda _: {"A": 50, "B": 50, "C": 0}, level=False)
    with pytest.raises(InputError, match="trim is not known"):
        desk.enter("ullages", stage="before")
    desk.enter("ullages", stage="before", draft_fore_m="3", draft_aft_m="5", list_deg="0")
    # The gauge is 8 m aft of the middle, so it reads 0.16 m too much.
    assert desk.state.call.gaugings[0].tanks[0].observed_m3 == pytest.approx(200 * 4.84)


@pytest.mark.parametrize(
    ("typed", "asked"),
    [
        ({"draft_fore_m": "5", "draft_aft_m": "4.4"}, "0.60 m by the head, but the ship had 0.30"),
        ({"draft_fore_m": "3", "draft_aft_m": "4.4"}, "1.40 m by the stern, but the ship had 0.30"),
        ({"draft_fore_m": "4", "draft_aft_m": "5.2"}, None),
        ({"list_deg": "1", "side": "port"}, "1.0° to port, but the ship had 1.0° to starboard"),
        ({"list_deg": "1.5", "side": "starboard"}, None),
    ],
)
def test_drafts_or_a_list_that_the_instruments_deny_are_asked_about(desk, typed, asked):
    gauge(desk, 50, 50, **{"hull.trim": -0.3, "hull.heel": 1.0})
    questions = desk.preview_ullages(typed, stage="before").questions
    assert [asked in each for each in questions] == ([True] if asked else [])
    assert not desk.papers.call.gaugings


def test_with_no_instrument_a_trim_by_the_head_is_asked_about(desk):
    desk.rig.run(3, lambda _: {"A": 50, "B": 50, "C": 0}, level=False)
    typed = {"draft_fore_m": "5", "draft_aft_m": "3", "list_deg": "0"}
    (question,) = desk.preview_ullages(typed, stage="before").questions
    assert "2.00 m by the head, which is unusual" in question


@pytest.mark.parametrize(
    ("typed", "asked"),
    [
        ({"ullage_m": "2"}, "(ullage 2.000 m, sounding 9.000 m) is far from its gauge"),
        ({"ullage_m": "8.75"}, None),
        ({"temperature_c": "86"}, "86.0 °C, but the tank had 30.0 °C"),
        ({"temperature_c": "39"}, None),
        ({"density_kg_m3": "945"}, "945.0 kg/m³, but the tank had 845.0 kg/m³"),
        ({"water_m": "1"}, "free water by hand is 10 % of the tank"),
        ({"water_m": "0.1"}, None),
    ],
)
def test_an_unlikely_correction_is_asked_about_once_and_stays_on_both_papers(desk, typed, asked):
    gauge(desk, 20, 0)
    desk.enter("ullages", stage="before")
    correction = {"stage": "before", "corrects": "yes"}
    by_hand = typed_rows("tanks", {"tank": "A"} | typed) | correction
    questions = desk.preview_ullages(by_hand).questions
    assert [asked in each for each in questions] == ([True] if asked else [])

    for _ in range(2):  # the second time it is still held against the gauge
        desk.enter("ullages", by_hand)
    assert not desk.preview_ullages(by_hand).questions
    gauge(desk, 95, 50)
    desk.enter("ullages", stage="after")
    assert len(desk.state.slips["before"]) == len(questions)
    for stage in ("before", "after") if asked else ():
        assert any(asked in note for note in report(desk, stage).notes)


def test_the_question_says_what_a_level_changes_and_the_paper_what_is_by_hand(desk):
    gauge(desk, 20, 0)
    desk.enter("ullages", stage="before")
    by_hand = typed_rows("tanks", {"tank": "A", "ullage_m": "2", "temperature_c": "31"})
    preview = desk.preview_ullages(by_hand, stage="before", corrects="yes")
    assert preview.changes[0] == "tank A has 1800.0 m³ in place of 400.0 m³"
    desk.enter("ullages", by_hand, stage="before", corrects="yes")
    assert "A: temperature by hand" in report(desk, "before").notes


def test_a_shore_figure_is_compared_with_the_ship_as_it_was_at_that_time(desk):
    gauge(desk, 1, 0)
    desk.enter("ullages", stage="before")
    gauge(desk, 51, 0)
    at = f"{desk.clock.now():%H:%M}"
    gauge(desk, 80, 0)
    desk.enter("shore-figure", quantity="9900", basis="observed_m3", at=at)
    for _ in range(6):
        gauge(desk, 95, 0)
    desk.enter("shore-figure", quantity="990", basis="observed_m3", at=at)  # corrected, late
    (compared,) = desk.state.comparisons
    assert (compared.difference, compared.difference_pct) == pytest.approx((10, 1000 / 990))
    (warning,) = desk.enter("shore-figure", quantity="5", basis="mass_t", at="2020-01-01 10:00")
    assert "not kept for that time" in warning


def test_each_call_joins_the_history_and_its_own_figures_never_count_in_its_factor(desk):
    for number in range(4):
        past = {"port": "Fawley", "day": "2020-01-01", "work": "loading", "unit": "bbl"}
        for _ in range(2):  # entered twice, it counts once
            desk.enter("past-voyage", past, voyage=str(number), ship="10010", shore="10000")
    load(desk)
    bill_t = 2880 * VCF * 0.845 / 1.001
    desk.enter("shore-figure", quantity=f"{bill_t:.2f}", basis="mass_t", is_final="on")
    first = desk.papers.call.id
    assert desk.state.experience_factor is None
    desk.enter("port-call", voyage="13", port="Mongstad", work="loading", is_new="yes")
    assert desk.state.experience_factor == 1.001
    desk.enter("port-call", voyage="13", port="Hull", work="discharging")
    assert desk.state.experience_factor is None
    desk.enter("reopen-port-call", id=str(first), words="Voyage 12")
    assert (desk.state.experience_factor, len(desk.state.voyages)) == (None, 5)
    assert desk.state.moved["observed_m3"] == pytest.approx(2880)


def test_the_ships_units_change_observed_volumes_and_times_but_no_standard_volume(desk):
    load(desk)
    printed = in_units(report(desk), ShipUnits(volume_unit="bbl", utc_offset_min=480))
    row = rows_of(printed, "Cargo and")["B"]
    assert (row["Observed, bbl"], row[GSV]) == pytest.approx((6289.8, 1000 * VCF), rel=2e-5)
    assert facts_of(printed)["Gauged"].endswith("UTC+8")


def figures_now(desk):
    fields = WorkInHand(desk.ship, desk.tanks).figures(desk.keeper.plan)
    return CargoFigures(time=desk.clock.now(), valid_for_s=5, **fields)


def test_the_log_keeps_to_the_hour_of_the_ships_clocks(desk):
    writer, minutes = LogWriter(desk.ship, desk.clock), []
    writer.units = ShipUnits(utc_offset_min=330)
    for _ in range(150):
        desk.clock.advance(60)
        if (line := writer.due()) and line.occasion == "hourly":
            minutes.append(line.time.minute)
    assert set(minutes) == {30}


def test_all_the_cargo_is_not_complete_before_its_slowest_grade(desk):
    desk.rig.set_plan(planned("A", target_m3=1900), planned("B", target_m3=1000, grade="Jet"))
    desk.rig.run(601, lambda s: {"A": 47 + s / 200, "B": 39 + s / 100, "C": 0, "W": 50})
    cargo = next(each for each in figures_now(desk).uses if each.name == "cargo")
    assert cargo.time_left_s == pytest.approx(3600 * 900 / 360, rel=0.01)


def test_what_is_to_go_and_when_it_ends_count_no_tank_that_is_past_its_target(desk):
    def gauges(time_s):  # 360 m³/h into A, with 2 m of trim
        warm = {f"tank.{id}.temperature": 30.0 for id in "AB"}
        return {"A": 48.6 + time_s / 200, "B": 61.6, "C": 0, "W": 51.6, "hull.trim": -2.0} | warm

    desk.rig.run(601, gauges)
    figures = figures_now(desk)
    grade = figures.grades[0]
    assert (grade.name, grade.tanks) == ("Gas oil", ("A", "B"))
    assert (grade.aboard_t, grade.to_go_m3) == pytest.approx((2200 * VCF * 0.845, 900), rel=1e-3)
    assert grade.time_left_s == pytest.approx(9000, rel=0.01)
    assert figures.stops["A"].ullage_m == pytest.approx(1.34, abs=0.002)
    assert figures.stops["W"].to_go_m3 == pytest.approx(1000, rel=1e-3)

    raise_alarm(desk.tanks, "gauge-frozen", "B")
    grade = figures_now(desk).grades[0]
    assert (grade.aboard_t, grade.to_go_m3, grade.time_left_s) == (None, None, None)


def test_the_log_has_the_ullages_and_no_figure_of_a_tank_in_doubt(desk):
    writer = LogWriter(desk.ship, desk.clock)
    writer.due()
    gauge(desk, 96.6, 51.6, **{"hull.trim": -2.0})  # C is dry, and has a wedge but no density
    writer.tanks.add(desk.tanks.last)
    assert writer.due().cargo_t == pytest.approx(2900 * VCF * 0.845, rel=1e-4)
    gauge(desk, 95, 50)
    writer.tanks.add(desk.tanks.last)
    raise_alarm(writer.tanks, "gauge-frozen", "B")
    line = writer.due()
    assert (line.ullages_m["A"], line.ullages_m["B"]) == (pytest.approx(1.5), None)
    assert (line.tanks_m3["B"], line.cargo_t) == (None, None)
    printed = in_units(document(desk.ship, line.time, [line]), ShipUnits(volume_unit="bbl"))
    assert rows_of(printed, "Tanks, bbl")[line.time]["A"] == pytest.approx(1900 / 0.158987295)
