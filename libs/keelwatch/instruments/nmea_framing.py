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
_ISO_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:?\d\d)?")
_UNIX_TIME = re.compile(r"(?:^|\bc:)(\d{10})(\.\d+|\d{3})?\b")
_NOT_TEXT = "bytes that are not text. Check the baud rate (usually 4800 or 38400)"


class Sentence(NamedTuple):
    kind: str  # "HDT", whatever the talker; a maker's own in full, such as "PSXN"
    fields: tuple[str, ...]
    time_s: float | None  # Unix time, if a tag block or a logger gave one


class LineSplitter:
    """Cuts a stream into lines in bounded memory. An endless line comes out in pieces."""

    def __init__(self) -> None:
        self._rest = b""

    def feed(self, data: bytes) -> list[bytes]:
        *lines, self._rest = (self._rest + data).replace(b"\r", b"\n").split(b"\n")
        if len(self._rest) > MAX_LINE_BYTES:
            lines.append(self._rest[: MAX_LINE_BYTES + 1])
            self._rest = b""
        return [line for line in lines if line.strip()]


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
    if not line.isascii() or not (text := line.decode().strip()).replace("\t", " ").isprintable():
        raise ValueError(_NOT_TEXT)
    if len(line) > MAX_LINE_BYTES:
        raise ValueError("no line end. Check that the device sends NMEA 0183, and its baud rate")
    if not (match := _LINE.fullmatch(text)):
        raise ValueError("not one NMEA sentence")
    body, stated, tag = match["body"], match["sum"], match["tag"]
    if stated is None:
        if require_checksum:
            raise ValueError("no checksum: the sentence may have been cut short")
    elif stated.upper() != _checksum(body):
        raise ValueError(f"bad checksum: it says {stated[:8]}, but adds up to {_checksum(body)}")
    address, *fields = body.split(",")
    kind = address if address.startswith("P") else address[2:]
    return Sentence(kind, tuple(fields), _time_s(match["before"]) or _time_s(tag or ""))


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
