"""Masses and stowage factors as they are typed."""

import re
from collections.abc import Callable

from keelwatch.bulk.plausible import checked_mass, checked_stowage_factor
from keelwatch.errors import InputError
from keelwatch.text import parse_number

_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")


def tonnes(text: str, where: str, may_be_zero: bool = False) -> float:
    mass_t = _large_number(text, where)
    return 0.0 if may_be_zero and mass_t == 0 else _checked(checked_mass, mass_t, where)


def rate(text: str | None, where: str) -> float | None:
    if text is None:
        return None
    if (per_h := _large_number(text, where)) < 1:
        raise InputError(f"{where}: a rate of {text} an hour is impossible. Give one like 2000.")
    return per_h


def stowage_factor(text: str, where: str) -> float:
    return _checked(checked_stowage_factor, _number(text, where, "0.45"), where)


def check_one_way(text: str, where: str) -> None:
    """For a figure that may run into thousands: 9,000 t must never be taken as 9 t."""
    if _THOUSANDS.fullmatch(text.strip()):
        raise InputError(f"{where}: '{text}' can be read in two ways. Write it with no comma.")


def _large_number(text: str, where: str) -> float:
    check_one_way(text, where)
    return _number(text, where, "5200")


def _number(text: str, where: str, example: str) -> float:
    try:
        return parse_number(text)
    except ValueError as error:
        raise InputError(f"{where}: {error}. Write it like {example}.") from error


def _checked(check: Callable[[float], float], value: float, where: str) -> float:
    try:
        return check(value)
    except ValueError as error:
        raise InputError(f"{where}: {error}.") from error


def ids(options: list[str] | None) -> list[str]:
    """An option that may be repeated, or hold a list with commas."""
    return [id.strip() for option in options or () for id in option.split(",") if id.strip()]
