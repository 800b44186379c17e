"""Boils the ship's state down to what the office needs. It does no I/O."""

from collections import Counter
from typing import Any

from keelwatch.ship import Ship
from keelwatch_contracts.alarms import ALARMS, Alarms, Priority, State
from keelwatch_contracts.base import M, Message, Topic
from keelwatch_contracts.fleet import (
    MOST_ALARMS_LISTED,
    AlarmsSummary,
    AlarmSummary,
    Summary,
    TankSummary,
)
from keelwatch_contracts.health import SILENCE_REAL_S
from keelwatch_contracts.tanks import TANKS, Tanks, TankState
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.tanks import TankStates

_LONGEST_TEXT = 160


class Summariser:
    """Whatever has not been heard in time is unknown."""

    topics: tuple[Topic[Any], ...] = (ALARMS, TANKS)

    def __init__(self, ship: Ship, clock: Clock, interval_s: float) -> None:
        self._ship, self._clock, self._interval_s = ship, clock, interval_s
        self._tanks = TankStates(ship, clock)
        self._heard: dict[str, tuple[Any, float]] = {}

    def hear(self, topic: Topic[Any], message: Message) -> None:
        valid_for_s = getattr(message, "valid_for_s", SILENCE_REAL_S * self._clock.speed)
        self._heard[topic.name] = message, self._clock.monotonic_s() + valid_for_s
        if isinstance(message, Tanks):
            self._tanks.add(message)

    def fresh(self, topic: Topic[M]) -> M | None:
        message, expires_s = self._heard.get(topic.name, (None, 0.0))
        return message if expires_s > self._clock.monotonic_s() else None

    def alarm_states(self) -> object:
        """Changes when the alarms do, but not with the figures in their texts."""
        alarms = self.fresh(ALARMS)
        return alarms and {(a.code, a.subject, a.state, a.active, a.extent) for a in alarms.alarms}

    def summary(self, waiting_events: int | None, waiting_summaries: int | None) -> Summary:
        alarms, tanks = self.fresh(ALARMS), self.fresh(TANKS)
        return Summary(
            time=self._clock.now(),
            name=self._ship.particulars.name,
            interval_s=self._interval_s,
            alarms=alarms and _alarms(alarms),
            tanks=tuple(map(self._tank, self._tanks.all())),
            trim_m=tanks and _round(tanks.trim_m, 2),
            heel_deg=tanks and _round(tanks.heel_deg, 1),
            waiting_events=waiting_events,
            waiting_summaries=waiting_summaries,
        )

    def _tank(self, state: TankState) -> TankSummary:
        return TankSummary(
            id=state.id,
            cargo=self._ship.tanks[state.id].carries_cargo,
            quality=state.quality,
            fill_pct=_round(state.fill_pct, 1),
            volume_m3=_round(state.volume_m3, 1),
            rate_m3_h=_round(state.rate_m3_h, 0),
        )


def _alarms(message: Alarms) -> AlarmsSummary:
    # Aboard, whatever sounds comes first. Ashore it is the gravest, acknowledged or not.
    urgency = list(Priority).index
    alarms = sorted(message.alarms, key=lambda alarm: (not alarm.active, urgency(alarm.priority)))
    listed = (
        AlarmSummary.model_validate(vars(alarm) | {"text": alarm.text[:_LONGEST_TEXT]})
        for alarm in alarms[:MOST_ALARMS_LISTED]
    )
    return AlarmsSummary(
        total=len(alarms),
        unacknowledged=sum(alarm.state is not State.ACKNOWLEDGED for alarm in alarms),
        active=Counter(alarm.priority for alarm in alarms if alarm.active),
        listed=tuple(listed),
    )


def _round(value: float | None, decimals: int) -> float | None:
    return None if value is None else round(value, decimals)
