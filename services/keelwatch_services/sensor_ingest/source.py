"""Keeps one driver running, checks what it reports, and knows what it has lost."""

import asyncio
import logging
import math
from collections.abc import Awaitable, Callable, Iterable, Sequence
from typing import Any

from keelwatch.instruments.signals import parse_signal
from keelwatch_contracts.readings import Reading, Readings, SourceStatus
from keelwatch_runtime.driver import Driver

_log = logging.getLogger(__name__)
_RETRY_REAL_S = 1.0
# These keep every message under the server's limit of 1 MB.
_READINGS_PER_MESSAGE, _LONGEST_REASON = 1000, 100


class Source:
    def __init__(self, driver: Driver[Any], publish: Callable[[Readings], Awaitable[None]]) -> None:
        self.id: str = driver.settings.id
        self.rejected = 0
        self._driver, self._publish, self._clock = driver, publish, driver.clock
        self._valid_for_s = self._clock.patience_s(driver.settings.valid_for_s)
        # When each expected signal was last good.
        self._good_s = dict.fromkeys(driver.signals(), -math.inf)
        self._any_good_s = -math.inf
        self._reasons: dict[str, str] = {}
        self._trouble: str | None = None
        self._started_s = math.inf

    async def run(self) -> None:
        self._started_s = self._clock.monotonic_s()
        while True:
            try:
                await self._driver.run(self)
            except Exception as error:  # noqa: BLE001 - it shows as an alarm on this source
                trouble = str(error) or type(error).__name__
                if trouble != self._trouble:
                    _log.warning(
                        "%s: %s", self.id, trouble, exc_info=not isinstance(error, OSError)
                    )
                self._trouble = trouble
            await asyncio.sleep(_RETRY_REAL_S)

    async def report(self, readings: Sequence[Reading]) -> None:
        now_s = self._clock.monotonic_s()
        checked = tuple(self._checked(reading, now_s) for reading in readings)
        for first in range(0, len(checked) or 1, _READINGS_PER_MESSAGE):
            await self._publish(
                Readings(
                    time=self._clock.now(),
                    source=self.id,
                    valid_for_s=self._valid_for_s,
                    sampled_s=now_s,
                    readings=checked[first : first + _READINGS_PER_MESSAGE],
                )
            )

    def reject(self, reason: str) -> None:
        self.rejected += 1
        self._trouble = reason

    def explain(self, signals: Iterable[str], reason: str) -> None:
        self._reasons |= dict.fromkeys(signals, reason)

    def status(self) -> SourceStatus:
        stale_s = self._clock.monotonic_s() - self._valid_for_s
        lost = {
            signal: (self._reasons.get(signal) or self._trouble or "no reading")[:_LONGEST_REASON]
            for signal, good_s in self._good_s.items()
            if good_s <= stale_s
        }
        silent = self._any_good_s <= stale_s
        return SourceStatus(
            id=self.id,
            settled=self._started_s <= stale_s or not (lost or silent),
            problem=(self._trouble or next(iter(lost.values()), "no data")) if silent else None,
            lost=lost,
            rejected=self.rejected,
        )

    def _checked(self, reading: Reading, now_s: float) -> Reading:
        name, value = reading.signal, reading.value
        signal = parse_signal(name)
        problem = reading.problem or ("no value" if value is None else signal.problem(value))
        if problem:
            self.rejected += 1
            self._good_s[name], self._reasons[name] = -math.inf, problem
            return Reading(signal=name, value=None, problem=problem)
        # Volumes rest on trim and heel, so these are missed once they have been heard.
        if name in self._good_s or name in ("hull.trim", "hull.pitch", "hull.heel"):
            self._good_s[name] = now_s
        self._any_good_s, self._trouble = now_s, None
        self._reasons.pop(name, None)
        return reading
