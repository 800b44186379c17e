"""What is in the holds, from `hold.ID.loaded` and from what the crew has entered."""

from datetime import datetime, timedelta
from typing import NamedTuple

from keelwatch.doubts import Doubt
from keelwatch.live.clock import ShipClock
from keelwatch.live.signals import Sample, Signals
from keelwatch.stability import Booklet
from keelwatch.stability.grain import is_grain
from keelwatch.stability.loading import STOWAGE_FACTORS_M3_T
from keelwatch.stability.masses import ROUNDING_OVER
from keelwatch.tanks.rate import RateEstimator
from keelwatch_contracts.stability import HoldContents, Source, StoredHold

_UNENTERED = StoredHold()


class _Reading(NamedTuple):
    sample: Sample
    taken: datetime
    rate_t_h: float


class HoldContentsTracker:
    """A working instrument goes before an entry. Otherwise the newer figure stands.

    A scale that falls silent between pours is no fault, since it stays ashore when the ship sails.
    """

    def __init__(self, booklet: Booklet, signals: Signals, clock: ShipClock) -> None:
        self._booklet, self._signals, self._clock = booklet, signals, clock
        # Tonnes are followed as if they were cubic metres: only the scale of the noise matters.
        self._pours = {id: RateEstimator(hold.capacity_m3) for id, hold in booklet.holds.items()}
        self._last: dict[str, _Reading] = {}

    def hear(self, id: str) -> None:
        """`signals` has news of this hold."""
        sample, last = self._signals.sample(_signal(id)), self._last.get(id)
        if id in self._pours and sample and (last is None or last.sample != sample):
            rate = None if sample.is_manual else self._pours[id].add(sample.sampled_s, sample.value)
            taken = self._clock.now() - timedelta(seconds=sample.age_s)
            self._last[id] = _Reading(sample, taken, rate.rate_m3_h if rate else 0.0)

    def entered(self, id: str) -> bool:
        """An entry is newer than any stale reading. Returns whether it will be used."""
        if is_used := not self._is_measured(id):
            self._last.pop(id, None)
        return is_used

    def up_to_date(self, entries: dict[str, StoredHold]) -> dict[str, StoredHold]:
        """The cargo stays on board long after its signal has gone, so its mass is kept."""
        return entries | {id: self._followed(id, entries.get(id, _UNENTERED)) for id in self._last}

    def contents(
        self,
        id: str,
        entry: StoredHold | None,
        doubts: list[Doubt],
        *,
        supposed: bool,
        rate_t_h: float | None,
    ) -> HoldContents:
        """In a what-if, a `supposed` entry and a rate go before the signal."""
        space, entry = self._booklet.holds[id], entry or _UNENTERED
        entry = entry if supposed else self._followed(id, entry)
        if entry.mass_t is None or (space.fault and (entry.mass_t or rate_t_h or entry.target_t)):
            fault = "contents not entered" if entry.mass_t is None else "its table has no centres"
            doubts.append(Doubt(fault, about=("hold", id)))
            return HoldContents(id=id, source="none", mass_t=None, stowage_factor_m3_t=None)
        source: Source = "entered"
        if self._is_measured(id) and not supposed:
            source, rate_t_h = "measured", self._last[id].rate_t_h if rate_t_h is None else rate_t_h
        elif entry.moving:
            why = self._signals.why_missing(_signal(id))
            doubts.append(
                Doubt(f"its last reading is used, taken in a pour ({why})", about=("hold", id))
            )
            source = "stale"
        stowage_m3_t = entry.stowage_factor_m3_t
        fill = entry.mass_t * (stowage_m3_t or 0.0) / space.capacity_m3
        if entry.mass_t and (stowage_m3_t is None or fill > ROUNDING_OVER):
            fault = "more than it holds at its stowage factor" if fill else "no stowage factor"
            doubts.append(Doubt(f"{fault}, so taken as full as it can be", about=("hold", id)))
            stowage_m3_t = min(space.capacity_m3 / entry.mass_t, max(STOWAGE_FACTORS_M3_T))
            fill = entry.mass_t * stowage_m3_t / space.capacity_m3
        return HoldContents(
            id=id,
            source=source,
            mass_t=entry.mass_t,
            stowage_factor_m3_t=stowage_m3_t,
            cargo=entry.cargo,
            fill_pct=100 * fill,
            rate_t_h=rate_t_h or 0.0,
            target_t=entry.target_t,
            grain=_is_grain(entry),
            liquid=entry.liquid,
            repose_deg=entry.repose_deg,
        )

    def _is_measured(self, id: str) -> bool:
        sample = self._signals.sample(_signal(id))
        return id in self._last and sample is not None and not sample.is_manual

    def _followed(self, id: str, entry: StoredHold) -> StoredHold:
        if (last := self._last.get(id)) is None:
            return entry
        is_older = last.sample.is_manual and entry.entered and last.taken <= entry.entered
        mass_t, moving = last.sample.value, last.rate_t_h != 0
        if is_older or (mass_t, moving) == (entry.mass_t, entry.moving):
            return entry
        return entry.model_copy(update={"mass_t": mass_t, "moving": moving, "entered": last.taken})


def _is_grain(entry: StoredHold) -> bool | None:
    """Where nobody has said, the cargo's name may tell that it is, but never that it is not."""
    if entry.grain is None and not entry.liquid and is_grain(entry.cargo or ""):
        return True
    return entry.grain


def _signal(hold_id: str) -> str:
    return f"hold.{hold_id}.loaded"
