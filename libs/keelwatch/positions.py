"""Latitude and longitude as mariners spell them, and metres on the chart about a point."""

import math
import re
from typing import NamedTuple

from keelwatch.errors import InputError

_EQUATOR_M, _ECCENTRICITY_SQUARED = 6_378_137.0, 6.69437999014e-3  # WGS 84
_EXAMPLE = "Write it like 59°30.5'N 010°15.2'E, or 59.5083 10.2533"
_PLAIN = str.maketrans(
    dict.fromkeys("−‐‑‒–—﹣－", "-")
    | dict.fromkeys("º˚*", "°")
    | dict.fromkeys("′’‘´`", "'")
    | dict.fromkeys("″”“", '"')
    | {"·": "."}
)
_WORDS = re.compile(r"\b(LATITUDE|LONGITUDE|LAT|LONG|LON)(?![A-Z])[.:=]?")
_NUMBER = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"""({_NUMBER})(?:[°\s:-]+({_NUMBER})(?:['\s:-]+({_NUMBER})\s*"?|\s*'?)|\s*°?)""", re.ASCII
)
_LETTERS_AFTER = re.compile(r"([^A-Z]+)([NSEW])[\s,;/-]*([^A-Z]+)([NSEW])")
_LETTERS_BEFORE = re.compile(r"([NSEW])([^A-Z]+?)[\s,;/]*([NSEW])([^A-Z]+)")
_SIGNED = re.compile(rf"([+-]?{_NUMBER})°?(\s*[;/]\s*|\s*,\s*|\s+)([+-]?{_NUMBER})°?", re.ASCII)


class LatLon(NamedTuple):
    latitude_deg: float
    longitude_deg: float


def parse_position(text: str) -> LatLon:
    """A position in degrees, with or without minutes and seconds.

    With N, S, E and W the two halves may come in either order. Without them they are signed
    decimal degrees, latitude first.
    """
    plain = _WORDS.sub(" ", text.translate(_PLAIN).upper().replace("''", '"'))
    plain = re.sub(r"""(\d)(['"°])([.,]\d+)(?![\d.°])""", r"\1\3\2", " ".join(plain.split()))
    try:
        position = _from_halves(plain)
        for name, angle, most in zip(("latitude", "longitude"), position, (90, 180), strict=True):
            if abs(angle) > most:
                raise ValueError(f"the {name} is more than {most}°")
    except ValueError as error:
        raise InputError(f"'{text}' is not a position: {error}. {_EXAMPLE}.") from error
    return position


def _from_halves(text: str) -> LatLon:
    if match := _LETTERS_AFTER.fullmatch(text):
        halves = {match[2]: match[1], match[4]: match[3]}
    elif match := _LETTERS_BEFORE.fullmatch(text):
        halves = {match[1]: match[2], match[3]: match[4]}
    elif match := _SIGNED.fullmatch(text):
        if match[2] == "," and text.count(".") != 2:
            raise ValueError("its comma could be a decimal comma")
        return LatLon(float(match[1].replace(",", ".")), float(match[3].replace(",", ".")))
    else:
        raise ValueError("it needs a latitude and a longitude")
    angles = {}
    for letter, half in halves.items():
        width = 2 if letter in "NS" else 3
        angles[width] = _angle_deg(half.strip(" ,"), width) * (-1 if letter in "SW" else 1)
    if len(angles) < 2:
        raise ValueError("it needs one of N and S, and one of E and W")
    return LatLon(angles[2], angles[3])


def _angle_deg(text: str, width: int) -> float:
    """`width` is how many digits the degrees have when the minutes follow with no gap."""
    if packed := re.fullmatch(rf"(\d{{{width}}})(\d\d)(\d\d)?([.,]\d+)?", text):
        text = " ".join(filter(None, packed.groups()[:3])) + (packed[4] or "")
    if not (match := _ANGLE.fullmatch(text)):
        raise ValueError(f"'{text}' is not degrees, minutes and seconds")
    parts = [part.replace(",", ".") for part in match.groups() if part]
    if any("." in part for part in parts[:-1]):
        raise ValueError(f"only the last figure of '{text}' may have decimals")
    if any(float(part) >= 60 for part in parts[1:]):
        raise ValueError("minutes and seconds must be less than 60")
    return sum(float(part) / 60.0**place for place, part in enumerate(parts))


def format_position(latitude_deg: float, longitude_deg: float) -> str:
    """Degrees and minutes, to about 2 m."""

    def half(angle_deg: float, width: int, letters: str) -> str:
        degrees, thousandths = divmod(round(abs(angle_deg) * 60_000), 60_000)
        return f"{degrees:0{width}d}°{thousandths / 1000:06.3f}'{letters[angle_deg < 0]}"

    return f"{half(latitude_deg, 2, 'NS')} {half(longitude_deg, 3, 'EW')}"


def offset_m(origin: LatLon, position: LatLon) -> tuple[float, float]:
    """Metres east and north of `origin`. Within 10 km, ranges are good to a few centimetres."""
    east_deg = (position.longitude_deg - origin.longitude_deg + 180) % 360 - 180
    north_deg = position.latitude_deg - origin.latitude_deg
    middle_deg = origin.latitude_deg + north_deg / 2
    east_m_deg, north_m_deg = _metres_per_degree(middle_deg)
    # The meridians converge, so north at the half-way point is not north at the origin.
    turn = math.radians(east_deg / 2) * math.sin(math.radians(middle_deg))
    east_m, north_m = east_deg * east_m_deg, north_deg * north_m_deg
    return (
        east_m * math.cos(turn) - north_m * math.sin(turn),
        north_m * math.cos(turn) + east_m * math.sin(turn),
    )


def displaced(origin: LatLon, east_m: float, north_m: float) -> LatLon:
    """The inverse of `offset_m`."""
    latitude_deg, longitude_deg = origin
    for _ in range(5):
        found_east_m, found_north_m = offset_m(origin, LatLon(latitude_deg, longitude_deg))
        east_m_deg, north_m_deg = _metres_per_degree(latitude_deg)
        latitude_deg += (north_m - found_north_m) / north_m_deg
        longitude_deg += (east_m - found_east_m) / east_m_deg
    return LatLon(latitude_deg, (longitude_deg + 180) % 360 - 180)


def _metres_per_degree(latitude_deg: float) -> tuple[float, float]:
    latitude = math.radians(latitude_deg)
    squash = 1 - _ECCENTRICITY_SQUARED * math.sin(latitude) ** 2
    across_m = math.radians(_EQUATOR_M) / math.sqrt(squash)
    return across_m * math.cos(latitude), across_m * (1 - _ECCENTRICITY_SQUARED) / squash
