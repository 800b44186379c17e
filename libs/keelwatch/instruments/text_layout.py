"""How a gauging system lays out its lines of delimited text, and what each cell means."""

import re
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from keelwatch.instruments.registers import one_or_more
from keelwatch.instruments.signals import parse_signal
from keelwatch.settings import Name, Settings, repeated

ANY_TANK = "*"

_NUMBER = re.compile(r"([+-]?) ?([0-9]+(?:\.([0-9]*))?|\.([0-9]+))([eE][+-]?[0-9]+)? ?(.*)")
_USUAL_SENTINEL = re.compile(
    r"[-*#?_.,]+|n/?a|#[a-z/0]+[!?]?|nan|null|none|err(or)?|fail|fault|invalid|offline"
    r"|-9{3,}([.,][09]*)?|9{5,}([.,][09]*)?"
)
_SWITCH_WORDS = {"on": 1, "true": 1, "off": 0, "false": 0}


class NoValueError(ValueError):
    """The cell is sound, and holds no value."""


def _counts_from_1(column: int | str) -> int | str:
    if column == "" or (isinstance(column, int) and column < 1):
        raise ValueError("give a column's heading, or its number counted from 1")
    return column


def _by_name(tanks: object) -> object:
    return {str(id): id for id in tanks} if isinstance(tanks, list) else tanks


Column = Annotated[int | str, AfterValidator(_counts_from_1)]
_Words = Annotated[
    tuple[Annotated[str, Field(coerce_numbers_to_str=True)], ...], BeforeValidator(one_or_more)
]


class Status(Settings):
    """A value is good when this column holds one of `when`."""

    column: Column
    when: _Words = Field(min_length=1)

    def problem(self, cell: str) -> str | None:
        if any(_is_same(cell, word) for word in self.when):
            return None
        return f"the system marks it invalid (status '{cell[:20]}')"


class TextPoint(Settings):
    """One signal's column. Its value is the cell * scale + offset, in `unit`."""

    signal: str  # with * for the tank that the line names
    column: Column
    unit: str | None = None
    scale: float = 1.0
    offset: float = 0.0
    invert: bool = False
    decimals: int | None = Field(default=None, ge=0)  # a number with any other count is damaged
    sentinels: _Words | None = None
    min: float | None = None
    max: float | None = None
    valid: Status | None = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        signal = parse_signal(self.signal)
        signal.conversion(self.unit)
        if self.unit is None and signal.kind.unit:
            raise ValueError(f'say what unit the system sends, such as unit = "{signal.kind.unit}"')
        if self.invert and signal.kind.unit:
            raise ValueError("only a switch can be inverted. Give scale = -1 to change a sign")
        if self.scale == 0:
            raise ValueError("a scale of 0 would read a constant. Leave it out for 1")
        return self

    @property
    def is_for_any_tank(self) -> bool:
        return parse_signal(self.signal).owner == ANY_TANK

    @cached_property
    def _conversion(self) -> tuple[float, float]:
        return parse_signal(self.signal).conversion(self.unit)

    def has_unit(self, unit: str) -> bool | None:
        """Whether the cells are in this unit. None if it is no unit of the signal."""
        try:
            zero, size = parse_signal(self.signal).conversion(unit)
        except ValueError:
            return None
        # With a scale, the cells may well be in tenths of `unit` or in `unit` itself.
        own_zero, own_size = self._conversion
        return zero == own_zero and any(
            abs(size / (own_size * each) - 1) < 1e-9 for each in (1, abs(self.scale))
        )

    def decode(self, cell: str, decimal: str) -> float:
        """The value in the signal's standard unit. Raises ValueError if the cell is damaged."""
        if not cell:
            raise NoValueError("the system sends a blank")
        if self._is_sentinel(cell):
            raise NoValueError(f"the system sends '{cell[:20]}', which means no value")
        raw = self._number(cell, decimal)
        value = (1 - raw if self.invert else raw) * self.scale + self.offset
        if (self.min is not None and value < self.min) or (
            self.max is not None and value > self.max
        ):
            raise NoValueError(f"{value:g} is outside the instrument's range")
        zero, size = self._conversion
        return round((value - zero) * size, 9)

    def _is_sentinel(self, cell: str) -> bool:
        number = _NUMBER.fullmatch(cell.replace(",", "."))
        texts = [cell, number[1] + number[2]] if number else [cell]  # with and without its unit
        if self.sentinels is None:
            return any(_USUAL_SENTINEL.fullmatch(text.casefold()) for text in texts)
        return any(_is_same(text, each) for text in texts for each in self.sentinels)

    def _number(self, cell: str, decimal: str) -> float:
        if cell.casefold() in _SWITCH_WORDS and not parse_signal(self.signal).kind.unit:
            return _SWITCH_WORDS[cell.casefold()]
        # The other mark may part thousands, so "1,234" is never guessed at.
        if ("," if decimal == "." else ".") in cell and re.search("[0-9]", cell):
            raise ValueError(f"'{cell[:20]}' does not fit the decimal mark '{decimal}'")
        match = _NUMBER.fullmatch(cell.replace(",", ".").replace("−", "-"))
        if not match or (match[6] and (not self.unit or self.has_unit(match[6]) is None)):
            raise ValueError(f"'{cell[:20]}' is not a number")
        sign, digits, after, only_after, exponent, unit = match.groups()
        if unit and not self.has_unit(unit):
            raise ValueError(f"'{cell[:20]}' is not in {self.unit}")
        if self.decimals is not None and len(after or only_after or "") != self.decimals:
            raise ValueError(f"'{cell[:20]}' does not have {self.decimals} decimals")
        if after == "" and self.decimals is None:
            raise ValueError(f"'{cell[:20]}' is cut short")
        return float(sign + digits + (exponent or ""))


class TextLayout(Settings):
    points: tuple[TextPoint, ...] = Field(min_length=1)
    delimiter: str = Field(default=",", min_length=1, max_length=1)  # " " is any run of spaces
    decimal: Literal[".", ","] = "."
    columns: int | None = Field(default=None, ge=1)  # in each line; a header can say it instead
    tank_column: Column | None = None
    tanks: Annotated[dict[Name, Name], BeforeValidator(_by_name)] = Field(default_factory=dict)
    time_column: Column | None = None
    checksum: bool = False  # *hh at the end, as in NMEA 0183
    whole_lines: bool = False  # the system is known never to leave part of a line

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.delimiter.isalnum() or self.delimiter in '."+-\r\n':
            raise ValueError(f"{self.delimiter!r} cannot be the delimiter. Check a real line")
        by_tank = (self.tank_column, self.tanks, any(p.is_for_any_tank for p in self.points))
        if any(by_tank) and not all(by_tank):
            raise ValueError(
                'a line for each tank needs tank_column, tanks, and signals like "tank.*.ullage"'
            )
        if self.columns is None and not self.headings:
            raise ValueError("say how many columns a line has, such as columns = 6")
        numbers = [each for each in self.used_columns if isinstance(each, int)]
        if self.columns is not None and max(numbers, default=0) > self.columns:
            raise ValueError(f"column {max(numbers)} is past the last, {self.columns}. Correct it")
        if twice := repeated(self.signals()):
            raise ValueError(f"two points give '{twice}'. Remove or rename one")
        if twice := repeated([plain_name(name) for name in self.tanks]):
            raise ValueError(f"tanks has '{twice}' twice. Remove one")
        if twice := repeated([plain_name(str(point.column)) for point in self.points]):
            raise ValueError(f"two points read column '{twice}'. Correct one")
        return self

    @property
    def used_columns(self) -> list[int | str]:
        statuses = [point.valid.column for point in self.points if point.valid]
        every = [self.tank_column, self.time_column, *(p.column for p in self.points), *statuses]
        return [column for column in every if column is not None]

    @property
    def headings(self) -> list[str]:
        return [column for column in self.used_columns if isinstance(column, str)]

    def signals(self) -> list[str]:
        return [
            point.signal.replace(ANY_TANK, id, 1)
            for point in self.points
            for id in (self.tanks.values() if point.is_for_any_tank else [ANY_TANK])
        ]


def plain_name(text: str) -> str:
    return " ".join(text.casefold().split())


def _is_same(cell: str, word: str) -> bool:
    try:
        return float(cell.replace(",", ".")) == float(word.replace(",", ".")) or cell == word
    except ValueError:
        return plain_name(cell) == plain_name(word)
