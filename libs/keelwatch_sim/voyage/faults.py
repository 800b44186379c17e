"""What can go wrong on a voyage. Each kind draws its tank, its size and its time at random."""

import math
from collections.abc import Callable
from functools import partial
from random import Random
from typing import NamedTuple

from keelwatch_sim.voyage.gauges import Failure
from keelwatch_sim.voyage.simulation import Simulation
from keelwatch_sim.voyage.vessel import BALLAST, CARGO, FUEL, SLOP, VOID, Stream


class Fault(NamedTuple):
    family: str  # gauge, inflow, overfill, rate, leak, heat, pressure or oxygen
    phase: str
    tanks: tuple[str, ...]  # to name any of them is right
    size: str
    is_due: Callable[[], bool]  # asked at each step of its phase
    start: Callable[[], object]


def _between(random: Random, low: float, high: float) -> float:
    """Small sizes are as likely as large ones."""
    return math.exp(random.uniform(math.log(low), math.log(high)))


def _filled(sim: Simulation, random: Random, phase: str) -> str:
    return random.choice(CARGO if phase == "loading" else sim.crew.bunkered)


def _part_filled(sim: Simulation, id: str, share: float) -> Callable[[], bool]:
    """Due when a tank has taken this share of what it is to take."""
    tank = sim.vessel.tanks[id]
    first_m3: list[float] = []  # what it held when its filling was planned

    def is_due() -> bool:
        if id not in sim.crew.fillings:
            return False
        if not first_m3:
            first_m3.append(tank.volume_m3)
        return tank.volume_m3 - first_m3[0] >= share * (
            sim.crew.fillings[id].target_m3 - first_m3[0]
        )

    return is_due


def after_sailing(sim: Simulation, seconds: float) -> Callable[[], bool]:
    """Due this long after the last cargo tank was shut."""
    last = sim.crew.fillings
    return lambda: sim.vessel.time_s >= seconds + max(last[id].finished_s or 0 for id in CARGO)


def _at_sea(sim: Simulation, random: Random) -> Callable[[], bool]:
    return after_sailing(sim, random.uniform(2 * 3600, sim.passage_s / 2))


def _gauge(
    phase: str,
    failure: Failure,
    meter: bool | None,
    sim: Simulation,
    random: Random,
    from_start: bool = False,
) -> Fault:
    if meter is not None:
        sim.gauges.outfit = sim.gauges.outfit._replace(meter=meter)
    id, share = _filled(sim, random, phase), 0.0 if from_start else random.uniform(0.15, 0.97)
    is_due = (lambda: True) if from_start else _part_filled(sim, id, share)
    start = partial(setattr, sim.gauges.levels[id], "failure", failure)
    return Fault("gauge", phase, (id,), f"at {share:.0%} of the filling", is_due, start)


def _passing(where: str, sim: Simulation, random: Random) -> Fault:
    crew, vessel = sim.crew, sim.vessel
    line, phase, rate_m3_h = vessel.cargo_line, "loading", _between(random, 8, 80)
    id, is_due = SLOP, _part_filled(sim, CARGO[0], random.uniform(0.05, 0.7))
    if where == "finished":
        id = random.choice(crew.cargo_order[:2])
        is_due = lambda: id in crew.fillings and bool(crew.fillings[id].finished_s)  # noqa: E731
    elif where == "fuel":
        crew.bunkered, id = [(pair := random.sample(FUEL, 2))[0]], pair[1]
        line, phase, rate_m3_h = vessel.bunker_line, "bunkering", _between(random, 4, 40)
        is_due = _part_filled(sim, pair[0], random.uniform(0.05, 0.5))
    start = partial(line.passing_m3_h.update, {id: rate_m3_h})
    return Fault("inflow", phase, (id,), f"{rate_m3_h:.1f} m³/h", is_due, start)


def _wrong_tank(sim: Simulation, random: Random) -> Fault:
    rate_m3_h = random.uniform(150, 350)
    is_due = _part_filled(sim, CARGO[0], random.uniform(0.02, 0.6))
    start = partial(sim.vessel.cargo_line.asked_m3_h.update, {SLOP: rate_m3_h})
    return Fault("inflow", "loading", (SLOP,), f"{rate_m3_h:.0f} m³/h", is_due, start)


def _not_shut(phase: str, sim: Simulation, random: Random) -> Fault:
    id, share = _filled(sim, random, phase), random.uniform(0.85, 0.98)
    size, is_due = f"untended from {share:.0%} of the filling", _part_filled(sim, id, share)
    return Fault("overfill", phase, (id,), size, is_due, partial(sim.crew.left_open.add, id))


def _not_slowed(sim: Simulation, random: Random) -> Fault:
    id = random.choice(CARGO)
    start = partial(sim.crew.not_slowed.add, id)
    return Fault("rate", "loading", (id,), "the full rate", _part_filled(sim, id, 0.7), start)


def leak(sim: Simulation, stream: Stream, is_due: Callable[[], bool]) -> Fault:
    tanks = tuple(id for id in (stream.source, stream.sink) if id)
    start = partial(setattr, sim.vessel, "leak", stream)
    return Fault("leak", "sailing", tanks, f"{stream.rate_m3_h:.2f} m³/h", is_due, start)


def _leak(
    paths: list[tuple[str | None, str | None]],
    least_m3_h: float,
    most_m3_h: float,
    sim: Simulation,
    random: Random,
) -> Fault:
    stream = Stream(*random.choice(paths), _between(random, least_m3_h, most_m3_h))
    return leak(sim, stream, _at_sea(sim, random))


def _heating(sim: Simulation, random: Random) -> Fault:
    sim.gauges.outfit = sim.gauges.outfit._replace(thermometers=True)
    id, rate_c_h = random.choice(CARGO), _between(random, 1.5, 10)
    start = partial(sim.vessel.heating_c_h.update, {id: rate_c_h})
    return Fault("heat", "sailing", (id,), f"{rate_c_h:.1f} °C/h", _at_sea(sim, random), start)


def _gas_lost(sim: Simulation, random: Random) -> Fault:
    rate_kpa_h = _between(random, 1.5, 30)
    start = partial(setattr, sim.vessel, "gas_loss_kpa_h", rate_kpa_h)
    size = f"{rate_kpa_h:.1f} kPa/h"
    return Fault("pressure", "sailing", (*CARGO, SLOP), size, _at_sea(sim, random), start)


def _oxygen(sim: Simulation, random: Random) -> Fault:
    id, rate_pct_h = random.choice(CARGO), _between(random, 0.8, 8)
    start = partial(sim.vessel.air_pct_h.update, {id: rate_pct_h})
    return Fault("oxygen", "sailing", (id,), f"{rate_pct_h:.1f} %/h", _at_sea(sim, random), start)


# Each may change the ship's outfit or the crew's intentions, so call it before the voyage starts.
KINDS: dict[str, Callable[[Simulation, Random], Fault]] = {
    "gauge-dead-metered": partial(_gauge, "loading", "dead", True),
    "gauge-dead-unmetered": partial(_gauge, "loading", "dead", False),
    "gauge-flickers-metered": partial(_gauge, "loading", "flickering", True),
    "gauge-flickers-unmetered": partial(_gauge, "loading", "flickering", False),
    "fuel-gauge-dead": partial(_gauge, "bunkering", "dead", None),
    "fuel-gauge-flickers": partial(_gauge, "bunkering", "flickering", None),
    "gauge-dead-from-start": partial(_gauge, "loading", "dead", None, from_start=True),
    "gauge-drops-to-zero": partial(_gauge, "loading", "zero", None),
    "passing-to-idle": partial(_passing, "idle"),
    "passing-to-finished": partial(_passing, "finished"),
    "passing-to-fuel": partial(_passing, "fuel"),
    "wrong-tank": _wrong_tank,
    "valve-not-shut": partial(_not_shut, "loading"),
    "bunkering-not-stopped": partial(_not_shut, "bunkering"),
    "rate-not-reduced": _not_slowed,
    "leak-to-ballast": partial(_leak, [(id, f"W{id[1]}") for id in CARGO], 2, 40),
    "leak-to-void": partial(_leak, [("1P", VOID), ("1S", VOID)], 1, 20),
    "leak-to-neighbour": partial(_leak, [("2P", SLOP), ("2S", SLOP)], 2, 40),
    "leak-overboard": partial(_leak, [(id, None) for id in CARGO], 2, 40),
    "fuel-leak": partial(_leak, [(id, None) for id in FUEL], 1, 10),
    "ballast-floods": partial(_leak, [(None, id) for id in BALLAST], 3, 100),
    "void-floods": partial(_leak, [(None, VOID)], 1, 40),
    "runaway-heating": _heating,
    "inert-gas-lost": _gas_lost,
    "oxygen-rising": _oxygen,
}
