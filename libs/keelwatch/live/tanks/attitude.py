"""The trim and heel that volumes are corrected for."""

from collections import deque
from itertools import pairwise

from keelwatch.live.signals import Signals
from keelwatch.ship import Ship
from keelwatch.tanks.attitude import (
    SwellFilter,
    heel_from_drafts_deg,
    trim_from_drafts_m,
    trim_from_pitch_m,
)
from keelwatch.tanks.slosh import Rolling

_TRIM_SIGNALS = ("hull.trim", "hull.draft_fore", "hull.draft_aft", "hull.pitch")
_HEEL_SIGNALS = ("hull.heel", "hull.draft_port", "hull.draft_starboard")

Candidate = tuple[bool, float] | None  # whether it was entered by hand, and the value


class Attitude:
    """A lost trim or heel keeps its last value, so that no volume jumps, and is named."""

    def __init__(self, ship: Ship, signals: Signals) -> None:
        self._particulars, self._signals = ship.particulars, signals
        self._trim_filter, self._heel_filter = SwellFilter(0.2), SwellFilter(0.5)
        self.trim_m: float | None = None
        self.heel_deg: float | None = None
        self.used_trim_m = self.used_heel_deg = 0.0
        self.problems: tuple[str, ...] = ()
        self._rolling = Rolling()
        self._sampled_s: deque[float] = deque(maxlen=3)  # the inclinometer's last readings
        self.roll_deg: float | None = None  # None in still water; 0 under way, until it rolls

    def update(self, now_s: float) -> None:
        self.trim_m, self.heel_deg = self._trim_m(), self._heel_deg()
        self._note_rolling(now_s)
        problems = []
        if self.trim_m is None:
            why = self._signals.why_missing(*_TRIM_SIGNALS)
            problems.append(f"trim taken as {self.used_trim_m:.2f} m ({why})")
        else:
            self.trim_m = self.used_trim_m = self._trim_filter.add(now_s, self.trim_m)
        if self.heel_deg is None:
            why = self._signals.why_missing(*_HEEL_SIGNALS)
            problems.append(f"heel taken as {self.used_heel_deg:.1f}° ({why})")
        else:
            self.heel_deg = self.used_heel_deg = self._heel_filter.add(
                now_s, self.heel_deg, self._heel_period_s()
            )
        self.problems = tuple(problems)

    def _note_rolling(self, now_s: float) -> None:
        heel = self._signals.sample("hull.heel")
        is_measured = heel is not None and not heel.is_manual
        if heel and is_measured:
            self._rolling.add(now_s, heel.value)
            if heel.sampled_s not in self._sampled_s:
                self._sampled_s.append(heel.sampled_s)
        else:
            self._sampled_s.clear()
        roll_deg = self._rolling.amplitude_deg if is_measured else 0.0
        self.roll_deg = roll_deg if roll_deg or self._signals.under_way else None

    def _heel_period_s(self) -> float:
        """The shorter of the last two intervals, since one gap is no slow instrument."""
        steps_s = [later - earlier for earlier, later in pairwise(self._sampled_s)]
        return min(steps_s) if len(steps_s) > 1 else 0.0

    def _trim_m(self) -> float | None:
        lpp_m, gauges = self._particulars.lpp_m, self._particulars.draft_gauges
        trim, fore, aft, pitch = map(self._signals.sample, _TRIM_SIGNALS)
        by_drafts: Candidate = None
        if fore and aft:
            apart_m = gauges.x_fore_m - gauges.x_aft_m if gauges else lpp_m
            trim_m = trim_from_drafts_m(fore.value, aft.value, apart_m, lpp_m)
            by_drafts = fore.is_manual or aft.is_manual, trim_m
        return _best(
            (trim.is_manual, trim.value) if trim else None,
            by_drafts,
            (pitch.is_manual, trim_from_pitch_m(pitch.value, lpp_m)) if pitch else None,
        )

    def _heel_deg(self) -> float | None:
        heel, port, starboard = map(self._signals.sample, _HEEL_SIGNALS)
        by_drafts: Candidate = None
        if port and starboard:
            angle_deg = heel_from_drafts_deg(
                port.value, starboard.value, self._particulars.breadth_m
            )
            by_drafts = port.is_manual or starboard.is_manual, angle_deg
        return _best((heel.is_manual, heel.value) if heel else None, by_drafts)


def _best(*candidates: Candidate) -> float | None:
    """The first that an instrument measures, or else the first entered by hand."""
    known = [candidate for candidate in candidates if candidate]
    return min(known, key=lambda candidate: candidate[0])[1] if known else None
