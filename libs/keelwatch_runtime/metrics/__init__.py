"""What a service has published, as Prometheus gauges. One module declares each topic's."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import Any

from prometheus_client import Metric
from prometheus_client.core import GaugeMetricFamily

from keelwatch.ship import Ship
from keelwatch_contracts.base import Message, Topic
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.metrics import (
    alarms,
    approach,
    holds,
    liquefaction,
    readings,
    stability,
    tanks,
)
from keelwatch_runtime.metrics.feed import Feed

FEEDS: tuple[Feed, ...] = tuple(
    feed
    for module in (readings, tanks, stability, holds, liquefaction, approach, alarms)
    for feed in module.FEEDS
)
_Kept = dict[Hashable, tuple[Any, float]]  # each part, and when it goes stale


class DomainMetrics:
    """`note` is on the way from gauge to alarm, so it only keeps references.

    The work is in `collect`, which another thread calls at each scrape.
    """

    def __init__(self, ship: Ship, clock: Clock) -> None:
        self._ship, self._clock = ship, clock
        self._topics: dict[str, list[tuple[Feed, _Kept]]] = {feed.topic.name: [] for feed in FEEDS}
        for feed in FEEDS:
            self._topics[feed.topic.name].append((feed, {}))

    def note(self, topic: Topic[Any], message: Message) -> None:
        for feed, kept in self._topics.get(topic.name, ()):
            expires_s = self._clock.monotonic_s() + feed.life_s(message, self._clock)
            for key, part in feed.parts(message):
                kept[key] = part, expires_s

    def collect(self) -> Iterable[Metric]:
        for feeds in self._topics.values():
            for feed, kept in feeds:
                yield from self._families(feed, kept.copy())

    def _families(self, feed: Feed, kept: _Kept) -> Iterator[Metric]:
        now_s = self._clock.monotonic_s()
        # Keyed by their labels, since one series twice is an error to Prometheus.
        series: dict[str, dict[tuple[str, ...], float]] = defaultdict(dict)
        for part, expires_s in kept.values():
            if expires_s > now_s:
                for name, value, *labels in feed.samples(part, self._ship):
                    if value is not None:
                        series[name][tuple(map(str, labels))] = value
        for name, values in series.items():
            meaning, *names = feed.gauges[name]
            family = GaugeMetricFamily(f"keelwatch_{name}", meaning, labels=names)
            for key, value in values.items():
                family.add_metric(key, value)
            yield family
