"""One feed of NMEA 0183, which may carry several talkers."""

from collections.abc import Callable
from typing import NamedTuple

from pydantic import Field, field_validator

from keelwatch.instruments.nmea_framing import Talker, parse_line
from keelwatch.instruments.nmea_sentences import Decoder
from keelwatch.instruments.signals import parse_signal
from keelwatch.settings import Name, Settings

_MOST_TALKERS = 8  # of one signal
_MOST_DECODERS = 64
_LONGEST_NAME = 32


class FeedSettings(Settings):
    transducers: dict[str, str] = Field(default_factory=dict)  # XDR name: signal
    require_checksum: bool = True
    pashr_zero_is_good: bool = False
    talkers: tuple[Name, ...] = ()  # only these are read
    tag_sources: tuple[Name, ...] = ()  # likewise
    choose: dict[str, Name] = Field(default_factory=dict)  # signal: its talker or tag source

    @field_validator("choose")
    @classmethod
    def _names_signals(cls, choose: dict[str, str]) -> dict[str, str]:
        for signal in choose:
            parse_signal(signal)
        return choose


class Heard(NamedTuple):
    """What one line gave."""

    talker: str
    values: dict[str, float]
    rejected: list[str]
    unread: str | None = None


class Feed:
    """Decodes the lines of the talkers that are chosen."""

    def __init__(self, settings: FeedSettings) -> None:
        self._settings = settings
        self._decoders: dict[str | None, Decoder] = {}  # by tag source, as each keeps a state

    def read(self, line: bytes) -> Heard:
        try:
            sentence, talker = parse_line(line, self._settings.require_checksum)
        except ValueError as error:
            return Heard("", {}, [str(error)])
        name = str(talker)[:_LONGEST_NAME]
        if not self._is_chosen(talker):
            return Heard(name, {}, [], f"talker {name}")
        decoded = self._decoder(talker).decode(sentence)
        names = (None, talker.id, talker.tag_source, name)
        values = {s: v for s, v in decoded.values.items() if self._settings.choose.get(s) in names}
        unread = f"talker {name}" if decoded.values and not values else decoded.unread
        return Heard(name, values, decoded.rejected, unread)

    def _is_chosen(self, talker: Talker) -> bool:
        ids, sources = self._settings.talkers, self._settings.tag_sources
        return (not ids or talker.id in ids) and (not sources or talker.tag_source in sources)

    def _decoder(self, talker: Talker) -> Decoder:
        key = talker.tag_source if len(self._decoders) < _MOST_DECODERS else None
        if key not in self._decoders:
            settings = self._settings
            self._decoders[key] = Decoder(settings.transducers, settings.pashr_zero_is_good)
        return self._decoders[key]


class Talkers:
    """Tells the first talker of each signal from the others.

    None changes its place when another falls silent. That would look like a jump in the value, and
    would let one instrument clear an alarm that another raised.
    """

    def __init__(self, now_s: Callable[[], float], valid_for_s: float) -> None:
        self._now_s, self._valid_for_s = now_s, valid_for_s
        self._heard_s: dict[str, dict[str, float]] = {}  # by signal and talker, the first first

    def is_first(self, signal: str, talker: str) -> bool:
        """Raises ValueError if the signal has too many talkers to follow."""
        heard_s, now_s = self._heard_s.setdefault(signal, {}), self._now_s()
        if talker not in heard_s:
            if all(now_s - last_s > self._valid_for_s for last_s in heard_s.values()):
                heard_s.clear()  # it is the only one now, as when an instrument is replaced
            elif len(heard_s) == _MOST_TALKERS:
                raise ValueError(f"more than {_MOST_TALKERS} talkers send one reading. Choose one")
        heard_s[talker] = now_s
        return talker == next(iter(heard_s))
