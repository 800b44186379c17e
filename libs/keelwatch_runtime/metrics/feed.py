"""How a topic's messages become gauges."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from keelwatch.ship import Ship
from keelwatch_contracts.base import Topic
from keelwatch_runtime.clock import Clock

Sample = tuple[str, float | None, *tuple[str, ...]]  # name, value, labels. None is left out

# In base units, which Prometheus asks for.
PERCENT, KILO, PER_HOUR = 0.01, 1000.0, 1 / 3600


def scaled(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor


@dataclass(frozen=True)
class Feed:
    """Labels are ids from the ship folder or words from a fixed list, and never free text."""

    topic: Topic[Any]
    gauges: Mapping[str, tuple[str, ...]]  # name after `keelwatch_`: its meaning, and its labels
    samples: Callable[[Any, Ship], Iterable[Sample]]  # of one part
    # A part stands until one with its key replaces it, or until its life is over.
    parts: Callable[[Any], Iterable[tuple[Hashable, Any]]] = lambda message: ((None, message),)
    life_s: Callable[[Any, Clock], float] = lambda message, _: message.valid_for_s
