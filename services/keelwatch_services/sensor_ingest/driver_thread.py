"""Runs a plugin's driver apart from the others, so that it stops only itself if it blocks."""

import asyncio
import threading
import time
from collections.abc import Iterable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from typing import Any, Self

from keelwatch_contracts.readings import Reading
from keelwatch_runtime.driver import Driver, FeedSink

_PULSE_S, _BLOCKED_AFTER_S = 0.5, 2.0
_TIME_TO_END_S = 1.0


class NeverBlocks:
    """Marks a driver that shares the service's event loop, which saves it a change of thread."""


class DriverRunner:
    """Use it in `async with`. Times are real seconds."""

    def __init__(self, driver: Driver[Any]) -> None:
        self._driver = driver
        # The mark is not inherited: a plugin may add a blocking call to one of our drivers.
        self._thread = None if NeverBlocks in type(driver).__bases__ else _DriverThread(driver)

    async def __aenter__(self) -> Self:
        if self._thread:
            self._thread.start()
        return self

    async def __aexit__(self, *_: object) -> None:
        if self._thread:
            await self._thread.end()

    async def run(self, sink: FeedSink) -> None:
        await (self._thread.run_driver(sink) if self._thread else self._driver.run(sink))

    @property
    def is_blocked(self) -> bool:
        return bool(self._thread and time.monotonic() - self._thread.pulse_s > _BLOCKED_AFTER_S)


class _DriverThread(threading.Thread):
    """One event loop serves all of a driver's runs, as its queues and locks are tied to it."""

    def __init__(self, driver: Driver[Any]) -> None:
        # A daemon, so that one which blocks for ever cannot keep the process from ending.
        super().__init__(name=f"driver {driver.settings.id}", daemon=True)
        self.pulse_s = time.monotonic()
        self._driver = driver
        self._loop = asyncio.new_event_loop()
        self._ending, self._ended = asyncio.Event(), Future[None]()
        self._running: asyncio.Task[Any] | None = None

    def run(self) -> None:
        asyncio.set_event_loop(self._loop)
        try:
            with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
                runner.run(self._pulse())
        finally:
            if self._ended.set_running_or_notify_cancel():
                self._ended.set_result(None)

    async def run_driver(self, sink: FeedSink) -> None:
        running = self._run_driver(_Relay(sink, asyncio.get_running_loop()))
        await asyncio.wrap_future(asyncio.run_coroutine_threadsafe(running, self._loop))

    async def end(self) -> None:
        with suppress(RuntimeError, TimeoutError):  # it has ended already, or is blocked
            self._loop.call_soon_threadsafe(self._ending.set)
            async with asyncio.timeout(_TIME_TO_END_S):
                await asyncio.wrap_future(self._ended)

    async def _run_driver(self, sink: FeedSink) -> None:
        self._running = asyncio.current_task()
        try:
            await self._driver.run(sink)
        except SystemExit as error:
            raise RuntimeError(f"its driver has exited ({error})") from error

    async def _pulse(self) -> None:
        while not self._ending.is_set():
            self.pulse_s = time.monotonic()
            with suppress(TimeoutError):
                await asyncio.wait_for(self._ending.wait(), _PULSE_S)
        if self._running:  # it has been cancelled, and may have a port to close
            await asyncio.wait([self._running], timeout=_TIME_TO_END_S)


class _Relay:
    """Hands readings to the sink's own loop. Its counters and reasons can be set from here."""

    def __init__(self, sink: FeedSink, loop: asyncio.AbstractEventLoop) -> None:
        self._sink, self._loop = sink, loop

    async def report(self, readings: Sequence[Reading]) -> None:
        reporting = self._sink.report(tuple(readings))
        await asyncio.wrap_future(asyncio.run_coroutine_threadsafe(reporting, self._loop))

    async def report_from(self, instrument: str, readings: Sequence[Reading]) -> None:
        reporting = self._sink.report_from(instrument, tuple(readings))
        await asyncio.wrap_future(asyncio.run_coroutine_threadsafe(reporting, self._loop))

    def reject(self, reason: str) -> None:
        self._sink.reject(reason)

    def explain(self, signals: Iterable[str], reason: str) -> None:
        self._sink.explain(signals, reason)

    def pass_over(self, name: str) -> None:
        self._sink.pass_over(name)
