"""Keeps one driver running, checks what it reports, and knows what it has lost."""

import asyncio
import logging
import math
from collections.abc import Awaitable, Callable, Iterable, Sequence
from typing import Any

from keelwatch.instruments.failures import AllZeros
from keelwatch.instruments.signals import parse_signal
from keelwatch.instruments.unread import count_unread, unread_in_words
from keelwatch_contracts.readings import Reading, Readings, SourceStatus
from keelwatch_runtime.driver import Driver
from keelwatch_services.sensor_ingest.driver_thread import DriverRunner

_log = logging.getLogger(__name__)
_RETRY_REAL_S = 1.0
# These keep every message under the server's limit of 1 MB.
_READINGS_PER_MESSAGE, _LONGEST_REASON = 1000, 100
BLOCKED = "its driver does not respond"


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
        self._failure: str | None = None  # why the driver last ended
        self._zeros = AllZeros()
        self._unread: dict[str, int] = {}
        self._runner: DriverRunner | None = None
        self._started_s = math.inf

    async def run(self) -> None:
        self._started_s = self._clock.monotonic_s()
        async with DriverRunner(self._driver) as self._runner:
            await self._keep_running(self._runner)

    async def _keep_running(self, runner: DriverRunner) -> None:
        while True:
            try:
                await runner.run(self)
            except Exception as error:  # noqa: BLE001 - it shows as an alarm on this source
                trouble = str(error) or type(error).__name__
                if trouble != self._failure:
                    _log.warning(
                        "%s: %s", self.id, trouble, exc_info=not isinstance(error, OSError)
                    )
                self._trouble = self._failure = trouble
            await asyncio.sleep(_RETRY_REAL_S)

    async def report(self, readings: Sequence[Reading]) -> None:
        await self._report(self.id, readings)

    async def report_from(self, instrument: str, readings: Sequence[Reading]) -> None:
        await self._report(f"{self.id}/{instrument}", readings)

    async def _report(self, source: str, readings: Sequence[Reading]) -> None:
        now_s = self._clock.monotonic_s()
        if self._zeros.are_false({each.signal: each.value for each in readings}):
            readings = [_lost(each) if each.value == 0 else each for each in readings]
        checked = tuple(self._checked(reading, now_s) for reading in readings)
        for first in range(0, len(checked) or 1, _READINGS_PER_MESSAGE):
            await self._publish(
                Readings(
                    time=self._clock.now(),
                    source=source,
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
        if reason != self._trouble:
            self._trouble = None  # this is the later news

    def pass_over(self, name: str) -> None:
        count_unread(self._unread, name)

    def status(self) -> SourceStatus:
        stale_s = self._clock.monotonic_s() - self._valid_for_s
        unread = self._unread.copy()
        trouble = BLOCKED if self._runner and self._runner.is_blocked else self._trouble
        if unread and not trouble and self._any_good_s == -math.inf:
            trouble = f"nothing that it sends is read: {unread_in_words(unread)}"[:_LONGEST_REASON]
        lost = {
            signal: (self._reasons.get(signal) or trouble or "no reading")[:_LONGEST_REASON]
            for signal, good_s in self._good_s.items()
            if good_s <= stale_s
        }
        silent = self._any_good_s <= stale_s
        return SourceStatus(
            id=self.id,
            settled=self._started_s <= stale_s or not (lost or silent),
            problem=(trouble or next(iter(lost.values()), "no data")) if silent else None,
            lost=lost,
            rejected=self.rejected,
            unread=unread,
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
        self._any_good_s = now_s
        self._trouble = self._failure = None
        self._reasons.pop(name, None)
        return reading


def _lost(reading: Reading) -> Reading:
    problem = "every tank's figures have dropped to 0 at once"
    return Reading(signal=reading.signal, value=None, problem=problem)
