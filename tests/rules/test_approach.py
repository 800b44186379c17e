import pytest

from keelwatch_contracts import approach
from keelwatch_contracts.approach import GUIDANCE, Abort, Advice, Guidance, Holding, Prediction
from keelwatch_services.approach_guidance.rules import Approach
from tests.support.bench import GONE, PRESENT, SILENT, UNSURE, Bench, partly

HEADING, FAST = "approach-heading-off", "approach-too-fast"
MISS, HAZARD = "approach-miss-predicted", "approach-hazard"
ABORT, HOLD = "approach-abort", "approach-cannot-hold"
MEASURED = {"range_m": 100, "heading_error_deg": 0, "closing_speed_m_s": 1, "speed_limit_m_s": 2}


@pytest.fixture
def hear(ship):
    bench, usual = Bench(Approach, ship), {"approach": partly(approach.Approach), **MEASURED}
    return lambda **fields: bench.hear(GUIDANCE, partly(Guidance, **usual | fields))


def test_ending_the_approach_clears_all_of_its_alarms(hear):
    assert [each.verdict for each in hear(approach=None).findings.values()] == [GONE] * 9


def test_each_lost_instrument_has_its_own_alarm_with_its_reason(hear):
    found = hear(lost=("heading", "speed"), problems=("No heading: gyro is silent",))
    assert found.text("approach-heading-lost").startswith("No heading: gyro is silent.")
    assert found.text("approach-speed-lost").startswith("No speed.")
    assert found("approach-position-lost") is GONE


def test_a_service_that_has_just_started_clears_nothing(hear):
    found = hear(), hear(advice=partly(Advice))
    assert [each("approach-position-lost") for each in found] == [SILENT, GONE]
    assert found[0](MISS) is found[0](HAZARD) is SILENT


def test_a_prediction_raises_and_clears_as_does_arriving(hear):
    bad = hear(prediction=partly(Prediction, faults=("too fast",), hazards=("a buoy", "a wreck")))
    assert (bad(MISS), bad(HAZARD), bad.extent(HAZARD)) == (PRESENT, PRESENT, 2)
    for good in (hear(prediction=partly(Prediction, faults=(), hazards=())), hear(stage="arrived")):
        assert good(MISS) is good(HAZARD) is GONE


@pytest.mark.parametrize(("way", "side"), [(1, "starboard"), (-1, "port")])
def test_near_the_point_the_heading_may_be_10_degrees_off(hear, way, side):
    found = [hear(heading_error_deg=way * deg) for deg in (10.1, 10, 9, 8.9)]
    assert [each(HEADING) for each in found] == [PRESENT, UNSURE, UNSURE, GONE]
    assert found[0].text(HEADING).startswith(f"Heading is 10° to {side}")


def test_near_is_within_150_metres(hear):
    found = [hear(heading_error_deg=20, range_m=m)(HEADING) for m in (150, 151, 170, 171)]
    assert found == [PRESENT, UNSURE, UNSURE, GONE]


def test_the_closing_speed_may_reach_its_limit(hear):
    found = [hear(closing_speed_m_s=m_s) for m_s in (2.06, 2, 1.8, 1.79)]
    assert [each(FAST) for each in found] == [PRESENT, UNSURE, UNSURE, GONE]
    assert found[0].text(FAST).startswith("Closing speed is 4.0 kn (limit 3.9 kn)")


@pytest.mark.parametrize(
    ("stage", "cross_track_m", "range_m", "found"),
    [
        ("run-down", -151, 300, GONE),
        ("run-down", 150, 600, PRESENT),
        ("run-down", None, 601, GONE),
        ("run-down", 151, 601, GONE),
        ("final", 400, 900, PRESENT),
    ],
)
def test_running_down_the_ship_may_pass_at_speed_well_off(
    hear, stage, cross_track_m, range_m, found
):
    fields = {"stage": stage, "cross_track_m": cross_track_m, "range_m": range_m}
    assert hear(closing_speed_m_s=5, **fields)(FAST) is found


@pytest.mark.parametrize("name", MEASURED)
def test_with_a_figure_missing_neither_heading_nor_speed_clears(hear, name):
    assert hear(**{name: None}).findings == {}


def test_an_abort_alarms_until_a_prediction_shows_that_none_is_needed(hear):
    aborting = hear(abort=partly(Abort, why="The track would cross Wreck"))
    assert aborting.text(ABORT) == "Abort the approach. The track would cross Wreck"
    assert hear(advice=partly(Advice))(ABORT) is SILENT
    assert hear(way_out=partly(approach.WayOut))(ABORT) is GONE


def test_a_ship_at_the_point_that_cannot_be_held_is_warned_with_the_time_left(hear):
    lost, held = (partly(Holding, lost_in_s=each) for each in (240, None))
    assert hear(stage="arrived", holding=lost).text(HOLD).endswith("in about 4 min")
    assert hear(stage="arrived", holding=held)(HOLD) is GONE
    assert hear(stage="arrived", holding=held, range_m=101)(HOLD) is PRESENT
    assert hear(stage="final", holding=lost)(HOLD) is GONE
    assert hear(stage="arrived")(HOLD) is hear()(HOLD) is SILENT


def test_after_arrival_the_ship_may_be_headed_45_degrees_into_the_weather(hear):
    found = [hear(stage="arrived", heading_error_deg=deg)(HEADING) for deg in (45.1, 43)]
    assert found == [PRESENT, GONE]
