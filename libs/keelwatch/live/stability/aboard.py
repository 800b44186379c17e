"""What is on board: the tanks, the holds and the crew's entries together."""

from typing import NamedTuple

from keelwatch.doubts import Doubt, Severity, sentences
from keelwatch.errors import InputError
from keelwatch.live.clock import ShipClock
from keelwatch.live.signals import Signals
from keelwatch.live.stability.entries import changed, check_rates, port_in_force
from keelwatch.live.stability.holds import HoldContentsTracker
from keelwatch.live.stability.tanks import TankContentsTracker
from keelwatch.stability import Booklet
from keelwatch_contracts.readings import Readings
from keelwatch_contracts.stability import (
    HoldContents,
    LoadingChange,
    LoadingEntries,
    Port,
    TankContents,
    WhatIf,
)

# Most readings are of tanks or of the heel, which come worked out from volume-calc.
_FOLLOWED = ("hold.", "hull.draft_", "hull.trim", "sea.density", "nav.speed")


class Contents(NamedTuple):
    entries: LoadingEntries
    tanks: tuple[TankContents, ...]
    holds: tuple[HoldContents, ...]
    problems: list[str]  # the doubts that leave no verdict
    flaws: list[str]  # those that only make it less exact


class Aboard:
    def __init__(self, booklet: Booklet, clock: ShipClock) -> None:
        self._booklet, self._clock = booklet, clock
        self.signals = Signals(clock)
        self.tanks = TankContentsTracker(booklet, clock)
        self._holds = HoldContentsTracker(booklet, self.signals, clock)
        self.entries: LoadingEntries | None = None  # until the stored ones have been read

    def hear_readings(self, message: Readings) -> None:
        wanted = tuple(each for each in message.readings if each.signal.startswith(_FOLLOWED))
        if not wanted:
            return
        for group, id in self.signals.add(message.model_copy(update={"readings": wanted})):
            if group == "hold" and id:
                self._holds.hear(id)

    def up_to_date(self) -> LoadingEntries | None:
        """The entries, as far as the instruments have not overtaken them."""
        if (entries := self.entries) is None:
            return None
        tanks, holds = self.tanks.up_to_date(entries.tanks), self._holds.up_to_date(entries.holds)
        return entries.model_copy(update={"tanks": tanks, "holds": holds})

    def with_change(self, change: LoadingChange) -> LoadingEntries:
        """What the entries would become. `adopt` makes it so."""
        now, entries = self._clock.now(), self.up_to_date()
        if entries is None and not change.replace:
            raise InputError("the stored entries cannot be read. Enter a whole condition.")
        entries = entries or LoadingEntries(time=now)
        return changed(self._booklet, entries, change, self.tanks.densities_t_m3(), now)

    def adopt(self, entries: LoadingEntries, change: LoadingChange) -> list[str]:
        """Returns warnings for whoever made the change."""
        before, self.entries = self.entries, entries
        unused: list[Doubt] = []
        was_in_force = (
            before and before.port_until and port_in_force(before, entries.time) != Port()
        )
        if was_in_force and not (entries.port_until or change.clear_port):
            reason = "the last port's limits are no longer used"
            unused.append(Doubt(reason, severity=Severity.NOTE))
        tanks, holds = self._stated(change)
        for kind, ids, follower in (("tank", tanks, self.tanks), ("hold", holds, self._holds)):
            for id in ids:
                if not follower.entered(id):
                    reason = "the measured quantity is used, not the entered one"
                    unused.append(Doubt(reason, severity=Severity.NOTE, about=(kind, id)))
        return sentences(unused, Severity.NOTE)

    def contents(self, what_if: WhatIf | None = None) -> Contents:
        entries = self.entries
        if what_if:
            entries = self.with_change(what_if)
            check_rates(self._booklet, entries, what_if)
        doubts = [] if entries else [Doubt("the entered weights cannot be read from the store")]
        entries = entries or LoadingEntries(time=self._clock.now())
        what_if = what_if or WhatIf(time=entries.time)
        stated_tanks, stated_holds = self._stated(what_if)
        tanks = tuple(
            self.tanks.contents(
                id,
                entries.tanks.get(id),
                doubts,
                supposed=id in stated_tanks,
                rate_m3_h=what_if.tank_rates_m3_h.get(id),
            )
            for id in self._booklet.tanks
        )
        holds = tuple(
            self._holds.contents(
                id,
                entries.holds.get(id),
                doubts,
                supposed=id in stated_holds,
                rate_t_h=what_if.hold_rates_t_h.get(id),
            )
            for id in self._booklet.holds
        )
        unreliable = sentences(doubts, Severity.UNRELIABLE)
        return Contents(entries, tanks, holds, unreliable, sentences(doubts, Severity.INEXACT))

    def _stated(self, change: LoadingChange) -> tuple[list[str], list[str]]:
        """The tanks and the holds whose quantities a change gives."""
        if change.replace:
            return list(self._booklet.tanks), list(self._booklet.holds)
        tanks = [t.tank for t in change.tanks if {t.mass_t, t.volume_m3, t.fill_pct} != {None}]
        return tanks, [hold.hold for hold in change.holds if hold.mass_t is not None]
