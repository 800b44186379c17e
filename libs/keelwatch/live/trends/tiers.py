"""The trends are kept three times: the longer, the coarser."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from keelwatch.live.trends.band import Band
from keelwatch.live.trends.sampler import STEP_S
from keelwatch_contracts.base import Stream
from keelwatch_contracts.trends import COARSE_TRENDS, FINE_TRENDS, MEDIUM_TRENDS, TrendBlock

_FEWEST_STEPS, _MOST_STEPS = 300, 480  # of an answer: about one for every three pixels


class Tier(NamedTuple):
    """It is stored, and found again, by periods. Each is a whole number of the finer tier's."""

    step_s: int
    period_s: int
    stream: Stream[TrendBlock]

    def period_at(self, time_s: int) -> int:
        """The start of the period with this time in it."""
        return time_s - time_s % self.period_s

    def periods(self, start_s: int, end_s: int) -> range:
        return range(self.period_at(start_s), end_s, self.period_s)


TIERS = (
    Tier(STEP_S, 600, FINE_TRENDS),
    Tier(60, 3600, MEDIUM_TRENDS),
    Tier(900, 6 * 3600, COARSE_TRENDS),
)


def tiers_for(span_s: int) -> Sequence[Tier]:
    """The coarsest that is fine enough for this span, and then those that last longer."""
    enough = [place for place, tier in enumerate(TIERS) if tier.step_s * _FEWEST_STEPS <= span_s]
    return TIERS[max(enough, default=0) :]


def window(series: Sequence[str], tier: Tier, end_s: float, span_s: int) -> Band:
    """A blank band for an answer. Its steps fall on whole times, so that a line holds still."""
    step_s = tier.step_s * math.ceil(span_s / _MOST_STEPS / tier.step_s)
    steps = math.ceil(span_s / step_s)
    return Band.blank(series, (math.ceil(end_s / step_s) - steps) * step_s, step_s, steps)


class OpenPeriods:
    """What each tier has gathered of its present period."""

    def __init__(self, series: Sequence[str]) -> None:
        self.bands: dict[Tier, Band] = {}
        self._series = series

    def blank(self, tier: Tier, time_s: int) -> Band:
        """For the whole period with this time in it."""
        steps = tier.period_s // tier.step_s
        return Band.blank(self._series, tier.period_at(time_s), tier.step_s, steps)

    def add(self, step: Band) -> Iterator[tuple[Tier, Band]]:
        """Yields each period that this step ends, the finest first."""
        for tier in TIERS:
            band = self.bands.get(tier)
            if band and band.start_s != tier.period_at(step.start_s):
                yield tier, self.bands.pop(tier)
            if tier not in self.bands:
                self.bands[tier] = self.blank(tier, step.start_s)
            self.bands[tier].absorb(step)
