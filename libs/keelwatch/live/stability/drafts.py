"""Checks the calculated condition against the drafts that the ship really floats at."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from keelwatch.live.clock import ShipClock
from keelwatch.live.signals import Sample, Signals
from keelwatch.stability import Booklet, Bulk, Liquid, Loading, Series, assess_many
from keelwatch.stability.loading import MOST_SAG
from keelwatch_contracts.stability import DraftCheck, StoredDraft

_SMOOTHING_S = 30.0
_WORTH_STORING_M = 0.02
_LEAST_TOLERANCE_M, _TOLERANCE_SHARE = 0.05, 0.001  # of the length, which allows for hog and sag
_SAME_LOADING = 0.02  # of the displacement: a sag that was read holds for no greater change
_NAMES = {
    "hull.draft_aft": "the aft draft",
    "hull.draft_fore": "the forward draft",
    "hull.draft_mid": "the draft amidships",
    "hull.trim": "the trim",
}


@dataclass
class _Seen:
    """A reading, with what the instruments then showed to be on board."""

    sample: Sample | None  # None if it is from before a restart
    value_m: float
    at_s: float
    tanks: dict[str, Liquid]
    holds: dict[str, Bulk]
    count: int = 1
    disagrees: bool = False


class Drafts:
    """A reading by hand is compared with the tanks as they were when it was entered.

    A disagreement outlasts its gauge and a restart: it ends only when the entries or a new
    reading agree.
    """

    def __init__(
        self, booklet: Booklet, signals: Signals, clock: ShipClock, tolerance_m: float | None
    ) -> None:
        self._booklet, self._signals, self._clock = booklet, signals, clock
        lpp_m = booklet.ship.particulars.lpp_m
        self._tolerance_m = tolerance_m or max(_LEAST_TOLERANCE_M, _TOLERANCE_SHARE * lpp_m)
        self._seen: dict[str, _Seen] = {}
        self.sag_m: float | None = None  # by the last check; negative for a hog

    def recall(self, stored: dict[str, StoredDraft]) -> None:
        booklet = self._booklet
        for name in (stored.keys() & _NAMES.keys()) - self._seen.keys():
            draft = stored[name]
            tanks = {id: Liquid(*each) for id, each in draft.tanks.items() if id in booklet.tanks}
            holds = {id: Bulk(*each) for id, each in draft.holds.items() if id in booklet.holds}
            self._seen[name] = _Seen(None, draft.measured_m, 0.0, tanks, holds, disagrees=True)

    def up_to_date(self, stored: dict[str, StoredDraft]) -> dict[str, StoredDraft]:
        """The readings that disagree. A gauge's noise is not worth a write."""
        return {
            name: stored[name]
            if name in stored and abs(stored[name].measured_m - seen.value_m) < _WORTH_STORING_M
            else StoredDraft(measured_m=seen.value_m, tanks={**seen.tanks}, holds={**seen.holds})
            for name, seen in self._seen.items()
            if seen.disagrees
        }

    def check(self, present: Series, measured: Loading) -> tuple[DraftCheck, ...]:
        """`measured` is the part of the present loading that instruments follow."""
        checks, loading = [], present.loading
        samples, deeper_m = dict(self._samples()), {}
        for name, sample in samples.items():
            self._see(name, sample, measured)
        for name, seen in list(self._seen.items()):
            series = present
            if (seen.tanks, seen.holds) != (measured.tanks, measured.holds):
                tanks, holds = {**loading.tanks, **seen.tanks}, {**loading.holds, **seen.holds}
                series = assess_many(self._booklet, replace(loading, tanks=tanks, holds=holds))
            calculated_m = self._calculated_m(name, series)
            is_current = (
                abs(series.displacement_t[0] / present.displacement_t[0] - 1) < _SAME_LOADING
            )
            if name in samples and is_current:
                deeper_m[name] = seen.value_m - calculated_m
            check = DraftCheck(
                signal=name,
                measured_m=round(seen.value_m, 3),
                calculated_m=round(calculated_m, 3),
                text=f"{_NAMES[name]} is {seen.value_m:.2f} m, "
                f"and the calculated one is {calculated_m:.2f} m",
                tolerance_m=self._tolerance_m * (2 if name == "hull.trim" else 1),
            )
            seen.disagrees, by_hand = disagrees(check), seen.sample and seen.sample.is_manual
            withdrawn = by_hand and not self._signals.heard_of(_source_of(name))
            if name in samples or (seen.disagrees and not withdrawn):
                checks.append(check)
            else:
                del self._seen[name]
        self.sag_m = self._sag_m(deeper_m)
        return tuple(checks)

    def measured_m(self) -> dict[str, float]:
        """What the gauges, or the readings by hand, show now."""
        return {name: round(sample.value, 2) for name, sample in self._samples()}

    def _sag_m(self, deeper_m: dict[str, float]) -> float | None:
        """From how much deeper than a straight keel the ship lies aft, amidships and forward."""
        aft_m, mid_m, fore_m = (deeper_m.get(f"hull.draft_{at}") for at in ("aft", "mid", "fore"))
        if aft_m is None or mid_m is None or fore_m is None:
            return None
        sag_m = round(mid_m - (aft_m + fore_m) / 2, 2)
        # Any more is a misreading, and the drafts then disagree.
        return sag_m if abs(sag_m) < MOST_SAG * self._booklet.ship.particulars.lpp_m else None

    def _samples(self) -> Iterator[tuple[str, Sample]]:
        signals = self._signals
        samples = {name: signals.sample(_source_of(name)) for name in _NAMES}
        port, starboard = samples["hull.draft_mid"], signals.sample("hull.draft_starboard")
        samples["hull.draft_mid"] = None
        if port and starboard:
            samples["hull.draft_mid"] = port._replace(value=(port.value + starboard.value) / 2)
        for name, sample in samples.items():
            # Under way, squat and the bow wave spoil a draft gauge.
            if sample and (sample.is_manual or not signals.under_way):
                yield name, sample

    def _see(self, name: str, sample: Sample, measured: Loading) -> None:
        now_s, last = self._clock.monotonic_s(), self._seen.get(name)
        seen = _Seen(sample, sample.value, now_s, dict(measured.tanks), dict(measured.holds))
        if last and last.sample and last.sample.source == sample.source:
            if not sample.is_manual:
                seen.count = last.count + 1
                share = max(-math.expm1((last.at_s - now_s) / _SMOOTHING_S), 1 / seen.count)
                seen.value_m = last.value_m + share * (sample.value - last.value_m)
            elif sample.value == last.value_m and sample.age_s >= last.sample.age_s:
                seen.tanks, seen.holds = seen.tanks | last.tanks, seen.holds | last.holds
        self._seen[name] = seen

    def _calculated_m(self, name: str, series: Series) -> float:
        ship = self._booklet.ship.particulars
        if name == "hull.trim":
            return float(series.trim_m[0])
        gauges = ship.draft_gauges
        aft_m, fore_m = (gauges.x_aft_m, gauges.x_fore_m) if gauges else (0.0, ship.lpp_m)
        x_m = {"hull.draft_aft": aft_m, "hull.draft_fore": fore_m}.get(name, ship.lpp_m / 2)
        return max(float(series.draft_at(x_m)[0]), 0.0)


def disagrees(check: DraftCheck) -> bool:
    """Whether the measured and the calculated figure differ by more than the tolerance."""
    return abs(check.measured_m - check.calculated_m) > check.tolerance_m


def _source_of(name: str) -> str:
    """The draft amidships is the mean of the two sides."""
    return "hull.draft_port" if name == "hull.draft_mid" else name
