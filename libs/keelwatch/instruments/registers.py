"""Modbus register maps: which registers to ask for, and what they mean."""

import math
import struct
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Field, model_validator

from keelwatch.instruments.signals import parse_signal
from keelwatch.settings import Settings

Area = Literal["holding", "input", "coil", "discrete"]
ByteOrder = Literal["ABCD", "CDAB", "BADC", "DCBA"]  # A is the most significant byte

RegisterType = Literal[
    "int16", "uint16", "int32", "uint32", "int64", "uint64", "float32", "float64", "bcd16", "bcd32"
]

_FORMATS = {
    "int16": ">h",
    "uint16": ">H",
    "int32": ">i",
    "uint32": ">I",
    "int64": ">q",
    "uint64": ">Q",
    "float32": ">f",
    "float64": ">d",
    "bcd16": ">H",
    "bcd32": ">I",
}
_BIT_AREAS = ("coil", "discrete")
# What instruments commonly send for "no value".
_USUAL_SENTINELS = {
    "int16": (0x8000, 0x7FFF),
    "uint16": (0x8000, 0xFFFF),
    "int32": (0x8000_0000, 0x7FFF_FFFF),
    "uint32": (0x8000_0000, 0xFFFF_FFFF),
    "int64": (2**63, 2**63 - 1),
    "uint64": (2**63, 2**64 - 1),
    "float32": (),
    "float64": (),
    "bcd16": (0xFFFF,),
    "bcd32": (0xFFFF_FFFF,),
}
_NO_MEASUREMENT = 1e-30


def one_or_more(value: object) -> object:
    """Lets a setting that takes a list be given one item."""
    return value if isinstance(value, list | tuple) else (value,)


class Validity(Settings):
    """Where a device says whether a value is good. It is, when this reads one of `when`."""

    address: int = Field(alias="register", ge=0, le=65535)
    area: Area | None = None
    bit: int | None = Field(default=None, ge=0, le=15)
    bits: int = Field(default=1, ge=1, le=16)
    when: Annotated[tuple[int, ...], BeforeValidator(one_or_more)] = Field(min_length=1)

    def area_beside(self, own: Area) -> Area:
        """Unless it is stated, the area is the value's own, if that can hold it."""
        return self.area or ("holding" if own in _BIT_AREAS and self.bit is not None else own)

    def check(self, area: Area) -> None:
        if self.bit is None and self.bits > 1:
            raise ValueError("valid: bits needs bit, the first of them")
        if self.bit is not None and (area in _BIT_AREAS or self.bit + self.bits > 16):
            raise ValueError("valid: bit and bits must lie within a register, counting from 0")
        width = 16 if self.bit is None and area not in _BIT_AREAS else self.bits
        if min(self.when) < 0 or max(self.when) >= 2**width or len(set(self.when)) == 2**width:
            raise ValueError(f"valid: when must be some, not all, of 0 to {2**width - 1}")

    def problem(self, word: int) -> str | None:
        status = word if self.bit is None else word >> self.bit & ((1 << self.bits) - 1)
        return None if status in self.when else f"the device marks it invalid (status {status})"


class Point(Settings):
    """One signal's place in a device. Its value is raw * scale + offset, in `unit`."""

    signal: str
    address: int = Field(alias="register", ge=0, le=65535)
    area: Area = "holding"
    unit_id: int | None = Field(default=None, ge=0, le=255)
    type: RegisterType = "uint16"
    order: ByteOrder = "ABCD"
    bit: int | None = Field(default=None, ge=0, le=63)
    bits: int = Field(default=1, ge=1, le=32)
    invert: bool = False
    scale: float = 1.0
    offset: float = 0.0
    unit: str | None = None
    sentinels: tuple[float, ...] | None = None
    min: float | None = None
    max: float | None = None
    valid: Validity | None = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        signal = parse_signal(self.signal)
        signal.conversion(self.unit)
        if self.unit is None and signal.kind.unit:
            raise ValueError(f'say what unit the device sends, such as unit = "{signal.kind.unit}"')
        if not self.is_bit and self.bit is None and "type" not in self.model_fields_set:
            raise ValueError(f"say what type the register holds: {', '.join(_FORMATS)}")
        if self.bit is not None and (
            self.is_bit or "int" not in self.type or self.bit + self.bits > 16 * self.size
        ):
            raise ValueError("bit and bits must lie within an integer register, counting from 0")
        if self.invert and not (self.is_bit or (self.bit is not None and self.bits == 1)):
            raise ValueError("only a coil, a discrete input or a single bit can be inverted")
        if self.scale == 0:
            raise ValueError("a scale of 0 would read a constant. Leave it out for 1")
        if self.address + self.size > 65536:
            raise ValueError("the value runs past the last register, 65535")
        if self.valid:
            self.valid.check(self.valid.area_beside(self.area))
        return self

    @property
    def is_bit(self) -> bool:
        return self.area in _BIT_AREAS

    @cached_property
    def size(self) -> int:
        return 1 if self.is_bit else struct.calcsize(_FORMATS[self.type]) // 2

    @cached_property
    def _conversion(self) -> tuple[float, float]:
        return parse_signal(self.signal).conversion(self.unit)

    def decode(self, words: Sequence[int]) -> float:
        """The value in the signal's standard unit. Raises ValueError if there is none."""
        raw = float(words[0]) if self.is_bit else self.raw(words)
        if not math.isfinite(raw):
            raise ValueError("the device sends a value that is not a number")
        if 0 < abs(raw) < _NO_MEASUREMENT:
            # It would pass for a level or a pressure of zero.
            raise ValueError(f"the device sends {raw:g}, as when the byte order is wrong")
        value = (1 - raw if self.invert else raw) * self.scale + self.offset
        if (self.min is not None and value < self.min) or (
            self.max is not None and value > self.max
        ):
            raise ValueError(f"{value:g} is outside the instrument's range")
        zero, size = self._conversion
        # Without rounding, a reading exactly on a limit could land a hair under it.
        return round((value - zero) * size, 9)

    def raw(self, words: Sequence[int]) -> float:
        """The number that the registers hold, before scale and offset."""
        if self.order in ("CDAB", "DCBA"):
            words = words[::-1]
        data = struct.pack(f"{'<' if self.order in ('BADC', 'DCBA') else '>'}{self.size}H", *words)
        pattern = int.from_bytes(data)
        raw: float = struct.unpack(_FORMATS[self.type], data)[0]
        sentinels = self.sentinels
        if sentinels is None:
            sentinels = _USUAL_SENTINELS[self.type] if self.bit is None else ()
        if self.type == "float32":
            raw = float(f"{raw:.7g}")  # the digits that it really holds
        elif self.type.startswith("bcd") and pattern not in sentinels:
            if not data.hex().isdecimal():
                raise ValueError(f"the device sends 0x{pattern:04X}, which is not decimal (BCD)")
            raw = int(data.hex())
        if pattern in sentinels or raw in sentinels:
            raise ValueError(f"the device sends 0x{pattern:04X}, which means no value")
        return raw if self.bit is None else pattern >> self.bit & ((1 << self.bits) - 1)


@dataclass(frozen=True)
class Block:
    """Neighbouring points that one request fetches."""

    unit_id: int
    area: Area
    start: int
    count: int
    points: tuple[Point, ...]
    flags: tuple[Point, ...] = ()  # the points whose validity it fetches


class _Span(NamedTuple):
    unit_id: int
    area: Area
    start: int
    end: int
    point: Point
    is_flag: bool


def merge_requests(
    points: Iterable[Point], unit_id: int, max_count: int = 125, max_gap: int = 0
) -> list[Block]:
    """The fewest requests that fetch the points, reading over gaps of at most `max_gap`."""
    spans = []
    for point in points:
        unit = unit_id if point.unit_id is None else point.unit_id
        end = point.address + point.size
        spans.append(_Span(unit, point.area, point.address, end, point, is_flag=False))
        if valid := point.valid:
            area = valid.area_beside(point.area)
            spans.append(_Span(unit, area, valid.address, valid.address + 1, point, is_flag=True))
    blocks: list[Block] = []
    spans.sort(key=lambda span: (span.unit_id, span.area, span.start))
    for (unit, area), members in groupby(spans, lambda span: (span.unit_id, span.area)):
        runs: list[list[_Span]] = []
        end = 0
        for span in members:
            if runs and span.start - end <= max_gap and span.end - runs[-1][0].start <= max_count:
                runs[-1].append(span)
            else:
                runs.append([span])
            end = max(end, span.end)
        for run in runs:
            count = max(span.end for span in run) - run[0].start
            values = tuple(span.point for span in run if not span.is_flag)
            flags = tuple(span.point for span in run if span.is_flag)
            blocks.append(Block(unit, area, run[0].start, count, values, flags))
    return blocks
