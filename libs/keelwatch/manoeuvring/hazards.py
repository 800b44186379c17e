"""Places that the ship must keep out of."""

from typing import NamedTuple

import numpy as np

from keelwatch.manoeuvring.models import Model
from keelwatch.manoeuvring.motion import Array, limited
from keelwatch.manoeuvring.simulation import Track


class Hazard(NamedTuple):
    """All that is within `radius_m` of a point, or of a polygon."""

    name: str
    corners_m: tuple[complex, ...]
    radius_m: float = 0.0

    def distance_m(self, places_m: Array) -> Array:
        """Zero or less inside."""
        nearest_m, inside = np.full(places_m.shape, np.inf), np.zeros(places_m.shape, bool)
        ends_m = (*self.corners_m[1:], self.corners_m[0])
        for start_m, end_m in zip(self.corners_m, ends_m, strict=True):
            edge_m, from_start_m = end_m - start_m, places_m - start_m
            share = limited((from_start_m / edge_m).real, 0, 1) if edge_m else 0.0
            nearest_m = np.minimum(nearest_m, np.abs(from_start_m - share * edge_m))
            if edge_m.imag:  # does a ray to the north cross this edge?
                abreast = (start_m.imag > places_m.imag) != (end_m.imag > places_m.imag)
                crossing_m = from_start_m.imag * (edge_m.real / edge_m.imag)
                inside ^= abreast & (from_start_m.real < crossing_m)
        return np.where(inside, 0.0, nearest_m) - self.radius_m


def clearances_m(hazard: Hazard, model: Model, track: Track, most_m: float) -> Array:
    """The least water between each ship's hull and the hazard, up to `most_m`."""
    return np.asarray(gaps_m(hazard, model, track, most_m).min(axis=0))


def gaps_m(hazard: Hazard, model: Model, track: Track, most_m: float) -> Array:
    """The same at each step of the track."""
    centre_m = sum(hazard.corners_m) / len(hazard.corners_m)
    reach_m = max(abs(corner_m - centre_m) for corner_m in hazard.corners_m) + hazard.radius_m
    half_m = model.breadth_m / 2
    near = np.abs(track.motion.position_m - centre_m) < reach_m + model.length_m + most_m
    near[1:] &= np.diff(track.time_s, axis=0) > 0
    # The hull as a row of circles, each as wide as the ship is.
    end_m = max(model.bow_m, model.length_m / 2) - half_m
    along_m = np.linspace(-end_m, end_m, int(2 * end_m / half_m) + 1)[:, None]
    places_m = track.motion.position_m[near] + along_m * np.exp(1j * track.motion.heading_rad[near])
    water_m = np.full(near.shape, most_m)
    water_m[near] = np.minimum(hazard.distance_m(places_m).min(axis=0) - half_m, most_m)
    return water_m
