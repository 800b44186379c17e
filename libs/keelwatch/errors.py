"""The one error that users are meant to see."""

from collections.abc import Iterable
from difflib import get_close_matches
from numbers import Real
from types import UnionType

_MOST_CHOICES_SHOWN = 20


class InputError(Exception):
    """Bad input. The message names the place and the cure."""


def suggest(wrong: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest of `choices`, or lists them."""
    by_folded = {choice.casefold(): choice for choice in choices}
    if near := get_close_matches(str(wrong).casefold(), by_folded, n=1):
        return f"Did you mean '{by_folded[near[0]]}'?"
    if not by_folded:
        return "There are none to choose from."
    more = ", ..." if len(by_folded) > _MOST_CHOICES_SHOWN else "."
    return "Choose from: " + ", ".join(list(by_folded.values())[:_MOST_CHOICES_SHOWN]) + more


def check_number(what: str, value: object) -> None:
    """Refuse text, a truth value or a list in the place of one figure."""
    if type(value) is not float and (isinstance(value, bool) or not isinstance(value, Real)):
        raise InputError(f"{what} must be a number, not {value!r}.")


def check_type(what: str, value: object, kinds: type | UnionType, cure: str) -> None:
    """Refuse one thing in the place of another, such as a ship's name for the ship."""
    if not isinstance(value, kinds):
        raise InputError(f"{what} cannot be a {type(value).__name__}. {cure}")


def check_range(
    what: str, value: float, least: float, most: float, unit: str, cure: str = "Check its unit."
) -> None:
    """Refuse a figure outside its range, or one that is not a number."""
    check_number(what, value)
    if not least <= value <= most:
        unit = unit if unit in ("", "°") else f" {unit}"
        raise InputError(
            f"{what} should be from {least:g} to {most:g}{unit}, not {value:g}. {cure}"
        )


def check_choice(what: str, value: str, choices: Iterable[str]) -> None:
    """Refuse a word that is not one of the choices."""
    if value not in (choices := list(choices)):
        raise InputError(f"{what} cannot be '{value}'. {suggest(str(value), choices)}")
