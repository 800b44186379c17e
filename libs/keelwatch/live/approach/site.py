"""An approach as the operator gave it, checked and laid out in metres about its point."""

import cmath
import math
from dataclasses import dataclass

from keelwatch.errors import InputError, check_range
from keelwatch.instruments.units import KNOT_M_S
from keelwatch.manoeuvring.hazards import Hazard
from keelwatch.manoeuvring.motion import compass_deg, vector
from keelwatch.manoeuvring.plan import FARTHEST_M, Plan
from keelwatch.manoeuvring.settings import SPEEDS_KN, Vessel
from keelwatch.positions import LatLon, displaced, offset_m
from keelwatch_contracts import approach as contract
from keelwatch_contracts.approach import Approach, Offset, Position

_HOSE_LENGTHS_M = (10.0, 2000.0)
_AGREEMENT_M = 10.0
_MOST_HOSE_BEND_DEG = 90.0  # beyond it the ship would come up from the terminal's side
_MOST_LEAD_DEG, _HIGHEST_LATITUDE_DEG = 60.0, 85.0


@dataclass(frozen=True)
class Site:
    approach: Approach  # with its point and speed filled in
    point: LatLon
    plan: Plan
    terminal_m: complex | None
    hazards: tuple[Hazard, ...]  # without the terminal

    @property
    def obstacles(self) -> tuple[Hazard, ...]:
        terminal = () if self.terminal_m is None else (Hazard("the terminal", (self.terminal_m,)),)
        return (*self.hazards, *terminal)


def lay_out(approach: Approach, vessel: Vessel) -> Site:
    """Check an approach, and turn its positions into metres about the point."""
    speed_m_s = approach.speed_m_s
    if speed_m_s is None:
        speed_m_s = vessel.settings.speed_kn * KNOT_M_S
    check_range("the hose's bearing", approach.hose_bearing_deg, 0, 360, "°")
    check_range("the speed", round(speed_m_s / KNOT_M_S, 3), *SPEEDS_KN, "kn")
    check_range("the lead", approach.lead_deg, -_MOST_LEAD_DEG, _MOST_LEAD_DEG, "°")
    point = _point(approach)
    heading_rad = math.radians(approach.hose_bearing_deg + 180)
    filled_in = {"point": Position(**point._asdict()), "speed_m_s": speed_m_s}
    return Site(
        approach.model_copy(update=filled_in),
        point,
        Plan(approach.law, heading_rad, speed_m_s, math.radians(approach.lead_deg)),
        chart_m(point, _lat_lon(approach.terminal)) if approach.terminal else None,
        tuple(_hazard(point, hazard) for hazard in approach.hazards),
    )


def chart_m(point: LatLon, position: LatLon) -> complex:
    """A position as metres north + i·east of the point."""
    east_m, north_m = offset_m(point, position)
    return complex(north_m, east_m)


def as_offset(place_m: complex) -> Offset:
    """Metres east and north, as messages give them."""
    return round(float(place_m.imag), 1), round(float(place_m.real), 1)


def _point(approach: Approach) -> LatLon:
    terminal, length_m = approach.terminal, approach.hose_length_m
    given = _lat_lon(approach.point) if approach.point else None
    if length_m is not None:
        check_range("the hose's length", length_m, *_HOSE_LENGTHS_M, "m")
    if terminal is None or length_m is None:
        if given is None:
            raise InputError("give the point, or the terminal and the hose's length.")
        if terminal:
            _check_bearing(chart_m(_lat_lon(terminal), given), approach.hose_bearing_deg)
        return given
    hose_m = complex(vector(length_m, approach.hose_bearing_deg))
    end = displaced(_lat_lon(terminal), hose_m.imag, hose_m.real)
    if given and (apart_m := abs(chart_m(given, end))) > _AGREEMENT_M:
        raise InputError(
            f"the hose ends {apart_m:.0f} m from the point. Give either the point or the terminal."
        )
    return end


def _check_bearing(hose_m: complex, bearing_deg: float) -> None:
    """The usual slip is to give the ship's heading, which is the reciprocal."""
    found_deg = compass_deg(cmath.phase(hose_m))
    if hose_m and abs((found_deg - bearing_deg + 180) % 360 - 180) > _MOST_HOSE_BEND_DEG:
        raise InputError(
            f"the point bears {found_deg:03.0f}° from the terminal, not {bearing_deg:03.0f}°. "
            "Give the hose's bearing from the terminal to the point."
        )


def _hazard(point: LatLon, hazard: contract.Hazard) -> Hazard:
    corners_m = tuple(chart_m(point, _lat_lon(each)) for each in hazard.points)
    if len(set(corners_m)) < 3 and not hazard.radius_m:
        raise InputError(f"hazard '{hazard.name}': give it a radius, or at least three corners.")
    if (farthest_m := max(map(abs, corners_m))) > FARTHEST_M:
        raise InputError(
            f"hazard '{hazard.name}' is {farthest_m / 1852:.0f} miles from the point. "
            "Check both positions."
        )
    return Hazard(hazard.name, corners_m, hazard.radius_m)


def _lat_lon(position: Position) -> LatLon:
    most_deg = _HIGHEST_LATITUDE_DEG  # a gyro is of no use beyond it
    check_range("a latitude", position.latitude_deg, -most_deg, most_deg, "°")
    return LatLon(position.latitude_deg, position.longitude_deg)
