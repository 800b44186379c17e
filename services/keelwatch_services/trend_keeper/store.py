"""The trends in JetStream, and what has yet to get there."""

import logging
import uuid
from collections import deque
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from keelwatch.errors import InputError
from keelwatch.live.trends.band import Band
from keelwatch.live.trends.tiers import TIERS, OpenPeriods, Tier, tiers_for, window
from keelwatch_contracts.trends import TrendBlock
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.journal import Journal

_log = logging.getLogger(__name__)
_FINEST = TIERS[0]
_MOST_WAITING = 500  # blocks: about eight hours


class _Waiting(NamedTuple):
    tier: Tier
    block: TrendBlock
    id: str


class TrendStore:
    """Only the finest tier is written before its period ends. After a restart, the open periods
    of the others are made again from it."""

    def __init__(self, bus: Bus, clock: Clock, series: Sequence[str]) -> None:
        self._clock, self._open = clock, OpenPeriods(series)
        self._journals = {tier: Journal(bus, tier.stream) for tier in TIERS}
        self._waiting: deque[_Waiting] = deque()
        self._is_recovered = False

    def add(self, step: Band) -> None:
        for tier, band in self._open.add(step):
            self._queue(tier, band)

    def cut(self) -> None:
        """Have the next `write` take all that has been recorded."""
        if band := self._open.bands.pop(_FINEST, None):
            self._queue(_FINEST, band)

    async def write(self) -> None:
        """Raises `BusError` while the store fails, and then keeps what is waiting."""
        if not self._is_recovered:
            await self._recover()
            self._is_recovered = True
        while self._waiting:
            tier, block, id = first = self._waiting[0]
            await self._journals[tier].append(block, id, str(tier.period_at(block.start_s)))
            if self._waiting and self._waiting[0] is first:
                self._waiting.popleft()

    async def read(self, series: Sequence[str], end_s: float, span_s: int) -> Band:
        for tier in tiers_for(span_s):
            band = window(series, tier, end_s, span_s)
            if await self._reaches_back(tier, band.start_s):
                break
        # Memory first, or a block could pass from there to the store unseen.
        if unstored := self._open.bands.get(tier):
            band.absorb(unstored)
        for each in self._waiting:
            if each.tier == tier:
                band.absorb(Band.from_block(each.block))
        await self._fill(band, tier)
        return band

    def _queue(self, tier: Tier, band: Band) -> None:
        for block in band.blocks(self._clock.now()):
            self._waiting.append(_Waiting(tier, block, uuid.uuid4().hex))
        while len(self._waiting) > _MOST_WAITING:  # the coarser tiers still have its peaks
            self._waiting.remove(min(self._waiting, key=lambda each: each.tier.step_s))

    async def _reaches_back(self, tier: Tier, start_s: int) -> bool:
        first, _ = await self._journals[tier].span()
        oldest = await self._journals[tier].at(first) if first > 1 else None
        return oldest is None or oldest.start_s <= start_s

    async def _fill(self, band: Band, tier: Tier) -> None:
        for period_s in tier.periods(band.start_s, band.end_s):
            async for block in self._journals[tier].under(str(period_s)):
                try:
                    band.absorb(Band.from_block(block))
                except InputError as error:
                    _log.warning("%s, and shows as a gap", error)

    async def _recover(self) -> None:
        last = await anext(self._journals[_FINEST].newest_first(), None)
        if last is None:
            return
        recovered: dict[Tier, Band] = {}
        for finer, tier in pairwise(TIERS):
            recovered[tier] = self._open.blank(tier, last.start_s)
            await self._fill(recovered[tier], finer)
            if finer in recovered:
                recovered[tier].absorb(recovered[finer])
        now_s = int(self._clock.now().timestamp())
        for tier, band in reversed(recovered.items()):
            present = self._open.bands.setdefault(tier, self._open.blank(tier, now_s))
            if present.start_s == band.start_s:
                present.absorb(band)
            else:  # ahead of all newer blocks, after which it would not be looked for again
                for block in band.blocks(self._clock.now()):
                    self._waiting.appendleft(_Waiting(tier, block, uuid.uuid4().hex))
