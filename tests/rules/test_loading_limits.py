import pytest

from keelwatch.ship import load_ship
from keelwatch_contracts.stability import (
    STABILITY,
    Breach,
    Condition,
    Criterion,
    DraftCheck,
    Forecast,
    Stability,
)
from keelwatch_services.stability_forecast.rules import Limits
from tests.support.bench import GONE, PRESENT, SILENT, UNSURE, Bench, partly
from tests.support.booklets import write_box

LIMIT, AHEAD, PLANNED = "loading-limit", "loading-limit-forecast", "loading-limit-planned"
MISMATCH, UNKNOWN, HARBOUR = "draft-mismatch", "stability-unknown", "harbour-limits-at-sea"


@pytest.fixture
def bench(ship):
    return Bench(Limits, ship)


def hear(bench, *criteria, **fields):
    usual = {"settled": True, "mode": "sea", "now": partly(Condition, criteria=criteria)}
    return bench.hear(STABILITY, partly(Stability, **usual | fields))


def criterion(code, status="fail", value=None, limit=None, unit="m"):
    return partly(
        Criterion, code=code, status=status, value=value, limit=limit, unit=unit, text=code
    )


def ahead(*in_s, problems=()):
    breaches = [Breach(criterion=criterion("bending"), in_s=each, text="soon") for each in in_s]
    return partly(Forecast, breaches=breaches, problems=problems)


def draft(off_m):
    return partly(DraftCheck, measured_m=8 + off_m, calculated_m=8, tolerance_m=0.625, text="apart")


@pytest.mark.parametrize(
    ("code", "subject"),
    [
        ("gm", "stability"),
        ("weather", "stability"),
        ("shear", "shear"),
        ("propeller", "drafts"),
        ("least-gm", "stability"),
        ("grain-heel", "stability"),
        ("list", "heel"),
        ("trim", "trim"),
        ("hold-mass", "holds"),
        ("fill", "tanks"),
        ("under-keel", "port"),
    ],
)
def test_a_failed_criterion_alarms_under_its_subject_alone(bench, code, subject):
    found = hear(bench, criterion(code))
    assert [key for key, each in found.findings.items() if each.verdict is not GONE] == [
        (LIMIT, subject)
    ]


@pytest.mark.parametrize(
    ("codes", "text"), [("a b c", "A; b; c"), ("a b c d", "A; b; c; and 1 more"), ("gm", "Gm")]
)
def test_each_further_failure_sounds_again_and_three_are_named(bench, codes, text):
    finding = hear(bench, *map(criterion, codes.split())).finding(LIMIT, "stability")
    assert (finding.text, finding.extent) == (text, len(codes.split()))


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(
    ("unit", "band"), [("%", 0.5), ("m", 0.005), ("°", 0.2), ("m·rad", 0.001), ("t", 0)]
)
def test_an_alarm_clears_only_outside_its_deadband(bench, unit, band, way):
    def found(margin):
        near, far = (criterion("gm", "pass", way * each, 0, unit) for each in (margin, 9))
        return hear(bench, near, far)(LIMIT, "stability")

    assert (found(band), found(band + 1e-4)) == (UNSURE, GONE)


def test_the_deadband_is_measured_from_the_limit(bench):
    assert hear(bench, criterion("shear", "pass", 99.8, 100, "%"))(LIMIT, "shear") is UNSURE


def test_a_criterion_that_the_ship_has_no_table_for_holds_no_alarm(bench):
    lacking = criterion("gm", "not assessed", None, 1), criterion("gm", "not assessed", 1, None)
    assert hear(bench, *lacking)(LIMIT, "stability") is GONE


@pytest.mark.parametrize("doubt", [{"problems": ("no level",)}, {"unexplained_list": "6° more"}])
def test_with_an_input_in_doubt_an_alarm_can_come_but_none_can_go(bench, doubt):
    found = hear(bench, criterion("gm"), **doubt)
    assert found(LIMIT, "stability") is PRESENT
    assert found(LIMIT, "shear") is found(AHEAD, "shear") is found(PLANNED, "tables") is UNSURE


def test_with_no_condition_no_limit_is_judged(bench):
    assert hear(bench, now=None, settled=False).findings.keys() == {(HARBOUR, "ship")}


def test_a_forecast_sounds_again_at_15_and_at_5_minutes_and_a_plan_does_not(bench):
    times_s = None, 901, 900, 301, 300
    found = [hear(bench, forecast=ahead(in_s, 0), plan=ahead(in_s)) for in_s in times_s]
    assert [each.extent(AHEAD, "bending") for each in found] == [0, 0, 1, 1, 2]
    assert {each.extent(PLANNED, "bending") for each in found} == {0}
    assert (found[0](AHEAD, "bending"), found[0](AHEAD, "shear")) == (PRESENT, GONE)


def test_a_forecast_that_leaves_the_tables_warns_and_clears_nothing(bench):
    found = hear(bench, forecast=ahead(problems=("outside the table",)))
    assert (found(AHEAD, "tables"), found(AHEAD, "shear")) == (PRESENT, UNSURE)


@pytest.mark.parametrize("way", [1, -1])
def test_the_worst_draft_may_differ_by_its_tolerance(bench, way):
    found = [hear(bench, drafts=(draft(0), draft(way * m))) for m in (0.63, 0.625, 0.5, 0.49)]
    assert [each(MISMATCH) for each in found] == [PRESENT, UNSURE, UNSURE, GONE]


def test_a_draft_that_differs_is_one_alarm_and_any_other_fault_is_another(bench):
    assert hear(bench, drafts=(draft(1),), problems=("apart",))(UNKNOWN) is GONE
    assert hear(bench)(MISMATCH) is GONE
    found, worse = (hear(bench, problems=("no level",), **more) for more in ({}, {"now": None}))
    assert (found(UNKNOWN), found(MISMATCH)) == (PRESENT, UNSURE)
    assert (found.extent(UNKNOWN), worse.extent(UNKNOWN)) == (0, 1)


def test_an_unexplained_list_is_left_to_the_list_watch_where_there_are_holds(bench, tmp_path):
    with_holds = Bench(Limits, load_ship(write_box(tmp_path)))
    found = [hear(each, unexplained_list="6° more")(UNKNOWN) for each in (bench, with_holds)]
    assert found == [PRESENT, GONE]


@pytest.mark.parametrize(
    ("mode", "speed_m_s", "found"),
    [
        ("harbour", 1.51, PRESENT),
        ("harbour", 1.5, GONE),
        ("harbour", None, SILENT),
        ("sea", 7, GONE),
        ("sea", None, GONE),
    ],
)
def test_harbour_limits_are_not_for_a_ship_under_way(bench, mode, speed_m_s, found):
    bench.read({"nav.speed": speed_m_s})
    assert hear(bench, mode=mode)(HARBOUR) is found


def test_a_second_hold_over_its_limit_sounds_again(bench):
    two = criterion("hold-mass").model_copy(update={"also": ("Mass in hold 2",)})
    assert hear(bench, two).finding(LIMIT, "holds").extent == 2


def test_a_tank_that_is_filled_right_to_its_limit_clears(bench):
    at_limit = criterion("cargo-density", "pass", 1.025, 1.025, "t/m³")
    assert hear(bench, at_limit).finding(LIMIT, "tanks").verdict is GONE
