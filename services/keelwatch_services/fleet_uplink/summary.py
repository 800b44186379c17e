"""Boils the ship's state down to what the office needs. It does no I/O."""

from collections import Counter
from typing import Any

from keelwatch.live.latest import Latest
from keelwatch.live.tanks.states import TankStates
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import ALARMS, Alarm, Alarms, Priority, State
from keelwatch_contracts.approach import GUIDANCE, Guidance
from keelwatch_contracts.base import M, Message, Topic
from keelwatch_contracts.fleet import (
    MOST_ALARMS_LISTED,
    AlarmsSummary,
    AlarmSummary,
    ApproachSummary,
    BulkSummary,
    LiquefactionSummary,
    StabilitySummary,
    Summary,
    TankSummary,
)
from keelwatch_contracts.holds import HOLD_PROGRESS, Progress
from keelwatch_contracts.liquefaction import LIQUEFACTION, Liquefaction
from keelwatch_contracts.stability import STABILITY, Stability
from keelwatch_contracts.tanks import TANKS, Tanks, TankState
from keelwatch_runtime.alarm_journal import text_with_shelf, with_shelved
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.service import life_s

_LONGEST_TEXT = 160


class Summariser:
    """Whatever has not been heard in time is unknown."""

    topics: tuple[Topic[Any], ...] = (
        ALARMS,
        TANKS,
        STABILITY,
        HOLD_PROGRESS,
        LIQUEFACTION,
        GUIDANCE,
    )

    def __init__(self, ship: Ship, clock: Clock, interval_s: float) -> None:
        self._ship, self._clock, self._interval_s = ship, clock, interval_s
        self._tanks = TankStates(ship, clock)
        self._heard: Latest[Any] = Latest(clock.monotonic_s)

    def hear(self, topic: Topic[Any], message: Message) -> None:
        self._heard.put(message, life_s(message, self._clock), topic.name)
        if isinstance(message, Tanks):
            self._tanks.add(message)

    def fresh(self, topic: Topic[M]) -> M | None:
        return self._heard.get(topic.name)

    def alarm_states(self) -> object:
        """Changes when the alarms do, but not with the figures in their texts."""
        alarms = self.fresh(ALARMS)
        return alarms and {
            (a.code, a.subject, a.state, a.active, a.extent, a.shelf and a.shelf.since)
            for a in with_shelved(alarms)
        }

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
            stability=_stability(self.fresh(STABILITY)),
            bulk=_bulk(self.fresh(HOLD_PROGRESS)),
            liquefaction=_liquefaction(self.fresh(LIQUEFACTION)),
            approach=_approach(self.fresh(GUIDANCE)),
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
    alarms = sorted(with_shelved(message), key=lambda a: (not a.active, urgency(a.priority)))
    listed = (
        AlarmSummary.model_validate(vars(alarm) | {"text": _text(alarm)})
        for alarm in alarms[:MOST_ALARMS_LISTED]
    )
    return AlarmsSummary(
        total=len(alarms),
        unacknowledged=sum(alarm.state is not State.ACKNOWLEDGED for alarm in message.alarms),
        active=Counter(alarm.priority for alarm in alarms if alarm.active),
        listed=tuple(listed),
    )


def _text(alarm: Alarm) -> str:
    """The shelf goes in the text, so that an office on any release shows it."""
    return text_with_shelf(alarm.model_copy(update={"text": alarm.text[:_LONGEST_TEXT]}))


def _stability(message: Stability | None) -> StabilitySummary | None:
    if message is None:
        return None
    now = message.now
    return StabilitySummary(
        verdict=message.verdict,
        forecast_verdict=message.forecast.verdict if message.forecast else None,
        displacement_t=now and _round(now.displacement_t, 0),
        gm_m=now and _round(now.gm_m, 3),
        draft_aft_m=now and _round(now.draft_aft_m, 2),
        draft_fore_m=now and _round(now.draft_fore_m, 2),
        shear_pct=now and _round(now.shear_pct, 1),
        bending_pct=now and _round(now.bending_pct, 1),
        not_assessed=message.not_assessed if message.verdict == "within limits" else (),
    )


def _bulk(message: Progress | None) -> BulkSummary | None:
    if message is None or message.state == "no plan":
        return None
    return BulkSummary(
        quality=message.quality,
        cargo_done_t=_round(message.cargo_done_t, 0),
        cargo_left_t=_round(message.cargo_left_t, 0),
        time_left_s=_round(message.time_left_s, 0),
    )


def _liquefaction(message: Liquefaction | None) -> LiquefactionSummary | None:
    if message is None:
        return None
    listing = message.listing if message.listing and message.listing.current else None
    reserve = None if message.reserve_problem else message.reserve
    return LiquefactionSummary(
        list_deg=listing and _round(listing.mean_deg, 1),
        unexplained_list_deg=listing and _round(listing.unexplained_deg, 1),
        safe_limit_deg=reserve and _round(reserve.safe_limit_deg, 1),
    )


def _approach(message: Guidance | None) -> ApproachSummary | None:
    if message is None or message.approach is None:
        return None
    return ApproachSummary(
        verdict=message.verdict,
        range_m=_round(message.range_m, 0),
        closing_speed_m_s=_round(message.closing_speed_m_s, 2),
    )


def _round(value: float | None, decimals: int) -> float | None:
    return None if value is None else round(value, decimals)
