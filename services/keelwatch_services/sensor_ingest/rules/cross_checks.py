"""Two measurements of one thing that cannot both be true."""

from collections import defaultdict
from collections.abc import Iterator

from keelwatch.instruments.signals import in_words, parse_signal
from keelwatch.live.agreement import Agreement, Difference, hand_difference
from keelwatch.live.zeros import SuddenZeros
from keelwatch.ship import Ship
from keelwatch.wording import capitalised
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.readings import READINGS, SOURCES, Readings, Sources
from keelwatch_runtime.rule import AlarmKind, Finding, Picture, Rule

DISAGREE = AlarmKind(
    "sensors-disagree",
    Priority.ALARM,
    "Two instruments that measure the same thing differ by more than their errors explain.",
    "Assume that the worse figure is true. Measure it by hand, to find the faulty instrument.",
    on_delay_s=30,
    off_delay_s=10,
)
HAND_MISMATCH = AlarmKind(
    "hand-reading-mismatch",
    Priority.ALARM,
    "A draft, temperature, pressure or oxygen that was read by hand differs from its instrument.",
    "Read it again, and enter it. If the first reading was wrong, withdraw it. "
    "If it was right, do not trust the instrument.",
    off_delay_s=0,
)
ZERO = AlarmKind(
    "sensor-dropped-to-zero",
    Priority.WARNING,
    "A temperature or oxygen has dropped to exactly 0 in one step. It clears no alarm.",
    "Do not trust this figure. Measure it by hand, and call the engineer.",
    on_delay_s=10,
)

_DRAFTS = "drafts"


class CrossChecks(Rule):
    kinds = (DISAGREE, HAND_MISMATCH, ZERO)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._agreement = Agreement(ship, self.signals)
        self._zeros = picture.follow(READINGS, SuddenZeros)
        self._subjects = {*ship.tanks, _DRAFTS, "inert gas"}
        self.on(READINGS, self._on_readings)
        self.on(SOURCES, self._on_sources)

    def _on_readings(self, message: Readings) -> Iterator[Finding]:
        self._agreement.note(message)
        return iter(())

    def each_second(self) -> Iterator[Finding]:
        yield from self._dropped()
        by_subject: dict[str, list[Difference | None]] = defaultdict(list)
        for signal, difference in self._agreement.update(self.clock.monotonic_s()):
            by_subject[_subject(signal)].append(difference)
        for subject, differences in by_subject.items():
            known = [each for each in differences if each]
            if apart := [each for each in known if each.share > 1]:
                yield DISAGREE.present(subject, "; ".join(map(_text, apart)), len(apart))
            else:
                agree = len(known) == len(differences) and all(each.share < 0.7 for each in known)
                yield DISAGREE.judge(subject, present=False, gone=agree, text="")

    def _dropped(self) -> Iterator[Finding]:
        """A pressure may be let off at once, so that is no sign of a fault."""
        for signal, before in self._zeros.dropped():
            if not signal.endswith(".pressure"):
                words, unit = in_words(signal), parse_signal(signal).kind.symbol
                text = f"{capitalised(words)} has dropped from {before:.1f} {unit} to 0"
                yield ZERO.present(signal, text)
        yield from map(ZERO.gone, self._zeros.reading())

    def _on_sources(self, message: Sources) -> Iterator[Finding]:
        if message.entries is None:
            return
        texts = defaultdict(list)
        for entry in message.entries:
            if (difference := hand_difference(entry)) and difference.share > 1:
                texts[_subject(entry.signal)].append(_text(difference))
        for subject in self._subjects | texts.keys():
            if apart := texts.get(subject):
                yield HAND_MISMATCH.present(subject, "; ".join(apart), len(apart))
            else:
                yield HAND_MISMATCH.gone(subject)


def _subject(name: str) -> str:
    signal = parse_signal(name)
    if signal.group == "hull":
        return "heel" if signal.quantity == "heel" else _DRAFTS
    return signal.owner or signal.group.replace("_", " ")


def _text(difference: Difference) -> str:
    words, unit = in_words(difference.signal), parse_signal(difference.signal).kind.symbol
    decimals, space = 2 if unit == "m" else 1, "" if unit == "°" else " "
    one, other = (f"{value:z.{decimals}f}{space}{unit} {by}" for value, by in difference.readings)
    limit = f"{difference.tolerance:g}{space}{unit}"
    return f"{capitalised(words)} is {one}, but {other} (more than {limit} apart)"
