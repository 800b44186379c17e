"""The exact volume of a tank's shape below a sloping surface."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, Protocol

from keelwatch.tables.interpolation import bracket

Point = tuple[float, float]  # y and z, in metres


class Surface(NamedTuple):
    """The plane z = z0_m + x tan_trim + y tan_heel."""

    z0_m: float
    tan_trim: float = 0.0
    tan_heel: float = 0.0


class Solid(Protocol):
    """A tank's gross shape, before any deduction for structure."""

    bottom_m: float
    top_m: float
    capacity_m3: float

    def volume_m3(self, surface: Surface) -> float: ...

    def level_m(self, volume_m3: float) -> float:
        """The height above the baseline of a level surface with that volume under it."""
        ...


class Prism:
    """A y-z polygon drawn along x."""

    def __init__(self, section: Sequence[Point], x_aft_m: float, x_fore_m: float) -> None:
        self.section = tuple(section if _signed_area_m2(section) > 0 else reversed(section))
        self.x_aft_m, self.x_fore_m = x_aft_m, x_fore_m
        self._edges = [(*a, *b) for a, b in _edges(self.section) if a[0] != b[0]]
        self._corners_m = sorted({z for _, z in section})
        self.bottom_m, self.top_m = self._corners_m[0], self._corners_m[-1]
        self._at_corners_m3 = [self.volume_m3(Surface(z)) for z in self._corners_m]
        self._between_m3 = [
            self.volume_m3(Surface((low + high) / 2)) for low, high in pairwise(self._corners_m)
        ]
        self.capacity_m3 = self._at_corners_m3[-1]

    def volume_m3(self, surface: Surface) -> float:
        """The liquid standing over the floors, less what would stand over the ceilings.

        Each edge sweeps a face, over which the depth is linear; so its mean has a closed form.
        """
        length_m = self.x_fore_m - self.x_aft_m
        aft_m = surface.z0_m + self.x_aft_m * surface.tan_trim
        rise_m = length_m * surface.tan_trim
        tan_heel = surface.tan_heel
        area_m2 = 0.0
        for y1, z1, y2, z2 in self._edges:
            a = aft_m + y1 * tan_heel - z1
            b = aft_m + y2 * tan_heel - z2
            c, d = b + rise_m, a + rise_m
            if a >= 0 and b >= 0 and c >= 0 and d >= 0:
                area_m2 += (y2 - y1) * (a + c) / 2
            elif a > 0 or b > 0 or c > 0 or d > 0:
                area_m2 += (y2 - y1) * (_mean_depth(a, b, c) + _mean_depth(a, c, d)) / 2
        return max(area_m2 * length_m, 0.0)

    def level_m(self, volume_m3: float) -> float:
        lower, upper, share = bracket(self._at_corners_m3, volume_m3)
        if lower == upper or share == 0:
            return self._corners_m[lower]
        # Between two corners the breadth is linear, so the volume is quadratic in the level.
        low_m3, high_m3 = self._at_corners_m3[lower], self._at_corners_m3[upper]
        linear = 4 * (self._between_m3[lower] - low_m3) / (high_m3 - low_m3) - 1
        root = math.sqrt(max(linear**2 + 4 * (1 - linear) * share, 0.0))
        height_m = self._corners_m[upper] - self._corners_m[lower]
        return self._corners_m[lower] + height_m * 2 * share / (linear + root)


def is_simple(section: Sequence[Point]) -> bool:
    """Whether the polygon encloses an area without crossing itself."""
    edges = _edges(section)
    crosses = any(
        _turn(a, b, c) * _turn(a, b, d) < 0 and _turn(c, d, a) * _turn(c, d, b) < 0
        for index, (a, b) in enumerate(edges)
        for c, d in edges[index + 2 :]
    )
    return not crosses and abs(_signed_area_m2(section)) > 1e-9


def _mean_depth(a: float, b: float, c: float) -> float:
    """The mean of max(depth, 0) over a triangle with these depths at its corners."""
    low, middle, high = sorted((a, b, c))
    if high <= 0:
        return 0.0
    if middle <= 0:
        return high * (high / (high - low)) * (high / (high - middle)) / 3
    mean = (a + b + c) / 3
    return mean if low >= 0 else mean - low * (low / (high - low)) * (low / (middle - low)) / 3


def _edges(section: Sequence[Point]) -> list[tuple[Point, Point]]:
    return list(pairwise([*section, section[0]]))


def _turn(a: Point, b: Point, c: Point) -> float:
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def _signed_area_m2(section: Sequence[Point]) -> float:
    return sum(_turn(section[0], a, b) for a, b in _edges(section)) / 2
