"""What the crew enters by hand: a dip, drafts, a density."""

from keelwatch.errors import InputError
from keelwatch.instruments.signals import TEMPERATURES, check_signal, in_words, same_quantity
from keelwatch.live.clock import ShipClock
from keelwatch.live.signals import Signals
from keelwatch.ship import Ship
from keelwatch.tanks.volume import tank_volume
from keelwatch_contracts.readings import EnterReading, ManualEntries, ManualEntry, Reading

_CLOCK_ERROR_S = 7200.0  # an entry further in the future than this cannot be aged


class Entries:
    """An entry stands until it expires, or an instrument measures the same thing."""

    def __init__(self, stored: ManualEntries | None, ship: Ship, clock: ShipClock) -> None:
        self._ship, self._clock = ship, clock
        self._entries: dict[str, ManualEntry] = {}
        self._entered_s: dict[str, float] = {}
        self.adopt(stored or ManualEntries(time=clock.now(), entries=()))

    def adopt(self, stored: ManualEntries) -> None:
        known, self._entries = self._entries, {entry.signal: entry for entry in stored.entries}
        for entry in stored.entries:
            # The wall clock is asked once, so that stepping it ages nothing.
            if entry.signal not in known or known[entry.signal].entered != entry.entered:
                age_s = (self._clock.now() - entry.entered).total_seconds()
                age_s = entry.valid_for_s if age_s < -_CLOCK_ERROR_S else max(age_s, entry.age_s)
                self._entered_s[entry.signal] = self._clock.monotonic_s() - age_s

    def aged(self) -> tuple[ManualEntry, ...]:
        now_s = self._clock.monotonic_s()
        return tuple(
            entry.model_copy(update={"age_s": now_s - self._entered_s[entry.signal]})
            for entry in self._entries.values()
        )

    def readings(self) -> tuple[Reading, ...]:
        return tuple(
            Reading(signal=entry.signal, value=entry.value, age_s=entry.age_s)
            if entry.age_s < entry.valid_for_s
            else Reading(signal=entry.signal, value=None, problem="the entry by hand has expired")
            for entry in self.aged()
            if not entry.superseded
        )

    def with_entry(self, request: EnterReading, gauges: Signals) -> ManualEntries:
        """What to store, and then to adopt, if the request is carried out."""
        names = same_quantity(request.signal)
        kept = [entry for entry in self.aged() if entry.signal not in names]
        if request.value is not None:
            kept.append(self.entry(request, request.value, gauges))
        elif len(kept) == len(self._entries):
            raise InputError(f"nothing is entered for {in_words(request.signal)}.")
        return ManualEntries(time=self._clock.now(), entries=tuple(kept))

    def with_superseded(self, gauges: Signals) -> ManualEntries | None:
        """What to store, if an instrument has taken over from an entry."""
        overtaken = {
            name
            for name, entry in self._entries.items()
            if not entry.superseded and any(map(gauges.sample, same_quantity(name)))
        }
        if not overtaken:
            return None
        entries = tuple(
            entry.model_copy(update={"superseded": True}) if entry.signal in overtaken else entry
            for entry in self.aged()
        )
        return ManualEntries(time=self._clock.now(), entries=entries)

    def entry(self, request: EnterReading, number: float, gauges: Signals) -> ManualEntry:
        """Checked, and in the standard unit. It is not kept."""
        signal = check_signal(self._ship, request.signal)
        try:
            zero, size = signal.conversion(request.unit)
        except ValueError as error:
            raise InputError(f"{in_words(request.signal)}: {error}") from error
        value = (number - zero) * size
        if problem := signal.problem(value):
            raise InputError(
                f"{in_words(request.signal)}: {problem}. Check the figure and its unit."
            )
        if signal.owner and signal.quantity in ("sounding", "ullage", "water"):
            tank = self._ship.calibrations[signal.owner]
            is_ullage = signal.quantity == "ullage"
            tank_volume(tank, tank.sounding_from_dip(value) if is_ullage else value)
        names = list(same_quantity(request.signal))
        if signal.quantity == "temperature":
            names += [f"tank.{signal.owner}.{quantity}" for quantity in TEMPERATURES]
        gauged = {name: sample.value for name in names if (sample := gauges.sample(name))}
        return ManualEntry(
            signal=request.signal,
            value=value,
            operator=request.operator,
            entered=self._clock.now(),
            valid_for_s=request.valid_for_s or signal.kind.entry_life_s,
            gauged=gauged,
            superseded=bool(gauged),
        )
