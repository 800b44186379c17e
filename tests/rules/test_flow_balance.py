import pytest

from keelwatch.ship import load_ship
from keelwatch_services.volume_calc.rules.flow_balance import FlowBalance
from tests.support.bench import GONE, PRESENT, SILENT, UNSURE, Bench, tank
from tests.support.ships import barge

MISMATCH, FROZEN = "flow-mismatch", "gauge-frozen"


@pytest.fixture
def bench(ship):
    return Bench(FlowBalance, ship)


def flowing(bench, flow_m3_h, *tanks):
    bench.read({"manifold.M1.flow": flow_m3_h})
    bench.tanks(*tanks)
    return bench.each_second()


def gauged(id, rate_m3_h, unchanged_s=0):
    return tank(id, 50, rate_m3_h=rate_m3_h, level_unchanged_s=unchanged_s)


@pytest.mark.parametrize(("flow_m3_h", "allowed_m3_h"), [(1000, 100), (200, 50)])
@pytest.mark.parametrize(("meter", "gauge", "more"), [(1, 1, 1), (1, -1, -1), (-1, -1, 1)])
def test_flows_may_differ_by_a_tenth_or_by_50_cubic_metres_an_hour_whatever_their_signs(
    bench, flow_m3_h, allowed_m3_h, meter, gauge, more
):
    def found(share):
        rate_m3_h = gauge * (flow_m3_h + more * share * allowed_m3_h)
        return flowing(bench, meter * flow_m3_h, gauged("A", rate_m3_h))(MISMATCH)

    assert [found(share) for share in (1.001, 1, 0.5, 0.499)] == [PRESENT, UNSURE, UNSURE, GONE]


def test_the_ship_may_set_its_own_allowance(ship):
    bench = Bench(FlowBalance, ship, mismatch_pct=2, least_mismatch_m3_h=5)
    assert flowing(bench, 1000, gauged("A", 979))(MISMATCH) is PRESENT
    assert flowing(bench, 100, gauged("A", 94))(MISMATCH) is PRESENT


def test_with_no_meter_or_no_rate_nothing_is_judged(bench):
    bench.tanks(gauged("A", 500))
    assert bench.each_second().findings == {}
    assert flowing(bench, None, gauged("A", 500)).findings == {}
    assert flowing(bench, 500, gauged("A", None), gauged("B", None, None)).findings == {}


def test_meters_add_up_and_one_that_falls_silent_stops_the_check(tmp_path):
    path = barge(tmp_path).folder / "ship.toml"
    path.write_text(
        path.read_text().replace("1000.0 }", '9 }, { id = "M2", max_pressure_kpa = 9 }')
    )
    bench = Bench(FlowBalance, load_ship(tmp_path))
    bench.read({"manifold.M2.flow": 300})
    assert flowing(bench, 200, gauged("A", 500))(MISMATCH) is GONE
    assert flowing(bench.after(5), 200, gauged("A", 500))(MISMATCH) is SILENT


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(
    ("was_m3_h", "unchanged_s", "missing_m3_h", "found"),
    [
        (400, 30, 201, PRESENT),
        (400, 30, 200, UNSURE),
        (400, 29, 400, GONE),
        (0.5, 30, 51, PRESENT),
        (0.5, 30, 50, UNSURE),
        (0, 30, 400, UNSURE),
    ],
)
def test_a_gauge_is_frozen_if_it_stops_for_30_seconds_and_half_its_flow_goes_missing(
    bench, was_m3_h, unchanged_s, missing_m3_h, found, way
):
    flowing(bench, was_m3_h, gauged("A", way * was_m3_h))
    assert flowing(bench, missing_m3_h, gauged("A", 0, unchanged_s))(FROZEN, "A") is found


def test_a_gauge_that_was_never_seen_to_move_is_neither_named_nor_cleared(bench):
    found = [flowing(bench, 500, gauged("A", 0, s))(FROZEN, "A") for s in (1, 60)]
    assert found == [UNSURE, UNSURE]


@pytest.mark.parametrize(
    ("flow_m3_h", "other_m3_h", "unchanged_s", "suspect"),
    [
        (400, 351, 120, False),
        (400, 400, 119, True),
        (400, 350, 120, True),
        (400, 450, 120, True),
        (50, 50, 120, True),
    ],
)
def test_a_tank_is_taken_as_shut_once_the_flow_has_gone_on_for_two_minutes_without_it(
    bench, flow_m3_h, other_m3_h, unchanged_s, suspect
):
    flowing(bench, 400, gauged("A", 400))
    flowing(bench, flow_m3_h, gauged("A", 0, unchanged_s), gauged("B", other_m3_h))
    found = flowing(bench, 400, gauged("A", 0, 300), gauged("B", 0, 60))
    assert (found(FROZEN, "A") is PRESENT) == suspect
