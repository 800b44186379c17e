"""The demo bulk carrier meets a swell, and its nickel ore liquefies."""

from collections.abc import Callable

import numpy as np

from keelwatch.instruments.nmea_framing import format_sentence
from keelwatch.ship import Ship
from keelwatch.stability import load_booklet, read_condition
from keelwatch_contracts.liquefaction import MARK_HOLDS, MarkHolds
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_sim.crew import OPERATOR, ask
from keelwatch_sim.floating import Floating
from keelwatch_sim.rolling import STEP_S, Passage, simulate
from keelwatch_sim.scenario import Scenario
from keelwatch_sim.tanks import SimulatedTanks

_TML_PCT = 35.1
_SEA = Passage(natural_period_s=11.0, wave_period_s=10.0, peak_roll_deg=9.0, damping=0.1)
_LIST_S, _LIST_DEG = (300, 1050, 1230, 1350, 1420), (0.0, 4.4, 11.5, 13.0, 25.0)
_SEEPING_S = {"4": 60.0, "3": 1480.0, "5": 1480.0, "2": 1490.0, "6": 1490.0}
_BILGE_M, _SEEPAGE_M_S, _FULL_WELL_M = 0.04, 0.004, 0.9
_STORY = {
    1.0: "At sea with nickel ore that was declared dry enough. It was not.",
    _SEEPING_S["4"]: "The rolling packs the ore, and water runs to the bilge of hold 4.",
    _LIST_S[0]: "The ore in hold 4 starts to creep to starboard.",
    _LIST_S[1]: "It flows faster with every roll.",
    _LIST_S[3]: "The whole surface goes over.",
    _SEEPING_S["3"]: "Four more holds give up their water.",
}
_ROLLS_REPEAT_S = 300  # after the scenario, the ship's last rolls go on


class NickelOre(Scenario):
    ship_name = "demo-bulk-carrier"
    duration_s = 1720.0
    speed = 30.0

    def __init__(self, ship: Ship, tell: Callable[[str], None]) -> None:
        super().__init__(ship, tell)
        loading = read_condition(load_booklet(ship), "nickel-ore-departure")
        fills_pct = {
            id: 100 * tank.mass_t / tank.density_t_m3 / ship.calibrations[id].capacity_m3
            for id, tank in loading.tanks.items()
        }
        self._tanks = SimulatedTanks(ship, fills_pct, self.random)
        self._tanks.leave_room_in_fuel_tanks()
        self._floating = Floating(ship, self.random, mode="sea", weights=loading.weights)
        self._floating.settle(self._tanks.volumes_m3, loading.holds)
        times_s = np.arange(0, self.duration_s + _ROLLS_REPEAT_S, STEP_S)
        lists_deg = np.interp(times_s, _LIST_S, _LIST_DEG)
        self._heels_deg = simulate([_SEA], lists_deg[:, None], seed=1).heel_deg[:, 0]

    async def prepare(self, bus: Bus, clock: Clock) -> None:
        await self._floating.enter(bus, clock)
        limits_pct = dict.fromkeys(self._floating.loading.holds, _TML_PCT)
        order = MarkHolds(time=clock.now(), operator=OPERATOR, tml_pct=limits_pct)
        await ask(bus, MARK_HOLDS, order)

    def advance(self) -> None:
        for time_s, text in _STORY.items():
            if self.reaches(time_s):
                self.tell(text)

    def gauges(self) -> dict[str, float]:
        list_deg = float(np.interp(self.time_s, _LIST_S, _LIST_DEG))
        values = self._tanks.gauges(self._floating.trim_m, list_deg) | self._floating.gauges()
        for id in self._floating.loading.holds:
            seeped_m = _SEEPAGE_M_S * max(self.time_s - _SEEPING_S.get(id, np.inf), 0)
            level_m = min(_BILGE_M + seeped_m, _FULL_WELL_M)
            values[f"hold.{id}.bilge"] = level_m + self.random.gauss(0, 0.005)
        return values

    def sentences(self) -> list[bytes]:
        over_s = max(self.time_s - self.duration_s, 0)
        time_s = self.time_s - over_s + over_s % _ROLLS_REPEAT_S
        heel_deg = self._heels_deg[int(time_s / STEP_S)]
        return [format_sentence("IIXDR", "A", f"{heel_deg:.2f}", "D", "HEEL")]
