"""What a metrics plugin is, and how a service's messages become Prometheus gauges."""

import logging
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from prometheus_client import Metric
from prometheus_client.core import GaugeMetricFamily

from keelwatch.live.latest import Latest
from keelwatch.ship import Ship
from keelwatch_contracts.base import Message, Topic
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.plugins import Installed, installed
from keelwatch_runtime.service import life_s

_log = logging.getLogger(__name__)
Sample = tuple[str, float | None, *tuple[str, ...]]  # name, value, labels. None is left out

# In base units, which Prometheus asks for.
PERCENT, KILO, PER_HOUR = 0.01, 1000.0, 1 / 3600


def scaled(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor


@dataclass(frozen=True)
class TopicMetrics:
    """A plugin in the `keelwatch.metrics` group. Whoever publishes the topic serves its gauges.

    Labels are ids from the ship folder or words from a fixed list, and never free text.
    """

    topic: Topic[Any]
    gauges: Mapping[str, tuple[str, ...]]  # name after `keelwatch_`: its meaning, and its labels
    samples: Callable[[Any, Ship], Iterable[Sample]]  # of one part
    # A part stands until one with its key replaces it, or until its life is over.
    parts: Callable[[Any], Iterable[tuple[Hashable, Any]]] = lambda message: ((None, message),)
    life_s: Callable[[Any, Clock], float] = life_s


@cache
def installed_metrics() -> Installed[TopicMetrics]:
    return installed("metric", TopicMetrics)


class DomainMetrics:
    """`note` is on the way from gauge to alarm, so it only keeps references.

    The work is in `collect`, which another thread calls at each scrape. A plugin's fault goes into
    `problems`, and stops neither the service nor the other gauges.
    """

    def __init__(self, ship: Ship, clock: Clock, problems: dict[str, str] | None = None) -> None:
        self._ship, self._clock = ship, clock
        self._problems = {} if problems is None else problems
        self._topics: dict[str, list[tuple[TopicMetrics, Latest[Any]]]] = {}
        for _, metrics in installed_metrics().plugins:
            kept = metrics, Latest[Any](clock.monotonic_s)
            self._topics.setdefault(metrics.topic.name, []).append(kept)

    def note(self, topic: Topic[Any], message: Message) -> None:
        for metrics, parts in self._topics.get(topic.name, ()):
            try:
                valid_for_s = metrics.life_s(message, self._clock)
                for key, part in metrics.parts(message):
                    parts.put(part, valid_for_s, key)
            except Exception as error:  # noqa: BLE001 - it becomes an alarm
                self._failed(metrics, error)

    def collect(self) -> Iterable[Metric]:
        for of_topic in self._topics.values():
            for metrics, parts in of_topic:
                try:
                    yield from list(self._families(metrics, parts.fresh()))
                except Exception as error:  # noqa: BLE001 - it becomes an alarm
                    self._failed(metrics, error)

    def _families(self, metrics: TopicMetrics, parts: list[Any]) -> Iterator[Metric]:
        # Keyed by their labels, since one series twice is an error to Prometheus.
        series: dict[str, dict[tuple[str, ...], float]] = defaultdict(dict)
        for part in parts:
            for name, value, *labels in metrics.samples(part, self._ship):
                if value is not None:
                    series[name][tuple(map(str, labels))] = float(value)
        for name, values in series.items():
            meaning, *names = metrics.gauges[name]
            family = GaugeMetricFamily(f"keelwatch_{name}", meaning, labels=names)
            for key, value in values.items():
                family.add_metric(key, value)
            yield family

    def _failed(self, metrics: TopicMetrics, error: Exception) -> None:
        if "metrics" not in self._problems:
            _log.exception("the metrics of '%s' failed", metrics.topic.name)
            self._problems["metrics"] = f"the metrics of '{metrics.topic.name}' failed ({error!r})"
