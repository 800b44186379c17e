"""Orders for a bow thruster and for a tug astern. Neither takes any starting air."""

import numpy as np

from keelwatch.manoeuvring.conning.engine import Needs
from keelwatch.manoeuvring.conning.handling import Handling
from keelwatch.manoeuvring.conning.response import swing_after
from keelwatch.manoeuvring.conning.state import BACK, Conn, Crew, Response, Standing
from keelwatch.manoeuvring.models import TONNE_N
from keelwatch.manoeuvring.motion import Array, Motion, Values, limited

STANDS_S = 20.0
_THRUSTER_STEPS = 4  # to each side
_TURNING_S = 70.0  # the time scale on which the thruster puts the heading right
_DAMPING = 2.0
_SLOWING_S = 150.0  # and the tug the speed


def assist(
    handling: Handling,
    conn: Conn,
    crew: Crew,
    motion: Motion,
    turn_rad: Array,
    need: Needs,
    on_line: Array,
    step_s: Values,
) -> tuple[Conn, Needs]:
    """Their orders, and what they leave for the engine to do."""
    response, phase = conn.response, conn.progress.phase
    if handling.thruster_n:
        in_use = on_line | (phase >= BACK)
        order = _thruster_order(
            conn.thruster_n, handling, crew, motion, turn_rad, response, in_use, step_s
        )
        # While the thruster has power to spare, no start is spent on steering.
        spent = np.abs(order.value) >= handling.thruster_n
        need = need._replace(steer_rad=need.steer_rad * spent, helm=need.helm * spent)
        conn = conn._replace(thruster_n=order)
    if handling.tug_n:
        order = _tug_order(conn.tug_n, handling, response, need.over_m_s, on_line, step_s)
        order = order._replace(value=np.where(phase == BACK, handling.tug_n, order.value))
        # While the tug has pull to spare, the engine stays ahead.
        spare = order.value < handling.tug_n
        need = need._replace(over_m_s=np.where(spare, np.minimum(need.over_m_s, 0), need.over_m_s))
        conn = conn._replace(tug_n=order)
    return conn, need


def _thruster_order(
    last: Standing,
    handling: Handling,
    crew: Crew,
    motion: Motion,
    turn_rad: Array,
    response: Response,
    in_use: Array,
    step_s: Values,
) -> Standing:
    """In quarters of full thrust, for the ship as it will lie when the order takes effect."""
    model, step_n = handling.model, handling.thruster_n / _THRUSTER_STEPS
    per_newton = model.assisted(motion, 1.0, 0.0)[2]
    then = swing_after(response, -turn_rad, per_newton * last.value, crew.delay_s)
    wanted_rad_s2 = -(then.heading_rad / _TURNING_S + _DAMPING * then.yaw_rad_s) / _TURNING_S
    wanted_n = (wanted_rad_s2 - response.sheer_rad_s2) / per_newton * in_use
    wanted_n = limited(wanted_n, -handling.thruster_n, handling.thruster_n)
    differs = np.abs(wanted_n - last.value) > 0.7 * step_n
    return last.renewed(np.rint(wanted_n / step_n) * step_n, differs, STANDS_S, step_s)


def _tug_order(
    last: Standing,
    handling: Handling,
    response: Response,
    over_m_s: Array,
    in_use: Array,
    step_s: Values,
) -> Standing:
    """In whole tonnes. The tug holds the ship back, so that the engine can stay ahead and steer."""
    wanted_m_s2 = over_m_s / _SLOWING_S + response.rung_m_s2 + response.drag_m_s2
    wanted_n = limited(wanted_m_s2 * handling.model.surge_mass_kg, 0, handling.tug_n) * in_use
    whole_n = np.minimum(np.rint(wanted_n / TONNE_N) * TONNE_N, handling.tug_n)
    differs = (np.abs(wanted_n - last.value) > 1.5 * TONNE_N) | ((whole_n == 0) & (last.value > 0))
    return last.renewed(whole_n, differs, STANDS_S, step_s)
