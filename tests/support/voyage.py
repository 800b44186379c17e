"""The demo tanker with any number of tanks, trading between two ports."""

import asyncio
import csv
import logging
import math
import shutil
import tomllib
from contextlib import asynccontextmanager
from pathlib import Path

import tomlkit

import keelwatch_sim.ships
from keelwatch.instruments.nmea_framing import format_sentence
from keelwatch.ship import load_ship
from keelwatch_contracts.tanks import SET_PLAN, CargoPlan, TankPlan
from keelwatch_runtime.clock import Clock
from keelwatch_sim.crew import OPERATOR, ask
from keelwatch_sim.floating import Floating
from keelwatch_sim.instruments import Instruments
from keelwatch_sim.scenario import Scenario
from tests.support.ships import floats, source
from tests.support.system import running

DAY_S = 86_400
ROUND_TRIP_S = 3.5 * DAY_S
_DEMO = Path(keelwatch_sim.ships.__file__).with_name("demo-tanker")


def tanker(folder, tanks=50, period_s=1.0):
    """The tanks are cut across into `tanks`. Each has a table and a level gauge; a cargo tank
    also has temperature, pressure and a switch."""
    shutil.copytree(_DEMO, folder, ignore=shutil.ignore_patterns("conditions", "cargo-plan.toml"))
    settings = tomllib.loads((folder / "ship.toml").read_text())
    whole = settings["tanks"]
    settings["tanks"] = [
        part
        for number, tank in enumerate(whole)
        for part in _cut(folder, tank, len(range(number, tanks, len(whole))))
    ]
    for opening in settings["openings"]:
        if any(opening.get("leads_to") == tank["id"] for tank in whole):
            opening["leads_to"] += "1"
    (folder / "ship.toml").write_text(tomlkit.dumps(settings))
    ship = load_ship(folder)
    cargo = [id for id, tank in ship.tanks.items() if tank.carries_cargo]
    manifolds = [f"manifold.{each.id}" for each in ship.particulars.manifolds]
    points = []
    for unit, signals in {
        "m": ["hull.draft_fore", "hull.draft_aft", *(f"tank.{id}.sounding" for id in ship.tanks)],
        "C": [f"tank.{id}.temperature" for id in cargo],
        "kPa": [f"{each}.pressure" for each in (*(f"tank.{id}" for id in cargo), *manifolds)],
    }.items():
        points += floats(*signals, unit=unit, first=2 * len(points))
    first = 2 * len(points)
    points += [
        {"signal": f"tank.{id}.high_switch", "register": first + number, "bit": 0}
        for number, id in enumerate(cargo)
    ]
    (folder / "sensors.toml").write_text(
        source("gauging", "modbus-tcp", points, host="127.0.0.1", port=5020, period_s=period_s)
        + source("motion", "nmea-tcp", host="127.0.0.1", port=10110, expect=["hull.heel"])
    )
    return ship


def _cut(folder, tank, parts):
    with (folder / tank["table"]).open() as file:
        rows = list(csv.DictReader(file))
    length_m = (tank["x_fore_m"] - tank["x_aft_m"]) / parts
    for number in range(parts):
        id, aft_m = f"{tank['id']}{number + 1}", tank["x_aft_m"] + number * length_m
        with (folder / f"tanks/{id}.csv").open("w") as file:
            table = csv.DictWriter(file, rows[0])
            table.writeheader()
            for row in rows:
                shares = {key: float(row[key]) / parts for key in ("volume_m3", "inertia_m4")}
                table.writerow(row | shares | {"lcg_m": aft_m + length_m / 2})
        yield tank | {
            "id": id,
            "x_aft_m": aft_m,
            "x_fore_m": aft_m + length_m,
            "table": f"tanks/{id}.csv",
            "gauge": tank["gauge"] | {"x_m": aft_m + length_m / 4},
        }


class Voyage(Scenario):
    """Each round trip: load for half a day, sail, discharge for half a day, and sail in ballast.

    The ship rolls at sea. Every cargo tank is filled to 96 %, so each call raises alarms.
    """

    duration_s = math.inf

    def __init__(self, ship, step_s, time_s):
        super().__init__(ship, tell=lambda _: None)
        self.step_s, self.time_s = step_s, time_s
        self.overfilled = set()
        self._floating = Floating(ship, self.random)

    async def prepare(self, bus, clock):
        self.gauges()
        await self._floating.enter(bus, clock)
        tanks = [
            TankPlan(
                tank=id,
                operation="load",
                grade="Gas oil",
                group="products",
                density_kg_m3=845,
                target_m3=0.955 * self.ship.calibrations[id].capacity_m3,
                max_temperature_c=30,
            )
            for id, tank in self.ship.tanks.items()
            if tank.carries_cargo
        ]
        plan = CargoPlan(time=clock.now(), name="Gas oil", operator=OPERATOR, tanks=tanks)
        await ask(bus, SET_PLAN, plan)

    def advance(self):
        """The ship's state follows from the time alone."""

    def gauges(self):
        laden, noise = self._laden(), self.random.gauss
        shares = {"cargo": 0.02 + 0.94 * laden, "ballast": 0.8 - 0.75 * laden}
        values, volumes_m3 = {}, {}
        for id, tank in self.ship.tanks.items():
            share = shares.get("cargo" if tank.carries_cargo else tank.use, 0.7)
            table = self.ship.calibrations[id].table
            volumes_m3[id] = share * table.capacity_m3
            level_m = table.sounding_m(
                table.capacity_m3 if id in self.overfilled else volumes_m3[id]
            )
            values[f"tank.{id}.sounding"] = level_m + noise(0, 0.001)
            values[f"tank.{id}.temperature"] = noise(24, 0.04)
            values[f"tank.{id}.pressure"] = noise(4, 0.05)
            values[f"tank.{id}.high_switch"] = share > 0.95
        for manifold in self.ship.particulars.manifolds:
            values[f"manifold.{manifold.id}.pressure"] = noise(400, 2) if 0 < laden < 1 else 0.0
        self._floating.settle(volumes_m3)
        return values | self._floating.gauges()

    def sentences(self):
        roll_deg = 0.02 if 0 < self._laden() < 1 else 4.0
        heel_deg = self._floating.heel_deg + roll_deg * math.sin(self.time_s / 2)
        return [format_sentence("IIXDR", "A", f"{heel_deg:.2f}", "D", "HEEL")]

    def _laden(self):
        days = self.time_s % ROUND_TRIP_S / DAY_S
        return max(min(2 * days, 1, 2 * (2.25 - days)), 0)


@asynccontextmanager
async def under_way(voyage, data, speed=1):
    """`keelwatch up` with all the ship's services, reading its instruments over Modbus and NMEA."""
    logging.getLogger("pymodbus").setLevel(logging.CRITICAL)  # it dumps frames at a hang-up
    instruments, started = Instruments(voyage), asyncio.Event()
    async with instruments.serving():
        clock = Clock(speed)
        playing = asyncio.create_task(instruments.play(clock, started, asyncio.Event()))
        try:
            async with running(voyage.ship.folder, data, services=None, speed=speed) as system:
                await voyage.prepare(system.bus, Clock())
                started.set()
                yield system
        finally:
            playing.cancel()
