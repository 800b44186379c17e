"""From sensor-ingest: the manifolds, and the health of each source."""

from collections.abc import Iterator

from keelwatch.instruments.signals import parse_signal
from keelwatch.ship import Ship
from keelwatch_contracts.readings import READINGS, SOURCES, Reading, Readings, Sources
from keelwatch_runtime.metrics import KILO, PER_HOUR, Sample, TopicMetrics, scaled

_SOURCES_LIFE_S = 5.0  # they are sent every second
_MANIFOLD = {
    "manifold_pressure_pascals": ("Above the atmosphere", "manifold", "source"),
    "manifold_pressure_limit_pascals": ("Where its alarm stands", "manifold"),
    "manifold_flow_cubic_meters_per_second": ("As its meter reads", "manifold", "source"),
}
_SOURCE = {
    "source_healthy": ("1 if it gives all its signals; absent just after a start", "source"),
    "source_lost_signals": ("Signals that it has stopped giving", "source"),
}


def _manifold_parts(message: Readings) -> Iterator[tuple[tuple[str, str], tuple[str, Reading]]]:
    for reading in message.readings:
        if reading.signal.startswith("manifold."):
            yield (message.source, reading.signal), (message.source, reading)


def _manifold(part: tuple[str, Reading], ship: Ship) -> Iterator[Sample]:
    source, reading = part
    signal, value = parse_signal(reading.signal), None if reading.problem else reading.value
    id = signal.owner or ""
    if signal.quantity == "flow":
        yield "manifold_flow_cubic_meters_per_second", scaled(value, PER_HOUR), id, source
    elif signal.quantity == "pressure":
        yield "manifold_pressure_pascals", scaled(value, KILO), id, source
    for manifold in ship.particulars.manifolds:
        yield "manifold_pressure_limit_pascals", manifold.max_pressure_kpa * KILO, manifold.id


def _sources(message: Sources, _: Ship) -> Iterator[Sample]:
    for source in message.sources:
        faulty = bool(source.problem or source.lost)
        if source.settled or faulty:
            yield "source_healthy", not faulty, source.id
        if source.settled and not source.problem:
            yield "source_lost_signals", len(source.lost), source.id


METRICS = (
    TopicMetrics(READINGS, _MANIFOLD, _manifold, _manifold_parts),
    TopicMetrics(
        SOURCES, _SOURCE, _sources, life_s=lambda _, clock: clock.patience_s(_SOURCES_LIFE_S)
    ),
)
