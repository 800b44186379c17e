import pytest

from keelwatch_contracts.readings import SOURCES, ManualEntry, Sources
from keelwatch_services.sensor_ingest.rules.cross_checks import CrossChecks
from tests.support.bench import GONE, PRESENT, UNSURE, Bench, partly, tank

DISAGREE, BY_HAND = "sensors-disagree", "hand-reading-mismatch"


@pytest.fixture
def bench(ship):
    return Bench(CrossChecks, ship)


def both(bench, one, other):
    bench.read(one, "main")
    bench.read(other, "spare")
    return bench.each_second()


def entered(bench, signal, value, *gauged, age_s=0):
    figures = {"gauged": dict(enumerate(gauged)), "age_s": age_s, "valid_for_s": 60}
    entry = partly(ManualEntry, signal=signal, value=value, **figures)
    return bench.hear(SOURCES, partly(Sources, entries=(entry,)))


@pytest.mark.parametrize(
    ("signal", "tolerance", "subject"),
    [
        ("tank.A.sounding", 0.15, "A"),
        ("tank.A.temperature_2", 5, "A"),
        ("hull.heel", 2, "heel"),
        ("hull.draft_aft", 0.3, "drafts"),
        ("inert_gas.oxygen", 2, "inert gas"),
    ],
)
@pytest.mark.parametrize(
    ("share", "found"), [(1.01, PRESENT), (1, UNSURE), (0.7, UNSURE), (0.69, GONE)]
)
def test_two_instruments_may_differ_by_their_tolerance(
    bench, signal, tolerance, subject, share, found
):
    assert both(bench, {signal: 4}, {signal: 4 + share * tolerance})(DISAGREE, subject) is found


def test_each_quantity_is_named_with_both_figures_and_sounds_again(bench):
    found = both(
        bench,
        {"tank.A.ullage": 3, "tank.A.pressure": 2},
        {"tank.A.sounding": 5, "tank.A.pressure": 9},
    )
    assert found.extent(DISAGREE) == 2
    assert found.text(DISAGREE).startswith("Tank A sounding is 8.00 m by main, but 5.00 m by spare")
    heel = both(bench, {"hull.heel": 5}, {"hull.heel": 0}).text(DISAGREE, "heel")
    assert heel == "Heel is 5.0° by main, but 0.0° by spare (more than 2° apart)"


def test_nothing_clears_while_one_of_them_is_lost_or_one_quantity_is_near_its_limit(bench):
    same = {"tank.A.sounding": 5, "tank.A.pressure": 2}
    assert both(bench, same, same | {"tank.A.pressure": 4.5})(DISAGREE) is UNSURE
    assert both(bench, same, same | {"tank.A.pressure": None})(DISAGREE) is UNSURE


def test_drafts_or_a_temperature_by_hand_may_differ_from_the_nearest_gauge_by_their_tolerance(
    bench,
):
    found = [entered(bench, "hull.draft_aft", draft_m, 8) for draft_m in (8.31, 8.3)]
    assert [each(BY_HAND, "drafts") for each in found] == [PRESENT, GONE]
    assert (
        found[0]
        .text(BY_HAND, "drafts")
        .startswith("Draft aft is 8.31 m by hand, but 8.00 m by its")
    )
    found = [entered(bench, "tank.A.temperature", c, 20, 40) for c in (36, 70)]
    assert [each(BY_HAND, "A") for each in found] == [GONE, PRESENT]


def test_an_entry_that_has_expired_or_had_no_gauge_is_no_alarm_and_unknown_entries_clear_none(
    bench,
):
    assert entered(bench, "hull.draft_aft", 9, 8, age_s=60)(BY_HAND, "drafts") is GONE
    assert entered(bench, "hull.draft_aft", 9)(BY_HAND, "drafts") is GONE
    assert bench.hear(SOURCES, partly(Sources, entries=None)).findings == {}


def test_a_disagreement_quotes_what_the_instruments_show_now(bench):
    for spare_m in (6, 6, 6.5):
        found = both(bench.after(1), {"tank.A.sounding": 5}, {"tank.A.sounding": spare_m})
    assert "is 6.50 m by spare, but 5.00 m by main" in found.text(DISAGREE)


def polled(bench, polls, levels_m, period_s=2):
    for poll in range(polls):
        bench.after(period_s).read({f"tank.{id}.sounding": m for id, m in levels_m(poll).items()})
        found = bench.each_second()
    return found("source-frozen")


@pytest.mark.parametrize(("period_s", "polls"), [(2, 20), (1, 30)])
def test_noise_that_stops_in_three_sensors_at_once_is_a_source_that_has_hung(
    bench, period_s, polls
):
    def noisy(poll):
        return dict.fromkeys("ABC", 5 + poll % 2 / 1000)

    assert polled(bench, 30, noisy, period_s) is GONE
    assert polled(bench, polls - 1, lambda _: noisy(1), period_s) is None
    assert polled(bench, 1, lambda _: noisy(1), period_s) is PRESENT
    assert polled(bench, 1, noisy, period_s) is GONE


@pytest.mark.parametrize(
    "levels_m",
    [
        lambda poll: dict.fromkeys("ABC", 5 + min(poll, 60) / 100),
        lambda poll: dict.fromkeys("AB", 5 + min(poll, 60) % 2 / 1000) | {"C": 5},
    ],
    ids=["a stop of quiet gauges", "two that flickered"],
)
def test_other_figures_that_come_to_rest_are_no_hung_source(bench, levels_m):
    assert polled(bench, 120, levels_m) is None


def test_the_tanks_may_hang_behind_a_gateway_whose_other_figures_live(bench):
    for poll in range(60):
        stuck_m, live = 5 + min(poll, 30) % 2 / 1000, 5 + poll % 2 / 1000
        levels = {f"tank.{id}.sounding": stuck_m for id in "ABC"}
        bench.after(2).read(
            levels
            | {"tank.W.sounding": live, "hull.heel": live}
            | {f"tank.{id}.pressure": live for id in "ABC"}
        )
        found = bench.each_second()
    assert found.text("source-frozen").startswith("The levels from gauging have not changed")


@pytest.mark.parametrize(
    ("rate_m3_h", "to_c", "found"), [(500, 12, None), (0, 12, PRESENT), (500, -50, PRESENT)]
)
def test_cold_cargo_that_reaches_a_sensor_is_no_fault(bench, rate_m3_h, to_c, found):
    bench.tanks(tank("A", 10, rate_m3_h=rate_m3_h))
    for value_c in (32, to_c):
        bench.read({"tank.A.temperature": value_c})
    assert bench.each_second()("sensor-jumped") is found


def test_the_ripple_of_a_flow_may_end_with_the_flow(bench):
    def rippling(poll):
        bench.tanks(*(tank(id, 50, rate_m3_h=500 * (poll < 60)) for id in "ABC"))
        return dict.fromkeys("ABC", 5 + min(poll, 59) % 2 / 1000)

    assert polled(bench, 120, rippling) is None
