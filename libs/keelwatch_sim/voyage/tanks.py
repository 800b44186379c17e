"""Box tanks, and the liquid that they truly hold."""

import math
from dataclasses import dataclass
from typing import Any, Self

OIL_EXPANSION_PER_C, WATER_EXPANSION_PER_C = 0.00085, 0.0002
_LEAST_RISE_M = 1e-4  # the wedge's formula divides by both slopes


@dataclass
class BoxTank:
    id: str
    use: str
    length_m: float
    breadth_m: float
    height_m: float
    centre_m: tuple[float, float]
    gauge_offset_m: tuple[float, float]  # from the centre: forward, and to starboard
    standard_m3: float = 0.0  # at 15 °C: this is what is conserved
    temperature_c: float = 15.0
    spilled_m3: float = 0.0
    piped_m3_h: float = 0.0  # what the lines bring in, or take out

    @classmethod
    def from_keys(cls, keys: dict[str, Any]) -> Self:
        """From a tank's table in ship.toml."""
        box, gauge = keys["shape"], keys["gauge"]
        x_m, y_m = (keys["x_aft_m"] + keys["x_fore_m"]) / 2, (box["y_min_m"] + box["y_max_m"]) / 2
        return cls(
            id=keys["id"],
            use=keys["use"],
            length_m=keys["x_fore_m"] - keys["x_aft_m"],
            breadth_m=box["y_max_m"] - box["y_min_m"],
            height_m=box["z_max_m"] - box["z_min_m"],
            centre_m=(x_m, y_m),
            gauge_offset_m=(gauge["x_m"] - x_m, gauge["y_m"] - y_m),
        )

    def __post_init__(self) -> None:
        self.area_m2 = self.length_m * self.breadth_m
        self.capacity_m3 = self.area_m2 * self.height_m
        self.holds_oil = self.use in ("cargo", "slop", "fuel")
        self._expansion_per_c = OIL_EXPANSION_PER_C if self.holds_oil else WATER_EXPANSION_PER_C

    @property
    def swell(self) -> float:
        """Cubic metres as the liquid lies, for each at 15 °C."""
        return 1 + self._expansion_per_c * (self.temperature_c - 15)

    @property
    def volume_m3(self) -> float:
        return self.standard_m3 * self.swell

    @property
    def fill_pct(self) -> float:
        return 100 * self.volume_m3 / self.capacity_m3

    @property
    def mass_t(self) -> float:
        return self.standard_m3 * (0.845 if self.holds_oil else 1.025)

    def fill_to(self, fill_pct: float) -> None:
        self.standard_m3 = fill_pct / 100 * self.capacity_m3 / self.swell

    def pour(self, standard_m3: float, temperature_c: float) -> None:
        """The liquids mix, and what does not fit overflows."""
        if standard_m3 > 0:
            self.standard_m3 += standard_m3
            share = standard_m3 / self.standard_m3
            self.temperature_c += share * (temperature_c - self.temperature_c)
        if (over_m3 := self.standard_m3 - self.capacity_m3 / self.swell) > 0:
            self.standard_m3 -= over_m3
            self.spilled_m3 += over_m3

    def draw(self, standard_m3: float) -> float:
        """Returns what there was to take."""
        taken_m3 = min(standard_m3, self.standard_m3)
        self.standard_m3 -= taken_m3
        return taken_m3

    def sounding_m(self, volume_m3: float, slope_forward: float, slope_starboard: float) -> float:
        """The depth at the gauge, under a plane surface that rises by these slopes."""
        if volume_m3 <= 0:
            return 0.0
        along_m = max(abs(slope_forward) * self.length_m / 2, _LEAST_RISE_M)
        across_m = max(abs(slope_starboard) * self.breadth_m / 2, _LEAST_RISE_M)
        depth_m = volume_m3 / self.area_m2
        if depth_m < self.height_m / 2:
            centre_m = _centre_depth_m(depth_m, along_m, across_m)
        else:  # the empty space is a wedge against the top
            centre_m = self.height_m - _centre_depth_m(self.height_m - depth_m, along_m, across_m)
        forward_m, starboard_m = self.gauge_offset_m
        at_gauge_m = centre_m + forward_m * slope_forward + starboard_m * slope_starboard
        return min(max(at_gauge_m, 0.0), self.height_m)


def _centre_depth_m(mean_m: float, along_m: float, across_m: float) -> float:
    """The plane's height at the centre of a floor, of which it may leave a part dry."""
    reach_m, skew_m = along_m + across_m, along_m - across_m
    if mean_m >= reach_m:
        return mean_m
    if mean_m <= 0:
        return -reach_m
    centre_m, scale_m2 = mean_m, 24 * along_m * across_m
    for _ in range(30):  # Newton's method, from above, on a convex curve
        high, left = centre_m + reach_m, max(centre_m + skew_m, 0.0)
        right = max(centre_m - skew_m, 0.0)
        excess_m = (high**3 - left**3 - right**3) / scale_m2 - mean_m
        step_m = excess_m * scale_m2 / (3 * (high**2 - left**2 - right**2))
        centre_m -= step_m
        if math.isclose(step_m, 0, abs_tol=1e-5):
            break
    return centre_m
