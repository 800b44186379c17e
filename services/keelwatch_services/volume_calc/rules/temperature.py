"""Liquid that is too hot, too cold, or heating too fast."""

import math
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator

from keelwatch.instruments.signals import TEMPERATURES
from keelwatch.limits import HIGH_TEMPERATURE, LOW_TEMPERATURE, WARMING, Limit
from keelwatch.live.hand_checks import HandChecks
from keelwatch.live.sensor_jumps import SensorJumps
from keelwatch.ship import Ship
from keelwatch.ship.particulars import Tank
from keelwatch.tanks.work import USUAL_EXPANSION_PER_C
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.readings import READINGS, SOURCES
from keelwatch_contracts.tanks import TankPlan, TankState
from keelwatch_runtime.rule import AlarmKind, Finding, Picture
from keelwatch_services.volume_calc.rules.base import TankRule

HIGH = AlarmKind(
    "tank-temperature-high",
    Priority.ALARM,
    "A sensor in the liquid is above the highest temperature of the plan, or of the tank.",
    "Shut off the heating. Check the ullage, since the liquid expands.",
    on_delay_s=30,
)
LOW = AlarmKind(
    "tank-temperature-low",
    Priority.WARNING,
    "A sensor in the liquid is below the lowest temperature of the plan, or of the tank.",
    "Check the heating. Cold cargo may become too thick to pump.",
    on_delay_s=30,
)
RISING = AlarmKind(
    "tank-temperature-rising",
    Priority.ALARM,
    "A tank at rest, other than a fuel tank, has warmed by 3 °C within an hour.",
    "Shut off the heating, and call the master. Look for a fire or a hot space next to the tank. "
    "The cargo may be reacting.",
    on_delay_s=30,
    off_delay_s=60,
)

_DEADBAND_C = 1.0
_WORSE_C, _MOST_WORSE = 10.0, 2  # of warming, for it to sound again; and how often
_EVERY_S, _KEPT_EVERY_S, _HOUR_S = 5.0, 120.0, 3600.0
_MIXED_S = 1800.0  # after cargo has come in, the sensors take this long to reach its temperature
_WORKED_PCT = 2.0


class Temperatures(TankRule):
    kinds = (HIGH, LOW, RISING)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._past: dict[str, deque[tuple[float, float]]] = defaultdict(deque)
        self._rested: dict[str, tuple[float, float]] = {}  # since when, and at what fill
        self._looked_s = -math.inf
        self._jumps = picture.follow(READINGS, SensorJumps)
        self._by_hand = picture.follow(SOURCES, HandChecks)

    def each_second(self) -> Iterator[Finding]:
        if (now_s := self.clock.monotonic_s()) - self._looked_s < _EVERY_S:
            return
        self._looked_s = now_s
        for tank in self.tanks.all():
            if tank.temperature_c is None:
                continue
            if tank.temperature_range_c is None:  # no sensor is in the liquid
                yield from (kind.gone(tank.id) for kind in self.kinds)
                continue
            coldest_c, hottest_c = tank.temperature_range_c
            may_clear = self._has_all_sensors(tank.id) and self.plan is not None
            lowest_c, highest_c = self._limits_c(tank.id)
            by_hand_c = self._by_hand.value(f"tank.{tank.id}.temperature", self.signals)
            for kind, found_c, limit in (
                (HIGH, hottest_c, HIGH_TEMPERATURE.at(highest_c)),
                (LOW, coldest_c, LOW_TEMPERATURE.at(lowest_c)),
            ):
                yield _judge(kind, tank, found_c, by_hand_c, limit, may_clear)
            is_heated = self.ship.tanks[tank.id].use == "fuel"  # daily, and quickly
            yield (
                RISING.gone(tank.id)
                if is_heated
                else self._rising(tank, hottest_c, now_s, may_clear)
            )

    def _has_all_sensors(self, tank_id: str) -> bool:
        """The one that is lost may be the one that raised the alarm."""
        names = _signals(tank_id)
        if self._jumps.doubts(*names):
            return False
        return all(self.signals.samples(name) for name in names if self.signals.heard_of(name))

    def _limits_c(self, tank_id: str) -> tuple[float, float]:
        plan = (self.plan or {}).get(tank_id)
        givers: list[Tank | TankPlan] = [self.ship.tanks[tank_id]]
        givers += [plan] if isinstance(plan, TankPlan) else []
        lows_c = [c for each in givers if (c := each.min_temperature_c) is not None]
        highs_c = [c for each in givers if (c := each.max_temperature_c) is not None]
        return max(lows_c, default=-math.inf), min(highs_c, default=math.inf)

    def _note_fill(
        self, tank_id: str, fill_pct: float, rise_c: float, now_s: float, forgets: bool
    ) -> None:
        """Notes when liquid last came in: the level has then risen by more than heat explains."""
        since_s, rest_pct = self._rested.get(tank_id, (-math.inf, fill_pct))
        if fill_pct - rest_pct * (1 + USUAL_EXPANSION_PER_C * rise_c) > _WORKED_PCT:
            since_s, rest_pct = now_s, fill_pct
        elif forgets:  # or days of slow expansion would add up
            rest_pct = (rest_pct + fill_pct) / 2
        self._rested[tank_id] = since_s, min(rest_pct, fill_pct)

    def _rising(self, tank: TankState, hottest_c: float, now_s: float, may_clear: bool) -> Finding:
        past = self._past[tank.id]
        if tank.fill_pct is not None and not tank.level_doubt:
            is_due = bool(past) and now_s - past[0][0] > _HOUR_S
            warmed_c = max(_rise_c(past, hottest_c), 0.0)
            self._note_fill(tank.id, tank.fill_pct, warmed_c, now_s, is_due)
        if tank.id in self._rested and now_s - self._rested[tank.id][0] < _MIXED_S:
            past.clear()
        while past and now_s - past[0][0] > _HOUR_S:
            past.popleft()
        is_doubted = self._jumps.doubts(*_signals(tank.id))  # its return would look like heat
        if not is_doubted and (not past or now_s - past[-1][0] >= _KEPT_EVERY_S):
            past.append((now_s, hottest_c))
        rise_c = _rise_c(past, hottest_c)
        has_watched = bool(past) and now_s - past[0][0] >= _HOUR_S / 2
        if not WARMING.is_broken_by(rise_c):
            is_over = may_clear and has_watched and rise_c < WARMING.value / 3
            return RISING.gone(tank.id) if is_over else RISING.unsure(tank.id)
        alarm = self.picture.alarms.get((RISING.code, tank.id))
        extent = max(int(rise_c / _WORSE_C), alarm.extent if alarm and alarm.active else 0)
        text = (
            f"Tank {tank.id} has warmed by {rise_c:.1f} °C within an hour, to "
            f"{hottest_c:.1f} °C (limit {WARMING.value:g} °C in an hour)"
        )
        return RISING.present(tank.id, text, min(extent, _MOST_WORSE))


def _rise_c(past: Iterable[tuple[float, float]], now_c: float) -> float:
    return now_c - min((each_c for _, each_c in past), default=now_c)


def _signals(tank_id: str) -> list[str]:
    return [f"tank.{tank_id}.{quantity}" for quantity in ("temperature", *TEMPERATURES)]


def _judge(
    kind: AlarmKind,
    tank: TankState,
    found_c: float,
    by_hand_c: float | None,
    limit: Limit,
    may_clear: bool,
) -> Finding:
    for each_c, how in ((found_c, ""), (by_hand_c, " by hand")):
        if each_c is not None and limit.is_broken_by(round(each_c, 1)):
            text = f"Tank {tank.id} is at {each_c:.1f} °C{how} (limit {limit.value:g} °C)"
            return kind.present(tank.id, text)
    is_clear = may_clear and abs(found_c - limit.value) >= _DEADBAND_C
    return kind.gone(tank.id) if is_clear else kind.unsure(tank.id)
