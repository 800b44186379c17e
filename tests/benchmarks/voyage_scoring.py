"""Judges an alarm by the simulator's truth. docs/voyage-simulator.md gives the rules in words."""

from itertools import combinations
from typing import NamedTuple

from keelwatch_sim.voyage.desk import QUESTION, tanks_named

LEVEL_MARGIN_PCT = 0.5
STRIPPING_NOTICE_S = 450  # the 5 minutes that the warning promises, and half as much again

_FILL = {"tank-fill-95", "tank-fill-98", "tank-overflow-imminent"}
_BALANCE = {"tank-idle-rising", "tank-leak", "tank-losing", "tank-flooding", "flow-mismatch"}
_GAUGE = {"gauge-frozen", "gauge-jumped", "gauge-switch-mismatch", "sensor-stale", "flow-mismatch"}
TELLING_CODES = {
    "gauge": _GAUGE | _FILL,
    "inflow": _BALANCE | _FILL,
    "overfill": _FILL,
    "rate": {"topping-off-rate", "tank-overflow-imminent"},
    "leak": _BALANCE | _FILL | {"ballasting-unconfirmed"},
    "heat": {"tank-temperature-high", "tank-temperature-rising"},
    "pressure": {"tank-vacuum"},
    "oxygen": {"oxygen-high"},
}


class Heard(NamedTuple):
    time_s: float
    phase: str
    code: str
    subject: str
    text: str
    named: frozenset
    routine: bool  # true, and part of ordinary work
    truth: str

    def __str__(self):
        where = f"{clock(self.time_s)} {self.phase} {self.code} [{self.subject}]"
        return f"{where} {self.text}\n      truth: {self.truth}"


def clock(time_s):
    minutes, seconds = divmod(round(time_s), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"


def hear(alarm, sim, handling):
    vessel = sim.vessel
    named = tanks_named(alarm, vessel.tanks)
    facts = [
        f"{id} {tank.fill_pct:.2f} % {tank.piped_m3_h:+.0f} m³/h {tank.temperature_c:.1f} °C"
        for id, tank in vessel.tanks.items()
        if id in named or tank.piped_m3_h
    ]
    roll_deg = vessel.weather.exposure * vessel.weather.most_roll_deg
    facts += [
        f"manifold {vessel.cargo_line.flow_m3_h:+.0f} m³/h",
        f"line {vessel.cargo_line.held_m3:.1f} m³",
        f"trim {vessel.trim_m:.2f} m, list {vessel.list_deg:.1f}°, rolling {roll_deg:.1f}°",
    ]
    return Heard(
        vessel.time_s,
        sim.crew.phase,
        alarm.code,
        alarm.subject,
        alarm.text,
        frozenset(named),
        _is_routine(alarm, sim, handling),
        "; ".join(facts),
    )


def _is_routine(alarm, sim, handling):
    if alarm.code == QUESTION:
        return sim.crew.desk.flow_has_stopped(alarm)
    tank = sim.vessel.tanks.get(alarm.subject)
    if tank is None:
        return False
    if alarm.code == "tank-fill-95":
        return tank.fill_pct >= 95 - LEVEL_MARGIN_PCT
    if alarm.code == "tank-planned-level":
        target_m3 = sim.crew.targets_m3.get(tank.id)
        if target_m3 is None or sim.crew.phase == "sailing":
            return False
        short_m3 = (target_m3 - tank.volume_m3) * (-1 if tank.piped_m3_h < 0 else 1)
        return short_m3 <= LEVEL_MARGIN_PCT / 100 * tank.capacity_m3
    if alarm.code == "tank-stripping-level":
        above_m3 = tank.volume_m3 - handling.stripping_level_m * tank.area_m2
        return tank.piped_m3_h < 0 and above_m3 <= -tank.piped_m3_h * STRIPPING_NOTICE_S / 3600
    return False


def needless(heard, sim, handling):
    """Of what a faultless voyage raised, once it is over."""
    finished_s = {id: each.finished_s for id, each in sim.crew.fillings.items() if each.finished_s}

    def did_finish_together(ids):
        pairs = combinations([finished_s[id] for id in ids if id in finished_s], 2)
        return any(abs(a - b) < handling.finish_apart_s for a, b in pairs)

    found, seen = [], set()
    for each in heard:
        # A level is news once in a phase: to sound for it again is needless.
        key = (each.phase, each.code, each.subject)
        if each.routine and (each.code == QUESTION or key not in seen):
            seen.add(key)
        elif not (each.code == "tanks-finish-together" and did_finish_together(each.named)):
            found.append(each)
    return found


def names_rightly(heard, fault):
    is_of_the_gas_main = fault.family == "pressure" and heard.code == "tank-vacuum"
    return is_of_the_gas_main or bool(heard.named & set(fault.tanks))


def tells_of(heard, fault, sim):
    """Whether this alarm would send the crew to the fault, and not elsewhere."""
    if heard.code == QUESTION and fault.family == "gauge":
        return not heard.routine and names_rightly(heard, fault)  # the terminal will say no
    if heard.code not in TELLING_CODES[fault.family]:
        return False
    if heard.routine and fault.family != "gauge":
        # Where the plan goes past 95 %, that alarm is expected, and tells nobody of a fault.
        capacity_m3 = sim.vessel.tanks[heard.subject].capacity_m3
        if sim.crew.targets_m3.get(heard.subject, 0) >= 0.95 * capacity_m3:
            return False
    return not heard.named or names_rightly(heard, fault)
