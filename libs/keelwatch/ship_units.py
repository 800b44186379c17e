"""The units and the local time that a ship has chosen to read and to type.

They are for people alone: what is stored or sent stays in standard units and UTC.
The page's `units.js` is the twin of this file.
"""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone
from typing import Literal, NamedTuple, overload

from keelwatch.errors import InputError

_GRAVITY_M_S2 = 9.80665
_BARREL_M3 = 0.158987294928
EARLIEST_ZONE_MIN, LATEST_ZONE_MIN = -12 * 60, 14 * 60
_FIGURE = r"[-−]?\d+(?:\.\d+)?"
# A tank's or a hold's number begins no range, and a standard volume names its temperature.
_IN_STANDARD_UNITS = re.compile(
    rf"(?<![\w.,+−-])(?<!\d\s)(?:(?<![Tt]ank )(?<![Hh]old )({_FIGURE}) (to|of|and) )?({_FIGURE}) "
    r"(kPa|kN·m|kN|m³/h|m³)(?![\w/·]| at 15)"
)
_ZONE = re.compile(r"(?:UTC|GMT)?(?:([-+]?)(\d{1,2})(?::?([0-5]\d))?)?")


class Unit(NamedTuple):
    """One of the units in which a quantity can be shown."""

    symbol: str
    size: float = 1.0  # in the standard unit
    more_decimals: int = 0  # than the standard unit needs, to be as exact

    @overload
    def shown(self, standard: float) -> float: ...
    @overload
    def shown(self, standard: None) -> None: ...
    def shown(self, standard: float | None) -> float | None:
        """From the standard unit. Unknown stays unknown."""
        return None if standard is None else standard / self.size

    def standard(self, shown: float) -> float:
        return shown * self.size

    def decimals(self, standard_decimals: int = 0) -> int:
        return max(standard_decimals + self.more_decimals, 0)

    def words(self, standard: float, standard_decimals: int = 0) -> str:
        """Such as '2.50 bar'."""
        return f"{self.shown(standard):z.{self.decimals(standard_decimals)}f} {self.symbol}"


PRESSURES = {"kPa": Unit("kPa"), "bar": Unit("bar", 100.0, 2)}
FORCES = {"kN": Unit("kN"), "t": Unit("t", _GRAVITY_M_S2)}
VOLUMES = {"m3": Unit("m³"), "bbl": Unit("bbl", _BARREL_M3, -1)}


@dataclass(frozen=True)
class ShipUnits:
    """The choice. By default, the standard units and UTC."""

    pressure_unit: Literal["kPa", "bar"] = "kPa"
    force_unit: Literal["kN", "t"] = "kN"  # of shear, and with metres of bending
    volume_unit: Literal["m3", "bbl"] = "m3"  # and by the hour, of rates
    utc_offset_min: int = 0  # local time less UTC, so positive to the east

    @property
    def pressure(self) -> Unit:
        return PRESSURES[self.pressure_unit]

    @property
    def force(self) -> Unit:
        return FORCES[self.force_unit]

    @property
    def moment(self) -> Unit:
        return self.force._replace(symbol=f"{self.force.symbol}·m")

    @property
    def volume(self) -> Unit:
        """A barrel here is 42 US gallons, with no correction to 60 °F."""
        return VOLUMES[self.volume_unit]

    @property
    def rate(self) -> Unit:
        return self.volume._replace(symbol=f"{self.volume.symbol}/h")

    def unit_for(self, standard_symbol: str) -> Unit:
        """The chosen unit in place of a standard one, such as "kPa". With no choice, the same."""
        chosen = {"kPa": self.pressure, "kN": self.force, "kN·m": self.moment}
        chosen |= {"m³": self.volume, "m³/h": self.rate}
        return chosen.get(standard_symbol, Unit(standard_symbol))

    @property
    def zone(self) -> str:
        """Such as 'UTC', 'UTC+8' or 'UTC−3:30'."""
        hours, minutes = divmod(abs(self.utc_offset_min), 60)
        if not self.utc_offset_min:
            return "UTC"
        sign = "+" if self.utc_offset_min > 0 else "−"
        return f"UTC{sign}{hours}" + (f":{minutes:02d}" if minutes else "")

    def local(self, time: datetime) -> datetime:
        """The same moment, on the ship's clocks as they are set now."""
        return time.astimezone(timezone(timedelta(minutes=self.utc_offset_min), self.zone))

    def time_in_words(self, time: datetime) -> str:
        """Such as '2026-03-01 14:05 UTC+8'."""
        return f"{self.local(time):%Y-%m-%d %H:%M} {self.zone}"

    def parse_time(self, text: str, now: datetime) -> datetime:
        """In UTC, a local time typed as '2026-03-01 14:05', or as '14:05' for the nearest such."""
        here = self.local(now)
        found = re.fullmatch(r"(?:(\d{4})-(\d\d?)-(\d\d?)[ T]+)?(\d\d?)[:.]?(\d\d)", text.strip())
        try:
            if not found:
                raise ValueError(text)
            day = map(int, found.groups()[:3]) if found[1] else (here.year, here.month, here.day)
            year, month, date = day
            time = datetime(year, month, date, int(found[4]), int(found[5]), tzinfo=here.tzinfo)
            if not found[1]:
                time += timedelta(days=round((here - time) / timedelta(days=1)))
            return time.astimezone(UTC)
        except (ValueError, OverflowError) as error:
            raise InputError(
                f"'{text}' is not a time. Write it like 14:05 or {here:%Y-%m-%d} 14:05."
            ) from error

    def in_text(self, text: str) -> str:
        """A text such as an alarm's, with each figure in the chosen unit."""

        def converted(found: re.Match[str]) -> str:
            first, joint, last, symbol = found.groups()
            if (unit := self.unit_for(symbol)).symbol == symbol:
                return found[0]
            start = f"{_as_exact(first, unit)} {joint} " if first else ""
            return f"{start}{_as_exact(last, unit)} {unit.symbol}"

        return _IN_STANDARD_UNITS.sub(converted, text)


def _as_exact(figure: str, unit: Unit) -> str:
    decimals = unit.decimals(len(figure.partition(".")[2]))
    return f"{unit.shown(float(figure.replace('−', '-'))):z.{decimals}f}"


def parse_zone(text: str) -> int:
    """Minutes ahead of UTC, from such as '+8', '-3:30', '+0545' or 'UTC+8'."""
    plain = "".join(text.upper().replace("−", "-").split())
    if plain and (found := _ZONE.fullmatch(plain)):
        minutes = 60 * int(found[2] or 0) + int(found[3] or 0)
        minutes *= -1 if found[1] == "-" else 1
        if EARLIEST_ZONE_MIN <= minutes <= LATEST_ZONE_MIN:
            return minutes
    raise InputError(f"'{text}' is not a time zone. Write it like +8 or -3:30, from -12 to +14.")
