"""The cure of one loading. Times on the box barge come from its closed forms."""

from dataclasses import replace

import pytest

from keelwatch.cure import Work, find_cure
from keelwatch.stability import Bulk, Liquid, read_condition
from keelwatch.stability.forecast import BySpace
from tests.support.bad_orders import BadOrder, demo
from tests.support.booklets import SEA, altered, at_six_metres

MCT_TM_M = SEA * 20 * 100**2 / 12
TO_ACT_S = 240  # the ship's two minutes to stop, and two of lateness


@pytest.fixture(scope="module")
def barge(tmp_path_factory):
    pumps = {"lpp_m": "loading = { ballast_rate_m3_h = 800.0 }\nlpp_m"}
    return altered(tmp_path_factory.mktemp("box"), pumps)


def pouring(rate_t_h, mass_t=0.0, **keys):
    """Into the hold, 40 m forward of midships. The limit is 1 m by the head."""
    loading = at_six_metres(mode="harbour", holds={"1": Bulk(mass_t, 0.5)}, kg_m=6)
    return Work(loading, BySpace(holds={"1": rate_t_h}), **keys)


def listing(tcg_m=-0.2, kg_m=7.0, **keys):
    loading = at_six_metres(kg_m, tcg_m, **{"mode": "harbour"} | keys)
    return Work(loading, BySpace(), list_is_explained=True)


def started(cure):
    return [flow.id for order in (cure.orders if cure else ()) for flow in order.starts]


def sagging(**keys):
    """The tanker loads amidships, with room in the other tanks."""
    booklet = demo("tanker")
    start = read_condition(booklet, "ballast-departure")
    tanks = {id: t for id, t in start.tanks.items() if id[:2] not in ("W1", "W2", "W6", "D2", "FP")}
    fills = {"1": 0.0, "2": 0.6, "3": 0.6, "4": 0.6, "5": 0.6, "6": 0.2}
    full_t = {n + s: 0.85 * booklet.tanks[n + s].capacity_m3 for n in fills for s in "PS"}
    tanks |= {id: Liquid(fills[id[0]] * t, 0.85) for id, t in full_t.items()}
    rates = BySpace(dict.fromkeys(("3P", "3S", "4P", "4S"), 1100.0))
    targets = BySpace({id: 0.95 * t for id, t in full_t.items()})
    work = Work(replace(start, tanks=tanks, mode="harbour"), rates, targets)
    return replace(work, **keys)


def test_with_no_limit_in_trouble_there_is_no_cure(barge):
    assert find_cure(barge, pouring(300)) is None


def test_ballast_is_started_against_a_trim_within_the_pumps_rate(barge):
    cure = find_cure(barge, pouring(700))
    assert (cure.action, cure.codes) == ("change", ("trim",))
    assert cure.text.endswith("min: Ballast AFT at 400 m³/h.")
    # The pour gains 290 t/h on the ballast, for an hour after it has begun.
    latest_s = 3600 * (MCT_TM_M / 40 - 290) / 700
    assert latest_s - 90 <= cure.within_s + TO_ACT_S <= latest_s + 30


def test_with_no_cure_the_cargo_is_stopped_in_time(barge):
    cure = find_cure(barge, pouring(1500))
    breach_s = 3600 * MCT_TM_M / 40 / 1500
    assert cure.text.startswith("Stop cargo within 13 min.")
    assert breach_s - 60 <= cure.within_s + TO_ACT_S <= breach_s + 15


def test_a_breach_that_is_too_near_for_a_change_stops_the_work_now(barge):
    assert find_cure(barge, pouring(450, mass_t=410)).text.startswith("Stop cargo now.")


def test_no_ballast_is_started_when_the_pumps_are_unknown_or_the_tank_is_fixed(barge, tmp_path):
    assert find_cure(altered(tmp_path), pouring(700)).action == "stop"
    assert find_cure(barge, pouring(700, fixed_tanks=["AFT"])).action == "stop"


def test_a_limit_that_is_exceeded_stops_the_work_before_the_ballast_begins(barge):
    cure = find_cure(barge, pouring(700, mass_t=500))
    assert cure.text == "Now: Stop cargo. Ballast AFT at 400 m³/h. Call the master."


def test_work_that_brings_the_ship_back_goes_on(barge):
    cure = find_cure(barge, pouring(-300, mass_t=500))
    assert (cure.action, cure.orders) == ("carry-on", ())


def test_a_list_that_the_loading_explains_is_ballasted_off(barge):
    assert started(find_cure(barge, listing())) == ["WING"]


@pytest.mark.parametrize(
    "work",
    [
        replace(listing(), list_is_explained=False),
        listing(kg_m=8.6, tcg_m=-0.001),  # KM is 8.56 m
        listing(kg_m=8.35, tcg_m=-0.04),
        listing(mode="sea", holds={"1": Bulk(10.0, 0.5)}),
    ],
    ids=["unexplained", "loll", "tender", "bulk cargo at sea"],
)
def test_no_ballast_is_advised_against_a_loll_or_what_may_be_a_shift(barge, work):
    assert find_cure(barge, work) is None
    against = replace(work.loading, tanks={"WING": Liquid(1.0, SEA)})
    cure = find_cure(barge, replace(work, loading=against, rates_t_h=BySpace({"WING": 300.0})))
    assert cure.text.startswith("Stop ballast now.")


@pytest.mark.parametrize(("kg_m", "action"), [(8.0, "change"), (8.3, "stop")])
def test_a_ship_that_is_near_a_loll_is_told_only_to_stop(barge, kg_m, action):
    contents = {"holds": {"1": Bulk(0.0, 0.5)}, "tanks": {"WING": Liquid(0.0, SEA)}}
    loading = at_six_metres(kg_m, mode="harbour", **contents)
    work = Work(loading, BySpace({"WING": 150.0}, {"1": 40.0}), list_is_explained=True)
    assert find_cure(barge, work).action == action


def test_a_sagging_tanker_keeps_its_cargo_rate_and_its_limits():
    work = sagging()
    cure = find_cure(demo("tanker"), work)
    assert (cure.action, "bending" in cure.codes) == ("change", True)
    for delay_s in (0, cure.within_s + TO_ACT_S):
        rates = {("tank", id): rate for id, rate in work.rates_t_h.tanks.items()}
        targets = {("tank", id): t for id, t in work.targets_t.tanks.items()}
        order = BadOrder(demo("tanker"), work.loading, rates, targets)
        order.advance(delay_s)
        for each in cure.orders:
            for flow in each.stops:
                rates.pop(flow[:2], None)
            rates |= {flow[:2]: flow.rate_t_h for flow in each.starts}
        assert sum(rates.values()) == pytest.approx(4400)
        assert order.failures([order.advance(30) for _ in range(120)]) == {}


def test_cargo_goes_only_into_a_tank_that_is_planned_for_its_grade():
    cargo = set(sagging().targets_t.tanks)
    assert cargo & {*started(find_cure(demo("tanker"), sagging()))}
    grades = {("tank", id): "Gas oil" if id[0] in "34" else "Jet" for id in cargo}
    for work in (sagging(grades=grades), sagging(targets_t=BySpace())):
        assert not cargo & {*started(find_cure(demo("tanker"), work))}


def test_a_cure_that_still_works_is_not_changed_for_a_better_one():
    booklet, best = demo("tanker"), find_cure(demo("tanker"), sagging())
    other = find_cure(booklet, sagging(fixed_tanks=started(best)))
    assert started(other) not in ([], started(best))
    assert started(find_cure(booklet, sagging(), standing=other)) == started(other)
