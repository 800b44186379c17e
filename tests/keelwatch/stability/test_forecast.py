import pytest
from pytest import approx

from keelwatch.stability import Bulk, Liquid, Loading, assess
from keelwatch.stability.forecast import BySpace, follow_plan, forecast
from tests.support.booklets import G, box, evenly

LIMIT_T = 300_000 / (G * 10)  # in the midship tank, which sags her by 10 m times its weight


@pytest.fixture(scope="module")
def weak(tmp_path_factory):
    return box(tmp_path_factory.mktemp("box"), bending_knm=240_000)


def harbour(mid_t, aft_t=0.0, **keys):
    return Loading({"MID": Liquid(mid_t, 1.0), "AFT": Liquid(aft_t, 1.0)}, mode="harbour", **keys)


def test_it_says_which_limit_where_and_when(weak):
    ahead = forecast(weak, harbour(LIMIT_T - 510), BySpace({"MID": 1200}))
    (breach,) = ahead.breaches
    assert (breach.in_s, breach.criterion.x_m) == approx((25.5 * 60, 50))
    assert breach.text.startswith("Bending moment will pass its limit at frame 78 in 2")
    assert ahead.times_s.tolist() == list(range(0, 3601, 60))


def test_tanks_and_holds_stop_at_empty_and_at_full(weak):
    loading = harbour(3900, 100, holds={"1": Bulk(400, 8.0)})
    ahead = forecast(weak, loading, BySpace({"MID": 600, "AFT": -600}, {"1": 600}), 1800, 300)
    assert ahead.series.displacement_t == approx([8500, 8550, 8600, 8600, 8600, 8600, 8600])
    assert not ahead.breaches  # she is over her limit already, which is not a forecast


def test_a_rate_ends_at_its_stop_and_at_once_if_it_is_past_it(weak):
    loading = harbour(1000, 400, holds={"1": Bulk(500, 1.0)})
    rates = BySpace({"MID": 600, "AFT": -600}, {"1": 600})
    stops = BySpace({"MID": 1150, "AFT": 300}, {"1": 490})
    ahead = forecast(weak, loading, rates, 1200, 300, stops)
    assert ahead.series.displacement_t == approx([6000, 6000, 6000, 6050, 6050])


def test_with_nothing_moving_there_is_one_step(weak):
    ahead = forecast(weak, harbour(1000), BySpace())
    assert (len(ahead.series), ahead.times_s.tolist(), ahead.breaches) == (1, [0], ())


def test_it_says_from_when_it_is_outside_the_tables(weak):
    loading = harbour(1000, weights=(evenly(14_890, 4),))  # the tables end 510 t on
    assert forecast(weak, loading, BySpace({"MID": 1200})).blind_from == 26


def test_the_plan_stops_a_tank_at_its_target_and_then_starts_the_waiting(weak):
    rates, targets = BySpace({"MID": 1200}), BySpace({"MID": 2800, "AFT": 300})
    assert forecast(weak, harbour(2200), rates).breaches
    plan = follow_plan(weak, harbour(2200), rates, targets)
    assert (plan.times_s[-1], plan.series.displacement_t[-1]) == approx((45 * 60, 7200))
    assert not plan.breaches
    assert follow_plan(weak, harbour(2800, 300), rates, targets) is None


def test_a_plan_that_is_not_under_way_has_breaches_but_no_times(weak):
    plan = follow_plan(weak, harbour(0), BySpace(), BySpace({"MID": 3500}))
    assert (plan.times_s, plan.breaches[0].in_s) == (None, None)


def test_t7_gm_fails_midway_though_the_start_and_the_end_are_fine(tmp_path):
    """As ballast is drawn down from 98 % its surface is freed, until the tank is dry."""
    booklet, deck = box(tmp_path), (evenly(6000, 9.0),)
    start, end = (harbour(0, aft_t, weights=deck) for aft_t in (800, 0))
    assert [assess(booklet, each).criterion("gm-in-port").status for each in (start, end)] == [
        "pass"
    ] * 2

    def gm_m(aft_t):
        mass_t = 10_100 + aft_t
        draft_m, moment_tm = mass_t / 2050, 4100 * 7 + 6000 * 9 + aft_t**2 / 800 + 20**4 / 12
        return draft_m / 2 + 400 / 12 / draft_m - moment_tm / mass_t

    assert gm_m(783) < 0.15
    breach = forecast(booklet, start, BySpace({"AFT": -900})).breaches[0]
    assert breach.criterion.code == "gm-in-port"
    assert breach.in_s == approx(3600 * (800 - 784) / 900, abs=60)
