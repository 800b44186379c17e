"""The vessel experience factor: by how much this ship's figures usually differ from the shore's."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from keelwatch.errors import check_range

MOST_VOYAGES, LEAST_QUALIFYING = 20, 5
GROSS_ERROR, _SPREAD = 0.02, 0.003
_ROUNDING = 1e-9

Standing = Literal["qualifies", "too old", "no shore figure", "gross error", "outside 0.30 %"]


class Experience(NamedTuple):
    factor: float | None  # ship over shore. None with too few voyages that qualify
    mean_ratio: float | None  # of all that have no gross error
    standings: tuple[Standing, ...]  # one for each voyage


def experience_factor(voyages: Sequence[tuple[float, float | None]]) -> Experience:
    """The factor by API MPMS 17.9. Divide the ship's figure by it to compare with the shore's.

    Args:
        voyages: The ship's and the shore's total calculated volumes in one unit, newest first.
            Give loadings or discharges, and not both.

    Raises:
        InputError: If a figure is not a positive number.
    """
    for figure in (each for pair in voyages for each in pair if each is not None):
        check_range("a voyage's volume", figure, 1e-6, 1e9, "")
    standings: list[Standing] = []
    sound: dict[int, tuple[float, float]] = {}
    for number, (ship, shore) in enumerate(voyages):
        if number >= MOST_VOYAGES:
            standings.append("too old")
        elif shore is None:
            standings.append("no shore figure")
        elif abs(ship / shore - 1) > GROSS_ERROR + _ROUNDING:
            standings.append("gross error")
        else:
            standings.append("qualifies")
            sound[number] = ship, shore
    if not sound:
        return Experience(None, None, tuple(standings))
    mean_ratio, kept = _ratio([*sound.values()]), []
    for number, (ship, shore) in sound.items():
        if abs(ship / shore / mean_ratio - 1) > _SPREAD + _ROUNDING:
            standings[number] = "outside 0.30 %"
        else:
            kept.append((ship, shore))
    factor = round(_ratio(kept), 4) if len(kept) >= LEAST_QUALIFYING else None
    return Experience(factor, mean_ratio, tuple(standings))


def _ratio(voyages: Sequence[tuple[float, float]]) -> float:
    return sum(ship for ship, _ in voyages) / sum(shore for _, shore in voyages)
