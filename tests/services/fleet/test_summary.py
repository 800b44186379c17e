from keelwatch_contracts.alarms import ALARMS, Alarms
from keelwatch_contracts.approach import GUIDANCE, Approach, Guidance
from keelwatch_contracts.holds import HOLD_PROGRESS, Progress
from keelwatch_contracts.liquefaction import LIQUEFACTION, Liquefaction, Listing, Reserve
from keelwatch_contracts.stability import STABILITY, Condition, Stability
from keelwatch_contracts.tanks import TANKS, Tanks, TankState
from keelwatch_services.fleet_uplink.summary import Summariser
from tests.support.clock import HandClock
from tests.support.fleet import an_alarm
from tests.support.ships import barge


def hear_alarms(summariser, clock, *alarms):
    summariser.hear(ALARMS, Alarms(time=clock.now(), alarms=alarms, summary={}, flood=False))


def test_every_figure_is_carried_while_fresh_and_unknown_once_stale(tmp_path):
    clock = HandClock()
    summariser, usual = Summariser(barge(tmp_path), clock, 60), {"valid_for_s": 3}
    tank = TankState(id="A", quality="good", capacity_m3=2000, volume_m3=1234.56, fill_pct=61.728)
    now = Condition.model_construct(
        displacement_t=9000.4,
        gm_m=0.1494,
        draft_aft_m=7,
        draft_fore_m=6,
        shear_pct=None,
        bending_pct=101.26,
    )
    listing = Listing(source="imu", mean_deg=-3.04, unexplained_deg=-2)
    reserve = Reserve.model_construct(safe_limit_deg=8.5)
    approach = Approach(time=clock.now(), operator="mate", hose_bearing_deg=0)
    hear_alarms(summariser, clock)
    for topic, message in {
        TANKS: Tanks(time=clock.now(), trim_m=-1, heel_deg=0, tanks=[tank], **usual),
        STABILITY: Stability.model_construct(verdict="fails", now=now, **usual),
        HOLD_PROGRESS: Progress.model_construct(
            state="working", quality="good", cargo_done_t=500.2, **usual
        ),
        LIQUEFACTION: Liquefaction.model_construct(listing=listing, reserve=reserve, **usual),
        GUIDANCE: Guidance(time=clock.now(), approach=approach, verdict="go", range_m=90, **usual),
    }.items():
        summariser.hear(topic, message)

    fresh = summariser.summary(0, 0)
    assert [(t.id, t.cargo, t.fill_pct) for t in fresh.tanks] == [
        ("A", True, 61.7),
        ("B", True, None),
        ("W", False, None),
    ]
    assert (fresh.alarms.total, fresh.trim_m, fresh.heel_deg) == (0, -1, 0)
    assert (fresh.stability.gm_m, fresh.stability.bending_pct) == (0.149, 101.3)
    assert (fresh.stability.shear_pct, fresh.bulk.cargo_done_t) == (None, 500)
    assert (fresh.liquefaction.list_deg, fresh.liquefaction.safe_limit_deg) == (-3, 8.5)
    assert (fresh.approach.verdict, fresh.approach.range_m) == ("go", 90)

    frozen = listing.model_copy(update={"current": False})
    doubtful = {"listing": frozen, "reserve": reserve, "reserve_problem": "old"}
    summariser.hear(LIQUEFACTION, Liquefaction.model_construct(**doubtful, **usual))
    assert set(summariser.summary(0, 0).liquefaction.model_dump().values()) == {None}

    clock.step_wall_clock(-3600)
    clock.advance(5)
    stale = summariser.summary(None, None)
    known = {name for name, value in stale if value is not None}
    assert known == {"version", "time", "name", "interval_s", "tanks"}
    assert {(tank.quality, tank.volume_m3) for tank in stale.tanks} == {("unknown", None)}


def test_in_a_flood_all_are_counted_and_the_gravest_is_listed_though_acknowledged(tmp_path):
    clock = HandClock()
    summariser = Summariser(barge(tmp_path), clock, 60)
    warnings = [an_alarm(str(n), priority="warning", text="long " * 200) for n in range(100)]
    hear_alarms(
        summariser, clock, *warnings, an_alarm("hull", priority="emergency", state="acknowledged")
    )
    summary = summariser.summary(0, 0)
    assert (summary.alarms.total, summary.alarms.unacknowledged) == (101, 100)
    assert summary.alarms.active == {"emergency": 1, "warning": 100}
    assert summary.alarms.listed[0].subject == "hull"
    assert len(summary.model_dump_json()) < 8000
