"""What entries by hand would change, and whether a person should look at them again."""

from collections.abc import Sequence

from keelwatch.errors import InputError
from keelwatch.instruments.signals import parse_signal, same_quantity
from keelwatch.live.clock import ShipClock
from keelwatch.live.entry_changes import change_in_words
from keelwatch.live.entry_doubts import LastLevel, Proposal, check_possible, questions
from keelwatch.live.hand_entries import Entries
from keelwatch.live.known_readings import KnownReadings
from keelwatch.live.signals import Signals
from keelwatch.live.tanks.states import PlannedTanks
from keelwatch.ship import Ship
from keelwatch_contracts.readings import EnterReading, ManualEntry, Preview
from keelwatch_contracts.tanks import TankPlan


class EntryPreviews:
    """The entries of one form are judged together: free water against the level beside it."""

    def __init__(self, ship: Ship, clock: ShipClock, gauges: Signals) -> None:
        self.plan = PlannedTanks(ship, clock)
        self._ship, self._clock, self._gauges = ship, clock, gauges
        self._gauged: dict[str, tuple[float, float]] = {}  # each tank's last sounding, and when

    def note_gauges(self) -> None:
        """Call it now and then, so that a dip can be held against a gauge that has since failed."""
        known, now_s = KnownReadings(self._ship, self._gauges, ()), self._clock.monotonic_s()
        for tank_id in self._ship.tanks:
            if (sounding_m := known.sounding_m(tank_id)) is not None:
                self._gauged[tank_id] = sounding_m, now_s

    def changes(self, entries: Entries, request: EnterReading) -> tuple[str, ...]:
        """Of an entry that is taken with no question."""
        return self.preview(entries, [request], judged=False).changes

    def preview(
        self, entries: Entries, requests: Sequence[EnterReading], *, judged: bool = True
    ) -> Preview:
        now, new, place = self._clock.now(), dict[str, ManualEntry](), 0
        changes, asked = list[str](), list[str]()
        try:
            for place, request in enumerate(requests):  # noqa: B007 - a refusal names it
                if request.value is not None:
                    new[request.signal] = entries.entry(request, request.value, self._gauges)
            replaced = {name for request in requests for name in same_quantity(request.signal)}
            old = {entry.signal: entry for entry in entries.aged()}
            after = [*(each for each in old.values() if each.signal not in replaced), *new.values()]
            for place, request in enumerate(requests):  # noqa: B007
                proposal = self._proposal(request.signal, old, new, after)
                if (entry := new.get(request.signal)) and judged:
                    check_possible(proposal, entry)
                    asked += questions(proposal, entry)
                changes.append(change_in_words(proposal, entry))
        except InputError as error:
            return Preview(time=now, refusal=str(error), refused=place)
        return Preview(time=now, changes=tuple(changes), questions=tuple(dict.fromkeys(asked)))

    def _proposal(
        self,
        name: str,
        old: dict[str, ManualEntry],
        new: dict[str, ManualEntry],
        after: list[ManualEntry],
    ) -> Proposal:
        try:
            signal = parse_signal(name)
        except ValueError as error:
            raise InputError(str(error)) from error
        tank_id = signal.owner if signal.group == "tank" else None
        plan = (self.plan.by_tank or {}).get(tank_id or "")
        gauged = self._gauged.get(tank_id or "")
        return Proposal(
            ship=self._ship,
            name=name,
            signal=signal,
            tank_id=tank_id if tank_id in self._ship.tanks else None,
            plan=plan if isinstance(plan, TankPlan) else None,
            old=old,
            new=new,
            before=KnownReadings(self._ship, self._gauges, old.values()),
            after=KnownReadings(self._ship, self._gauges, after),
            last_gauged=gauged
            and LastLevel(self._clock.monotonic_s() - gauged[1], gauged[0], "the gauge"),
        )
