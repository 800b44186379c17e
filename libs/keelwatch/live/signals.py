"""The latest readings, as a service that listens to the instruments knows them."""

from typing import NamedTuple

from keelwatch.instruments.signals import in_words, parse_signal
from keelwatch.limits import UNDER_WAY
from keelwatch.live.clock import ShipClock
from keelwatch.live.latest import Latest
from keelwatch.wording import duration
from keelwatch_contracts.readings import MANUAL_SOURCE, WITHDRAWN, Readings


class Sample(NamedTuple):
    value: float
    source: str
    sampled_s: float
    expires_s: float
    age_s: float  # of a value entered by hand

    @property
    def is_manual(self) -> bool:
        return self.source == MANUAL_SOURCE


class Signals:
    """Gives a value only while it is good and fresh. Instruments go before entries by hand."""

    def __init__(self, clock: ShipClock) -> None:
        self._clock = clock
        self._samples: dict[str, Latest[Sample]] = {}  # by signal, and then by source
        self._problems: dict[str, str] = {}

    def add(self, message: Readings) -> list[tuple[str, str | None]]:
        """Take in readings. Returns what they are about, such as ("tank", "3P"), each once."""
        about = {}
        expires_s = self._clock.monotonic_s() + message.valid_for_s
        source, sampled_s = message.source, message.sampled_s
        for reading in message.readings:
            name, value = reading.signal, reading.value
            try:
                signal = parse_signal(name)
            except ValueError:
                continue  # perhaps from a later release
            about[signal.group, signal.owner] = True
            if reading.problem == WITHDRAWN:
                self._forget(name, source)
                continue
            if (by_source := self._samples.get(name)) is None:
                by_source = self._samples[name] = Latest(self._clock.monotonic_s)
            problem = reading.problem or ("no value" if value is None else signal.problem(value))
            if problem or value is None:
                by_source.forget(source)
                self._problems[name] = problem or ""
            else:
                sample = Sample(value, source, sampled_s, expires_s, reading.age_s)
                by_source.put(sample, message.valid_for_s, source)
                self._problems.pop(name, None)
        return list(about)

    def _forget(self, name: str, source: str) -> None:
        if by_source := self._samples.get(name):
            by_source.forget(source)
            if not by_source.all():
                del self._samples[name]
                self._problems.pop(name, None)

    def samples(self, name: str) -> list[Sample]:
        """What each instrument says now; failing any, what was entered by hand."""
        if not (by_source := self._samples.get(name)):
            return []
        fresh = by_source.fresh()
        if len(fresh) < 2:
            return fresh
        return [sample for sample in fresh if not sample.is_manual]

    def sample(self, name: str) -> Sample | None:
        samples = self.samples(name)
        return samples[0] if samples else None

    def value(self, name: str) -> float | None:
        samples = self.samples(name)
        return samples[0].value if samples else None

    @property
    def under_way(self) -> bool | None:
        """Whether the ship is under way, for all who ask. None while its speed is not known."""
        speed_m_s = self.value("nav.speed")
        return None if speed_m_s is None else UNDER_WAY.is_broken_by(speed_m_s)

    def heard_of(self, name: str) -> bool:
        """Whether anything has reported this signal, well or badly, since the start."""
        return name in self._samples

    def why_missing(self, *names: str) -> str:
        """A sentence that names the first of these signals that has ever been reported."""
        name = next(filter(self.heard_of, names), names[0])
        words = in_words(name)
        if name in self._problems:
            return f"{words}: {self._problems[name]}"
        if (by_source := self._samples.get(name)) and (samples := by_source.all()):
            stale_s = self._clock.monotonic_s() - max(sample.expires_s for sample in samples)
            return f"{words}: no new reading for {duration(max(stale_s, 0))}"
        return f"{words}: no reading"
