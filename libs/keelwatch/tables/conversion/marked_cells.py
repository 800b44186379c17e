"""Cells that hold more than a number: F or A, a unit, or feet and inches."""

import math
import re
from collections import Counter
from dataclasses import replace

from keelwatch.tables import figures
from keelwatch.tables import vocabulary as words
from keelwatch.tables.headings import Heading, parse_heading

_LETTERS = "|".join(words.SIDES)
_LETTERED = re.compile(
    rf"(?i)(?:({_LETTERS})\.? ?(?=[\d.]))?(.*?\d.*?) ?(?:\(?({_LETTERS})\.?\)?)?"
)
_WITH_UNIT = re.compile(r"(.*\d) ?((?!e\d)[^\W\d_]+[234²³]?|[%°])")


def without_letters(cells: list[str]) -> tuple[list[str], list[str]]:
    matches = [None if type(c) is figures.Damaged else _LETTERED.fullmatch(c) for c in cells]
    sides = [words.SIDES.get((m[1] or m[3] or "").casefold(), "") if m else "" for m in matches]
    if sum(map(bool, sides)) <= len(cells) // 10:  # a stray letter is a typo
        return cells, []
    return [
        m[2] if m and side else c for c, m, side in zip(cells, matches, sides, strict=True)
    ], sides


def by_letter(values: list[float], sides: list[str], quantity: str) -> list[float]:
    """Among cells with letters, one with none has no known side."""
    signs = {"starboard": 1, "port": -1} if quantity in ("tcg", "heel") else {"fore": 1, "aft": -1}

    def signed(value: float, side: str) -> float:
        sign = signs.get(side, math.nan)
        if value < 0 < sign:  # its minus and its letter disagree
            return math.nan
        return abs(value) * sign if value else 0.0

    return [signed(value, side) for value, side in zip(values, sides, strict=True)]


def without_unit(cells: list[str], heading: Heading) -> tuple[list[str], Heading]:
    """Cells such as `10 cm`, where most have the same unit."""
    matches = [_WITH_UNIT.fullmatch(cell) for cell in cells]
    for spelling, count in Counter(match[2] for match in matches if match).most_common(1):
        units = parse_heading(spelling).units
        if units and count >= len(cells) / 2 and (not heading.units or units[0] in heading.units):
            bare = [
                m[1] if m and m[2] == spelling else c for c, m in zip(cells, matches, strict=True)
            ]
            return bare, replace(heading, units=units)
    return cells, heading


def as_feet(
    cells: list[str], plain: list[float], heading: Heading, given: str | None
) -> list[float] | None:
    mixed = {"ft", "in"} <= set(heading.units)
    if not mixed and not any(map(math.isnan, plain)):
        return None
    dashes = (heading.unit("m") or given) == "ft"
    if mixed:
        cells = [re.sub(r"^(\d+) +(?=[\d.]+$)", r"\1-", cell) for cell in cells]
    feet = [figures.feet_and_inches(cell, dashes) for cell in cells]
    if not mixed and sum(not math.isnan(each) for each in feet) <= len(cells) / 2:
        return None
    # 5.06 may be five feet six, so only whole feet are taken bare.
    return [bare if bare.is_integer() else each for each, bare in zip(feet, plain, strict=True)]
