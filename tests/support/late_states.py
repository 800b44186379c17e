"""Parts of the page's state that a demo reaches only after much work: plans, papers, a flooding."""

from datetime import UTC, datetime

from keelwatch.live.conditions.starts import plan_of
from keelwatch.live.conditions.tasks import work_out
from keelwatch.live.holds.messages import reply_of
from keelwatch.ship import load_ship
from keelwatch.stability import load_booklet, read_condition
from keelwatch_contracts import cargo, damage, holds
from keelwatch_contracts.conditions import Task
from keelwatch_contracts.own_alarms import OWN_ALARMS
from keelwatch_contracts.papers import PAPERS
from keelwatch_contracts.readings import SOURCES
from keelwatch_runtime.plugins import needed_services
from keelwatch_services.bridge_display.contents import PageContents
from tests.services.cargo_planner import test_following
from tests.services.stability_forecast.rig import StabilityRig
from tests.support import bulk
from tests.support.booklets import box
from tests.support.papers import Desk, typed_rows
from tests.support.rig import Rig, planned
from tests.support.ships import barge

NOW = datetime.now(UTC)
FRESH = {"valid_for_s": 600}
BY_MATE = {"operator": "Chief Officer Dela Cruz"}


def _parts(ship_name, *said):
    """As the page gets them, from pairs of a topic and its message's fields."""
    ship = load_ship(ship_name)
    channels = {each.topic: each for each in PageContents(ship, needed_services(ship)).channels}
    messages = ((t, t.message.model_validate({"time": NOW} | fields)) for t, fields in said)
    return {name: part for t, each in messages for name, part in channels[t].split(each).items()}


def of_tanker(folder):
    plan = test_following.plan()
    progress = {"state": "off plan", "plan_id": plan.id, "step": 2, "time_left_s": 20_000}
    progress["deviations"] = ["Tank 2P has 120 t more than the plan"]
    dip = {"signal": "tank.FWP.sounding", "value": 1.2, "entered": NOW, "age_s": 0, **FRESH}
    own = {"signal": "tank.FOP.fill", "side": "high", "limit": 50, "since": NOW}
    parts = _parts(
        "demo-tanker",
        (
            cargo.TANKER_PLANS,
            {"accepted": {"time": NOW, "plan": plan, **BY_MATE}, "proposal": plan},
        ),
        (cargo.CARGO_PROGRESS, FRESH | progress),
        (damage.DAMAGE, _flooded()),
        (PAPERS, dict(_ullages(folder))),
        (SOURCES, {"sources": [], "entries": [dip | BY_MATE]}),
        (OWN_ALARMS, {"alarms": [own | BY_MATE]}),
    )
    del parts["instruments"]  # the demo's own stay
    return parts


def of_bulk_carrier(folder):
    plan = reply_of(bulk.planned(bulk.parcel(12_000, 1.1, "Coal"), loaders=2), NOW).plan
    progress = {"settled": True, "quality": "good", "state": "working", "plan_id": plan.id}
    return _parts(
        "demo-bulk-carrier",
        (holds.HOLD_PLANS, {"accepted": {"time": NOW, "plan": plan, **BY_MATE}, "proposal": plan}),
        (holds.HOLD_PROGRESS, FRESH | progress | {"step": 1, "step_done_pct": 25}),
        (PAPERS, dict(_surveys(folder))),
    )


def _flooded():
    booklet, spaces = load_booklet(load_ship("demo-tanker")), ("W3P", "D3P")
    plan = plan_of(booklet, read_condition(booklet, "loaded-departure"))
    found = work_out(booklet, plan, Task(flooded=spaces), NOW).damage
    trial = {"fills_pct": {"W3S": 50}, "changes": ["W3S to 50 %"], "text": "This helps"}
    trial |= {"half_way": found, "end": found, "helps": True}
    flooding = {"spaces": spaces, "since": NOW, "outcome": found, "trial": trial, **BY_MATE}
    return FRESH | {"rule": "MARPOL", "mode": "sea", "now": found, "flooding": flooding}


def _ullages(folder):
    ship = barge(folder, cargo=("A",))
    desk = Desk(ship, Rig(ship))
    desk.rig.set_plan(planned("A", target_m3=1900))
    for voyage in ("11", "12"):
        desk.enter("port-call", voyage=voyage, port="Mongstad", work="loading", is_new="yes")
        for stage, pct in (("before", 1), ("after", 95)):
            desk.clock.advance(3600)
            desk.rig.run(3, lambda _, pct=pct: {"A": pct, "W": 50, "tank.A.temperature": 30.0})
            by_hand = typed_rows("tanks", {"tank": "A", "temperature_c": "86"})
            desk.enter("ullages", by_hand, stage=stage)
        desk.enter("shore-figure", quantity="1840", basis="tcv_m3", is_final="on")
    return desk.state


def _surveys(folder):
    ship = box(folder).ship
    desk = Desk(ship, StabilityRig(ship))
    desk.rig.enter(tanks=[{"tank": id, "mass_t": 0} for id in ship.tanks])
    desk.rig.run(4)
    desk.enter("port-call", voyage="7", port="Surigao", work="loading")
    desk.enter("declaration", cargo="Nickel ore", group="A", moisture_pct="30", tml_pct="34")
    for stage, draft_m in (("before", "2"), ("after", "4")):
        marks = dict.fromkeys(("fore_port_m", "mid_port_m", "aft_port_m"), draft_m)
        desk.enter("draft-survey", marks, stage=stage, water_density="1025", list_deg="3")
    desk.enter("can-test", result="failed", remark="Free moisture after 25 blows")
    desk.enter("rain")
    desk.enter("shore-figure", quantity="4100", basis="mass_t", is_final="on")
    return desk.state
