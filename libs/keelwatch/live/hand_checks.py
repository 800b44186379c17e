"""Readings by hand, taken beside an instrument. They may raise an alarm, and clear none."""

from statistics import fmean

from keelwatch.live.clock import ShipClock
from keelwatch.live.signals import Signals
from keelwatch.ship import Ship
from keelwatch_contracts.readings import ManualEntry, Sources


class HandChecks:
    """Each moves with its instruments, as a dip does, until it lapses or is withdrawn."""

    def __init__(self, ship: Ship, clock: ShipClock) -> None:
        self._entries: dict[str, ManualEntry] = {}

    def add(self, message: Sources) -> None:
        if message.entries is not None:
            standing = (each for each in message.entries if each.age_s < each.valid_for_s)
            self._entries = {each.signal: each for each in standing if each.gauged}

    def value(self, signal: str, signals: Signals) -> float | None:
        """What a reading by hand would show now. None if none stands."""
        if (entry := self._entries.get(signal)) is None:
            return None
        changes = [
            now - then
            for name, then in entry.gauged.items()
            if (now := signals.value(name)) is not None
        ]
        return entry.value + fmean(changes or [0.0])
