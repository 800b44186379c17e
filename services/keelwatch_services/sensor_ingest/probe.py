"""Reading the instruments for a moment, as the service would, and showing what they send."""

import asyncio
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from keelwatch.instruments.diagnosis import absurdity, fitting_orders
from keelwatch.instruments.registers import ByteOrder, Point
from keelwatch.instruments.unread import count_unread
from keelwatch_contracts.readings import Reading
from keelwatch_runtime.driver import Driver, Raw
from keelwatch_services.sensor_ingest.driver_thread import DriverRunner
from keelwatch_services.sensor_ingest.source import BLOCKED


class Probed(NamedTuple):
    signal: str
    raw: str | None
    value: float | None  # in the standard unit
    problem: str | None
    suggested_order: ByteOrder | None = None
    suggestion: str | None = None


class Probe:
    """A driver's sink, which keeps the last of everything."""

    def __init__(self, driver: Driver[Any]) -> None:
        self.id: str = driver.settings.id
        self.problem: str | None = None
        self.rejected, self.last_rejection = 0, ""
        self.unread: dict[str, int] = {}
        self.others: dict[tuple[str, str], Reading] = {}  # by signal and further instrument
        self._driver = driver
        self._readings: dict[str, Reading] = {}
        self._raws: dict[str, Raw] = {}
        self._reasons: dict[str, str] = {}
        self._complete = asyncio.Event()
        self._points: dict[str, Point] = {
            point.signal: point
            for point in getattr(driver.settings, "points", ())
            if isinstance(point, Point)
        }
        driver.tap = self._raws.__setitem__

    async def listen(self, seconds: float) -> None:
        """A polled source is done once each point has answered. Others have the whole time."""
        async with DriverRunner(self._driver) as runner:
            await self._listen(runner, seconds)

    async def _listen(self, runner: DriverRunner, seconds: float) -> None:
        running = asyncio.create_task(runner.run(self))
        complete = asyncio.create_task(self._complete.wait())
        await asyncio.wait((running, complete), timeout=seconds, return_when="FIRST_COMPLETED")
        if running.done() and (error := running.exception()):
            self.problem = str(error) or type(error).__name__
        elif not self._readings:
            silence = "nothing that it sends is read" if self.unread else "no data"
            reason = self.last_rejection or next(iter(self._reasons.copy().values()), silence)
            self.problem = BLOCKED if runner.is_blocked else reason
        running.cancel()
        complete.cancel()
        await asyncio.gather(running, complete, return_exceptions=True)

    async def report(self, readings: Sequence[Reading]) -> None:
        self._readings |= {reading.signal: reading for reading in readings}
        if self._points and self._points.keys() <= self._readings.keys():
            self._complete.set()

    async def report_from(self, instrument: str, readings: Sequence[Reading]) -> None:
        self.others |= {(reading.signal, instrument): reading for reading in readings}

    def pass_over(self, name: str) -> None:
        count_unread(self.unread, name)

    def reject(self, reason: str) -> None:
        self.rejected, self.last_rejection = self.rejected + 1, reason

    def explain(self, signals: Iterable[str], reason: str) -> None:
        self._reasons |= dict.fromkeys(signals, reason)

    def results(self) -> list[Probed]:
        ship = self._driver.ship
        fitting = {
            name: fitting_orders(ship, point, words)
            for name, point in self._points.items()
            if isinstance(words := self._raws.get(name), tuple)
        }
        results = []
        for name in dict.fromkeys([*self._driver.signals(), *self._readings]):
            result = self._judged(name)
            point = self._points.get(name)
            if (
                point
                and name in fitting
                and not point.is_bit
                and _order(point) not in fitting[name]
            ):
                result = self._advised(result, point, fitting)
            results.append(result)
        return results

    def _judged(self, name: str) -> Probed:
        raw, reading = self._raws.get(name), self._readings.get(name)
        shown = " ".join(f"{word:04X}" for word in raw) if isinstance(raw, tuple) else raw
        if reading is None or reading.value is None:
            why = reading.problem if reading else self._reasons.get(name) or self.problem
            return Probed(name, shown, None, why or "nothing came")
        return Probed(name, shown, reading.value, absurdity(self._driver.ship, name, reading.value))

    def _advised(
        self, result: Probed, point: Point, fitting: dict[str, dict[ByteOrder, float]]
    ) -> Probed:
        """One value may fit several orders by chance. A device uses one for all of a type."""
        result = result._replace(problem=result.problem or "it is too small to be a measurement")
        if any(cause in (result.problem or "") for cause in ("means no value", "valid")):
            return result
        own = fitting[point.signal]
        if not own:
            advice = "no byte order fits. Check type, scale and unit, and try one register lower"
            return result._replace(suggestion=advice)
        alike = [each for name, each in fitting.items() if self._points[name].type == point.type]
        votes = {order: sum(order in each for each in alike) for order in own}
        best = [order for order in own if votes[order] == max(votes.values())]
        advice = " or ".join(f'order = "{order}", which gives {own[order]:g}' for order in best)
        return result._replace(suggested_order=best[0], suggestion=f"try {advice}")


def _order(point: Point) -> ByteOrder:
    """In one register, only the order of its two bytes counts."""
    if point.size > 1:
        return point.order
    return "BADC" if point.order in ("BADC", "DCBA") else "ABCD"
