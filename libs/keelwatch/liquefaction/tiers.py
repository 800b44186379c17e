"""The angles at which the list watch speaks. Only θcr/2 is the paper's."""

from typing import NamedTuple, Protocol

WARNING_DEG, ALARM_DEG, MUSTER_DEG = 2.0, 5.0, 10.0
LITTLE_RESERVE_DEG = MUSTER_DEG  # a smaller θcr/2 would come before the muster
# For want of θcr. Ships have been lost from a list of 18°.
ASSUMED_LIMIT_DEG, ASSUMED_ROLL_DEG = 15.0, 25.0
_SHARES = 0.5, 0.7, 0.85  # of the emergency's angle: the most that each lower tier may be
_HALF_A_TENTH_DEG = 0.05


class Tiers(NamedTuple):
    warning_deg: float
    alarm_deg: float
    muster_deg: float
    emergency_deg: float
    roll_deg: float


def tiers(safe_limit_deg: float | None, *, current: bool = True, in_port: bool = False) -> Tiers:
    """A limit that is no longer `current` can bring a tier forward, but not put it off.

    In port the loader heels her a little, so nothing comes under 2°.
    """
    emergency_deg = roll_deg = 90.0 if safe_limit_deg is None else max(safe_limit_deg, WARNING_DEG)
    if safe_limit_deg is None or not current:
        emergency_deg = min(emergency_deg, ASSUMED_LIMIT_DEG)
        roll_deg = min(roll_deg, ASSUMED_ROLL_DEG)
    warning_deg, alarm_deg, muster_deg = (
        max(min(usual_deg, share * emergency_deg), WARNING_DEG if in_port else 0.0)
        for usual_deg, share in zip((WARNING_DEG, ALARM_DEG, MUSTER_DEG), _SHARES, strict=True)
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
