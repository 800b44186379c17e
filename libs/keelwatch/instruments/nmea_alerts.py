"""The sentences of bridge alert management: ALF, ALC, ARC and HBT out, and ACN in."""

import unicodedata
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from keelwatch.instruments.nmea_framing import Sentence, format_sentence

_LONGEST_SENTENCE = 82
_TITLE_LENGTH = 16
_ENTRIES_PER_LIST, _MOST_LISTS = 2, 99  # a third entry would not fit
_RESERVED = "$!*,\\^~"


class Alert(NamedTuple):
    id: int
    instance: int
    revision: int  # 1 to 99
    escalation: int  # 0 to 9
    priority: str  # E, A, W or C
    state: str  # V unacknowledged, S silenced, A acknowledged, U rectified, N normal
    changed: datetime
    title: str
    description: str


class Command(NamedTuple):
    """An id or an instance of 0 means all."""

    letter: str  # A acknowledge, Q repeat, O take responsibility, S silence
    manufacturer: str
    id: int
    instance: int


class AlertTalker:
    """Writes one talker's sentences, and counts their sequence numbers."""

    def __init__(self, talker: str, manufacturer: str) -> None:
        self._talker, self._manufacturer = talker, manufacturer
        self._counts = {"ALF": -1, "ALC": -1, "HBT": -1}

    def alert(self, alert: Alert) -> bytes:
        """Category B: it may be acknowledged at the panel."""
        sequence, address = str(self._next("ALF", 10)), f"{self._talker}ALF"
        which = (*self._entry(alert), str(alert.escalation))
        first = ("2", "1", sequence, _time(alert.changed), "B", alert.priority, alert.state, *which)
        second = ("2", "2", sequence, "", "", "", "", *which)
        return b"".join(
            format_sentence(
                address,
                *fields,
                _text(text, _LONGEST_SENTENCE - len(format_sentence(address, *fields, ""))),
            )
            for fields, text in ((first, alert.title[:_TITLE_LENGTH]), (second, alert.description))
        )

    def alert_list(self, alerts: Sequence[Alert]) -> bytes:
        sequence = f"{self._next('ALC', 100):02d}"
        size = _ENTRIES_PER_LIST
        groups = [alerts[i : i + size] for i in range(0, len(alerts) or 1, size)][:_MOST_LISTS]
        return b"".join(
            format_sentence(
                f"{self._talker}ALC",
                *(f"{len(groups):02d}", f"{number:02d}", sequence, str(len(group))),
                *(field for alert in group for field in self._entry(alert)),
            )
            for number, group in enumerate(groups, 1)
        )

    def heartbeat(self, interval_s: int, healthy: bool) -> bytes:
        fields = str(interval_s), "A" if healthy else "V", str(self._next("HBT", 10))
        return format_sentence(f"{self._talker}HBT", *fields)

    def refusal(self, command: Command, time: datetime) -> bytes:
        fields = self._manufacturer, str(command.id), str(command.instance), command.letter
        return format_sentence(f"{self._talker}ARC", _time(time), *fields)

    def _entry(self, alert: Alert) -> tuple[str, ...]:
        return self._manufacturer, str(alert.id), str(alert.instance), str(alert.revision)

    def _next(self, kind: str, modulus: int) -> int:
        self._counts[kind] = (self._counts[kind] + 1) % modulus
        return self._counts[kind]


def parse_command(sentence: Sentence) -> Command | None:
    """None unless it is an ACN that ends in C. Without the C it is no command."""
    if sentence.kind != "ACN" or len(sentence.fields) != 6:
        return None
    _, manufacturer, id, instance, letter, flag = sentence.fields
    numbers = id or "0", instance or "0"
    if flag != "C" or letter not in ("A", "Q", "O", "S"):
        return None
    if not all(number.isdecimal() and len(number) <= 7 for number in numbers):
        return None
    return Command(letter, manufacturer, int(numbers[0]), int(numbers[1]))


def _time(time: datetime) -> str:
    return f"{time:%H%M%S}.{time.microsecond // 10_000:02d}"


def _text(text: str, room: int) -> str:
    """As much as fits. A character that would break the sentence is written as ^ and its code."""
    written = ""
    for character in text:
        if not character.isascii():
            plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
            character = plain[:1] or (character if ord(character) < 256 else "?")
        escaped = character in _RESERVED or not " " <= character < "~"
        piece = f"^{ord(character):02X}" if escaped else character
        if len(written) + len(piece) > room:
            break
        written += piece
    return written
