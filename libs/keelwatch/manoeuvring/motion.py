"""The state of a batch of ships, and of the sea around them.

A vector on the chart is a complex number, north + i·east, so that its angle is its bearing. In the
ship's own axes it is ahead + i·starboard. The loading point is the origin.
"""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]  # one entry for each ship
Values: TypeAlias = Array | float  # the same, or one for all
Vectors: TypeAlias = Array | complex


class Motion(NamedTuple):
    """Of midships. Surge and sway are through the water."""

    position_m: Array
    heading_rad: Array
    surge_m_s: Array
    sway_m_s: Array
    yaw_rad_s: Array
    rudder_rad: Array
    engine_m_s: Array  # revolutions, as the speed that they give in calm water; negative astern

    @property
    def ahead(self) -> Array:
        return np.exp(1j * self.heading_rad)


class Weather(NamedTuple):
    """Each vector points the way that the thing goes."""

    current_m_s: Vectors = 0j
    wind_m_s: Vectors | None = None  # over the ground. None leaves out the air altogether
    waves_m: Vectors | None = None  # its length is the significant height


class HelmOrder(NamedTuple):
    heading_rad: Array
    rudder_rad: Array
    speed_m_s: Array  # through the water
    engine_m_s: Array


def under_way(position_m: Vectors, heading_rad: Values, speed_m_s: Values) -> Motion:
    """Ships on a steady course."""
    position, heading, speed = np.broadcast_arrays(
        np.atleast_1d(position_m) + 0j, np.add(heading_rad, 0.0), np.add(speed_m_s, 0.0)
    )
    still = np.zeros(position.shape)
    return Motion(position, heading, speed, still, still, still, speed)


def vector(length: Values, bearing_deg: Values) -> Array:
    return np.asarray(length * np.exp(1j * np.radians(bearing_deg)))


def angle_rad(vectors: Array) -> Array:
    return np.asarray(np.arctan2(vectors.imag, vectors.real))


def wrapped(angle_rad: Array) -> Array:
    """The same angle, the short way round."""
    return (angle_rad + math.pi) % math.tau - math.pi


def compass_deg(angle_rad: Values) -> float:
    """One ship's heading or bearing, from 0 to just under 360."""
    return round(math.degrees(np.asarray(angle_rad).item()), 6) % 360


def limited(values: Array, low: Values, high: Values) -> Array:
    """As `numpy.clip`, which takes several times as long on small batches."""
    return np.asarray(np.minimum(np.maximum(values, low), high))
