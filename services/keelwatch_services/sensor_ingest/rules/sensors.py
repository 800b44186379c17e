"""Sensors that have fallen silent, or say what cannot be true."""

from collections import defaultdict
from collections.abc import Iterator

from keelwatch.instruments.signals import in_words
from keelwatch.live.tanks.states import TankStates
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.readings import SOURCES, Sources, SourceStatus
from keelwatch_contracts.tanks import TANKS
from keelwatch_runtime.rule import AlarmKind, Finding, Picture, Rule

SENSOR_STALE = AlarmKind(
    "sensor-stale",
    Priority.ALARM,
    "A sensor, or a whole source, gives no usable value. What it measures is not watched.",
    "Measure by hand, or stop cargo work there. Check the sensor and its wiring.",
    on_delay_s=1.5,  # lets the signals of a failing source be counted together
)

_MOST_NAMED_SINGLY = 3


class Sensors(Rule):
    """Names the tank or manifold. When many go together, one alarm names their source."""

    kinds = (SENSOR_STALE,)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._tanks = picture.follow(TANKS, TankStates)
        holds, manifolds = ship.particulars.holds, ship.particulars.manifolds
        self._parts = {*ship.tanks, *(hold.id for hold in holds), *(each.id for each in manifolds)}
        self._impossible: set[str] = set()  # tanks, until they have a volume again
        self.on(SOURCES, self._on_sources)

    def _on_sources(self, message: Sources) -> Iterator[Finding]:
        faults: dict[str, list[str]] = defaultdict(list)
        extents: dict[str, int] = defaultdict(int)
        causes: dict[str, list[str]] = defaultdict(list)
        unsure: set[str] = set()  # neither to be named nor to be cleared
        for source in message.sources:
            by_subject = _by_subject(source)
            if not source.settled:
                unsure |= {source.id, *by_subject}
            elif source.problem or len(by_subject) > _MOST_NAMED_SINGLY:
                unsure |= set(by_subject)
                faults[source.id].append(_summary(source))
                extents[source.id] += len(source.lost) + bool(source.problem)
                causes[source.id] += [*source.lost, *([source.id] if source.problem else [])]
            else:
                for subject, texts in by_subject.items():
                    faults[subject] += texts
                    extents[subject] += len(texts)
                    causes[subject] += [text.partition(": ")[0] for text in texts]
        for tank in self._tanks.all():
            if tank.source and tank.volume_m3 is None and tank.problems:  # fresh, but impossible
                faults[tank.id].append(f"Tank {tank.id} has no volume: {tank.problems[0]}")
                extents[tank.id] += 1
                causes[tank.id].append("no volume")
                self._impossible.add(tank.id)
            elif tank.volume_m3 is not None:
                self._impossible.discard(tank.id)
        unsure |= self._impossible
        for subject in sorted({*faults, *self._parts, *(source.id for source in message.sources)}):
            if subject in faults:
                text = "; ".join(faults[subject])
                yield SENSOR_STALE.present(subject, text, extents[subject], causes[subject])
            elif subject in unsure:
                yield SENSOR_STALE.unsure(subject)
            else:
                yield SENSOR_STALE.gone(subject)


def _by_subject(source: SourceStatus) -> dict[str, list[str]]:
    by_subject = defaultdict(list)
    for signal, why in source.lost.items():
        group, _, rest = signal.partition(".")
        owner = rest.rpartition(".")[0] if group in ("tank", "manifold", "hold") else ""
        by_subject[owner or source.id].append(f"No reading of {in_words(signal)}: {why}")
    return by_subject


def _summary(source: SourceStatus) -> str:
    if source.problem:
        return f"No readings from {source.id}: {source.problem}"
    signal, why = next(iter(source.lost.items()))
    return (
        f"{len(source.lost)} readings from {source.id} are lost, such as {in_words(signal)}: {why}"
    )
