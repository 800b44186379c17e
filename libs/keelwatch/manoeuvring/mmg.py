"""The MMG standard method in deep water, with the coefficients of the tanker KVLCC2.

Yasukawa and Yoshimura (2015). Forces are worked in units of ½ρLd, so they come out in m²/s².
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from keelwatch.manoeuvring.models import Model
from keelwatch.manoeuvring.motion import Array, Motion, Weather, angle_rad
from keelwatch.manoeuvring.weather import WATER_KG_M3, Windage, wave_drift, wind_load

# The full-scale ship, whose proportions every other size keeps.
_LENGTH_M, _DRAFT_M, _VOLUME_M3 = 320.0, 20.8, 312_600.0
_PROPELLER_M, _RUDDER_SPAN_M, _RUDDER_M2 = 9.86, 15.8, 112.5
BREADTH_SHARE, DRAFT_SHARE = 58.0 / _LENGTH_M, _DRAFT_M / _LENGTH_M

_MASS, _X_G = 2 * _VOLUME_M3 / (_LENGTH_M**2 * _DRAFT_M), 11.2 / _LENGTH_M
_SURGE_MASS, _COUPLING = _MASS + 0.022, _MASS * _X_G
_OWN_INERTIA, _ADDED_MASS, _ADDED_INERTIA = _MASS * (0.25**2 + _X_G**2), 0.223, 0.011
_BLOCK_BREADTH = _MASS / 2  # the block coefficient times B/L

_X_VV, _X_VR, _X_RR, _X_VVVV = -0.04, 0.002, 0.011, 0.771
_Y_V, _Y_R, _Y_VVV, _Y_VVR, _Y_VRR, _Y_RRR = -0.315, 0.083, -1.607, 0.379, -0.391, 0.008
_N_V, _N_R, _N_VVV, _N_VVR, _N_VRR, _N_RRR = -0.137, -0.049, -0.03, -0.294, 0.055, -0.013
_K_0, _K_1, _K_2, _T_P, _X_P = 0.2931, -0.2753, -0.1385, 0.22, -0.48
_C_1, _C_2_PLUS, _C_2_MINUS = 2.0, 1.6, 1.1
_T_R, _A_H, _X_H, _X_R, _L_R = 0.387, 0.312, -0.464, -0.5, -0.71
_GAMMA_PLUS, _GAMMA_MINUS, _EPSILON, _KAPPA, _LIFT_SLOPE = 0.64, 0.395, 1.09, 0.5, 2.747
_ETA = _PROPELLER_M / _RUDDER_SPAN_M
_THRUST = 2 * (1 - _T_P) * _PROPELLER_M**2 / (_LENGTH_M * _DRAFT_M)
_LIFT = _LIFT_SLOPE * _RUDDER_M2 / (_LENGTH_M * _DRAFT_M)

# Ours, for what the method leaves out.
_ASTERN_SHARE = 0.7  # of the bollard pull that the same revolutions give ahead
_PADDLE_SHARE = 0.05  # of the thrust astern, which walks the stern to port
_MOST_DRIFT_SQUARED = 0.4**2  # beyond the model tests, X_vvvv would drive the ship ahead
_MOST_SWING_SQUARED = 2.0**2  # and in a turn from rest, the terms in r′² would grow without bound
_LEAST_FROUDE = 0.004  # keeps r·L/U finite when the ship is stopped


def resistance_at_scale(length_m: float, speed_m_s: float) -> float:
    """R′₀, from the 2.9 m model's by the ratio of friction coefficients (Prandtl–Schlichting)."""
    viscosity_m2_s = 1.14e-6
    model, ship = (
        math.log10(each / viscosity_m2_s) for each in (2.909 * 0.76, length_m * speed_m_s)
    )
    return 0.022 * math.pow(model / ship, 2.58)


class Hull(NamedTuple):
    """What changes with the draft and the trim. The defaults are the loaded ship's."""

    y_v: float = _Y_V
    y_r: float = _Y_R
    n_v: float = _N_V
    n_r: float = _N_R
    sway_mass: float = _MASS + _ADDED_MASS
    yaw_inertia: float = _OWN_INERTIA + _ADDED_INERTIA
    resistance: float = 1.0  # these three are factors
    propeller: float = 1.0
    rudder: float = 1.0


def hull_in_ballast(length_m: float, draft_m: float, trim_m: float) -> Hull:
    """The loaded hull's figures, in the ratio that the usual regressions give for this draft.

    Those of Kijima for the draft, and of Inoue for the trim, which is negative by the stern. The
    propeller and the rudder keep their size, as far as they are under water.
    """
    share, trim = min(draft_m / (DRAFT_SHARE * length_m), 1.0), -trim_m / draft_m
    loaded, light = 2 * DRAFT_SHARE, 2 * DRAFT_SHARE * share  # the hull's aspect ratio
    lift, loaded_lift = (math.pi / 2 * each + 1.4 * _BLOCK_BREADTH for each in (light, loaded))
    girth, loaded_girth = (1.7 * each / 2 + _BLOCK_BREADTH for each in (light, loaded))
    aft_m = (draft_m - trim_m / 2) * _LENGTH_M / length_m  # at full scale
    return Hull(
        y_v=_Y_V * lift / loaded_lift * (1 + 2 / 3 * trim),
        y_r=_Y_R * share * (1 + 0.8 * trim),
        n_v=_N_V * share * max(1 - 0.27 * trim * lift / light, 0.0),
        n_r=_N_R * share * (0.54 - light) / (0.54 - loaded) * (1 + 0.3 * trim),
        sway_mass=_MASS + _ADDED_MASS * share,
        yaw_inertia=_OWN_INERTIA + _ADDED_INERTIA * share,
        resistance=girth / loaded_girth / share,
        propeller=min(aft_m / _PROPELLER_M, 1.0) / share,
        rudder=min(aft_m / _RUDDER_SPAN_M, 1.0) / share,
    )


@dataclass(frozen=True, kw_only=True)
class Mmg(Model):
    draft_m: float
    resistance: float  # R′₀
    windage: Windage
    wake: float = 0.35  # w_P0
    hull: Hull = Hull()  # noqa: RUF009 - a tuple

    @property
    def mass_kg(self) -> float:
        return _MASS * WATER_KG_M3 / 2 * self.length_m**2 * self.draft_m

    @cached_property
    def _tip_per_speed(self) -> float:
        """n·D over the speed at which thrust meets resistance."""
        inflow = 1 - self.wake
        load = self.resistance * self.hull.resistance / (_THRUST * self.hull.propeller)
        linear, constant = _K_1 * inflow, _K_2 * inflow**2 - load
        return (math.sqrt(linear**2 - 4 * _K_0 * constant) - linear) / (2 * _K_0)

    def accelerations(self, motion: Motion, weather: Weather) -> tuple[Array, Array, Array]:
        off, surge, sway = self.mismatch, motion.surge_m_s, motion.sway_m_s
        swing = motion.yaw_rad_s * self.length_m
        water = surge + 1j * sway
        speed = np.maximum(np.abs(water), _LEAST_FROUDE * math.sqrt(9.81 * self.length_m))
        v, r, squared = sway / speed, swing / speed, speed * speed
        hull_x, hull_y, hull_n = _hull(self.hull, v, r)
        x, y, n = self._propeller_and_rudder(motion, speed, -angle_rad(water), r)
        x = (
            x
            + hull_x * squared
            - self.resistance * self.hull.resistance * off.resistance * surge * speed
        )
        y = y + hull_y * squared * off.sway_force
        n = n + hull_n * squared * off.yaw_moment

        unit_kg_m = WATER_KG_M3 / 2 * self.length_m * self.draft_m
        to_ship = np.exp(-1j * motion.heading_rad)
        if weather.wind_m_s is not None:
            air_m_s = (weather.wind_m_s - weather.current_m_s) * to_ship - water
            wind_x, wind_y, wind_n = wind_load(self.windage, air_m_s)
            share = off.windage / unit_kg_m
            x, y, n = x + wind_x * share, y + wind_y * share, n + wind_n * share / self.length_m
        if weather.waves_m is not None:
            wave_x, wave_y = wave_drift(self.length_m, self.breadth_m, weather.waves_m * to_ship)
            share = off.wave_drift / unit_kg_m
            x, y = x + wave_x * share, y + wave_y * share

        sway_mass, yaw_inertia = self.hull.sway_mass, self.hull.yaw_inertia
        inertia, turning = off.inertia, surge * swing
        x = x / inertia + (sway_mass * sway + _COUPLING * swing) * swing
        y, n = y / inertia - _SURGE_MASS * turning, n / inertia - _COUPLING * turning
        scale = (sway_mass * yaw_inertia - _COUPLING**2) * self.length_m
        return (
            x / (_SURGE_MASS * self.length_m),
            y * (yaw_inertia / scale) - n * (_COUPLING / scale),
            (n * sway_mass - y * _COUPLING) / (scale * self.length_m),
        )

    def _propeller_and_rudder(
        self, motion: Motion, speed: Array, drift_rad: Array, r: Array
    ) -> tuple[Array, Array, Array]:
        """Written in n·D and the inflow, not in J, so that it holds with the engine stopped."""
        at_propeller = drift_rad - _X_P * r
        gain = np.where(at_propeller > 0, _C_2_PLUS - 1, _C_2_MINUS - 1)
        recovery = 1 - np.expm1(-_C_1 * np.abs(at_propeller)) * gain
        inflow = np.maximum(motion.surge_m_s, 0.0) * (1 - self.wake) * recovery
        tip = motion.engine_m_s * self._tip_per_speed
        ahead, astern = np.maximum(tip, 0.0), np.minimum(tip, 0.0)
        inflow_squared = inflow * inflow
        loading = (_K_0 * ahead + _K_1 * inflow) * ahead + _K_2 * inflow_squared  # K_T·(n·D)²
        thrust = _THRUST * self.hull.propeller
        pull = (_ASTERN_SHARE * _K_0 * thrust) * astern * astern

        race = (1 - _KAPPA) * inflow + _KAPPA * np.sqrt(inflow_squared + 8 / math.pi * loading)
        along = _EPSILON * np.sqrt(_ETA * race * race + (1 - _ETA) * inflow_squared)
        at_rudder = drift_rad - _L_R * r
        across = speed * at_rudder * np.where(at_rudder > 0, _GAMMA_PLUS, _GAMMA_MINUS)
        sine, cosine = np.sin(motion.rudder_rad), np.cos(motion.rudder_rad)
        lift = np.hypot(along, across) * (along * sine - across * cosine)
        # A propeller that goes astern takes the flow off the rudder.
        lift = lift * (tip >= 0) * (_LIFT * self.hull.rudder * self.mismatch.rudder)
        side = lift * cosine
        return (
            (thrust * loading - pull) * self.mismatch.thrust - (1 - _T_R) * lift * sine,
            -(1 + _A_H) * side - _PADDLE_SHARE * pull,
            -(_X_R + _A_H * _X_H) * side - _X_P * _PADDLE_SHARE * pull,
        )


def _hull(hull: Hull, v: Array, r: Array) -> tuple[Array, Array, Array]:
    """X′ without the resistance, Y′ and N′."""
    vv, rr = v * v, np.minimum(r * r, _MOST_SWING_SQUARED)
    tested = np.minimum(vv, _MOST_DRIFT_SQUARED)
    return (
        (_X_VV + _X_VVVV * tested) * tested + _X_VR * v * r + _X_RR * rr,
        (hull.y_v + _Y_VVV * vv + _Y_VRR * rr) * v + (hull.y_r + _Y_VVR * vv + _Y_RRR * rr) * r,
        (hull.n_v + _N_VVV * vv + _N_VRR * rr) * v + (hull.n_r + _N_VVR * vv + _N_RRR * rr) * r,
    )
