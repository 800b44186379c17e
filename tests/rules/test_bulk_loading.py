import pytest

from keelwatch.ship import load_ship
from keelwatch_contracts.base import Quality
from keelwatch_contracts.holds import HOLD_PROGRESS, Deviation, MassCheck, Progress
from keelwatch_services.hold_planner.rules import BulkLoading
from tests.support.bench import GONE, PRESENT, SILENT, UNSURE, Bench, partly

MASS, OFF, UNSAFE = "hold-mass-limit", "hold-plan-deviation", "hold-plan-unsafe"
UNFOLLOWED, IN_DOUBT = "hold-plan-unfollowed", {"problems": ("a", "b", "c")}


@pytest.fixture
def hear():
    bench = Bench(BulkLoading, load_ship("demo-bulk-carrier"))
    usual = {"settled": True, "quality": Quality.GOOD, "state": "working"}
    return lambda **fields: bench.hear(HOLD_PROGRESS, partly(Progress, **usual | fields))


def over(over_t):
    return [MassCheck(subject="3", over_t=over_t, text="too much")]


def off(off_t):
    return [Deviation(subject="cargo", off_t=off_t, tolerance_t=500, text="ahead")]


def test_a_hold_alarms_a_tonne_over_its_limit_and_clears_at_it(hear):
    found = [hear(masses=over(over_t))(MASS, "3") for over_t in (1.1, 1, 0.1, 0)]
    assert found == [PRESENT, UNSURE, UNSURE, GONE]


def test_a_limit_that_no_longer_applies_clears_only_on_good_figures(hear):
    assert {hear()(MASS, subject) for subject in ("3", "3+4", "4+3")} == {GONE}
    assert hear(quality=Quality.DEGRADED)(MASS, "3") is SILENT


def test_a_deviation_warns_past_its_tolerance_and_again_each_time_that_it_doubles(hear):
    found = [hear(deviations=off(off_t))(OFF, "cargo") for off_t in (501, 500, 400, 399)]
    assert found == [PRESENT, UNSURE, UNSURE, GONE]
    assert [hear(deviations=off(t)).extent(OFF, "cargo") for t in (999, 1000, 2000)] == [1, 2, 3]
    assert hear(deviations=off(501), step=4).text(OFF, "cargo") == "Step 4. ahead"
    assert hear(deviations=off(501)).text(OFF, "cargo") == "ahead"
    assert hear(deviations=off(501))(OFF, "ballast") is GONE


def test_a_breach_ahead_is_an_alarm(hear):
    assert [hear(breach_ahead=text)(UNSAFE) for text in ("in step 5", None)] == [PRESENT, GONE]


def test_with_an_input_in_doubt_only_ending_the_plan_clears(hear):
    found = hear(masses=over(-100), **IN_DOUBT)
    assert found(MASS, "3") is found(OFF, "cargo") is found(UNSAFE) is UNSURE
    ended = hear(state="no plan", **IN_DOUBT)
    assert ended(OFF, "cargo") is ended(UNSAFE) is GONE


def test_work_that_cannot_be_followed_is_a_warning_once_the_service_has_settled(hear):
    found = hear(state="unknown", **IN_DOUBT)
    assert (found.text(UNFOLLOWED).endswith(": a; b"), found(UNSAFE)) == (True, SILENT)
    assert [hear(state="unknown", settled=False)(UNFOLLOWED), hear()(UNFOLLOWED)] == [SILENT, GONE]


def test_an_undeclared_cargo_alarms_and_clears_only_on_good_figures(hear):
    each = {"undeclared": ("Nickel ore",)}, IN_DOUBT, {}
    assert [hear(**fields)("cargo-undeclared") for fields in each] == [PRESENT, UNSURE, GONE]
