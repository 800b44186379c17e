"""A competent crew's work. Each job is a generator, which yields to let one step of time pass."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from random import Random
from typing import Literal

from keelwatch.ship.particulars import CargoHandling
from keelwatch_contracts.tanks import TankPlan, TankTarget
from keelwatch_sim.voyage.desk import Desk
from keelwatch_sim.voyage.gauges import Gauges
from keelwatch_sim.voyage.lines import Line
from keelwatch_sim.voyage.vessel import BALLAST, CARGO, FUEL, SLOP, Stream, Vessel

Work = Iterator[None]
_SAFE_EXPANSION_PER_C = 0.001  # the mate's round figure, on the safe side
_STRIP_FROM_M, _STRIPPED_M = 0.15, 0.01


@dataclass
class Filling:
    """How one tank is to be filled."""

    target_m3: float
    bulk_m3_h: float
    topping_m3_h: float
    short_m3: float = 0.0  # room left for what the line holds
    topping: bool = False
    finished_s: float | None = None


class Crew:
    def __init__(
        self,
        vessel: Vessel,
        gauges: Gauges,
        handling: CargoHandling,
        random: Random,
        tell: Callable[[str], None],
    ) -> None:
        self._vessel, self._gauges, self._handling = vessel, gauges, handling
        self._random, self._tell = random, tell
        self.desk = Desk(vessel, Random(random.random()))
        self.phase = "loading"
        self.fillings: dict[str, Filling] = {}
        self.targets_m3: dict[str, float] = {}  # the latest for each tank, ballast too
        self.left_open: set[str] = set()  # by mistake
        self.not_slowed: set[str] = set()  # by mistake
        self.cargo_order = random.sample(CARGO[:2], 2) + random.sample(CARGO[2:], 2)
        self.bunkered = random.sample(FUEL, random.choice((1, 2)))
        pairs_pct = [min(random.uniform(90.5, 99), 97.6) for _ in range(2)]
        self._fills_pct = {
            id: pairs_pct[place // 2] - random.uniform(0, 0.5) * random.choice((0, 1))
            for place, id in enumerate(CARGO)
        }
        room_c = (98 / max(pairs_pct) - 1) / _SAFE_EXPANSION_PER_C
        self.max_temperature_c = vessel.cargo_c + min(room_c, 12)
        vessel.ambient_c = min(vessel.ambient_c, self.max_temperature_c - 3)  # as forecast

    def voyage(self, passage_s: float) -> Work:
        jobs = {
            "loading": self._load(),
            "sailing": self._sail(passage_s),
            "bunkering": self._bunker(),
            "discharging": self._discharge(),
        }
        for phase, job in jobs.items():
            self.phase = phase
            yield
            yield from job

    def _load(self) -> Work:
        vessel, random, line = self._vessel, self._random, self._vessel.cargo_line
        bulk_s, gap_s = random.uniform(4800, 6300), random.uniform(650, 850)
        topping_m3_h = random.uniform(150, 200)
        for place, id in enumerate(self.cargo_order):
            target_m3 = self._fills_pct[id] / 100 * vessel.tanks[id].capacity_m3
            bulk_m3_h = 3600 * target_m3 / (bulk_s + place * gap_s)
            self.fillings[id] = Filling(target_m3, bulk_m3_h, topping_m3_h)
        drain_to = random.choice((SLOP, self.cargo_order[-1]))
        if drain_to != SLOP:
            self.fillings[drain_to].short_m3 = line.volume_m3 * 1.02
        self._plan("load")
        yield from self._wait(random.uniform(300, 600))
        self._tell("Loading starts slowly, and fills the lines. Ballast is pumped out.")
        line.asked_m3_h |= dict.fromkeys(CARGO, random.uniform(50, 80))
        yield from self._wait(random.uniform(300, 480))
        self._tell("The terminal goes up to the full rate.")
        yield from _together(
            self._fill(line, self.cargo_order),
            self._ballast(random.uniform(1, 4), bulk_s * random.uniform(0.8, 1)),
            self._terminal_stop(bulk_s * random.uniform(0.1, 0.6)),
        )
        yield from self._drain(line, drain_to)
        yield from self._wait(random.uniform(400, 700))

    def _sail(self, passage_s: float) -> Work:
        if self._random.random() < 0.6:  # the others leave the loading plan in force
            self._plan("idle")
        self.desk.set_targets(BALLAST)
        yield from self._passage(passage_s, (None, self._ballast_at_sea, self._transfer_fuel))

    def _passage(self, passage_s: float, jobs: Sequence[Callable[[], Work] | None]) -> Work:
        """One of the jobs is done on the way."""
        vessel, random = self._vessel, self._random
        vessel.at_sea, arrival_s = True, vessel.time_s + passage_s
        self._tell(f"The ship sails, and rolls up to {vessel.weather.most_roll_deg:.0f}°.")
        yield from self._wait(passage_s * random.uniform(0.3, 0.7))
        if job := random.choice(jobs):
            yield from job()
            yield from self._wait(random.uniform(120, 900))
            self.desk.say()
        yield from self._wait(arrival_s - vessel.time_s)
        vessel.at_sea = False
        while vessel.weather.exposure:
            yield
        self._tell("The ship is alongside.")
        yield from self._wait(900)

    def _ballast_at_sea(self) -> Work:
        self._tell("The mate says that the ship is ballasting, and takes in some ballast.")
        self.desk.say("ballasting")
        yield from self._wait(self._random.uniform(60, 300))
        yield from self._ballast(self._random.uniform(10, 18), 1200)

    def _transfer_fuel(self) -> Work:
        source, sink = sorted(FUEL, key=self._shown_m3, reverse=True)
        self._tell(f"The mate says that fuel is being transferred, from {source} to {sink}.")
        self.desk.say("transferring")
        yield from self._wait(self._random.uniform(60, 300))
        self._vessel.transfer = Stream(source, sink, self._random.uniform(10, 25))
        yield from self._wait(self._random.uniform(600, 1200))
        self._vessel.transfer = None

    def _bunker(self) -> Work:
        random, line = self._random, self._vessel.bunker_line
        bulk_s, targets = random.uniform(1500, 2000), []
        for place, id in enumerate(self.bunkered):
            target_m3 = random.uniform(0.86, 0.93) * self._vessel.tanks[id].capacity_m3
            bulk_m3_h = 3600 * (target_m3 - self._shown_m3(id)) / (bulk_s + place * 900)
            topping_m3_h = bulk_m3_h * random.uniform(0.55, 0.7)
            self.fillings[id] = Filling(target_m3, bulk_m3_h, topping_m3_h)
            targets.append(
                TankTarget(
                    tank=id,
                    operation="load",
                    target_m3=target_m3,
                    topping_off_rate_m3_h=topping_m3_h,
                )
            )
        self.desk.set_targets(FUEL, targets)
        yield from self._wait(random.uniform(300, 600))
        self._tell(f"A barge bunkers {' and '.join(self.bunkered)}.")
        line.temperature_c = self._vessel.ambient_c + random.uniform(-3, 8)
        yield from self._fill(line, self.bunkered)
        yield from self._drain(line, self.bunkered[-1])
        yield from self._wait(400)
        self.desk.set_targets(FUEL)

    def _discharge(self) -> Work:
        vessel, random, line = self._vessel, self._random, self._vessel.cargo_line
        self._plan("discharge")
        yield from self._wait(random.uniform(200, 400))
        self._tell("Discharging starts slowly. Ballast is taken in.")
        line.inward = False
        line.asked_m3_h |= dict.fromkeys(CARGO, random.uniform(60, 90))
        yield from self._wait(random.uniform(200, 400))
        bulk_s = random.uniform(4500, 5700)
        pumping = [
            self._pump_out(id, 3600 * self._shown_m3(id) / (bulk_s + 300 * place))
            for place, id in enumerate(self.cargo_order)
        ]
        yield from _together(*pumping, self._ballast(random.uniform(70, 90), bulk_s))
        self._tell("The tanks are stripped to the slop tank. The plan says nothing of it.")
        for id in self.cargo_order:
            vessel.transfer = Stream(id, SLOP, random.uniform(100, 150))
            while self._depth_m(id) > _STRIPPED_M and vessel.tanks[id].standard_m3:
                yield
        vessel.transfer = None
        yield from self._drain(line, SLOP)
        yield from self._wait(400)
        self._tell("The voyage is over.")

    def _plan(self, operation: Literal["load", "discharge", "idle"]) -> None:
        loading = operation == "load"
        tanks = (
            TankPlan(
                tank=id,
                operation=operation,
                grade="Gas oil",
                group="products",
                density_kg_m3=845,
                target_m3=self.fillings[id].target_m3 if loading else None,
                loading_temperature_c=self._vessel.cargo_c if loading else None,
                max_temperature_c=self.max_temperature_c,
                topping_off_rate_m3_h=self.fillings[id].topping_m3_h if loading else None,
            )
            for id in CARGO
        )
        self.desk.plan(f"Gas oil: {operation}", tanks)

    def _fill(self, line: Line, ids: list[str]) -> Work:
        return _together(*(self._fill_tank(line, id) for id in ids))

    def _fill_tank(self, line: Line, id: str) -> Work:
        filling, handling = self.fillings[id], self._handling
        self.targets_m3[id] = filling.target_m3
        aim_m3, rate_m3_h = filling.target_m3 - filling.short_m3, filling.bulk_m3_h
        limit_m3 = 0.98 * self._vessel.tanks[id].capacity_m3
        slow_s = handling.topping_off_s + self._random.uniform(90, 200)
        early_s = self._random.uniform(0, 20)
        while True:
            shown_m3 = self._shown_m3(id)
            to_go_s = 3600 * (aim_m3 - shown_m3) / rate_m3_h
            if id not in self.not_slowed | self.left_open:
                if not filling.topping and to_go_s < slow_s:
                    self._tell(f"{id} is topped off at a reduced rate.")
                    filling.topping, rate_m3_h = True, 0.9 * filling.topping_m3_h
                if 3600 * (limit_m3 - shown_m3) / rate_m3_h < 2 * handling.stop_time_s:
                    rate_m3_h = max(0.6 * rate_m3_h, 0.15 * filling.topping_m3_h)
            line.asked_m3_h[id] = rate_m3_h
            is_done = to_go_s < early_s or self.desk.shows("tank-planned-level", id)
            if is_done and id not in self.left_open:
                break
            yield
        self._tell(f"{id} is shut at {self._vessel.tanks[id].fill_pct:.1f} %.")
        del line.asked_m3_h[id]
        filling.finished_s = self._vessel.time_s

    def _pump_out(self, id: str, rate_m3_h: float) -> Work:
        asked_m3_h = self._vessel.cargo_line.asked_m3_h
        asked_m3_h[id] = rate_m3_h
        while self._depth_m(id) > self._handling.stripping_level_m:
            yield
        self._tell(f"{id} is at its stripping level, and its pump is slowed.")
        asked_m3_h[id] = rate_m3_h * self._random.uniform(0.4, 0.55)
        while self._depth_m(id) > _STRIP_FROM_M:
            yield
        del asked_m3_h[id]

    def _ballast(self, fill_pct: float, duration_s: float) -> Work:
        line = self._vessel.ballast_line
        target_m3 = fill_pct / 100 * self._vessel.tanks[BALLAST[0]].capacity_m3
        line.inward = target_m3 > self._shown_m3(BALLAST[0])
        if not self._vessel.at_sea and self._random.random() < 0.5:
            operation: Literal["load", "discharge"] = "load" if line.inward else "discharge"
            targets = [
                TankTarget(tank=id, operation=operation, target_m3=target_m3) for id in BALLAST
            ]
            self.desk.set_targets(BALLAST, targets)
            self.targets_m3 |= dict.fromkeys(BALLAST, target_m3)
        for id in BALLAST:
            line.asked_m3_h[id] = 3600 * abs(target_m3 - self._shown_m3(id)) / duration_s
        while line.asked_m3_h:
            yield
            for id in list(line.asked_m3_h):
                if (self._shown_m3(id) >= target_m3) == line.inward:
                    del line.asked_m3_h[id]

    def _terminal_stop(self, after_s: float) -> Work:
        if self._random.random() < 0.5:
            yield from self._wait(after_s)
            self._tell("The terminal stops pumping, to change shore tanks.")
            self._vessel.cargo_line.halted = True
            yield from self._wait(self._random.uniform(240, 900))
            self._tell("The terminal starts again.")
            self._vessel.cargo_line.halted = False

    def _drain(self, line: Line, id: str) -> Work:
        yield from self._wait(self._random.uniform(120, 300))
        self._tell(f"The lines are drained into {id}.")
        line.drain_to = id
        while line.drain_to:
            yield

    def _wait(self, seconds: float) -> Work:
        until_s = self._vessel.time_s + seconds
        while self._vessel.time_s < until_s:
            yield

    def _shown_m3(self, id: str) -> float:
        return self._gauges.levels[id].shown_m3

    def _depth_m(self, id: str) -> float:
        return self._shown_m3(id) / self._vessel.tanks[id].area_m2


def _together(*jobs: Work) -> Work:
    for _ in zip_longest(*jobs):
        yield
