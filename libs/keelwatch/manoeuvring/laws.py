"""The guidance laws: from where the ship is to the heading, rudder and speed to order."""

from typing import NamedTuple

import numpy as np

from keelwatch.manoeuvring import helm, line
from keelwatch.manoeuvring.models import Model
from keelwatch.manoeuvring.motion import (
    Array,
    HelmOrder,
    Motion,
    Values,
    Vectors,
    angle_rad,
    limited,
    wrapped,
)
from keelwatch.manoeuvring.plan import Plan

# Equation 7 of Yudin, Yudin and Martyuk, with its signs corrected.
_PAPER_BEARING, _PAPER_YAW_S, _PAPER_HOSE = 1.0, 10.0, 0.5
_NAVIGATION_GAIN = 3.0  # of the law `proportional`
_LEEWAY_SMOOTHING_S = 140.0
_STEERAGE_M_S = 0.7  # kept while the ship is a radian or more off its heading


class Memory(NamedTuple):
    """What a law carries from one order to the next."""

    side: Array  # of the hose line that the ship runs down: 1 or -1. It is 0 once it has turned in
    leeway_m_s: Array  # of the bow, which is near the pivot, so that a turn adds little to it
    load_m2_s2: Array  # see `helm.learn_load`
    bearing_rad: Array
    heading_rad: Array  # as last ordered


def begin(plan: Plan, model: Model, motion: Motion) -> Memory:
    bow_m = motion.position_m + model.bow_m * motion.ahead
    side = line.choose_side(bow_m * plan.to_line / model.length_m, motion.ahead * plan.to_line)
    return Memory(
        side=side * (plan.law == "line"),
        leeway_m_s=motion.sway_m_s + model.bow_m * motion.yaw_rad_s,
        load_m2_s2=np.zeros(side.shape),
        bearing_rad=angle_rad(-bow_m),
        heading_rad=motion.heading_rad,
    )


def steer(
    plan: Plan, model: Model, motion: Motion, current_m_s: Vectors, last: Memory, elapsed_s: Values
) -> tuple[HelmOrder, Memory]:
    """The next order, `elapsed_s` after the last."""
    bow_m = motion.position_m + model.bow_m * motion.ahead
    if plan.law == "line":
        return _follow_line(plan, model, motion, bow_m, current_m_s, last, elapsed_s)
    bearing_rad = angle_rad(-bow_m)
    heading_rad, rudder_rad = _pursue(plan, model, motion, bearing_rad, last)
    speed_m_s = plan.speed_m_s + np.zeros(bow_m.shape)
    load = helm.learn_load(model, last.load_m2_s2, speed_m_s - motion.surge_m_s, elapsed_s)
    engine_m_s = np.maximum(helm.engine_order_m_s(model, motion, speed_m_s, load), 0)
    return (
        HelmOrder(heading_rad, _within_stops(model, rudder_rad), speed_m_s, engine_m_s),
        last._replace(load_m2_s2=load, bearing_rad=bearing_rad, heading_rad=heading_rad),
    )


def hold(plan: Plan, model: Model, motion: Motion, current_m_s: Vectors, last: Memory) -> HelmOrder:
    """Lie on the hose line's heading, and stem the current."""
    heading_rad = plan.heading_rad + np.zeros(motion.heading_rad.shape)
    speed_m_s = np.maximum(-(current_m_s * plan.to_line).real, np.zeros(heading_rad.shape))
    wanted_rad = helm.rudder_wanted_rad(model, motion, heading_rad)
    engine_m_s = helm.engine_order_m_s(model, motion, speed_m_s, last.load_m2_s2)
    engine_m_s = helm.with_steerage_m_s(motion, engine_m_s, np.abs(wanted_rad))
    return HelmOrder(heading_rad, _within_stops(model, wanted_rad), speed_m_s, engine_m_s)


def has_passed(plan: Plan, bow_m: Array, memory: Memory) -> Array:
    """Whether the ship has come up the line and left the point abeam. A pursuit just turns back."""
    return np.asarray((plan.law == "line") & (memory.side == 0) & ((bow_m * plan.to_line).real > 0))


def pursuit_heading_rad(
    plan: Plan, bearing_rad: Array, last_bearing_rad: Array, last_heading_rad: Array
) -> Array:
    """The heading by each law but `line`, from the point's bearing."""
    if plan.law == "paper":
        share = _PAPER_HOSE / (_PAPER_BEARING + _PAPER_HOSE)  # where its rudder is amidships
        return bearing_rad + share * wrapped(plan.heading_rad - bearing_rad)
    if plan.law == "proportional":
        return last_heading_rad + _NAVIGATION_GAIN * wrapped(bearing_rad - last_bearing_rad)
    return bearing_rad + (plan.lead_rad if plan.law == "lead" else 0.0)


def _pursue(
    plan: Plan, model: Model, motion: Motion, bearing_rad: Array, last: Memory
) -> tuple[Array, Array]:
    """The heading and the rudder, by the paper's laws."""
    heading_rad = pursuit_heading_rad(plan, bearing_rad, last.bearing_rad, last.heading_rad)
    if plan.law != "paper":
        return heading_rad, helm.rudder_wanted_rad(model, motion, heading_rad)
    return heading_rad, (
        _PAPER_BEARING * wrapped(bearing_rad - motion.heading_rad)
        - _PAPER_YAW_S * motion.yaw_rad_s
        + _PAPER_HOSE * wrapped(plan.heading_rad - motion.heading_rad)
    )


def _follow_line(
    plan: Plan,
    model: Model,
    motion: Motion,
    bow_m: Array,
    current_m_s: Vectors,
    last: Memory,
    elapsed_s: Values,
) -> tuple[HelmOrder, Memory]:
    bow_m, current = bow_m * plan.to_line, current_m_s * plan.to_line
    side = line.keep_side(last.side, bow_m, model.length_m)
    news_m_s = motion.sway_m_s + model.bow_m * motion.yaw_rad_s - last.leeway_m_s
    leeway_m_s = last.leeway_m_s + news_m_s * np.minimum(elapsed_s / _LEEWAY_SMOOTHING_S, 1)
    set_m_s = current.imag + np.where(side, -leeway_m_s, leeway_m_s)
    heading_rad = plan.heading_rad + line.heading_rad(
        side, bow_m, set_m_s, motion.surge_m_s, model.length_m
    )
    steerage_m_s = _STEERAGE_M_S * np.minimum(np.abs(wrapped(heading_rad - motion.heading_rad)), 1)
    scheduled_m_s = line.closing_speed_m_s(bow_m, model.length_m) - current.real
    speed_m_s = np.where(side, plan.speed_m_s, limited(scheduled_m_s, steerage_m_s, plan.speed_m_s))
    wanted_rad = helm.rudder_wanted_rad(model, motion, heading_rad)
    load = helm.learn_load(model, last.load_m2_s2, speed_m_s - motion.surge_m_s, elapsed_s)
    too_fast_m_s = np.maximum(motion.surge_m_s - speed_m_s, 0)
    need_rad = np.abs(wanted_rad) - too_fast_m_s * line.haste_rad_s_m(side, bow_m)
    engine_m_s = helm.engine_order_m_s(model, motion, speed_m_s, load)
    engine_m_s = helm.with_steerage_m_s(motion, engine_m_s, need_rad)
    return (
        HelmOrder(heading_rad, _within_stops(model, wanted_rad), speed_m_s, engine_m_s),
        Memory(side, leeway_m_s, load, last.bearing_rad, heading_rad),
    )


def _within_stops(model: Model, rudder_rad: Array) -> Array:
    return limited(rudder_rad, -model.gear.limit_rad, model.gear.limit_rad)
