"""What a scenario is."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from random import Random
from typing import ClassVar

from keelwatch.ship import Ship
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock


class Scenario(ABC):
    """A ship's true state as time passes. Keelwatch sees only its instruments and its crew."""

    ship_name: ClassVar[str]
    duration_s: ClassVar[float]
    speed: ClassVar[float] = 20.0
    step_s: ClassVar[float] = 0.5

    def __init__(self, ship: Ship, tell: Callable[[str], None]) -> None:
        """`tell` narrates what is really happening aboard."""
        self.ship, self.tell = ship, tell
        self.random = Random(1)
        self.time_s = 0.0

    async def prepare(self, bus: Bus, clock: Clock) -> None:  # noqa: B027
        """What the crew does before the scenario starts, such as setting the plan."""

    @abstractmethod
    def advance(self) -> None:
        """Move the scenario on by `step_s`, up to `time_s`."""

    @abstractmethod
    def gauges(self) -> dict[str, float]:
        """What the Modbus instruments read now, by signal, in standard units."""

    @abstractmethod
    def sentences(self) -> list[bytes]:
        """What the NMEA instruments send in this step."""

    def reaches(self, time_s: float) -> bool:
        """Whether this step is the one that passes `time_s`."""
        return self.time_s - self.step_s < time_s <= self.time_s
