"""Tanks and alarms as the terminal shows them."""

from collections.abc import Iterable, Sequence

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from keelwatch import wording
from keelwatch.limits import HIGH_LEVEL, OVERFILL
from keelwatch.live.latest import Latest
from keelwatch.live.tanks.operation import in_words
from keelwatch.live.tanks.states import CurrentOperation, TankStates
from keelwatch.ship import Ship
from keelwatch_cli.output import figure, plain, table
from keelwatch_contracts.alarms import Alarm, Priority, State
from keelwatch_contracts.operation import OPERATION
from keelwatch_contracts.tanks import TANKS, Tanks, TankState
from keelwatch_runtime.alarm_journal import text_with_shelf, with_shelved
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.onlooker import Onlooker

PRIORITY_STYLES = {
    Priority.EMERGENCY: "bold white on red",
    Priority.ALARM: "bold red",
    Priority.WARNING: "dark_orange",
    Priority.CAUTION: "yellow",
}
_BAR_CELLS = 12
_MOST_NOTES = 3


class LiveView:
    """The alarms, then the tanks that matter now."""

    def __init__(
        self, ship: Ship, clock: Clock, onlooker: Onlooker, all_tanks: bool = False
    ) -> None:
        self._ship, self._clock, self._onlooker, self._all_tanks = ship, clock, onlooker, all_tanks
        self._tanks = TankStates(ship, clock)
        self._latest: Latest[Tanks] = Latest(clock.monotonic_s)
        self._operation = CurrentOperation(ship, clock)

    async def listen(self, bus: Bus) -> None:
        await bus.subscribe(OPERATION, self._operation.add)
        await bus.subscribe(TANKS, self._on_tanks)

    def _on_tanks(self, message: Tanks) -> None:
        self._tanks.add(message)
        self._latest.put(message, message.valid_for_s)

    def __rich__(self) -> RenderableType:
        return Group(self.heading(), self._alarms(), Text(), self.tanks())

    def heading(self) -> Text:
        latest = self._latest.get()
        trim_m, heel_deg = (latest.trim_m, latest.heel_deg) if latest else (None, None)
        parts = (
            self._ship.particulars.name,
            f"{self._clock.now():%H:%M:%S} UTC",
            wording.trim(trim_m) if trim_m is not None else "trim unknown",
            wording.heel(heel_deg) if heel_deg is not None else "heel unknown",
        )
        doing = [in_words(operation)] if (operation := self._operation.get()) else []
        return plain(" · ".join((*parts, *doing) if self._ship.tanks else parts[:2]), "bold")

    def tanks(self) -> RenderableType:
        tanks, ship = self._tanks.all(), self._ship
        if not self._all_tanks and any(tank.carries_cargo for tank in ship.tanks.values()):
            tanks = [tank for tank in tanks if ship.tanks[tank.id].carries_cargo or tank.rate_m3_h]
        return Group(_tank_table(tanks, ship), *_notes(tanks)) if tanks else Group()

    def _alarms(self) -> RenderableType:
        if (alarms := self._onlooker.alarms) is None:
            return Text("NO ALARMS CAN BE RAISED: alarm-logic is silent", "bold white on red")
        listed = with_shelved(alarms)
        return alarm_table(listed) if listed else Text("No alarms", "green")


def alarm_table(alarms: Iterable[Alarm]) -> Table:
    rows = table("UTC", "State", "Code", "Subject", "What")
    for alarm in alarms:
        quiet = alarm.state not in (State.UNACKNOWLEDGED, State.SILENCED)
        gone = " (cause gone for now)" if alarm.shelf and not alarm.active else ""
        rows.add_row(
            f"{alarm.raised:%H:%M}",
            "shelved" if alarm.shelf else alarm.state.value,
            plain(alarm.code, PRIORITY_STYLES[alarm.priority]),
            plain(alarm.subject),
            plain(text_with_shelf(alarm) + gone, "" if quiet else "bold"),
        )
    for column in rows.columns[:3]:
        column.no_wrap = True
    return rows


def _tank_table(tanks: Sequence[TankState], ship: Ship) -> Table:
    rows = table("Tank", "", ">%", ">m³", ">t", ">m³/h", ">To plan", ">To 98 %", "")
    for tank in tanks:
        rows.add_row(
            plain(tank.id),
            _bar(tank.fill_pct, ship.tanks[tank.id].has_level_alarms),
            ("≤" if _is_bound(tank) else "") + figure(tank.fill_pct, 1),
            figure(tank.volume_m3),
            figure(tank.mass_t),
            figure(tank.rate_m3_h),
            *(
                "" if time_s is None else wording.duration(time_s)
                for time_s in (tank.time_to_target_s, tank.time_to_98_s)
            ),
            Text(tank.quality.value if tank.problems else "", "yellow"),
        )
    return rows


def _is_bound(tank: TankState) -> bool:
    """The gauge is dry, and this much could lie beyond it."""
    return tank.sounding_m is not None and tank.sounding_m <= 0 and (tank.fill_pct or 0) >= 0.05


def _bar(fill_pct: float | None, is_cargo: bool) -> Text:
    if fill_pct is None:
        return Text("?" * _BAR_CELLS, "yellow")
    high = (
        "red"
        if fill_pct >= OVERFILL.value
        else "dark_orange"
        if fill_pct >= HIGH_LEVEL.value
        else "cyan"
    )
    cells = round(_BAR_CELLS * fill_pct / 100)
    return Text("█" * cells + "░" * (_BAR_CELLS - cells), high if is_cargo else "blue")


def _notes(tanks: Sequence[TankState]) -> list[Text]:
    """Each problem once, with the tanks that have it."""
    texts = wording.each_once(
        (tank.id, note)
        for tank in tanks
        for note in (*tank.problems, *(each for each in tank.warnings if "by hand" in each))
    )
    notes = [plain(text, "yellow") for text in texts]
    if len(notes) > _MOST_NOTES + 1:
        notes[_MOST_NOTES:] = [Text(f"and {len(notes) - _MOST_NOTES} more", "yellow")]
    return notes
