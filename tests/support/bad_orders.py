"""Seeded bad orders of work on both demo ships, watched live and worked by a late crew.

The truth is stepped here, and judged by the verdict. Nothing of `keelwatch.cure` is imported.
"""

import time
from dataclasses import dataclass, replace
from functools import cache
from random import Random

import numpy as np

from keelwatch.live.stability.computer import LoadingComputer
from keelwatch.live.stability.messages import entry_of
from keelwatch.live.stability.settings import StabilitySettings
from keelwatch.ship import load_ship
from keelwatch.stability import Bulk, Liquid, Loading, assess_many, load_booklet, read_condition
from keelwatch.stability.rules import judge
from keelwatch_contracts.base import Quality
from keelwatch_contracts.readings import Reading, Readings
from keelwatch_contracts.stability import HoldEntry, LoadingEntries
from keelwatch_contracts.tanks import CargoPlan, Tanks, TankState
from keelwatch_sim.late_crew import LateCrew
from tests.support.clock import HandClock
from tests.support.rig import planned

_RATE_NOISE = 0.01
# What the first failure is, seed by seed. Left to chance, nearly all would be of trim.
_FIRST = (
    {"shear", "bending"},
    {"list"},
    {"shear", "bending", "hold-mass", "pair-mass"},
    None,
    None,
)


@cache
def demo(name):
    return load_booklet(load_ship(f"demo-{name}"))


@dataclass
class BadOrder:
    booklet: object
    loading: Loading
    rates_t_h: dict  # by kind and id, as is the next
    targets_t: dict

    def __post_init__(self):
        tanks, holds, booklet = self.loading.tanks, self.loading.holds, self.booklet
        self.masses_t = {("tank", id): each.mass_t for id, each in tanks.items()}
        self.masses_t |= {("hold", id): each.mass_t for id, each in holds.items()}
        self._full_t = {("tank", id): booklet.tanks[id].capacity_m3 * tanks[id][1] for id in tanks}
        self._full_t |= {("hold", id): booklet.holds[id].capacity_m3 / holds[id][1] for id in holds}

    def advance(self, step_s):
        """A space is shut at its target, or when it is full or empty."""
        for key, rate_t_h in list(self.rates_t_h.items()):
            end_t = self.targets_t.get(key, self._full_t[key] if rate_t_h > 0 else 0.0)
            self.masses_t[key] += rate_t_h * step_s / 3600
            if rate_t_h * (self.masses_t[key] - end_t) >= 0:
                self.masses_t[key] = end_t
                del self.rates_t_h[key]
        return dict(self.masses_t)

    def afloat(self, history):
        tanks_t, holds_t = (
            {id: [row[kind, id] for row in history] for kind, id in self.masses_t if kind == wanted}
            for wanted in ("tank", "hold")
        )
        return assess_many(self.booklet, self.loading, tanks_t=tanks_t, holds_t=holds_t)

    def failures(self, history):
        """By code: the first row at which each limit fails."""
        series = self.afloat(history)
        failed = {code: check.failed for code, check in judge(series).items()}
        failed["tables"] = series.doubted
        return {code: int(np.argmax(rows)) for code, rows in failed.items() if rows.any()}


def seeded_order(seed):
    """An order that passes a limit in 8 to 52 minutes, if nobody acts."""
    random, wanted = Random(seed), _FIRST[seed % len(_FIRST)]
    on_bulk = seed % 3 == 0 and wanted != {"list"}  # its cargo lies on the centreline
    while True:
        order = (_bulk_carrier if on_bulk else _tanker)(random)
        alone = replace(order, rates_t_h=dict(order.rates_t_h))
        history = [alone.advance(240 * bool(row)) for row in range(60)]
        failures = alone.failures(history)
        code = min(failures, key=failures.get, default=None)
        if code and failures[code] >= 3 and (wanted is None or code in wanted):
            order.advance(240 * max(failures[code] - random.randint(3, 13), 0))
            return order


def _in_ballast(booklet, random, share):
    start = read_condition(booklet, "ballast-departure")
    tanks, rates_t_h, fills = dict(start.tanks), {}, {}
    for id, tank in booklet.ship.tanks.items():
        if tank.use == "ballast":
            fill = fills.setdefault(id.rstrip("PS"), 0.95 * (random.random() < share))
            tanks[id] = Liquid(fill * booklet.tanks[id].capacity_m3 * 1.025, 1.025)
    way = -1 if random.random() < 0.75 else 1
    names = [name for name, fill in fills.items() if bool(fill) == (way < 0)]
    for name in random.sample(names, min(random.randint(0, 3), len(names))):
        ids = [id for id in tanks if id.rstrip("PS") == name]
        ids, rate_t_h = ids[: 1 if random.random() < 0.15 else 2], way * random.uniform(300, 800)
        rates_t_h |= {("tank", id): rate_t_h / len(ids) for id in ids}
    return replace(start, tanks=tanks, mode="harbour"), rates_t_h


def _tanker(random):
    booklet, density_t_m3 = demo("tanker"), random.uniform(0.72, 1.0)
    loading, rates_t_h = _in_ballast(booklet, random, random.uniform(0.1, 0.8))
    way, tanks, targets_t = random.choice((1, 1, -1)), dict(loading.tanks), {}
    worked = random.sample("123456", random.randint(1, 3))
    for pair in "123456":
        fill = random.uniform(0.2, 0.8) if pair in worked else random.choice((0, 0.4, 0.7, 0.9))
        rate_t_h = way * random.uniform(500, 1400) * density_t_m3
        sides = random.choice(("PS",) * 6 + ("P", "S"))
        for side in "PS":
            full_t = booklet.tanks[id := pair + side].capacity_m3 * density_t_m3
            tanks[id] = Liquid(fill * full_t, density_t_m3)
            targets_t["tank", id] = 0.94 * full_t * (way > 0)
            if pair in worked and side in sides:
                rates_t_h["tank", id] = rate_t_h
    return BadOrder(booklet, replace(loading, tanks=tanks), rates_t_h, targets_t)


def _bulk_carrier(random):
    booklet, factor_m3_t = demo("bulk-carrier"), random.choice((0.45, 0.8, 1.2))
    loading, rates_t_h = _in_ballast(booklet, random, random.uniform(0.2, 0.9))
    way, holds, targets_t = random.choice((1, 1, -1)), {}, {}
    for id, space in booklet.holds.items():
        most_t = min(0.95 * space.capacity_m3 / factor_m3_t, 12_000)
        holds[id] = Bulk(most_t * random.choice((0, 0.3, 0.5, 0.8)), factor_m3_t)
        targets_t["hold", id] = most_t * (way > 0)
    for id in random.sample(sorted(holds), random.randint(1, 2)):
        rates_t_h["hold", id] = way * random.uniform(1500, 4000)
    return BadOrder(booklet, replace(loading, holds=holds), rates_t_h, targets_t)


class Watched:
    """The live loading computer on an order. It hears each tank's volume, and a noisy rate."""

    def __init__(self, order, seed=0):
        self.order, self.clock, self.time_s, self.times_s = order, HandClock(), 0, []
        self._random, now = Random(seed), self.clock.now()
        self.computer = computer = LoadingComputer(order.booklet, StabilitySettings(), self.clock)
        computer.recall(LoadingEntries(time=now))
        entry = entry_of(order.loading, "mate", now)
        holds = tuple(
            HoldEntry(**each.model_dump() | {"target_t": order.targets_t["hold", each.hold]})
            for each in entry.holds
        )
        entry = entry.model_copy(update={"holds": holds})
        computer.aboard.adopt(computer.aboard.with_change(entry), entry)
        tanks = tuple(
            planned(id, "load" if t else "discharge", t / order.loading.tanks[id].density_t_m3)
            for (kind, id), t in order.targets_t.items()
            if kind == "tank"
        )
        computer.hear_plan(CargoPlan(time=now, name="", operator="", tanks=tanks))

    def step(self, list_error_deg=0.0, works=True, step_s=10):
        """The message after some more seconds. Then any cure is worked out, for the next."""
        order, computer = self.order, self.computer
        for _ in range(step_s // 2):
            self.clock.advance(2)
            order.advance(2)
            if order.loading.holds:
                self._weigh_holds()
        self.time_s += step_s
        heel_deg = float(order.afloat([order.masses_t]).heel_deg[0])
        heel_deg = None if list_error_deg is None else heel_deg + list_error_deg
        tanks = tuple(map(self._tank, order.booklet.tanks))
        computer.aboard.tanks.hear(
            Tanks(time=self.clock.now(), valid_for_s=15, trim_m=0, heel_deg=heel_deg, tanks=tanks)
        )
        message = computer.live()
        if works and (job := computer.cures.job()):
            started_s = time.process_time()
            computer.cures.finish(job[0], job[1]())
            self.times_s.append(time.process_time() - started_s)
        return message

    def _weigh_holds(self):
        readings = tuple(
            Reading(signal=f"hold.{id}.loaded", value=self.order.masses_t["hold", id])
            for id in self.order.loading.holds
        )
        keys = {"source": "belt", "valid_for_s": 15, "sampled_s": self.clock.monotonic_s()}
        self.computer.aboard.hear_readings(
            Readings(time=self.clock.now(), readings=readings, **keys)
        )

    def _tank(self, id):
        order, key = self.order, ("tank", id)
        density_t_m3 = order.loading.tanks.get(id, Liquid(0, 1)).density_t_m3
        rate_t_h = order.rates_t_h.get(key, 0.0) * self._random.gauss(1, _RATE_NOISE)
        return TankState(
            id=id,
            quality=Quality.GOOD,
            capacity_m3=order.booklet.tanks[id].capacity_m3,
            volume_m3=order.masses_t.get(key, 0.0) / density_t_m3,
            density_t_m3=density_t_m3,
            rate_m3_h=rate_t_h / density_t_m3,
        )


def followed(order, after, seed=0, minutes=90):
    """The limits that were exceeded, the crew, each cure shown, and the time that each took."""
    watched, crew, history, shown = Watched(order, seed), LateCrew(after, lambda _: None), [], []
    step_s = 20
    while watched.time_s < 60 * minutes and order.rates_t_h:
        message = watched.step(step_s=step_s)
        step_s = 60 if message.forecast.verdict == "within limits" and crew.is_idle else 20
        shown.append(message.cure)
        crew.read(shown[-1], watched.time_s)
        crew.work(order.rates_t_h, watched.time_s)
        history.append(dict(order.masses_t))
    return order.failures(history), crew, shown, watched.times_s
