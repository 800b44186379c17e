from types import SimpleNamespace

import pytest
from prometheus_client import generate_latest
from prometheus_client.core import GaugeMetricFamily
from pytest import approx

from keelwatch_contracts.alarms import ALARMS, Alarms
from keelwatch_contracts.approach import GUIDANCE, Approach, Guidance
from keelwatch_contracts.holds import HOLD_PROGRESS, Progress
from keelwatch_contracts.liquefaction import LIQUEFACTION, Liquefaction
from keelwatch_contracts.readings import READINGS, SOURCES, Readings, Sources
from keelwatch_contracts.stability import STABILITY, Strength
from keelwatch_contracts.tanks import TANKS, Tanks, TankState
from keelwatch_runtime.metrics import DomainMetrics, installed_metrics
from tests.support.clock import HandClock
from tests.support.fleet import an_alarm
from tests.support.list_rig import condition
from tests.support.prometheus import promtool
from tests.support.ships import barge

TIME = HandClock().now()
SENT = {"time": TIME, "valid_for_s": 5}


class Watched:
    def __init__(self, ship):
        self.clock = HandClock()
        self.metrics = DomainMetrics(ship, self.clock)

    def after(self, topic, message):
        self.metrics.note(topic, message)
        return self.later(0)

    def later(self, seconds):
        """{"name label label": value}."""
        self.clock.advance(seconds)
        return {
            " ".join([each.name.removeprefix("keelwatch_"), *each.labels.values()]): each.value
            for family in self.metrics.collect()
            for each in family.samples
        }


@pytest.fixture
def watched(tmp_path):
    return Watched(barge(tmp_path))


def tanks(id, quality="good", **figures):
    tank = TankState(id=id, quality=quality, capacity_m3=2000, **figures)
    return Tanks(**SENT, trim_m=None, heel_deg=0.5, tanks=[tank])


def alarms(*listed):
    return Alarms(time=TIME, alarms=listed, summary={}, flood=False)


def test_promtool_finds_no_fault_in_any_name():
    families = []
    for _, feed in installed_metrics().plugins:
        for name, (meaning, *labels) in feed.gauges.items():
            families.append(GaugeMetricFamily(f"keelwatch_{name}", meaning, labels=labels))
            families[-1].add_metric(labels, 1)
            assert not {"ship", "service", "job", "instance"} & set(labels)
    text = generate_latest(SimpleNamespace(collect=lambda: families)).decode()
    promtool("check", "metrics", text=text)


def test_figures_are_in_base_units(watched):
    seen = watched.after(TANKS, tanks("A", fill_pct=50, rate_m3_h=1800, pressure_kpa=7))
    assert seen["tank_fill_ratio A cargo"] == 0.5
    assert seen["tank_rate_cubic_meters_per_second A cargo"] == approx(0.5)
    assert seen["tank_pressure_pascals A cargo"] == 7000
    assert seen["tank_pressure_limit_pascals A cargo low"] == -3500


def test_each_tank_goes_stale_by_itself_and_nothing_freezes(watched):
    watched.after(TANKS, tanks("A", fill_pct=50))
    watched.later(3)
    assert "tank_fill_ratio A cargo" in watched.after(TANKS, tanks("B", fill_pct=60))
    assert [key for key in watched.later(3) if "fill" in key] == ["tank_fill_ratio B cargo"]
    assert watched.later(3) == {}


def test_what_becomes_unknown_goes_at_once_and_is_never_zero(watched):
    watched.after(TANKS, tanks("A", fill_pct=50))
    assert watched.after(TANKS, tanks("A", "unknown")) == {
        "tank_quality A cargo unknown": 1,
        "tank_capacity_cubic_meters A cargo": 2000,
        "hull_heel_degrees": 0.5,
    }


def test_a_bad_manifold_reading_ends_the_good_one(watched):
    def read(**reading):
        readings = [{"signal": "manifold.M1.pressure", **reading}]
        return watched.after(READINGS, Readings(**SENT, source="s", sampled_s=0, readings=readings))

    assert read(value=250)["manifold_pressure_pascals M1 s"] == 250e3
    assert read(value=None, problem="sentinel") == {"manifold_pressure_limit_pascals M1": 1e6}


def test_a_source_is_healthy_only_once_it_has_had_time_to_fail(watched):
    sources = [
        {"id": "new", "settled": False},
        {"id": "well", "settled": True},
        {"id": "part", "settled": True, "lost": {"hull.trim": "stale"}},
        {"id": "dead", "settled": True, "problem": "refused"},
    ]
    assert watched.after(SOURCES, Sources(time=TIME, sources=sources, entries=None)) == {
        "source_healthy well": 1,
        "source_healthy part": 0,
        "source_healthy dead": 0,
        "source_lost_signals well": 0,
        "source_lost_signals part": 1,
    }


def test_alarm_counts_are_zero_while_alarm_logic_speaks_and_then_go(watched):
    assert watched.after(ALARMS, alarms())["alarms_active alarm"] == 0
    assert watched.later(4.1) == {}


def test_an_alarm_between_two_scrapes_is_still_seen(watched):
    seen = watched.after(ALARMS, alarms(an_alarm("A"), an_alarm("B", state="acknowledged")))
    assert (seen["alarms_active alarm"], seen["alarms_unacknowledged"]) == (2, 1)
    watched.later(14)
    seen = watched.after(ALARMS, alarms())
    assert seen["alarm_recent tank-fill-95 A alarm"] == 1
    assert not any(key.startswith("alarm_state") for key in seen)
    assert not any(key.startswith("alarm_recent") for key in watched.later(2))


def test_figures_behind_an_unknown_verdict_are_left_out(watched):
    message = condition()
    seen = watched.after(STABILITY, message)
    assert seen["gm_meters now"] == message.now.gm_m
    assert seen["gz_meters 30"] == message.now.gz.gz_m[message.now.gz.heel_deg.index(30)]
    seen = watched.after(STABILITY, message.model_copy(update={"verdict": "unknown"}))
    assert seen["stability_verdict now unknown"] == 1
    assert not any(key.startswith(("gm", "gz", "strength", "draft")) for key in seen)


def test_a_strength_curve_has_few_labels_and_keeps_its_peak(watched):
    x_m = [n / 10 - 3 for n in range(1061)]
    used = [-120 if n == 447 else 10 for n in range(1061)]  # at 41.7 m
    columns = dict.fromkeys(Strength.model_fields, used) | {"x_m": x_m}
    now = condition().now.model_copy(update={"strength": Strength(**columns)})
    seen = watched.after(STABILITY, condition().model_copy(update={"now": now}))
    curve = {key.split()[2]: value for key, value in seen.items() if "used_ratio shear" in key}
    assert curve == approx({f"{x + 2.5}": 1.2 if x == 40 else 0.1 for x in range(0, 100, 5)})


def test_a_frozen_list_and_a_doubtful_reserve_are_left_out(watched):
    def state(current, reserve_problem):
        tiers = ("warning", "alarm", "muster", "emergency", "roll")
        angles = {"critical_angle_deg": 20, "safe_limit_deg": 10, "loll_deg": 0}
        return Liquefaction(
            **SENT,
            settled=True,
            quality="degraded",
            tiers={f"{tier}_deg": 5 for tier in tiers},
            listing={"source": "s", "mean_deg": -3, "unexplained_deg": -2, "current": current},
            reserve={"holds": [], "floods_first": False, "gm_loss_m": 1, "gm_m": 2, **angles},
            reserve_problem=reserve_problem,
        )

    seen = watched.after(LIQUEFACTION, state(True, None))
    assert (seen["list_degrees"], seen["safe_list_limit_degrees"]) == (-3, 10)
    seen = watched.after(LIQUEFACTION, state(False, "the condition is old"))
    assert {key.split()[0] for key in seen} == {"liquefaction_quality", "list_tier_degrees"}


@pytest.mark.parametrize(
    ("quality", "breach", "expected"),
    [("good", None, 0), ("degraded", None, None), ("degraded", "bending", 1)],
)
def test_doubtful_input_never_says_that_the_loading_is_clear(watched, quality, breach, expected):
    progress = Progress(
        **SENT, settled=True, quality=quality, state="working", plan_id="1", breach_ahead=breach
    )
    assert watched.after(HOLD_PROGRESS, progress).get("bulk_breach_ahead") == expected


def test_no_approach_differs_from_an_approach_without_a_verdict(watched):
    approach = Approach(time=TIME, operator="mate", hose_bearing_deg=0)
    assert watched.after(GUIDANCE, Guidance(**SENT, approach=None)) == {"approach_verdict none": 1}
    assert watched.after(GUIDANCE, Guidance(**SENT, approach=approach)) == {
        "approach_verdict unknown": 1
    }
