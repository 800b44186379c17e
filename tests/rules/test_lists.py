import pytest

from keelwatch.live.liquefaction.plain_list import PlainList
from keelwatch_contracts.liquefaction import (
    LIQUEFACTION,
    Liquefaction,
    Listing,
    Reserve,
    Rolling,
    Tiers,
)
from keelwatch_services.liquefaction_watch.rules.lists import Lists
from tests.support.bench import GONE, PRESENT, SILENT, UNSURE, Bench, partly

TIERS = Tiers(warning_deg=2, alarm_deg=5, muster_deg=10, emergency_deg=20, roll_deg=20)
AT_DEG = {"list-unexplained": 2, "list-high": 5, "list-muster": 10, "list-critical": 20}
LOW, UNKNOWN, BLIND = "liquefaction-reserve-low", "critical-angle-unknown", "inclinometer-lost"


@pytest.fixture
def hear(ship):
    bench = Bench(Lists, ship)
    usual = {"tiers": TIERS, "settled": True, "valid_for_s": 5}
    return lambda **fields: bench.hear(LIQUEFACTION, partly(Liquefaction, **usual | fields))


def listing(mean_deg, **fields):
    return Listing(source="gyro", mean_deg=mean_deg, **{"unexplained_deg": mean_deg} | fields)


def reserve(safe_limit_deg, holds=("3",)):
    return partly(Reserve, safe_limit_deg=safe_limit_deg, holds=holds, gm_m=0.4)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(("code", "tier_deg"), AT_DEG.items())
def test_a_tier_comes_at_its_angle_and_goes_a_quarter_under_it(hear, code, tier_deg, side):
    lists_deg = tier_deg - 0.04, tier_deg - 0.06, 0.75 * tier_deg, 0.75 * tier_deg - 0.01
    found = [hear(listing=listing(side * list_deg))(code) for list_deg in lists_deg]
    assert found == [PRESENT, UNSURE, UNSURE, GONE]


@pytest.mark.parametrize("code", [*AT_DEG, "list-growing", "roll-past-limit"])
def test_nothing_clears_on_a_doubtful_an_old_or_a_missing_list(hear, code):
    calm = {"rolling": Rolling(amplitude_deg=1, peak_deg=1)}
    assert hear(listing=listing(0, current=False, growing=False), **calm)(code) is UNSURE
    assert hear(listing=listing(0, jumped=True, growing=False), **calm)(code) is UNSURE
    assert hear(**calm)(code) is hear(listing=listing(0, doubt_deg=15))(code) is UNSURE


def test_a_list_that_tanks_explain_is_still_a_list(hear):
    found = hear(listing=listing(6, unexplained_deg=0))
    assert (found("list-unexplained"), found("list-high")) == (GONE, PRESENT)


@pytest.mark.parametrize(
    ("list_deg", "growing", "found"),
    [(2, True, PRESENT), (1.9, True, UNSURE), (2, None, UNSURE), (2, False, GONE), (1, True, GONE)],
)
def test_an_unexplained_list_that_grows_is_an_alarm(hear, list_deg, growing, found):
    assert hear(listing=listing(list_deg, growing=growing))("list-growing") is found


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    ("tanks_deg", "wind_deg", "hidden"),
    [
        (-0.3, -0.25, True),
        (-0.6, None, True),
        (None, -0.6, True),
        (-0.5, 0, False),
        (0.6, 0, False),
    ],
)
def test_it_says_when_ballast_or_wind_hides_a_list(hear, tanks_deg, wind_deg, hidden, side):
    causes = {"from_tanks_deg": tanks_deg, "from_wind_deg": wind_deg}
    causes = {name: deg and side * deg for name, deg in causes.items()}
    found = hear(listing=listing(0, unexplained_deg=side * 1.2, **causes))
    text = found.text("list-unexplained")
    assert (text.startswith("List of 1.2°"), "hides it" in text) == (True, hidden)


@pytest.mark.parametrize(
    ("fields", "ending"),
    [
        ({"trend_deg_h": 3}, "6.0° to port"),
        ({"trend_deg_h": -0.1}, "6.0° to port, increasing by 0.1° an hour"),
        ({"trend_deg_h": -11.9}, "11.9° an hour"),
        ({"trend_deg_h": -12}, "0.2° a minute"),
        ({"trend_deg_h": -600}, "10.0° a minute"),
        ({"time_to_limit_s": 300}, "to port. Emergency angle (20°) in about 5 min"),
    ],
)
def test_the_text_gives_the_side_the_rate_and_the_time_left(hear, fields, ending):
    text = hear(listing=listing(-6, **fields)).text("list-high")
    assert (text.startswith("Mean list"), text.endswith(ending)) == (True, True)


def test_the_emergency_says_whether_its_angle_is_known(hear):
    lurch = listing(25, lurched=True)
    assert hear(listing=lurch).text("list-critical") == (
        "Sudden list 25.0° to starboard. The emergency angle is unknown, and taken as 20.0°"
    )
    assert hear(listing=lurch, reserve=reserve(20)).text("list-critical").endswith("is 20.0°")


def test_a_roll_may_reach_the_emergency_angle_and_no_more(hear):
    def rolled(peak_deg):
        rolling = Rolling(amplitude_deg=5, peak_deg=peak_deg)
        return hear(listing=listing(0), rolling=rolling)("roll-past-limit")

    assert [rolled(deg) for deg in (20.1, 20, 18, 17.9)] == [PRESENT, UNSURE, UNSURE, GONE]


@pytest.mark.parametrize(
    ("z_m", "lurched", "found"), [(0, False, PRESENT), (31.5, False, GONE), (31.5, True, PRESENT)]
)
def test_a_high_pendulum_overstates_the_roll_but_not_the_list(ship, z_m, lurched, found):
    """25 m above the roll axis, in a roll of 10 s, it reads double: 26° is 4° of list and 11°."""
    rolled = Rolling(amplitude_deg=22, peak_deg=26, quick_period_s=10)
    keys = {"listing": listing(4, lurched=lurched), "rolling": rolled, "settled": True}
    state = partly(Liquefaction, tiers=TIERS, valid_for_s=5, **keys)
    heard = Bench(Lists, ship, pendulum_z_m=z_m).hear(LIQUEFACTION, state)
    assert heard("roll-past-limit") is found
    assert f"to {26 if found is PRESENT else 15}." in heard.text("roll-past-limit")


def test_the_emergency_angle_must_be_10_degrees(hear):
    found = [hear(reserve=reserve(deg))(LOW) for deg in (9.9, 10, 10.5, 10.6)]
    assert found == [PRESENT, UNSURE, UNSURE, GONE]
    assert hear(reserve=reserve(30), reserve_problem="a tank is unknown")(LOW) is UNSURE


def test_no_reserve_at_all_sounds_again(hear):
    some, none = hear(reserve=reserve(4)), hear(reserve=reserve(0, holds=()))
    assert (some.extent(LOW), none.extent(LOW)) == (0, 1)
    assert some.text(LOW).startswith(
        "If the cargo in hold 3 liquefies, the emergency angle is only"
    )
    assert none.text(LOW) == "As loaded, the ship has no reserve of stability, and GM is 0.40 m"


def test_an_unknown_critical_angle_is_said_once_the_watch_has_settled(hear):
    found = hear(settled=False), hear(), hear(reserve=reserve(20))
    assert [each(UNKNOWN) for each in found] == [SILENT, PRESENT, GONE]


def test_an_inclinometer_is_lost_once_it_has_been_heard_or_the_watch_has_settled(hear):
    lost = {"inclinometer_problem": "no reading"}
    assert [hear(settled=settled, **lost)(BLIND) for settled in (False, True)] == [SILENT, PRESENT]
    assert [hear()(BLIND), hear()(BLIND), hear(settled=False, **lost)(BLIND)] == [
        GONE,
        GONE,
        PRESENT,
    ]


def test_without_holds_only_a_list_beyond_doubt_sounds_the_muster_again(ship, monkeypatch):
    def extent(mean_deg):
        monkeypatch.setattr(PlainList, "listing", lambda _: listing(mean_deg, doubt_deg=2))
        return Bench(Lists, ship).each_second().extent("list-muster")

    assert [extent(mean_deg) for mean_deg in (16.9, 17)] == [0, 1]
