"""The angles at which the list watch speaks. Only θcr/2 is the paper's."""

import math
from typing import NamedTuple, Protocol

from keelwatch.limits import (
    ASSUMED_EMERGENCY_LIST,
    ASSUMED_ROLL,
    HIGH_LIST,
    MUSTER_LIST,
    UNEXPLAINED_LIST,
)

# The most that each lower tier may be, as a share of the emergency angle.
_SHARES = {UNEXPLAINED_LIST: 0.5, HIGH_LIST: 0.7, MUSTER_LIST: 0.85}
_HALF_A_TENTH_DEG = 0.05


class Tiers(NamedTuple):
    warning_deg: float
    alarm_deg: float
    muster_deg: float
    emergency_deg: float
    roll_deg: float


def tiers(safe_limit_deg: float | None, *, current: bool = True, in_port: bool = False) -> Tiers:
    """A limit that is no longer `current` can bring a tier forward, but not put it off.

    In port the loader heels the ship a little, so nothing comes under 2°.
    """
    least_deg = UNEXPLAINED_LIST.value
    emergency_deg = roll_deg = (
        math.inf if safe_limit_deg is None else max(safe_limit_deg, least_deg)
    )
    if safe_limit_deg is None or not current:
        emergency_deg = min(emergency_deg, ASSUMED_EMERGENCY_LIST.value)
        roll_deg = min(roll_deg, ASSUMED_ROLL.value)
    warning_deg, alarm_deg, muster_deg = (
        max(min(usual.value, share * emergency_deg), least_deg if in_port else 0.0)
        for usual, share in _SHARES.items()
    )
    return Tiers(warning_deg, alarm_deg, muster_deg, emergency_deg, roll_deg)


class Listing(Protocol):
    @property
    def mean_deg(self) -> float: ...
    @property
    def unexplained_deg(self) -> float: ...
    @property
    def doubt_deg(self) -> float: ...
    @property
    def lurched(self) -> bool: ...


class Reached(NamedTuple):
    warning: bool
    alarm: bool
    muster: bool
    emergency: bool


def reached(listing: Listing, at: Tiers) -> Reached:
    """Beyond doubt, except that a lurch past the last tier cannot wait for that.

    It is judged to the tenth of a degree that is shown, so a steady 2.0° cannot hover just short.
    """
    list_deg = abs(listing.mean_deg) + _HALF_A_TENTH_DEG
    doubt_deg = 0.0 if listing.lurched and list_deg >= at.emergency_deg else listing.doubt_deg
    list_deg -= doubt_deg
    return Reached(
        abs(listing.unexplained_deg) + _HALF_A_TENTH_DEG - doubt_deg >= at.warning_deg,
        list_deg >= at.alarm_deg,
        list_deg >= at.muster_deg,
        list_deg >= at.emergency_deg,
    )
