"""The demo ships' hull forms, and what stands on their decks."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from keelwatch.hull.booklet import Position
from keelwatch.hull.mesh import Floats, Mesh, loft
from keelwatch.ship.particulars import Particulars

_STATIONS_AT_AN_END = 18
_BILGE_CHORDS = 12


class Ending(NamedTuple):
    """How the waterline at one height runs out from the parallel body.

    A share s of the way to `x_m`, its breadth is 1 - (1 - transom) s^fullness of the midship's.
    """

    z_m: float
    x_m: float
    fullness: float
    transom: float = 0.0


class Block(NamedTuple):
    """A rectangle of the side view, above the deck."""

    length_m: float
    z_low_m: float
    z_high_m: float


@dataclass(frozen=True)
class Design:
    bilge_radius_m: float
    parallel_body_m: tuple[float, float]
    stern: tuple[Ending, ...]
    bow: tuple[Ending, ...]
    openings_m: tuple[Position, ...]  # that cannot be closed weathertight
    upperworks: tuple[Block, ...]

    def hull(self, ship: Particulars) -> Mesh:
        radius_m = self.bilge_radius_m
        turn_rad = np.linspace(0, np.pi / 2, _BILGE_CHORDS + 1)
        # The chords lie outside the arc, so that the hull contains the tanks that follow it.
        bilge_m = radius_m * (1 - np.cos(turn_rad))
        breadths_m = ship.breadth_m / 2 - radius_m * (1 - np.sin(turn_rad + turn_rad[1] / 2))
        breadths_m[-1] = ship.breadth_m / 2
        z_m = np.concatenate([bilge_m, np.arange(radius_m // 1 + 1, ship.depth_m), [ship.depth_m]])
        z_m = np.unique(z_m)  # a square bilge has only one height
        midship_m = np.interp(z_m, bilge_m, breadths_m)
        aft_m, fore_m = self.parallel_body_m
        stern, bow = _end(self.stern, aft_m, z_m, midship_m), _end(self.bow, fore_m, z_m, midship_m)
        return loft(np.concatenate([stern[::-1], bow]))

    def profile_length_m(self, z_m: Floats) -> Floats:
        """The length of the hull's side view at each height."""
        return _blend(self.bow, z_m)[0] - _blend(self.stern, z_m)[0]


def _blend(endings: tuple[Ending, ...], z_m: Floats) -> list[Floats]:
    heights_m, *columns = np.array(endings).T
    return [np.interp(z_m, heights_m, column) for column in columns]


def _end(endings: tuple[Ending, ...], start_m: float, z_m: Floats, midship_m: Floats) -> Floats:
    end_m, fullness, transom = _blend(endings, z_m)
    # Stations close up towards the end, where the waterlines bend most.
    share = np.sin(np.linspace(0, np.pi / 2, _STATIONS_AT_AN_END))[:, None]
    x_m = start_m + share * (end_m - start_m)
    y_m = midship_m * (1 - (1 - transom) * share**fullness)
    return np.stack([x_m, y_m, np.broadcast_to(z_m, x_m.shape)], axis=-1)


DESIGNS = {
    "demo-tanker": Design(
        bilge_radius_m=2.0,
        parallel_body_m=(40.0, 140.0),
        stern=(
            Ending(0, 10, 1.1),
            Ending(3, 6, 1.1),
            Ending(7, 6, 1.3),
            Ending(9, 3, 1.6),
            Ending(11, -1, 2.0),
            Ending(14, -4, 2.4, 0.35),
            Ending(19.1, -4, 3.0, 0.6),
        ),
        bow=(
            Ending(0, 170, 2.0),
            Ending(2, 174, 2.2),
            Ending(6, 175, 2.2),
            Ending(13, 174, 2.3),
            Ending(19.1, 179, 3.4),
        ),
        openings_m=((22.0, 9.0, 24.0), (162.0, 5.0, 23.5)),
        upperworks=(
            Block(18, 19.1, 34.0),  # accommodation
            Block(10, 19.1, 37.0),  # engine casing and funnel
            Block(16, 19.1, 22.0),  # forecastle
            Block(120, 19.1, 20.6),  # pipes and gangway
        ),
    ),
    # Wall-sided and alike at both ends, as the voyage simulator floats it.
    "demo-coastal-tanker": Design(
        bilge_radius_m=0.0,
        parallel_body_m=(18.0, 62.0),
        stern=(Ending(0, -2, 2.9), Ending(7, -2, 2.9)),
        bow=(Ending(0, 82, 2.9), Ending(7, 82, 2.9)),
        openings_m=((10.0, 3.0, 10.0),),
        upperworks=(
            Block(12, 7.0, 14.5),  # accommodation and funnel
            Block(8, 7.0, 9.0),  # forecastle
            Block(44, 7.0, 7.8),  # pipes and gangway
        ),
    ),
    "demo-bulk-carrier": Design(
        bilge_radius_m=1.75,
        parallel_body_m=(58.0, 185.5),
        stern=(
            Ending(0, 9, 2.7),
            Ending(3, 5, 2.4),
            Ending(8, 5, 2.4),
            Ending(10, 3, 2.4),
            Ending(12, -1, 2.6),
            Ending(15, -4, 3.4, 0.4),
            Ending(20, -4, 3.8, 0.55),
        ),
        bow=(
            Ending(0, 221, 4.6),
            Ending(2, 224, 3.9),
            Ending(14, 225, 3.7),
            Ending(20, 226, 4.6),
        ),
        openings_m=((20.0, 9.0, 25.5), (216.0, 4.0, 24.5)),
        upperworks=(
            Block(15, 20.0, 35.0),  # accommodation
            Block(9, 20.0, 38.0),  # engine casing and funnel
            Block(14, 20.0, 23.0),  # forecastle
            Block(120, 20.0, 22.2),  # hatches
        ),
    ),
}
