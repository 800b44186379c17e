"""The latest readings, as a service that listens to the instruments knows them."""

from typing import NamedTuple

from keelwatch.instruments.signals import parse_signal
from keelwatch.wording import duration
from keelwatch_contracts.readings import MANUAL_SOURCE, WITHDRAWN, Readings
from keelwatch_runtime.clock import Clock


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

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._samples: dict[str, dict[str, Sample]] = {}
        self._problems: dict[str, str] = {}

    def add(self, message: Readings) -> list[tuple[str, str | None]]:
        """Take in readings. Returns what they are about, such as ("tank", "3P"), each once."""
        about = {}
        # Timed from receipt, so that neither a step of the wall clock nor a sender's can matter.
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
            by_source = self._samples.setdefault(name, {})
            problem = reading.problem or ("no value" if value is None else signal.problem(value))
            if problem or value is None:
                by_source.pop(source, None)
                self._problems[name] = problem or ""
            else:
                by_source[source] = Sample(value, source, sampled_s, expires_s, reading.age_s)
                self._problems.pop(name, None)
        return list(about)

    def _forget(self, name: str, source: str) -> None:
        self._samples.get(name, {}).pop(source, None)
        if not self._samples.get(name):
            self._samples.pop(name, None)
            self._problems.pop(name, None)

    def samples(self, name: str) -> list[Sample]:
        """What each instrument says now; failing any, what was entered by hand."""
        if not (by_source := self._samples.get(name)):
            return []
        now_s = self._clock.monotonic_s()
        fresh = [sample for sample in by_source.values() if sample.expires_s > now_s]
        if len(fresh) < 2:
            return fresh
        return [sample for sample in fresh if not sample.is_manual]

    def sample(self, name: str) -> Sample | None:
        samples = self.samples(name)
        return samples[0] if samples else None

    def value(self, name: str) -> float | None:
        samples = self.samples(name)
        return samples[0].value if samples else None

    def heard_of(self, name: str) -> bool:
        """Whether anything has reported this signal, well or badly, since the start."""
        return name in self._samples

    def why_missing(self, *names: str) -> str:
        """A sentence that names the first of these signals that has ever been reported."""
        name = next(filter(self.heard_of, names), names[0])
        if name in self._problems:
            return f"{name}: {self._problems[name]}"
        if samples := self._samples.get(name):
            last_s = max(sample.expires_s for sample in samples.values())
            return f"{name}: stale for {duration(max(self._clock.monotonic_s() - last_s, 0))}"
        return f"{name}: no reading"
