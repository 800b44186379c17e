"""What a forms plugin is, and how it reads what was typed."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from datetime import datetime
from typing import Any, Self

from pydantic import ValidationError

from keelwatch.errors import InputError
from keelwatch.instruments.signals import check_signal
from keelwatch.ship import Ship
from keelwatch.ship_units import ShipUnits, Unit
from keelwatch.text import parse_number
from keelwatch_contracts.base import Request
from keelwatch_contracts.readings import ENTER_READING, EnterReading
from keelwatch_contracts.units import ChosenUnits
from keelwatch_runtime.entry_journal import Entry
from keelwatch_runtime.units import as_ship_units

_IN_THOUSANDS = re.compile(r"\d{1,3}(\s\d{3})+([.,]\d*)?")
_THOUSANDS_OR_DECIMALS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_LONGEST_TEXT = 80


class FieldError(InputError):
    """The page marks the field, and names it before the message."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


@dataclass(frozen=True)
class Fields:
    """One form as it was sent. The fields of its rows are named like `tanks.0.grade`."""

    typed: Mapping[str, str]
    ship: Ship
    operator: str
    time: datetime
    prefix: str = ""

    @property
    def units(self) -> ShipUnits:
        """Those that the form was shown in, which the page sends along. With none, the standard."""
        return typed_units(replace(self, prefix="units."))

    def error(self, name: str, message: str) -> FieldError:
        return FieldError(self.prefix + name, message)

    @contextmanager
    def blaming(self, name: str) -> Iterator[None]:
        """Show what a library refuses beside this field."""
        try:
            yield
        except FieldError:
            raise
        except ValidationError as error:
            detail = error.errors()[0]
            field = next((key for key in map(str, detail["loc"]) if self.has(key)), name)
            cure = detail["msg"].removeprefix("Value error, ").replace("Input should", "should")
            raise self.error(field, f"{cure}.") from error
        except InputError as error:
            raise self.error(name, str(error)) from error

    def rows(self, name: str) -> Iterator[Self]:
        pattern = re.compile(rf"{re.escape(name)}\.\d+\.")
        for prefix in dict.fromkeys(
            found[0] for key in self.typed if (found := pattern.match(key))
        ):
            yield replace(self, prefix=prefix)

    def raw(self, name: str) -> str:
        return self.typed.get(self.prefix + name, "").strip()

    def has(self, name: str) -> bool:
        return bool(self.raw(name))

    def text(self, name: str, default: str | None = None) -> str:
        text = " ".join(self.raw(name).split()) or default
        if text is None:
            raise self.error(name, "fill this in.")
        if len(text) > _LONGEST_TEXT:
            raise self.error(name, f"use at most {_LONGEST_TEXT} letters.")
        return text

    def choice(self, name: str, choices: tuple[str, ...]) -> str:
        if (text := self.raw(name)) not in choices:
            raise self.error(name, f"choose one of: {', '.join(choices[:20])}.")
        return text

    def number(self, name: str) -> float:
        text = self.text(name)
        try:
            return parse_number(text.replace(" ", "") if _IN_THOUSANDS.fullmatch(text) else text)
        except ValueError as error:
            raise self.error(name, f"{error}. Write it like 12.5 or 12,5, with no unit.") from error

    def amount(self, name: str) -> float:
        """Tonnes, cubic metres or a rate, where 45,000 is as likely to mean thousands as 45."""
        if _THOUSANDS_OR_DECIMALS.fullmatch(text := self.raw(name)):
            whole = re.sub("[.,]", "", text)
            raise self.error(
                name,
                f"'{text}' could be {whole} or {parse_number(text):g}. "
                f"Write {whole}, or use fewer decimals.",
            )
        return self.number(name)

    def measure(self, name: str, unit: Unit) -> float:
        """In the standard unit, an amount that was typed in `unit`, such as `self.units.volume`."""
        # Three decimals are usual in bar, and nobody means thousands by them.
        return unit.standard(self.number(name) if unit.more_decimals > 0 else self.amount(name))

    def local_time(self, name: str) -> datetime:
        """In UTC, a time that was typed as the ship's clocks show it."""
        with self.blaming(name):
            return self.units.parse_time(self.text(name), self.time)

    def numbers(self, *names: str) -> dict[str, float]:
        """Those that are filled in."""
        return {name: self.number(name) for name in names if self.has(name)}

    def amounts(self, *names: str) -> dict[str, float]:
        return {name: self.amount(name) for name in names if self.has(name)}


def typed_units(form: Fields) -> ShipUnits:
    """From fields that are named as those of `ShipUnits`."""
    names = (each.name for each in fields(ShipUnits))
    given: dict[str, Any] = {name: form.raw(name) for name in names if form.has(name)}
    with form.blaming("pressure_unit"):
        return as_ship_units(ChosenUnits(time=form.time, operator=form.operator, **given))


Form = Callable[[Fields], list[Entry]]


@dataclass(frozen=True)
class Forms:
    """A plugin in the `keelwatch.forms` group. Each form turns what was typed into requests."""

    asks: tuple[Request[Any, Any], ...]  # all that its forms may send
    by_name: Mapping[str, Form]


def reading(form: Fields, field: str, name: str, words: str, scale: float = 1) -> Entry:
    """Checked here as well as by sensor-ingest, so that one bad figure stops the whole form."""
    value = form.number(field) * scale
    with form.blaming(field):
        signal = check_signal(form.ship, name)
    if problem := signal.problem(value):
        raise form.error(field, f"{problem}. Check the figure and its unit.")
    request = EnterReading(time=form.time, signal=name, value=value, operator=form.operator)
    text = f"{words}: {value:g} {signal.kind.symbol}"
    return Entry(ENTER_READING, request, text, field=form.prefix + field)


def at_least_one(entries: list[Entry]) -> list[Entry]:
    if not entries:
        raise InputError("nothing is filled in.")
    return entries
