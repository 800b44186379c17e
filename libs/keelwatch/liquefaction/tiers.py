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
_EASED = 0.75  # of a tier: a list that merely eases has not gone


class Tiers(NamedTuple):
    warning_deg: float
    alarm_deg: float
    muster_deg: float
    emergency_deg: float
    roll_deg: float


def tiers(
    safe_limit_deg: float | None,
    *,
    current: bool = True,
    in_port: bool = False,
    implied_deg: float = math.inf,
) -> Tiers:
    """The angle of each alarm.

    Args:
        safe_limit_deg: θcr/2, or None if it is unknown.
        current: False for a limit that may not hold. It can bring a tier forward, but not put
            it off.
        in_port: The loader heels the ship a little, so nothing comes under 2°.
        implied_deg: The list that would show so much cargo to be liquid that it is past θcr/2.
    """
    least_deg = UNEXPLAINED_LIST.value
    roll_deg = math.inf if safe_limit_deg is None else max(safe_limit_deg, least_deg)
    emergency_deg = min(roll_deg, max(implied_deg, least_deg))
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


def sure_list_deg(listing: Listing) -> float:
    """The least that the list is, to either side, by an estimate that an emergency can rest on."""
    sure_deg: float | None = getattr(listing, "sure_deg", None)
    return abs(listing.mean_deg) - listing.doubt_deg if sure_deg is None else sure_deg


def reached(listing: Listing, at: Tiers) -> Reached:
    """Beyond doubt.

    It is judged to the tenth of a degree that is shown, so a steady 2.0° cannot hover just short.
    """
    sure_deg = sure_list_deg(listing) + _HALF_A_TENTH_DEG
    list_deg = max(abs(listing.mean_deg) + _HALF_A_TENTH_DEG - listing.doubt_deg, sure_deg)
    return Reached(
        abs(listing.unexplained_deg) + _HALF_A_TENTH_DEG - listing.doubt_deg >= at.warning_deg,
        list_deg >= at.alarm_deg,
        list_deg >= at.muster_deg,
        sure_deg >= at.emergency_deg,
    )


class Trusted(Protocol):
    @property
    def doubt_deg(self) -> float: ...
    @property
    def current(self) -> bool: ...
    @property
    def jumped(self) -> bool: ...


def has_eased(listing: Trusted, list_deg: float, tier_deg: float) -> bool:
    """Whether good readings show `list_deg`, beyond doubt, to be well under a tier."""
    is_good = listing.current and not listing.jumped
    return is_good and abs(list_deg) + listing.doubt_deg < _EASED * tier_deg
