"""What the ship is doing: inferred from its gauges and its speed, and as the officer says."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from typing import get_args

from keelwatch.errors import InputError, check_choice
from keelwatch.live.clock import ShipClock
from keelwatch.live.signals import Signals
from keelwatch.live.tanks.scene import manifold_flow_m3_h
from keelwatch.ship import Ship
from keelwatch.tanks.work import least_pump_m3_h, pumped_m3_h, stripping_volume_m3
from keelwatch.wording import capitalised
from keelwatch_contracts.operation import Activity, Operation, Statement
from keelwatch_contracts.tanks import TankPlan, TankState, TankTarget

_SEEN_FROM_S, _SEEN_FOR_S = 10.0, 120.0  # a flow must last to be work, and a pause does not end it
_LAPSES_S, _LONGEST_S = 3600.0, 86400.0
_AT_SEA_FOR_S = 1800.0  # a ship that has just stopped may be aground
_LEAST_STRIPPING = 0.25  # of a cargo pump's least rate
_CARGO_WORK: tuple[Activity, ...] = ("loading", "discharging")


class OperationWatch:
    def __init__(self, ship: Ship, signals: Signals, clock: ShipClock) -> None:
        self._ship, self._signals, self._clock = ship, signals, clock
        self._pumps_m3_h = {id: least_pump_m3_h(ship, id) for id in ship.tanks}
        cargo = [id for id, tank in ship.tanks.items() if tank.carries_cargo]
        self._cargo_pump_m3_h = max((self._pumps_m3_h[id] for id in cargo), default=math.inf)
        self._stripping_m3 = {id: stripping_volume_m3(ship, id) for id in cargo}
        self._started_s: dict[Activity, float] = {}
        self._seen_s: dict[Activity, float] = dict.fromkeys(get_args(Activity), -math.inf)
        self._said: dict[Activity, tuple[Statement, float]] = {}
        self._cargo_worked_s = -math.inf
        self._loaded_t: dict[str, float] = {}
        self._confirmed_s: dict[str, float] = {}
        self._plan: Mapping[str, TankPlan | TankTarget] = {}
        self._planned_s = -math.inf

    def follow(self, plan: Mapping[str, TankPlan | TankTarget]) -> None:
        if plan != self._plan:
            self._plan, self._planned_s = plan, self._clock.monotonic_s()

    @property
    def statements(self) -> tuple[Statement, ...]:
        return tuple(statement for statement, _ in self._said.values())

    def say(self, statements: Iterable[Statement]) -> None:
        """In place of all that was said before. They may be from before a restart."""
        now, now_s = self._clock.now(), self._clock.monotonic_s()
        self._said = {
            each.activity: (each, now_s - abs((now - each.time).total_seconds()))
            for each in statements
        }

    def confirm_stop(self, *tank_ids: str) -> None:
        for id in tank_ids:
            check_choice("the tank", id, list(self._ship.tanks))
        self._confirmed_s |= dict.fromkeys(tank_ids, self._clock.monotonic_s())

    def note_bulk_work(self) -> None:
        """A plan for the holds is being followed, so ballast is expected to move."""
        self._cargo_worked_s = self._clock.monotonic_s()

    def update(self, tanks: Sequence[TankState], valid_for_s: float) -> Operation:
        now_s = self._clock.monotonic_s()
        showing = set(self._showing(tanks))
        self._started_s = {each: self._started_s.get(each, now_s) for each in showing}
        for activity, started_s in self._started_s.items():
            if now_s - started_s >= _SEEN_FROM_S or activity == "at sea":
                self._seen_s[activity] = now_s
        worked_s = max(self._seen_s[each] for each in _CARGO_WORK)
        self._cargo_worked_s = max(self._cargo_worked_s, worked_s, self._holds_worked_s(now_s))
        self._said = {key: said for key, said in self._said.items() if self._stands(*said, now_s)}
        at_sea = self._at_sea(now_s)
        seen = [each for each, seen_s in self._seen_s.items() if now_s - seen_s <= _SEEN_FOR_S]
        return Operation(
            time=self._clock.now(),
            valid_for_s=valid_for_s,
            seen=tuple(seen),
            said=self.statements,
            at_sea=at_sea,
            cargo_worked=now_s - self._cargo_worked_s <= _LAPSES_S,
            plan_is_ahead=self._plan_is_ahead(),
            stops_confirmed_s={id: now_s - then_s for id, then_s in self._confirmed_s.items()},
        )

    def _stands(self, statement: Statement, said_s: float, now_s: float) -> bool:
        """A statement that is forgotten must not excuse tomorrow's leak."""
        if statement.activity == "at sea":
            return self._cargo_worked_s <= said_s
        last_s = max(said_s, self._seen_s[statement.activity])
        return now_s - last_s <= _LAPSES_S and now_s - said_s <= _LONGEST_S

    def _at_sea(self, now_s: float) -> bool | None:
        under_way, sailed_s = self._signals.under_way, self._seen_s["at sea"]
        if under_way or "at sea" in self._said:
            return True
        if sailed_s > self._cargo_worked_s:  # with no speed, the ship is where it last was
            return under_way is None or now_s - sailed_s <= _AT_SEA_FOR_S
        is_worked = now_s - self._cargo_worked_s <= _LAPSES_S
        return False if is_worked or under_way is False else None

    def _plan_is_ahead(self) -> bool:
        """One that is set after the ship has stopped shows that it is not aground."""
        if self._signals.under_way or "at sea" in self._said:
            return True
        was_under_way = self._planned_s < self._seen_s["at sea"]
        return was_under_way and bool(self._at_sea(self._clock.monotonic_s()))

    def _holds_worked_s(self, now_s: float) -> float:
        before_t = self._loaded_t
        self._loaded_t = before_t | {
            hold.id: round(mass_t, -1)
            for hold in self._ship.particulars.holds
            if (mass_t := self._signals.value(f"hold.{hold.id}.loaded")) is not None
        }
        has_changed = any(self._loaded_t[id] != mass_t for id, mass_t in before_t.items())
        return now_s if has_changed and not self._signals.under_way else -math.inf

    def _showing(self, tanks: Sequence[TankState]) -> Iterator[Activity]:
        moving = [tank for tank in tanks if tank.rate_m3_h]
        cargo = [tank for tank in moving if tank.id in self._stripping_m3]
        if self._at_sea(self._clock.monotonic_s()):  # or a holed tank would be "discharging"
            cargo = [tank for tank in cargo if self._is_meant(tank)]
        yield from self._cargo_work(cargo)
        if self._signals.under_way:
            yield "at sea"
        fuel_m3_h, ballast_m3_h = (self._pumped_m3_h(moving, use) for use in ("fuel", "ballast"))
        is_drawn = any(
            (t.rate_m3_h or 0) < 0 for t in moving if self._ship.tanks[t.id].use == "fuel"
        )
        if is_drawn and max(fuel_m3_h, default=0.0) > 0:
            yield "transferring"
        elif sum(fuel_m3_h) > 0 and self._may_bunker():
            yield "bunkering"
        may_fill = "ballasting" in self._said or self._at_sea(self._clock.monotonic_s()) is False
        is_across = min(ballast_m3_h, default=0.0) < 0 < max(ballast_m3_h, default=0.0)
        may_empty = may_fill or not self._at_sea(self._clock.monotonic_s())
        if is_across or any(may_empty if each < 0 else may_fill for each in ballast_m3_h):
            yield "ballasting"

    def _may_bunker(self) -> bool:
        """A fuel tank that fills just after the ship has stopped may be holed."""
        if "bunkering" in self._said or not self._at_sea(self._clock.monotonic_s()):
            return True
        fuel = (id for id, tank in self._ship.tanks.items() if tank.use == "fuel")
        is_planned = any(self._plan[id].operation == "load" for id in fuel if id in self._plan)
        return is_planned and not self._plan_is_ahead()

    def _is_meant(self, tank: TankState) -> bool:
        is_rising, planned = (tank.rate_m3_h or 0.0) > 0, self._plan.get(tank.id)
        words = {"loading" if is_rising else "discharging", "transferring", "stripping"}
        is_planned = planned and planned.operation == ("load" if is_rising else "discharge")
        is_metered = (manifold_flow_m3_h(self._ship, self._signals) or 0) >= self._cargo_pump_m3_h
        is_due = is_planned and not self._plan_is_ahead()
        return bool(is_due or is_metered or words & self._said.keys())

    def _pumped_m3_h(self, tanks: Sequence[TankState], use: str) -> list[float]:
        rates_m3_h = {t.id: t.rate_m3_h or 0.0 for t in tanks if self._ship.tanks[t.id].use == use}
        return list(pumped_m3_h(rates_m3_h, self._pumps_m3_h).values())

    def _cargo_work(self, tanks: Sequence[TankState]) -> Iterator[Activity]:
        in_m3_h = out_m3_h = stripped_m3_h = 0.0
        for tank in tanks:
            rate_m3_h = tank.rate_m3_h or 0.0
            if rate_m3_h > 0:
                in_m3_h += rate_m3_h
            elif (tank.volume_m3 or 0.0) <= self._stripping_m3[tank.id]:
                stripped_m3_h -= rate_m3_h
            else:
                out_m3_h -= rate_m3_h
        if in_m3_h - out_m3_h - stripped_m3_h >= self._cargo_pump_m3_h:
            yield "loading"
        if out_m3_h - in_m3_h >= self._cargo_pump_m3_h:
            yield "discharging"
        if min(in_m3_h - stripped_m3_h, out_m3_h) >= self._cargo_pump_m3_h:
            yield "transferring"
        if stripped_m3_h >= _LEAST_STRIPPING * self._cargo_pump_m3_h:
            yield "stripping"


def statements(
    activities: Sequence[Activity], operator: str, time: datetime
) -> tuple[Statement, ...]:
    """What an officer says, if it can be true."""
    if "at sea" in activities and (work := [each for each in _CARGO_WORK if each in activities]):
        raise InputError(f"the ship cannot be at sea and {work[0]}. Choose one of the two.")
    return tuple(Statement(activity=each, operator=operator, time=time) for each in activities)


def in_words(operation: Operation) -> str:
    """Such as "Loading, ballasting (said by Chief Officer)"."""
    said = {each.activity: each.operator for each in operation.said}
    words = [
        f"{each} (said by {said[each]})" if each in said else each
        for each in get_args(Activity)
        if operation.is_doing(each)
    ]
    place = {True: "stopped at sea", False: "in port or at anchor", None: "no speed reading"}
    text = ", ".join(words) or f"the gauges show no pumping; {place[operation.at_sea]}"
    return capitalised(text)
