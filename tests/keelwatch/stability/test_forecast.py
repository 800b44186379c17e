import pytest
from pytest import approx

from keelwatch.errors import InputError
from keelwatch.stability import Bulk, Criterion, Liquid, Loading, assess
from keelwatch.stability.forecast import Breach, BySpace, follow_plan, forecast
from tests.support.booklets import G, altered, box, evenly

LIMIT_T = 300_000 / (G * 10)  # in the midship tank, which sags the ship by 10 m times its weight


@pytest.fixture(scope="module")
def weak(tmp_path_factory):
    return box(tmp_path_factory.mktemp("box"), bending_knm=240_000)


def harbour(mid_t, aft_t=0.0, **keys):
    return Loading({"MID": Liquid(mid_t, 1.0), "AFT": Liquid(aft_t, 1.0)}, mode="harbour", **keys)


def test_it_says_which_limit_where_and_when(weak):
    ahead = forecast(weak, harbour(LIMIT_T - 510), BySpace({"MID": 1200}))
    (breach,) = ahead.breaches
    assert (breach.in_s, breach.criterion.x_m) == approx((25.5 * 60, 50))
    assert breach.text.startswith("Bending moment will exceed its limit at frame 78 in 2")
    assert ahead.times_s.tolist() == list(range(0, 3601, 60))


def test_tanks_and_holds_stop_at_empty_and_at_full(weak):
    loading = harbour(3900, 100, holds={"1": Bulk(400, 8.0)})
    ahead = forecast(weak, loading, BySpace({"MID": 600, "AFT": -600}, {"1": 600}), 1800, 300)
    assert ahead.series.displacement_t == approx([8500, 8550, 8600, 8600, 8600, 8600, 8600])
    # The ship is over its bending limit already, which is not a forecast.
    assert [each.criterion.code for each in ahead.breaches] == ["trim"]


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


def test_gm_fails_midway_though_the_start_and_the_end_are_fine(tmp_path):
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


def test_a_tank_that_is_emptied_to_its_stop_stays_there(weak):
    rates, stops = BySpace({"MID": -0.5, "AFT": 0}), BySpace({"MID": 999.9, "AFT": 5})
    assert forecast(weak, harbour(1000), rates, stops_t=stops).series.displacement_t[-1] == 5099.9
    past = forecast(weak, harbour(900), rates, stops_t=stops)
    assert set(past.series.displacement_t) == {5000}


def test_a_slow_fill_ends_at_its_stop_and_a_light_cargo_fills_its_tank_sooner(weak):
    slow = forecast(weak, harbour(1000), BySpace({"MID": 0.5}), stops_t=BySpace({"MID": 1000.2}))
    light = forecast(weak, Loading({"MID": Liquid(3000, 0.8)}), BySpace({"MID": 900}))
    assert [each.series.displacement_t[-1] for each in (slow, light)] == approx([5100.2, 7300])


def test_the_last_step_is_the_horizon(weak):
    ahead = forecast(weak, harbour(0), BySpace({"MID": 1}), 120.5)
    assert (ahead.times_s.tolist(), ahead.blind_from) == ([0, 60, 120, 120.5], None)


def test_breaches_come_soonest_first_even_within_one_step(tmp_path):
    booklet = altered(tmp_path, {"summer_draft_m = 9.0": "summer_draft_m = 3.0"})
    loading = harbour(0, weights=(evenly(1000, 5),), holds={"1": Bulk(0, 0.2)})
    ahead = forecast(booklet, loading, BySpace({"MID": 4000}), 3600, 3600)
    assert [each.text for each in ahead.breaches] == [
        "Draft amidships will exceed 3.00 m in 16 min"
    ]
    ahead = forecast(booklet, loading, BySpace(holds={"1": 9000}), 3600, 3600)
    first, *_, last = ahead.breaches
    assert (first.criterion.code, first.in_s < last.in_s) == ("load-line", True)


@pytest.mark.parametrize(
    ("value", "limit", "text"),
    [(0.1, 0.15, "GM will fall below 0.15 m"), (None, 0.15, "GM will be outside its limit")],
)
def test_a_breach_with_no_time_or_no_figure_claims_none(value, limit, text):
    assert Breach(Criterion("gm", "GM", "fail", value, limit, "m", True), 1, None).text == text


def test_a_capsize_is_timed_at_the_last_step_before_it(tmp_path):
    booklet = altered(tmp_path, without=["cross_curves"])
    loading = Loading({"WING": Liquid(0, 3.0)}, weights=(evenly(8200, 9),), mode="harbour")
    ahead = forecast(booklet, loading, BySpace({"WING": 1200}), 7200, 3600)
    heel = next(each for each in ahead.breaches if each.criterion.code == "heel")
    assert (heel.criterion.value, heel.step, heel.in_s) == (None, 1, 0)


def test_ballast_goes_on_while_a_plan_runs_and_discharge_counts_as_loading_does(weak):
    loading = Loading({"MID": Liquid(1000, 1), "AFT": Liquid(0, 1), "WING": Liquid(300, 1)})
    plan = follow_plan(
        weak, loading, BySpace({"MID": -600, "AFT": 60}), BySpace({"MID": 700, "WING": 0})
    )
    assert (len(plan.times_s), plan.times_s[-1]) == (61, 3600)
    assert plan.series.displacement_t[[15, 30, 45, 60]] == approx([5265, 5130, 4995, 4860])


def test_a_plan_ends_when_its_slowest_tank_does_and_no_tank_goes_past_full(weak):
    rates, targets = BySpace({"MID": 1000, "AFT": 5}), BySpace({"MID": 9000, "AFT": 10})
    plan = follow_plan(weak, harbour(3000), rates, targets)
    assert plan.times_s[[1, -1]] == approx([120, 7200])
    assert plan.series.displacement_t[-1] == approx(8110)


def test_a_tank_that_runs_the_wrong_way_is_waiting(weak):
    plan = follow_plan(weak, harbour(1000), BySpace({"MID": -600}), BySpace({"MID": 2000}))
    assert (plan.times_s, plan.series.displacement_t[-1]) == (None, 6100)


@pytest.mark.parametrize(
    ("mass_t", "done"), [(991, False), (992, True), (1008, True), (1009, False)]
)
def test_a_tank_within_a_fifth_of_a_percent_of_its_target_is_finished(weak, mass_t, done):
    assert (follow_plan(weak, harbour(mass_t), BySpace(), BySpace({"MID": 1000})) is None) == done


@pytest.mark.parametrize(
    ("rates", "times_s", "words"),
    [
        ({"MID": float("nan")}, (), "the rate or target of tank 'MID'"),
        ({"WING": 100}, (), "tank 'WING' has no density"),
        ({}, (0,), "horizon should be from 0.001 to"),
        ({}, (3600, 0), "step should be from 0.036 to"),
    ],
)
def test_a_forecast_refuses_what_it_cannot_follow(weak, rates, times_s, words):
    with pytest.raises(InputError, match=words):
        forecast(weak, harbour(0), BySpace(rates), *times_s)
