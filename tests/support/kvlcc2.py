"""KVLCC2 as Yasukawa and Yoshimura (2015) ran the ship, with their calculated results."""

import math
from dataclasses import replace

from keelwatch.manoeuvring.models import SteeringGear
from keelwatch.manoeuvring.settings import default_vessel


def _hull(length_m, resistance, wake):
    gear = SteeringGear(rate_rad_s=math.radians(2.32 * math.sqrt(320 / length_m)))
    return replace(default_vessel(length_m).model(), resistance=resistance, wake=wake, gear=gear)


# Advance and tactical diameter in lengths, at 35° to starboard and then to port; overshoots in °.
PUBLISHED = {
    "7 m model": {
        "model": _hull(7.0, 0.0175, 0.4),
        "speed_m_s": 1.179,
        "turns": [[3.31, 3.26], [3.36, 3.26]],
        "zigzags": {10: (5.2, 15.8), -10: (7.6, 10.2), 20: (10.9, 16.8), -20: (14.5, 12.4)},
    },
    "full scale": {
        "model": _hull(320.0, 0.0079, 0.35),
        "speed_m_s": 15.5 * 1852 / 3600,
        "turns": [[3.62, 3.56], [3.71, 3.59]],
        "zigzags": {10: (5.8, 20.5), 20: (11.8,)},
    },
}
