"""The signals that Keelwatch knows, each with its standard unit and its possible range."""

import math
from functools import lru_cache
from typing import NamedTuple

from keelwatch.errors import InputError, suggest
from keelwatch.instruments.units import conversion
from keelwatch.ship import Ship

_HOUR_S, _DAY_S = 3600.0, 86400.0
TEMPERATURES = tuple(f"temperature_{number}" for number in range(1, 6))  # from the lowest sensor up


class Kind(NamedTuple):
    unit: str
    low: float
    high: float
    entry_life_s: float = _HOUR_S  # how long a value entered by hand stands
    tolerance: float | None = None  # how far two honest measurements of it may differ

    @property
    def symbol(self) -> str:
        """The unit as it is printed, and not as it is typed."""
        return {"C": "°C", "deg": "°"}.get(self.unit, self.unit.replace("m3", "m³"))


_LEVEL = Kind("m", -5, 60, 2 * _DAY_S, 0.15)
_TEMPERATURE = Kind("C", -50, 150, 2 * _DAY_S, 5.0)
_OXYGEN = Kind("%", 0, 25, 12 * _HOUR_S, 2.0)
_SWITCH = Kind("", 0, 1)
_DRAFT = Kind("m", 0, 35, 12 * _HOUR_S, 0.3)
_BEARING = Kind("deg", 0, 360)
_SPEED = Kind("m/s", -30, 30)
_WIND = Kind("m/s", 0, 100)
_ROLL = Kind("deg", 0, 90)

# Pressure ranges are wide on purpose: an absurdly high pressure must alarm, not vanish.
KINDS = {
    "tank.*.sounding": _LEVEL,
    "tank.*.ullage": _LEVEL,
    "tank.*.water": Kind("m", 0, 60, 30 * _DAY_S),
    "tank.*.temperature": _TEMPERATURE,
    **{f"tank.*.{quantity}": _TEMPERATURE for quantity in TEMPERATURES},
    "tank.*.pressure": Kind("kPa", -102, 2000, tolerance=3.0),
    "tank.*.oxygen": _OXYGEN,
    "tank.*.density": Kind("kg/m3", 400, 3000, 60 * _DAY_S),
    "tank.*.high_switch": _SWITCH,
    "tank.*.overfill_switch": _SWITCH,
    "inert_gas.pressure": Kind("kPa", -102, 2000, tolerance=3.0),
    "inert_gas.oxygen": _OXYGEN,
    "inert_gas.running": _SWITCH,
    "manifold.*.pressure": Kind("kPa", -102, 20_000),
    "manifold.*.flow": Kind("m3/h", -50_000, 50_000),
    "hold.*.bilge": Kind("m", 0, 40, 2 * _DAY_S),
    "hold.*.water_low": _SWITCH,  # the two detectors of SOLAS XII/12
    "hold.*.water_high": _SWITCH,
    "hold.*.moisture": Kind("%", 0, 100, 7 * _DAY_S),
    "hold.*.loaded": Kind("t", 0, 100_000, 7 * _DAY_S),
    "hull.trim": Kind("m", -20, 20, 12 * _HOUR_S, 0.5),
    "hull.heel": Kind("deg", -90, 90, 12 * _HOUR_S, 2.0),
    "hull.pitch": Kind("deg", -45, 45),
    "hull.heave": Kind("m", -30, 30),
    "hull.roll_period": Kind("s", 0, 200),
    "hull.roll_port": _ROLL,
    "hull.roll_starboard": _ROLL,
    "hull.draft_fore": _DRAFT,
    "hull.draft_aft": _DRAFT,
    "hull.draft_port": _DRAFT,
    "hull.draft_starboard": _DRAFT,
    "nav.latitude": Kind("deg", -90, 90),
    "nav.longitude": Kind("deg", -180, 180),
    "nav.course": _BEARING,
    "nav.speed": Kind("m/s", 0, 60),
    "nav.heading": _BEARING,
    "nav.rate_of_turn": Kind("deg/min", -3600, 3600),
    "nav.rudder": Kind("deg", -90, 90),
    "nav.water_speed": _SPEED,
    "nav.water_speed_across": _SPEED,
    "nav.ground_speed_along": _SPEED,
    "nav.ground_speed_across": _SPEED,
    "wind.apparent_angle": _BEARING,
    "wind.apparent_speed": _WIND,
    "wind.true_angle": _BEARING,
    "wind.true_speed": _WIND,
    "sea.current_set": _BEARING,
    "sea.current_speed": Kind("m/s", 0, 10),
    "sea.density": Kind("kg/m3", 990, 1050, _DAY_S),
    "sea.wave_height": Kind("m", 0, 30, 6 * _HOUR_S),
    "sea.wave_period": Kind("s", 1, 30, 6 * _HOUR_S),
    "sea.wave_from": Kind("deg", 0, 360, 6 * _HOUR_S),
}
_WORDS = {
    "high_switch": "high-level switch",
    "inert_gas.pressure": "inert gas pressure",
    "inert_gas.oxygen": "oxygen in the inert gas",
    "inert_gas.running": "running signal of the inert gas plant",
    "water_low": "lower water detector",
    "water_high": "upper water detector",
    "water": "free water",
    "loaded": "tonnes loaded",
    "draft_fore": "draft forward",
    "draft_port": "draft amidships, port",
    "draft_starboard": "draft amidships, starboard",
    "nav.speed": "speed over the ground",
    "nav.course": "course over the ground",
    "nav.rudder": "rudder angle",
    "water_speed": "speed through the water",
    "water_speed_across": "sideways speed through the water",
    "ground_speed_along": "speed over the ground, ahead",
    "ground_speed_across": "sideways speed over the ground",
    "apparent_angle": "apparent wind direction",
    "apparent_speed": "apparent wind speed",
    "true_angle": "true wind direction",
    "true_speed": "true wind speed",
    "sea.density": "sea water density",
    "wave_from": "wave direction",
}
_CUSTOM = Kind("", -math.inf, math.inf)


class Signal(NamedTuple):
    group: str
    owner: str | None  # the tank, manifold or hold
    quantity: str
    kind: Kind

    def problem(self, value: float) -> str | None:
        """Why a value in the standard unit cannot be true, if it cannot."""
        kind = self.kind
        if not math.isfinite(value):
            return "not a number"
        if not kind.low <= value <= kind.high:
            return f"{value:g} is outside {kind.low:g} to {kind.high:g} {kind.symbol}".strip()
        return None

    def conversion(self, unit: str | None) -> tuple[float, float]:
        """The zero and size of `unit`, as `units.conversion` gives them."""
        if unit is None or self.kind is _CUSTOM:
            return 0.0, 1.0
        return conversion(unit, self.kind.unit)


@lru_cache(maxsize=16384)
def parse_signal(name: str) -> Signal:
    """Split a name such as `tank.3P.ullage`. Names under `custom.` are free for plugins."""
    group, _, rest = name.partition(".")
    if group == "custom" and rest:
        return Signal(group, None, rest, _CUSTOM)
    owner, _, quantity = rest.rpartition(".")
    if kind := KINDS.get(f"{group}.*.{quantity}" if owner else name):
        return Signal(group, owner or None, quantity, kind)
    choices = [known.replace("*", owner or "ID") for known in KINDS]
    raise ValueError(f"unknown signal '{name}'. {suggest(name, choices)}")


def in_words(name: str) -> str:
    """A signal as the crew would call it, such as "tank 3P ullage" or "wave height"."""
    try:
        group, owner, quantity, _ = parse_signal(name)
    except ValueError:
        return name
    words = _WORDS.get(name) or _WORDS.get(quantity) or quantity.replace("_", " ")
    return f"{group} {owner} {words}" if owner else words


def check_signal(ship: Ship, name: str) -> Signal:
    """Parse a signal's name, and check that this ship can make use of it."""
    try:
        signal = parse_signal(name)
    except ValueError as error:
        raise InputError(str(error)) from error
    if signal.owner is not None:
        ids = [part.id for part in getattr(ship.particulars, f"{signal.group}s")]
        if signal.owner not in ids:
            raise InputError(
                f"'{name}': ship.toml has no {signal.group} '{signal.owner}'. "
                f"{suggest(signal.owner, ids)}"
            )
        if signal.quantity == "ullage":
            ship.calibrations[signal.owner].sounding_from_ullage(0.0)
    return signal


def same_quantity(name: str) -> tuple[str, ...]:
    """The signals that measure what this one does: a level is a sounding or an ullage."""
    stem, _, quantity = name.rpartition(".")
    return (f"{stem}.sounding", f"{stem}.ullage") if quantity in ("sounding", "ullage") else (name,)
