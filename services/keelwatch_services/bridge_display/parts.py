"""What the page is sent of each topic. A part is the unit that changes, and that goes stale."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic

from keelwatch.positions import format_position
from keelwatch_contracts.alarms import ALARMS
from keelwatch_contracts.approach import GUIDANCE, Guidance
from keelwatch_contracts.base import M, Message, Topic
from keelwatch_contracts.holds import HOLD_PLANS, HOLD_PROGRESS, HoldPlans
from keelwatch_contracts.liquefaction import LIQUEFACTION
from keelwatch_contracts.readings import READINGS, SOURCES, Readings, Sources
from keelwatch_contracts.stability import STABILITY, Stability
from keelwatch_contracts.tanks import PLAN, TANKS, Tanks

Parts = dict[str, Any]


@dataclass(frozen=True)
class Channel(Generic[M]):
    topic: Topic[M]
    split: Callable[[M], Parts]
    kept: int = 1  # how many messages it may take to tell all
    mark: bytes = b""  # messages without it are of no interest
    life_real_s: float = 10.0  # of messages that do not say how long they are valid
    is_busy: bool = False  # so it is heard only while a browser is open


def _plain(message: Message, **leave_out: Any) -> dict[str, Any]:
    """Without the time stamp, which would make every message look like news."""
    return message.model_dump(mode="json", exclude={"time": True, "version": True} | leave_out)


def _tanks(message: Tanks) -> Parts:
    unseen = {"sampled_s", "level_unchanged_s", "steady_volume_m3"}
    parts: Parts = {f"tank:{tank.id}": tank.model_dump(exclude=unseen) for tank in message.tanks}
    return parts | {"attitude": {"trim_m": message.trim_m, "heel_deg": message.heel_deg}}


def _manifolds(message: Readings) -> Parts:
    """Each source has its own part, or two would take turns on the page."""
    return {
        f"{each.signal}:{message.source}": {"value": each.value}
        for each in message.readings
        if each.signal.startswith("manifold.")
    }


def _entries(message: Sources) -> Parts:
    if message.entries is None:
        return {}
    standing = [
        entry.model_dump(mode="json", include={"signal", "value", "operator", "entered"})
        for entry in message.entries
        if entry.age_s < entry.valid_for_s
    ]
    return {"entries": standing}


def _stability(message: Stability) -> Parts:
    end_without_curves = {"end": {"gz", "strength", "criteria"}, "trend": True}
    return {"stability": _plain(message, tanks=True, plan=end_without_curves)}


def _hold_plans(message: HoldPlans) -> Parts:
    arrival = {"arrival": {"tanks", "weights"}}
    return {"hold-plans": _plain(message, proposal=arrival, accepted={"plan": arrival})}


def _approach(message: Guidance) -> Parts:
    """With the positions as a mate writes them, to show and to fill the form with."""
    part = _plain(message)
    if approach := part["approach"]:
        for name in ("point", "terminal"):
            approach[name] = approach[name] and format_position(**approach[name])
        for hazard in approach["hazards"]:
            hazard["points"] = [format_position(**point) for point in hazard["points"]]
    return {"approach": part}


# alarm-logic speaks every second. This leaves time to show its silence within five.
_ALARMS_LIFE_REAL_S = 3.5

CHANNELS: tuple[Channel[Any], ...] = (
    Channel(
        ALARMS,
        lambda message: {"alarms": _plain(message, summary=True)},
        life_real_s=_ALARMS_LIFE_REAL_S,
    ),
    Channel(TANKS, _tanks, kept=32),
    Channel(PLAN, lambda message: {"cargo-plan": _plain(message)}),
    Channel(READINGS, _manifolds, kept=8, mark=b'"manifold.', is_busy=True),
    Channel(SOURCES, _entries),
    Channel(STABILITY, _stability),
    Channel(HOLD_PLANS, _hold_plans),
    Channel(HOLD_PROGRESS, lambda message: {"hold-progress": _plain(message)}),
    Channel(LIQUEFACTION, lambda message: {"liquefaction": _plain(message)}),
    Channel(GUIDANCE, _approach),
)
