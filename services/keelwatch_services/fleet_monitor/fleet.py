"""What the office knows of each ship. It does no I/O."""

import logging
import math
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from pydantic import ValidationError

from keelwatch_contracts.base import first_fault
from keelwatch_contracts.fleet import (
    ALARM_BATCHES,
    BACKLOG,
    SHORE_TOPICS,
    SUMMARY,
    AlarmsSummary,
    Batch,
    Summary,
)

_log = logging.getLogger(__name__)
_TOPICS = {topic.name: topic for topic in SHORE_TOPICS}
_LOGS = {ALARM_BATCHES.name: "alarms", BACKLOG.name: "summaries"}
_INTERVALS_MISSED, _GRACE_S = 2, 10.0


@dataclass(frozen=True)
class Gaps:
    count: int
    missing: int
    last: datetime | None


@dataclass(frozen=True)
class Standing:
    """One ship. Its summary is the last one heard, and says nothing of now unless `reporting`."""

    id: str
    summary: Summary | None = None
    alarms: AlarmsSummary | None = None  # the last that were known: nothing else clears one
    stored_s: float = -math.inf  # on the hub's clock
    heard_s: float = -math.inf  # the same moment, on a clock that never steps
    age_s: float = math.inf
    gaps: dict[str, Gaps] = field(default_factory=dict)  # of "alarms" and of "summaries"
    unreadable: frozenset[str] = frozenset()  # topics whose last message broke its contract

    @property
    def reporting(self) -> bool:
        if self.summary is None or SUMMARY.name in self.unreadable:
            return False
        return self.age_s <= _INTERVALS_MISSED * self.summary.interval_s + _GRACE_S

    @property
    def alarms_known(self) -> bool:
        """Whether `alarms` are those of now: the ship reports, and its alarm-logic is running."""
        return self.reporting and self.summary is not None and self.summary.alarms is not None

    @property
    def clock_offset_s(self) -> float | None:
        """How far the ship's clock is ahead of the hub's."""
        return self.summary.time.timestamp() - self.stored_s if self.summary else None


class Fleet:
    """An age starts from the hub's clock, and runs on one that never steps. Hers plays no part."""

    def __init__(self, monotonic_s: Callable[[], float] = time.monotonic) -> None:
        self.is_current = False  # connected to the hub, and caught up with it
        self.malformed = 0
        self._monotonic_s = monotonic_s
        self._hub_ahead_s = 0.0
        self._roster: tuple[str, ...] = ()
        self._ships: dict[str, Standing] = {}

    def set_roster(self, ship_ids: Iterable[str], hub_time_s: float) -> None:
        self._hub_ahead_s = hub_time_s - self._monotonic_s()
        self._roster = tuple(sorted(ship_ids))

    def add(self, subject: str, data: bytes, stored_s: float) -> None:
        """Take a message. The ship is known by its subject, which only it can publish to."""
        _, ship_id, name = subject.split(".", 2)
        if name not in _TOPICS:
            return  # from a later release
        ship = self._ships.get(ship_id) or Standing(ship_id)
        try:
            message: Summary | Batch[Any] = _TOPICS[name].message.model_validate_json(data)
        except ValidationError as error:
            self.malformed += 1
            if name not in ship.unreadable:
                _log.warning("malformed %s: %s", subject, first_fault(error))
            self._ships[ship_id] = replace(ship, unreadable=ship.unreadable | {name})
            return
        if isinstance(message, Summary):
            if stored_s != ship.stored_s:  # or it is the same one, read again
                ship = self._with_summary(ship, message, stored_s)
        else:
            gaps = Gaps(message.gaps, message.missing, message.last_gap)
            ship = replace(ship, gaps=ship.gaps | {_LOGS[name]: gaps})
        self._ships[ship_id] = replace(ship, unreadable=ship.unreadable - {name})

    def standings(self) -> list[Standing]:
        """Every ship that is not revoked, heard or not. Safe to call from another thread."""
        now_s = self._monotonic_s()
        ships = (self._ships.get(ship_id) or Standing(ship_id) for ship_id in self._roster)
        return [replace(ship, age_s=now_s - ship.heard_s) for ship in ships]

    def _with_summary(self, ship: Standing, summary: Summary, stored_s: float) -> Standing:
        now_s = self._monotonic_s()
        # One from the future is from before the hub's clock was put back, and is not new.
        heard_s = now_s - abs(now_s + self._hub_ahead_s - stored_s)
        alarms = summary.alarms or ship.alarms
        return replace(ship, summary=summary, alarms=alarms, stored_s=stored_s, heard_s=heard_s)


def cargo_total(summary: Summary, figure: str) -> float | None:
    """Over the cargo tanks. A total with a tank left out would be wrong, so it is unknown."""
    values = [getattr(tank, figure) for tank in summary.tanks if tank.cargo]
    return sum(values) if values and None not in values else None
