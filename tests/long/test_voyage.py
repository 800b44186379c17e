"""A voyage's faults and its ordinary work, through Modbus into a running ship on a fast clock."""

import asyncio
import math
import time
from contextlib import asynccontextmanager
from random import Random

from playwright.async_api import expect

from keelwatch_contracts.tanks import STORED_PLAN
from keelwatch_runtime.alarm_journal import read_journal
from tests.support import cli
from tests.support.browser import Keyboard, chromium, visiting
from tests.support.flows import FILLS_PCT
from tests.support.peers import FaultyDevice, free_port, words
from tests.support.ships import coaster, floats, source
from tests.support.system import TANK_WATCH, running, until

OTHERS = {
    "hull.trim": ("m", 0),
    "hull.heel": ("deg", 0),
    "nav.speed": ("m/s", 0),
    "tank.C.temperature_1": ("C", 20),
    "tank.C.temperature_2": ("C", 20),
    "inert_gas.pressure": ("kPa", 5),
    "tank.B.oxygen": ("%", 4),
}
METER = "manifold.M1.flow"
CARGO = 'grade = "Gas oil"\ngroup = "products"\ndensity_kg_m3 = 845\nmax_temperature_c = 30\n'


class Ship:
    """`story(time_s)` gives the fills in per cent, and other signals, that are not as usual."""

    def __init__(self, speed, others):
        self.speed, self.story, self._started_s = speed, lambda _: {}, time.monotonic()
        self.usual = FILLS_PCT | {name: value for name, (_, value) in others.items()}
        self._random, self._others = Random(1), others

    @property
    def time_s(self):
        return self.speed * (time.monotonic() - self._started_s)

    def play(self, story):
        """It goes on from where the last story has got to."""
        self.usual |= self.story(self.time_s)
        self.story, self._started_s = story, time.monotonic()

    async def wait(self, seconds):
        await asyncio.sleep(seconds / self.speed)

    def __getitem__(self, registers):
        values = self.usual | self.story(self.time_s)
        levels_m = (
            values[id] and values[id] / 10 + self._random.gauss(0, 0.002) for id in FILLS_PCT
        )
        return words(*levels_m, *(values[name] for name in self._others))[registers]

    def __len__(self):
        return 2 * len(self.usual)


@asynccontextmanager
async def sailing(folder, speed, period_s, story=lambda _: {}, meter=False, **keys):
    others = OTHERS | ({METER: ("m3/h", 0)} if meter else {})
    port, ship = free_port(), Ship(speed, others)
    points = floats(*(f"tank.{id}.sounding" for id in FILLS_PCT))
    for name, (unit, _) in others.items():
        points += floats(name, unit=unit, first=2 * len(points))
    where = {"host": "127.0.0.1", "port": port, "period_s": period_s}
    coaster(folder / "ship", source("gauging", "modbus-tcp", points, **where))
    ship.play(story)
    async with (
        FaultyDevice({1: ship}).on_tcp(port),
        running(folder / "ship", folder / "data", speed=speed, **keys) as system,
    ):
        await system.tank("A", lambda tank: tank.rate_m3_h is not None)
        yield ship, system


async def plan(system, text):
    (path := system.data.parent / "plan.toml").write_text(f'format = 1\nname = "Plan"\n{text}')
    assert (await system.cli("plan", "set", path, using=cli.keelwatch)).returncode == 0


async def raised(system):
    events = await read_journal(system.bus)
    alarms = (each.alarm for each in events if each.change == "raised")
    return {(each.code, each.subject) for each in alarms if each.priority != "caution"}


def by(fill_pct, rate_m3_h, time_s):
    return fill_pct + rate_m3_h * time_s / 72_000


async def test_a_stuck_gauge_a_bunker_overflow_heat_and_bad_inert_gas_in_port(tmp_path):
    async with sailing(tmp_path, 40, 4, lambda _: {"F": 92}) as (ship, system):
        loads = "".join(f'[[tanks]]\ntank = "{id}"\ntarget_pct = 94\n{CARGO}' for id in "ABC")
        await plan(system, loads + '[[targets]]\ntank = "F"\ntarget_pct = 94')
        ship.play(
            lambda t: (
                {"A": by(50, 600, min(t, 200)), "B": by(50, 500, t), "F": by(92, 800, t)}
                | {"tank.C.temperature_2": 20 + t / 30, "tank.C.temperature_1": 20 + t / 40}
                | {"inert_gas.pressure": 5 - t / 60, "tank.B.oxygen": min(4 + t / 60, 20)}
            )
        )
        for key in (
            *((code, "F") for code in ("tank-planned-level", "tank-fill-95", "tank-fill-98")),
            *((code, "C") for code in ("tank-temperature-high", "tank-temperature-rising")),
            ("gauge-frozen", "A"),
            ("tank-vacuum", "inert gas"),
            ("oxygen-high", "B"),
        ):
            await system.alarm(*key)
        assert {"loading", "bunkering"} == set((await system.cli("operation"))["seen"])


async def test_a_discharge_warns_of_the_stripping_level_and_stripping_is_quiet(tmp_path):
    async with sailing(tmp_path, 60, 5, lambda _: {"A": 18}) as (ship, system):
        await plan(system, f'[[tanks]]\ntank = "A"\noperation = "discharge"\n{CARGO}')
        ship.play(lambda t: {"A": max(by(18, -1500, t), 6)})
        await ship.wait(700)
        ship.play(lambda t: {"A": by(6, -300, t), "S": by(20, 300, t)})
        await ship.wait(600)
        assert await raised(system) == {("tank-stripping-level", "A")}


async def test_a_stop_is_quiet_and_a_gauge_that_stuck_in_it_is_asked_about_and_alarms(tmp_path):
    async with sailing(tmp_path, 60, 5) as (ship, system):
        await plan(
            system, "".join(f'[[tanks]]\ntank = "{id}"\ntarget_pct = 94\n{CARGO}' for id in "AB")
        )
        ship.play(lambda t: dict.fromkeys("AB", by(50, 600, min(t, 240))))
        await ship.wait(600)
        assert await raised(system) == set()
        ship.play(lambda t: {"B": by(52, 600, t)})
        await system.alarm("flow-stop-unconfirmed", "cargo")
        await system.kill("alarm-logic")
        await system.alarm("gauge-frozen", "A")


async def test_a_meter_that_fills_empty_lines_and_then_stops_is_quiet(tmp_path):
    async with sailing(tmp_path, 60, 5, meter=True) as (ship, system):
        await plan(system, f'[[tanks]]\ntank = "A"\ntarget_pct = 94\n{CARGO}')
        ship.play(  # the lines take 60 m³
            lambda t: {METER: 600 * (t < 800), "A": by(50, 600, min(max(t - 360, 0), 440))}
        )
        await ship.wait(1200)
        assert await raised(system) == set()


async def test_a_tanker_that_lists_and_an_inclinometer_that_sticks_but_flickers(tmp_path):
    def rolling(time_s):
        return {"hull.heel": 10 + 4 * math.sin(math.tau * time_s / 14), "nav.speed": 6}

    async with sailing(tmp_path, 10, 1, rolling, services=(*TANK_WATCH, "liquefaction-watch")) as (
        ship,
        system,
    ):
        await system.alarm("list-high", "ship")
        ship.play(lambda t: {"hull.heel": 3 + 0.01 * (int(t) % 2)})
        await system.alarm("inclinometer-lost", "ship")


async def test_a_leak_a_flood_and_a_slow_gain_at_sea(tmp_path):
    async with sailing(tmp_path, 900, 90, lambda _: {"nav.speed": 6}) as (ship, system):
        ship.play(
            lambda t: (
                {"A": by(50, -30, t), "W": by(10, 30, t), "V": by(1, 100, t)}
                | {"C": by(50, 1.6, t)}
            )
        )
        expected = {("tank-leak", "W"), ("tank-flooding", "V"), ("tank-idle-rising", "C")}
        await until(lambda: expected <= system.alarms().keys())
        assert await raised(system) == expected


async def test_rolling_is_no_overfill_but_a_rise_is_and_a_drop_to_zero_clears_nothing(tmp_path):
    def rolling(fill_pct):
        def story(time_s):
            roll = math.sin(math.tau * time.monotonic() * 12 / 14)
            return {"A": fill_pct(time_s) + 0.9 * roll, "hull.heel": 5 * roll, "nav.speed": 6}

        return story

    async with sailing(tmp_path, 12, 1, rolling(lambda _: 97.6)) as (ship, system):
        await plan(system, f'[[tanks]]\ntank = "A"\ntarget_pct = 97.6\n{CARGO}'.replace("30", "15"))
        await ship.wait(150)
        assert await raised(system) == {("tank-fill-95", "A")}
        ship.play(rolling(lambda time_s: min(by(97.6, 600, time_s), 98.6)))
        await system.alarm("tank-fill-98", "A")
        ship.play(lambda _: {"A": 0})
        await system.alarm("gauge-jumped", "A")
        await system.heartbeats("volume-calc", 2)
        await system.kill("volume-calc")
        await ship.wait(36)
        assert system.alarms()["tank-fill-98", "A"].active


async def test_an_officer_sets_a_target_names_the_work_and_answers_a_question_by_keys(tmp_path):
    keys = {"services": (*TANK_WATCH, "bridge-display"), "env": {"KEELWATCH_BRIDGE_DEMO": "1"}}
    async with (
        sailing(tmp_path, 8, 2, **keys) as (ship, system),
        chromium() as browser,
        visiting(browser, await until(lambda: system.onlooker.page_url)) as page,
    ):
        keys = Keyboard(page)
        await keys.press("Fuel", "#view")
        await keys.press("Targets", "#view")
        await keys.enter("Tank F, Operation", "Fill")
        await keys.enter("Tank F, Target", "85")
        await page.keyboard.press("Enter")
        await expect(page.locator("body")).to_contain_text("F load to 1700.0 m³")
        ship.play(lambda t: {"F": by(50, 1500, t)})
        await keys.press("Say the operation", "#view")
        await keys.go_to(page.get_by_label("Bunkering"))
        await page.keyboard.press("Space")
        await keys.press("Enter", "[role=dialog]")
        await expect(page.locator(".operation")).to_contain_text("Bunkering (said by demo)")
        await ship.wait(40)
        ship.play(lambda _: {})
        await expect(page.get_by_role("alert").first).to_contain_text("Has bunkering stopped?")
        await keys.press("Confirm the stop", "#view")
        await keys.press("Confirm the stop", "[role=dialog]")
        await until(lambda: not system.alarms()["flow-stop-unconfirmed", "bunkers"].active)
        await plan(system, f'[[tanks]]\ntank = "A"\ntarget_pct = 90\n{CARGO}')
        assert (await system.bus.load(STORED_PLAN)).targets == ()
