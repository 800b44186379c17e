"""NMEA 0183 lines: cutting a byte stream into them, checking them, and writing them."""

import codecs
import re
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import reduce
from operator import xor
from pathlib import Path
from typing import NamedTuple

from keelwatch.errors import InputError

MAX_LINE_BYTES = 1024  # the standard allows 82, but tag blocks and some makers run longer

_LINE = re.compile(
    r"(?P<before>[^$!\\]*)(?:\\(?P<tag>[^\\]*)\\)?[$!](?P<body>[^$!*]*)(?:\*(?P<sum>.*))?"
)
# A motion sensor's line of fixed width: accelerations, heave, status, roll and pitch.
_TSS1 = re.compile(
    r"(?P<before>[^$!]*):[0-9A-Fa-f]{6} ([ +-]\d{4})([A-Za-z?])([ +-]\d{4}) ([ +-]\d{4})"
)
# Only around a sentence. Within one, a NUL may have replaced a digit or escaped the checksum.
_PADDING = re.compile(rb"^[^$!\\]*\0|\0+$|(?<=\\)\0+(?=[$!])")
_ISO_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:?\d\d)?")
_UNIX_TIME = re.compile(r"(?:^|\bc:)(\d{10})(\.\d+|\d{3})?\b")
_NOT_TEXT = "bytes that are not text. Check the baud rate (usually 4800 or 38400)"


class Sentence(NamedTuple):
    kind: str  # "HDT", whatever the talker; a maker's own in full, such as "PSXN"
    fields: tuple[str, ...]
    time_s: float | None  # Unix time, if a tag block or a logger gave one


class Talker(NamedTuple):
    """Who sent a sentence."""

    id: str  # "HE". A maker's own sentence has none, so its name stands in, such as "PASHR"
    tag_source: str | None = None  # `s:` in the tag block

    def __str__(self) -> str:
        return f"{self.tag_source}/{self.id}" if self.tag_source else self.id


class LineSplitter:
    """Cuts a stream into lines in bounded memory. An endless line comes out in pieces."""

    def __init__(self, longest_bytes: int = MAX_LINE_BYTES) -> None:
        self._rest, self._longest = b"", longest_bytes

    @property
    def is_within_line(self) -> bool:
        return bool(self._rest.strip(b" \t\0\x03"))

    def feed(self, data: bytes) -> list[bytes]:
        *lines, self._rest = (self._rest + data).replace(b"\r", b"\n").split(b"\n")
        if len(self._rest) > self._longest:
            lines.append(self._rest[: self._longest + 1])
            self._rest = b""
        return [line for line in lines if line.strip() not in (b"", b"\0")]


def read_recording(path: Path) -> Iterator[tuple[int, bytes]]:
    """A recording's lines with their numbers, in bounded memory. Comments start with #."""
    try:
        with path.open("rb") as file:
            utf16 = file.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
        with path.open(encoding="utf-16" if utf16 else "utf-8-sig", errors="replace") as text:
            number = 1
            while line := text.readline(MAX_LINE_BYTES + 1):
                if line.strip() and not line.startswith("#"):
                    yield number, line.rstrip("\n").encode()
                number += line.endswith("\n")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from error


def parse_sentence(line: bytes, require_checksum: bool = True) -> Sentence:
    """Check one line. Raises ValueError with the reason if it cannot be trusted."""
    return parse_line(line, require_checksum)[0]


def parse_line(line: bytes, require_checksum: bool = True) -> tuple[Sentence, Talker]:
    """As `parse_sentence`, and who sent it."""
    is_too_long = len(line) > MAX_LINE_BYTES
    if b"\0" in line and not is_too_long:
        line = _PADDING.sub(lambda padding: padding[0].replace(b"\0", b""), line) or line
    if not line.isascii() or not (text := line.decode().strip()).replace("\t", " ").isprintable():
        raise ValueError(_NOT_TEXT)
    if is_too_long:
        raise ValueError("no line end. Check that the device sends NMEA 0183, and its baud rate")
    if not (match := _LINE.fullmatch(text)):
        if match := _TSS1.fullmatch(text):
            return Sentence("TSS1", match.groups()[1:], _time_s(match["before"])), Talker("TSS1")
        raise ValueError("not one NMEA sentence")
    body, stated = match["body"], match["sum"]
    if stated is not None:
        _verify(body, stated, "bad checksum")
    elif require_checksum:
        raise ValueError("no checksum: the sentence may have been cut short")
    tag, star, tag_sum = (match["tag"] or "").partition("*")
    if star:
        _verify(tag, tag_sum, "bad checksum in the tag block")
    source = next((each[2:] for each in tag.split(",") if each.startswith("s:")), None)
    address, *fields = body.split(",")
    talker, kind = (address, address) if address.startswith("P") else (address[:2], address[2:])
    sentence = Sentence(kind, tuple(fields), _time_s(match["before"]) or _time_s(tag))
    return sentence, Talker(talker, source)


def is_whole(datagram: bytes) -> bool:
    """Whether a datagram ends where a sentence does, though it has no line end."""
    end = datagram.rstrip(b"\0")[-25:]
    return end[-3:-2] == b"*" or bool(_TSS1.fullmatch(end.decode("latin-1")))


def _verify(text: str, stated: str, fault: str) -> None:
    if stated.upper() != _checksum(text):
        raise ValueError(f"{fault}: it says {stated[:8]}, but adds up to {_checksum(text)}")


def format_sentence(address: str, *fields: str) -> bytes:
    body = ",".join((address, *fields))
    return f"${body}*{_checksum(body)}\r\n".encode("ascii")


def _checksum(body: str) -> str:
    return f"{reduce(xor, body.encode(), 0):02X}"


def _time_s(text: str) -> float | None:
    if match := _ISO_TIME.search(text):
        try:
            time = datetime.fromisoformat(match[0])
        except ValueError:
            return None
        return time.replace(tzinfo=time.tzinfo or UTC).timestamp()
    if match := _UNIX_TIME.search(text):
        return float(f"{match[1]}.{(match[2] or '0').lstrip('.')}")
    return None
