"""The officer's own alarms: what they may be set on, and setting them."""

from datetime import datetime
from typing import NamedTuple

from keelwatch.errors import InputError, check_range, suggest
from keelwatch.instruments.signals import TEMPERATURES, Kind, Signal, in_words, parse_signal
from keelwatch.live.known_readings import KnownReadings
from keelwatch.ship import Ship
from keelwatch.wording import capitalised
from keelwatch_contracts.own_alarms import OwnAlarm, OwnAlarms, SetOwnAlarm, Side

LEVELS = ("ullage", "sounding", "fill")
QUANTITIES = {
    "tank": (*LEVELS, "pressure", "temperature", *TEMPERATURES),
    "manifold": ("pressure",),
    "inert_gas": ("pressure",),
    "hold": ("bilge",),
}
_FILL = Kind("%", 0, 100)
_DEADBANDS = {"m": 0.05, "%": 0.5, "C": 1.0, "kPa": 0.2}
_PRESSURE_DEADBAND = 0.05  # of the limit, where that is more


class Watched(NamedTuple):
    """A figure that an alarm may be set on. Its kind has the range that this ship can show."""

    signal: Signal
    words: str

    def figure(self, value: float) -> str:
        kind = self.signal.kind
        return f"{value:z.{2 if kind.unit == 'm' else 1}f} {kind.symbol}"

    def limit(self, value: float) -> str:
        return f"{value:zg} {self.signal.kind.symbol}"

    def deadband(self, alarm: OwnAlarm) -> float:
        """Near the end of the range it shrinks, or the alarm could never clear."""
        kind = self.signal.kind
        share = _PRESSURE_DEADBAND if kind.unit == "kPa" else 0.0
        room = alarm.limit - kind.low if alarm.side == "high" else kind.high - alarm.limit
        return min(max(_DEADBANDS[kind.unit], share * abs(alarm.limit)), room / 2)


def watchable(ship: Ship) -> dict[str, Watched]:
    """All that an alarm may be set on, by name."""
    stems = [f"tank.{id}" for id in ship.tanks]
    stems += [f"manifold.{each.id}" for each in ship.particulars.manifolds]
    stems += ["inert_gas", *(f"hold.{each.id}" for each in ship.particulars.holds)]
    names = [f"{stem}.{each}" for stem in stems for each in QUANTITIES[stem.partition(".")[0]]]
    return {name: watched for name in names if (watched := _in_this_ship(ship, describe(name)))}


def describe(name: str) -> Watched:
    """Whatever the ship. Raises `ValueError` for a name that is no signal."""
    if name.startswith("tank.") and name.endswith(".fill"):
        tank_id = name.removeprefix("tank.").removesuffix(".fill")
        return Watched(Signal("tank", tank_id, "fill", _FILL), f"tank {tank_id} fill")
    return Watched(parse_signal(name), in_words(name))


def alarm_in_words(name: str, side: Side, limit: float) -> str:
    """Such as 'Tank 3P ullage at or below 1.5 m'."""
    watched = describe(name)
    words = f"{watched.words} at or {'above' if side == 'high' else 'below'} {watched.limit(limit)}"
    return capitalised(words)


def beyond(alarm: OwnAlarm, value: float) -> float:
    """How far a figure is past the limit. It is negative on the safe side."""
    return round(value - alarm.limit if alarm.side == "high" else alarm.limit - value, 6)


def checked_limit(watched: Watched, side: Side, number: float, unit: str | None = None) -> float:
    """In the standard unit."""
    try:
        zero, size = watched.signal.conversion(unit)
    except ValueError as error:
        raise InputError(f"{watched.words}: {error}") from error
    limit, kind = round((number - zero) * size, 6), watched.signal.kind
    check_range(f"the limit for {watched.words}", limit, kind.low, kind.high, kind.symbol)
    if limit == (kind.low if side == "high" else kind.high):
        raise InputError(f"a {side} alarm at {watched.limit(limit)} would never clear. Move it.")
    return limit


def with_order(ship: Ship, before: OwnAlarms, order: SetOwnAlarm, now: datetime) -> OwnAlarms:
    """What to store, if the order is carried out."""
    alarms = {(each.signal, each.side): each for each in before.alarms}
    removed = {(each.signal, each.side): each for each in before.removed}
    numbers: dict[Side, float | None] = {"high": order.high, "low": order.low}
    ended = [key for side in set(order.remove) if (key := (order.signal, side)) in alarms]
    if order.remove and not ended:
        raise InputError(f"no such alarm is set on '{order.signal}'. It may have been removed.")
    if not ended and order.high is None and order.low is None:
        raise InputError("give a high limit, a low limit or both.")
    removed |= {key: alarms.pop(key) for key in ended}
    for side, number in numbers.items():
        if number is not None:
            limit = checked_limit(_find(ship, order.signal), side, number, order.unit)
            alarms[order.signal, side] = OwnAlarm(
                signal=order.signal, side=side, limit=limit, operator=order.operator, since=now
            )
            removed.pop((order.signal, side), None)
    high, low = alarms.get((order.signal, "high")), alarms.get((order.signal, "low"))
    if high and low and low.limit >= high.limit:
        watched = describe(order.signal)
        raise InputError(
            f"the low limit of {watched.limit(low.limit)} must be below the high limit of "
            f"{watched.limit(high.limit)}. Change or remove one of them."
        )
    return OwnAlarms(time=now, alarms=tuple(alarms.values()), removed=tuple(removed.values()))


def warnings_for(ship: Ship, alarms: OwnAlarms, name: str, known: KnownReadings) -> list[str]:
    """What the officer should know at once of the alarms on this figure."""
    watched = _find(ship, name)
    own = [alarm for alarm in alarms.alarms if alarm.signal == name]
    late = [words for alarm in own if (words := _too_late(ship, alarm, watched))]
    if not (values := _values(ship, name, watched, known)):
        none = f"there is no reading of {watched.words} now. Until there is, no alarm can come"
        return [none, *late]
    return late + [
        f"{watched.words} is already {watched.figure(worst)}, so the {alarm.side} alarm will sound"
        for alarm in own
        if beyond(alarm, worst := max(values) if alarm.side == "high" else min(values)) >= 0
    ]


def _too_late(ship: Ship, alarm: OwnAlarm, watched: Watched) -> str | None:
    """Of a limit that lies past the tank's top, or past the ship's own limit of pressure."""
    group, owner, quantity, _ = watched.signal
    end, what = None, f"the ship's own {alarm.side} limit"
    if group == "tank" and owner and quantity == "pressure":
        tank = ship.tanks[owner]
        end = tank.max_pressure_kpa if alarm.side == "high" else tank.min_pressure_kpa
    elif group == "manifold" and alarm.side == "high":
        end = next(each.max_pressure_kpa for each in ship.particulars.manifolds if each.id == owner)
    elif owner and quantity == "ullage" and alarm.side == "low":
        gauged = ship.calibrations[owner]
        end, what = gauged.sounding_from_ullage(0.0) - gauged.full_sounding_m, "the tank's top"
    if end is None or beyond(alarm, end) >= 0:
        return None
    return (
        f"the {alarm.side} alarm at {watched.limit(alarm.limit)} lies beyond {what}, at "
        f"{watched.figure(end)}. It would come too late"
    )


def _values(ship: Ship, name: str, watched: Watched, known: KnownReadings) -> list[float]:
    _, tank_id, quantity, _ = watched.signal
    if tank_id and quantity == "temperature":
        return known.temperatures_c(tank_id)
    value = known.value(name)
    if tank_id and quantity in LEVELS:
        tank, value = ship.calibrations[tank_id], known.sounding_m(tank_id)
        if value is None or (volume_m3 := known.volume_m3(tank_id, value)) is None:
            return []
        if quantity == "fill":
            value = 100 * volume_m3 / tank.capacity_m3
        elif quantity == "ullage":
            value = tank.sounding_from_ullage(0.0) - value
    return [] if value is None else [value]


def _find(ship: Ship, name: str) -> Watched:
    if name not in (choices := watchable(ship)):
        raise InputError(f"no alarm can be set on '{name}' in this ship. {suggest(name, choices)}")
    return choices[name]


def _in_this_ship(ship: Ship, watched: Watched) -> Watched | None:
    """With a level's range cut to its tank or hold. None for an ullage with no reference."""
    _, owner, quantity, kind = watched.signal
    if quantity == "bilge":
        kind = kind._replace(high=ship.particulars.depth_m)
    elif owner and quantity == "sounding":
        kind = kind._replace(low=0.0, high=round(ship.calibrations[owner].full_sounding_m, 6))
    elif owner and quantity == "ullage":
        if (zero_m := ship.calibrations[owner].ullage_zero_m) is None:
            return None
        kind = kind._replace(low=0.0, high=round(zero_m, 6))
    return watched._replace(signal=watched.signal._replace(kind=kind))
