"""Dates as they stand on certificates. One that can be read in two ways is refused."""

import re
import unicodedata
from datetime import date, datetime
from typing import Annotated

from pydantic import BeforeValidator

# Spelt out, as the calendar module follows the computer's language.
_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*")
_TIME = re.compile(r"[t ,]+\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m)? ?(z|utc|gmt|lt|[+-]\d\d:?\d\d)?$")
_FILLING = re.compile(r"(?<=\d)(st|nd|rd|th)\b|\bof\b")
_LONGEST = 60


def parse_date(text: str) -> date:
    """Read 2026-02-01, 1 Feb 2026, February 1st, 2026, 13/02/2026 and the like.

    A time of day after it is dropped. Raises ValueError with the cure.
    """
    plain = unicodedata.normalize("NFKC", text[: _LONGEST + 1]).strip().casefold()
    plain = _FILLING.sub(" ", _WEEKDAY.sub("", _TIME.sub("", plain)))
    if compact := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)", plain):
        plain = "-".join(compact.groups())
    parts = re.findall(r"[0-9]+|[a-z]+", plain)
    readings = sorted(_readings(parts)) if len(parts) == 3 and len(text) <= _LONGEST else []
    if not readings:
        raise ValueError(
            f"'{text[:_LONGEST]}' is not a date. Write it like 2026-02-01, with the year in full"
        )
    if len(readings) > 1:
        meanings = " or ".join(
            f"{each.day} {_MONTHS[each.month - 1].title()} {each.year}" for each in readings
        )
        raise ValueError(
            f"'{text}' may be {meanings}. Write it as {' or '.join(map(str, readings))}"
        )
    return readings[0]


def _readings(parts: list[str]) -> set[date]:
    first, second, third = parts
    if first.isdigit() and len(first) == 4:
        orders = [(first, second, third)]
    elif len(third) == 4:
        orders = [(third, second, first), (third, first, second)]
    elif len(third) == 2 and not second.isdigit():
        orders = [(f"20{third}", second, first)]  # 01-Feb-26, as spreadsheets write it
    elif len(third) == 2:
        orders = [(f"20{third}", second, first), (f"20{third}", first, second)]
        orders += [(f"20{first}", second, third)] if len(first) == 2 else []
    else:
        orders = []
    found = set()
    for year, month, day in orders:
        try:
            found.add(date(int(year), _month(month), int(day)))
        except (ValueError, OverflowError):
            continue
    return found


def _month(text: str) -> int:
    named = (n for n, name in enumerate(_MONTHS, 1) if len(text) >= 3 and name.startswith(text))
    return next(named, None) or int(text)


def _as_date(value: object) -> date:
    if isinstance(value, datetime):
        return value.date()
    return value if isinstance(value, date) else parse_date(str(value))


Date = Annotated[date, BeforeValidator(_as_date)]  # for settings: a TOML date, or text
