import pytest

from keelwatch.ship import load_ship
from keelwatch_contracts.cargo import CARGO_PROGRESS, CargoProgress
from keelwatch_services.cargo_planner.rules import CargoWork
from tests.support.bench import GONE, PRESENT, SILENT, UNSURE, Bench, partly

OFF, UNSAFE, UNFOLLOWED = "cargo-plan-deviation", "cargo-plan-unsafe", "cargo-plan-unfollowed"


@pytest.fixture
def hear():
    bench = Bench(CargoWork, load_ship("demo-coastal-tanker"))
    usual = {"state": "on plan", "step": 4}
    return lambda **fields: bench.hear(CARGO_PROGRESS, partly(CargoProgress, **usual | fields))


def test_a_deviation_warns_again_each_time_that_it_doubles_and_clears_well_inside(hear):
    off = [hear(deviations=("a", "b", "c"), off_share=share) for share in (1.1, 2, 4)]
    assert [(each(OFF), each.extent(OFF)) for each in off] == [(PRESENT, n) for n in (1, 2, 3)]
    assert off[0].text(OFF) == "Off the plan in step 4. a. b. And 1 more"
    assert [hear(off_share=share)(OFF) for share in (0.8, 0.79)] == [UNSURE, GONE]


def test_a_breach_ahead_is_an_alarm(hear):
    assert [hear(breach_ahead=text)(UNSAFE) for text in ("in step 5", None)] == [PRESENT, GONE]


def test_with_an_input_in_doubt_an_alarm_comes_but_does_not_go(hear):
    doubted = hear(problems=("stuck",))
    assert (doubted(OFF), doubted(UNSAFE)) == (UNSURE, UNSURE)
    assert hear(problems=("stuck",), breach_ahead="in step 5")(UNSAFE) is PRESENT


def test_work_that_cannot_be_checked_warns_once_the_service_has_settled(hear):
    unknown = hear(state="unknown", problems=("no gauge",))
    assert (unknown(UNFOLLOWED), unknown(OFF), unknown(UNSAFE)) == (PRESENT, SILENT, SILENT)
    assert hear(state="unknown", settled=False)(UNFOLLOWED) is SILENT
    assert {hear(state="no plan")(code) for code in (OFF, UNSAFE, UNFOLLOWED)} == {GONE}
