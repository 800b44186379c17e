import pytest
from pytest import approx

from keelwatch.errors import InputError
from keelwatch.ship import load_ship
from keelwatch_contracts.base import Quality
from keelwatch_contracts.holds import Progress, Stop
from keelwatch_contracts.readings import MANUAL_SOURCE
from tests.services.stability_forecast.rig import StabilityRig, bad_loading_order
from tests.support.booklets import G, write_box

EMPTY_HOLD = [{"hold": "1", "mass_t": 0}]
LIMIT_M = 300_000 / (G * 10) / 400  # the midship tank's sounding at the harbour sagging limit


def weight(mass_t, vcg_m=5.0):
    ends = {"x_aft_m": 0, "x_fore_m": 100}
    return [{"name": "Deck", "mass_t": mass_t, "lcg_m": 50, "vcg_m": vcg_m, **ends}]


def gauges(mid_m=5.0, aft_m=0.0, **more):
    values = {"tank.MID.sounding": mid_m, "tank.AFT.sounding": aft_m, "tank.WING.sounding": 0.0}
    values |= {name.replace("__", "."): value for name, value in more.items()}
    return {name: value for name, value in values.items() if value is not None}


def drafts(mass_t):
    return dict.fromkeys(("hull__draft_aft", "hull__draft_fore"), mass_t / 2050)


@pytest.fixture
def ship(tmp_path):
    return load_ship(write_box(tmp_path, bending_knm=240_000))


@pytest.fixture
def rig(ship):
    rig = StabilityRig(ship)
    rig.enter(mode="harbour", holds=EMPTY_HOLD, tanks=[{"tank": "MID", "density_t_m3": 1.0}])
    return rig


def test_gauges_and_entries_make_the_condition(rig):
    rig.enter(weights=weight(1000))
    rig.run(20, lambda _: gauges(tank__WING__sounding=1.0, sea__density=1010.0))
    now = rig.last.now
    assert (rig.last.quality, rig.last.verdict) == (Quality.GOOD, "within limits")
    assert (now.displacement_t, now.draft_mid_m) == approx((7141, 7141 / 2020))
    assert not rig.raised()


def test_what_was_never_gauged_or_entered_gives_no_figures_and_a_warning(ship):
    rig = StabilityRig(ship)
    rig.run(60, lambda _: gauges(aft_m=None))
    assert (rig.last.quality, rig.last.verdict, rig.last.now) == (Quality.UNKNOWN, "unknown", None)
    assert [problem.split(":")[0] for problem in rig.last.problems] == [
        "tank AFT",
        "tank MID",
        "hold 1",
    ]
    assert rig.raised() == {"stability-unknown"}


def test_a_stale_tank_degrades_the_verdict_and_is_named_until_it_is_entered(rig):
    rig.run(20, lambda _: gauges())
    rig.run(50, lambda _: gauges(mid_m=None))
    assert (rig.last.quality, rig.last.verdict) == (Quality.DEGRADED, "unknown")
    assert rig.last.now.displacement_t == approx(6100)
    assert "pass" not in {each.status for each in rig.last.now.criteria}
    assert rig.alarm_states.alarms["stability-unknown", "ship"].text.startswith(
        "Stability is unknown. Tank MID: its last"
    )
    rig.enter(tanks=[{"tank": "MID", "mass_t": 2100}])
    rig.run(20, lambda _: gauges(mid_m=None))
    assert (rig.last.verdict, rig.last.now.displacement_t) == ("within limits", approx(6200))
    assert not rig.is_active("stability-unknown", "ship")


def test_an_entry_that_a_gauge_has_overtaken_does_not_come_back_after_a_restart(rig, ship):
    rig.enter(tanks=[{"tank": "MID", "mass_t": 100}])
    rig.run(4, lambda _: gauges())
    assert "measured quantity is used" in rig.enter(tanks=[{"tank": "MID", "mass_t": 100}])[0]
    rig.run(10, lambda _: gauges(mid_m=None))
    rig.restart(ship)
    rig.run(4, lambda _: gauges(mid_m=None))
    assert rig.last.now is None


def test_a_dry_tank_has_no_free_surface_though_trim_could_hide_a_wedge_in_it(rig):
    rig.run(2, lambda _: gauges(0.0, hull__heel=2.0))
    assert (rig.last.now.free_surface_m, rig.last.quality) == (0, Quality.DEGRADED)
    assert "AFT" in rig.last.warnings[0]


def test_a_broken_limit_alarms_and_a_lost_gauge_cannot_clear_it(rig):
    rig.run(10, lambda _: gauges(LIMIT_M + 0.1))
    assert (
        "Bending moment at frame 78: 101 %"
        in rig.alarm_states.alarms["loading-limit", "bending"].text
    )
    rig.run(60, lambda _: gauges(5.0, aft_m=None))
    assert rig.is_active("loading-limit", "bending")
    rig.run(30, lambda _: gauges(5.0))
    assert rig.is_active("loading-limit", "bending")  # no pump could have done that yet
    rig.run(480, lambda _: gauges(5.0))
    assert not rig.is_active("loading-limit", "bending")


def test_the_forecast_alarm_sounds_again_as_the_limit_nears(rig):
    rig.run(120, lambda time_s: gauges(LIMIT_M - (960 - time_s) / 2400))
    assert rig.times("loading-limit-forecast", "bending")[0] < 40
    assert rig.times("loading-limit-forecast", change="worsened") == [approx(60, abs=4)]


def test_a_forecast_that_leaves_the_tables_warns_though_no_limit_is_seen_to_break(tmp_path):
    hydrostatics = write_box(tmp_path) / "hydrostatics.csv"
    hydrostatics.write_text("".join(hydrostatics.read_text().splitlines(True)[:11]))  # to 3.25 m
    rig = StabilityRig(load_ship(tmp_path))
    rig.enter(mode="harbour", holds=EMPTY_HOLD, tanks=[{"tank": "MID", "density_t_m3": 1.0}])
    rig.run(60, lambda time_s: gauges(5 + time_s / 1200))
    assert (rig.last.verdict, rig.last.forecast.breaches) == ("within limits", ())
    # The ship has 6,120 t and gains 20 t a minute. The table ends at 6,662.5 t.
    text = rig.alarm_states.alarms["loading-limit-forecast", "tables"].text
    assert "in 28 min, the displacement is outside hydrostatics.csv" in text
    rig.run(200, lambda _: gauges(5.05))
    assert not rig.is_active("loading-limit-forecast", "tables")


@pytest.mark.parametrize(
    ("rising", "more", "silent_s", "end_t"),
    [
        (True, {}, 0, 300),
        (False, {}, 0, 1010),
        (True, {"problems": ["tank MID is stale"]}, 0, 1010),
        (True, {}, 11, 1010),
    ],
    ids=["on the plan", "the wrong way", "in doubt", "hold-planner is silent"],
)
def test_the_forecast_ends_a_pour_only_on_the_hold_plans_word(rig, rising, more, silent_s, end_t):
    rig.enter(holds=[{"hold": "1", "stowage_factor_m3_t": 2.0}])
    stops = [Stop(kind="hold", id="1", mass_t=300, rising=rising)]
    word = {"valid_for_s": 10, "settled": True, "quality": Quality.GOOD, "state": "working"}

    def read(time_s):
        if time_s < 41 - silent_s:
            rig.computer.stops.hear(Progress(time=rig.clock.now(), stops=stops, **word, **more))
        return gauges(hold__1__loaded=100 + time_s / 4)

    rig.run(41, read)
    assert rig.last.forecast.trend.displacement_t[-1] == approx(6100 + end_t, abs=1)
    assert rig.what_if().forecast == rig.computer.live().forecast  # as `keelwatch stability` asks


def test_a_dip_of_gm_midway_is_announced_before_it_happens(rig):
    rig.enter(weights=weight(6000, 9.0))
    rig.run(60, lambda time_s: gauges(0.0, aft_m=2.0 - time_s / 3000))
    assert rig.last.now.gm_m > 0.15
    text = rig.alarm_states.alarms["loading-limit-forecast", "stability"].text
    assert "GM in port will fall below 0.15 m" in text
    assert rig.last.forecast.verdict == "fails"


def test_entries_that_disagree_with_the_drafts_leave_no_verdict_until_corrected(rig, ship):
    rig.run(90, lambda _: gauges(**drafts(6600)))
    assert (rig.last.verdict, rig.last.forecast.verdict) == ("unknown", "unknown")
    assert "is 3.22 m, and the calculated one is 2.98 m" in rig.last.problems[0]
    assert rig.raised() == {"draft-mismatch"}
    rig.run(10, lambda _: gauges())  # the draft gauges fail
    rig.restart(ship)
    rig.run(60, lambda _: gauges())
    assert (rig.last.verdict, rig.is_active("draft-mismatch", "ship")) == ("unknown", True)
    rig.enter(weights=weight(500))
    rig.run(40, lambda _: gauges())
    assert (rig.last.verdict, rig.is_active("draft-mismatch", "ship")) == ("within limits", False)


def test_a_list_that_its_weights_do_not_give_leaves_no_verdict_anywhere(rig):
    rig.run(10, lambda _: gauges(hull__heel=11.0))
    for message in (rig.last, rig.what_if(), rig.what_if(weights=weight(10))):
        assert {message.verdict, message.now.verdict, message.forecast.verdict} == {"unknown"}
        assert "pass" not in {each.status for each in message.now.criteria}
        assert message.quality == "degraded"
        assert "11.0° to starboard" in message.warnings[0]


def test_the_measured_list_and_drafts_are_told_even_while_a_gauge_is_in_doubt(rig):
    rig.run(10, lambda _: gauges())
    lost = {name: None for name in gauges() if name.startswith("tank.")}
    rig.run(20, lambda _: lost | {"hull.heel": 11.0, "hull.draft_aft": 7.0})
    assert rig.last.problems
    assert (rig.last.measured_heel_deg, rig.last.measured_drafts_m["hull.draft_aft"]) == (11, 7)


def test_such_a_list_outlasts_its_inclinometer_and_lets_no_limits_alarm_clear(rig):
    rig.run(10, lambda _: gauges(LIMIT_M + 0.1, hull__heel=11.0))
    rig.run(40, lambda _: gauges(hull__trim=0.0), level=False)
    assert (rig.last.verdict, rig.is_active("loading-limit", "bending")) == ("unknown", True)
    rig.run(90, lambda _: gauges())
    assert rig.last.verdict == "within limits"
    assert not rig.is_active("loading-limit", "bending")


def test_such_a_list_warns_on_a_ship_that_has_no_list_watch(tmp_path):
    path = write_box(tmp_path) / "ship.toml"
    path.write_text(path.read_text().partition("[[holds]]")[0])
    rig = StabilityRig(load_ship(tmp_path))
    rig.run(50, lambda _: gauges(0.0, hull__heel=-11.0))
    assert "11.0° to port" in rig.alarm_states.alarms["stability-unknown", "ship"].text


def test_drafts_read_by_hand_are_compared_with_the_tanks_as_they_were(rig):
    for mid_m in (5.0, 5.0, 5.1, 5.2):
        rig.run(2, lambda _, mid_m=mid_m: gauges(mid_m))
        rig.read({"hull.draft_aft": 6100 / 2050}, MANUAL_SOURCE)
    rig.run(2, lambda _: gauges(5.2))
    assert rig.last.now.displacement_t == approx(6180)
    assert rig.last.verdict == "within limits"
    assert rig.last.drafts[-1].calculated_m == approx(6100 / 2050, abs=0.001)


def test_draft_gauges_are_not_believed_under_way_where_harbour_limits_are_wrong(rig):
    for _ in range(16):
        rig.run(1, lambda _: gauges(nav__speed=6.0, **drafts(7000)))
        rig.clock.advance(40)
        rig.time_s += 40
    assert rig.raised() == {"harbour-limits-at-sea"}


def test_a_hold_follows_its_signal_and_keeps_the_mass_when_the_signal_ends(rig, ship):
    rig.enter(holds=[{"hold": "1", "stowage_factor_m3_t": 2.0, "target_t": 300}])
    rig.run(41, lambda time_s: gauges(hold__1__loaded=100 + time_s / 4))
    (hold,) = rig.last.holds
    assert (hold.source, hold.mass_t, hold.rate_t_h) == ("measured", 110, approx(900))
    assert rig.last.plan.trend.time_s[-1] == approx(760)
    rig.run(10, lambda _: gauges())
    assert "hold 1: its last reading is used" in rig.last.problems[0]
    rig.run(120, lambda _: gauges(hold__1__loaded=120.0))
    rig.restart(ship)
    rig.run(10, lambda _: gauges(hull__trim=0.28))
    assert (rig.last.holds[0].mass_t, rig.last.problems) == (120, ())


def test_a_hold_with_no_stowage_factor_is_taken_as_full_and_named(rig):
    rig.run(2, lambda _: gauges(hold__1__loaded=100.0))
    assert rig.last.problems == ("hold 1: no stowage factor, so taken as full as it can be",)


def test_a_gauged_tank_with_no_density_has_no_mass_and_keeps_its_volume(ship):
    rig = StabilityRig(ship)
    rig.run(3, lambda _: gauges())
    mid = next(tank for tank in rig.last.tanks if tank.id == "MID")
    assert (mid.mass_t, mid.unweighed_m3) == (None, approx(2000))


def test_a_what_if_goes_before_the_gauges_and_touches_nothing(rig):
    rig.run(20, lambda _: gauges())
    before = rig.computer.live()
    fuller = rig.what_if(tanks=[{"tank": "MID", "fill_pct": 90}], weights=weight(300), mode="sea")
    assert (fuller.verdict, fuller.now.displacement_t) == ("fails", approx(8000))
    filling = rig.what_if(tank_rates_m3_h={"MID": 2000})
    assert filling.forecast.breaches[0].in_s == approx(3600 * (400 * LIMIT_M - 2000) / 2000)
    assert rig.computer.live() == before


def test_an_impossible_rate_is_refused(rig):
    with pytest.raises(InputError, match="rate of 1e"):
        rig.what_if(tank_rates_m3_h={"AFT": 1e300})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"holds": [{"hold": "9", "mass_t": 1}]}, "no hold '9'"),
        ({"holds": [{"hold": "1", "mass_t": 1}]}, "no stowage factor"),
        ({"holds": [{"hold": "1", "mass_t": 9000, "stowage_factor_m3_t": 1}]}, "holds 0 to 4000"),
        ({"tanks": [{"tank": "AFT", "fill_pct": 120}]}, "holds 0 to 820"),
        ({"weights": weight(-5)}, "mass_t"),
        ({"weights": weight(5) * 2}, "comes twice"),
        ({"remove_weights": ["Crane"]}, "no weight 'Crane'"),
    ],
)
def test_a_bad_entry_is_refused_whole(rig, change, message):
    before = rig.computer.aboard.entries
    with pytest.raises(InputError, match=message):
        rig.enter(mode="sea", **change)
    assert rig.computer.aboard.entries == before


def test_the_bad_loading_order_is_forecast_early_and_truly():
    raised, lead_s, errors = bad_loading_order()
    assert raised == {"loading-limit-forecast", "loading-limit-planned"}
    assert lead_s >= 20 * 60
    assert max(errors[name] for name in ("draft_aft_m", "draft_fore_m", "gm_m")) <= 0.02
    assert max(errors["shear_pct"], errors["bending_pct"]) <= 1
