"""The water level detectors of the holds. It hears the readings, so it needs no other service."""

from collections.abc import Iterator
from typing import NamedTuple

from keelwatch.live.liquefaction.calculated import Calculated, is_loaded
from keelwatch.live.liquefaction.detectors import Detectors, Level
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.readings import READINGS, Readings
from keelwatch_contracts.stability import STABILITY
from keelwatch_runtime.rule import AlarmKind, Finding, Picture, Rule

_PUMP = "Call the master. Pump the hold, and sound it and the spaces next to it."
_MUSTER = "Call the master, and sound the general alarm. Muster all crew with lifejackets."
_CARGO = "The cargo may liquefy: do not enter the hold, and never ballast against a list."

PRE_ALARM = AlarmKind(
    "hold-water-pre-alarm",
    Priority.ALARM,
    "Water has reached a hold's lower detector, 0.5 m above the tank top.",
    f"{_PUMP} Check the hatch covers and bilge valves. Reduce rolling and speed. {_CARGO}",
    off_delay_s=30,
)
MAIN_ALARM = AlarmKind(
    "hold-water-main-alarm",
    Priority.EMERGENCY,
    "Water has reached a hold's upper detector. The hold is flooding.",
    f"{_MUSTER} Call for assistance, prepare the boats, and pump the hold. "
    f"A loaded ship can sink within minutes. {_CARGO}",
    off_delay_s=30,
)


class _Stage(NamedTuple):
    kind: AlarmKind
    text: str
    advice_if_empty: str


_STAGES: dict[Level, _Stage] = {
    "water_low": _Stage(
        PRE_ALARM,
        "Hold {}: water has reached the lower detector (0.5 m)",
        f"{_PUMP} Stop ballasting and washing. Check the hatch covers, bilge valves and ballast "
        "lines. Water that moves freely in a hold reduces GM.",
    ),
    "water_high": _Stage(
        MAIN_ALARM,
        "Hold {} is flooding: water has reached the upper detector",
        f"Stop ballasting and washing. {_MUSTER} Pump the hold, and find the leak. Check "
        "stability and strength. If the water still rises, call for assistance.",
    ),
}


class Ingress(Rule):
    """There is no on-delay: a detector may drown just after it has tripped."""

    kinds = (PRE_ALARM, MAIN_ALARM)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._holds = [hold.id for hold in ship.particulars.holds]
        self._names = {f"hold.{id}.{level}" for id in self._holds for level in _STAGES}
        self._detectors = Detectors(self.signals)
        self._calculated = picture.follow(STABILITY, Calculated)
        if self._holds:
            self.on(READINGS, self._on_readings)

    def _on_readings(self, message: Readings) -> Iterator[Finding]:
        if any(reading.signal in self._names for reading in message.readings):
            yield from self.each_second()

    def each_second(self) -> Iterator[Finding]:
        for id in self._holds:
            for level, (kind, text, advice_if_empty) in _STAGES.items():
                state = self._detectors.state(id, level)
                if state == "water":
                    is_empty = is_loaded(self._calculated.message, id) is False
                    finding = kind.present(id, text.format(id))
                    yield finding.advising(advice_if_empty) if is_empty else finding
                elif state:
                    yield kind.gone(id) if state == "dry" else kind.unsure(id)
