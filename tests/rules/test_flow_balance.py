import pytest

from keelwatch_services.volume_calc.rules.flow_balance import FlowBalance
from tests.support.bench import GONE, PRESENT, SILENT, UNSURE, Bench, tank
from tests.support.rig import planned

MISMATCH, FROZEN, QUESTION = "flow-mismatch", "gauge-frozen", "flow-stop-unconfirmed"


@pytest.fixture
def bench(ship):
    return Bench(FlowBalance, ship).plan().doing()


def flowing(bench, flow_m3_h, rate_m3_h, seconds=5):
    """Tank A takes this rate for this long."""
    for _ in range(0, seconds, 5):
        bench.volume_m3 = getattr(bench, "volume_m3", 1000) + (rate_m3_h or 0) * 5 / 3600
        bench.after(5).tanks(tank(volume_m3=bench.volume_m3, rate_m3_h=rate_m3_h))
        bench.read({} if flow_m3_h is None else {"manifold.M1.flow": flow_m3_h})
        found = bench.each_second()
    return found


@pytest.mark.parametrize(("flow_m3_h", "allowed_m3_h"), [(1000, 100), (200, 50)])
@pytest.mark.parametrize(("meter", "gauge", "more"), [(1, 1, 1), (1, -1, -1), (-1, -1, 1)])
def test_flows_may_differ_by_a_tenth_or_by_50_cubic_metres_an_hour_whatever_their_signs(
    bench, flow_m3_h, allowed_m3_h, meter, gauge, more
):
    def found(share, seconds=160):  # longer than the flows are averaged
        rate_m3_h = gauge * (flow_m3_h + more * share * allowed_m3_h)
        return flowing(bench, meter * flow_m3_h, rate_m3_h, seconds)(MISMATCH)

    found(0, 70)  # the lines are full
    assert [found(share) for share in (1.001, 0.999, 0.501, 0.499)] == [
        PRESENT,
        UNSURE,
        UNSURE,
        GONE,
    ]


def test_the_ship_may_set_its_own_allowance_and_a_tank_that_should_move_is_named(ship):
    bench = Bench(FlowBalance, ship, mismatch_pct=2, least_mismatch_m3_h=5).doing()
    flowing(bench.plan(), 1000, 1000, 70)
    assert flowing(bench, 100, 94, 160).text(MISMATCH).endswith("show 94 m³/h")
    bench.plan(planned("B", "load", 1900))
    assert (
        flowing(bench, 1000, 979, 160)
        .text(MISMATCH)
        .endswith("m³/h. Tank B is planned, and does not move")
    )


def test_with_no_meter_no_rate_or_no_word_of_the_operation_nothing_is_judged(bench, ship):
    assert flowing(bench, None, 500)(MISMATCH) is flowing(bench, 500, None)(MISMATCH) is SILENT
    assert flowing(Bench(FlowBalance, ship).plan(), 500, 0).findings == {}


def test_a_gauge_that_stops_under_a_meter_that_does_not_is_frozen_until_it_moves(bench):
    assert flowing(bench, 1200, 1200, 120)(FROZEN, "A") is GONE
    assert (
        flowing(bench, 1200, 0, 60)
        .text(FROZEN, "A")
        .endswith("no tank that is to load shows 1200 m³/h of the flow")
    )
    assert flowing(bench, 0, 0, 300)(FROZEN, "A") is UNSURE


def test_with_no_meter_it_is_a_question_and_then_an_alarm_that_an_answer_ends(bench):
    assert flowing(bench, None, 1200, 120)(QUESTION, "cargo") is GONE
    assert (
        flowing(bench, None, 0, 60)
        .text(QUESTION, "cargo")
        .startswith("Has loading stopped? Tank A")
    )
    assert "nobody has confirmed" in flowing(bench, None, 0, 300).text(FROZEN, "A")
    assert flowing(bench.doing(stops_confirmed_s={"A": 0}), None, 0)(FROZEN, "A") is GONE


@pytest.mark.parametrize(("flow_m3_h", "found"), [(None, PRESENT), (3600, GONE)])
def test_with_no_meter_a_planned_tank_that_never_starts_is_asked_about_once(
    bench, flow_m3_h, found
):
    def after(gained_m3, **said):
        gauged = {"level_unchanged_s": 0}
        bench.after(max(gained_m3 - getattr(bench, "gained_m3", 0), 5)).gained_m3 = gained_m3
        bench.doing(**said).read({"manifold.M1.flow": flow_m3_h} if flow_m3_h else {})
        bench.tanks(
            tank(volume_m3=100 + gained_m3, rate_m3_h=3600, **gauged),
            tank("B", 0, rate_m3_h=0, **gauged),
        )
        return bench.each_second()(QUESTION, "cargo")

    bench.plan(planned("A", "load", 1900), planned("B", "load", 1900))
    assert [after(m3) for m3 in (0, 999, 1000)] == [GONE, GONE, found]  # half of A
    assert [after(1005, stops_confirmed_s={"B": 0}), after(1010)] == [GONE, GONE]


def test_a_slow_rise_shows_the_gauge_alive_and_ends_the_question(bench):
    flowing(bench, None, 1200, 120)
    assert flowing(bench, None, 0, 60)(QUESTION, "cargo") is PRESENT
    bench.volume_m3 += 7  # 3.5 cm, from a line that is drained
    assert flowing(bench, None, 0, 15)(QUESTION, "cargo") is GONE


@pytest.mark.parametrize(
    ("ago_s", "question", "frozen"),
    [(None, SILENT, UNSURE), (301, SILENT, UNSURE), (300, GONE, GONE)],
)
def test_a_restart_is_no_answer(bench, ago_s, question, frozen):
    found = flowing(bench.doing(stops_confirmed_s={"A": ago_s} if ago_s else {}), None, 0)
    assert (found(QUESTION, "cargo"), found(FROZEN, "A")) == (question, frozen)
