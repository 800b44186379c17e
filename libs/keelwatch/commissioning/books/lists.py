"""Lists of tanks: a book's capacity plan or contents, and a person's. Each needs its table."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from keelwatch.commissioning.books.choices import CHOICES_FILE, Choices
from keelwatch.commissioning.books.facts import TankFacts
from keelwatch.commissioning.books.parts import Part
from keelwatch.commissioning.clean_tables import SOUNDINGS, kind_of
from keelwatch.commissioning.importing import listed_id
from keelwatch.errors import InputError
from keelwatch.ship import Ship
from keelwatch.ship.proof import side_of
from keelwatch.tables.layout.names import folded, is_tank_name
from keelwatch.tables.layout.sections import COLUMN_OF_TANKS, LIST_OF_TANKS

_FACTS = {"volume_m3": "capacity_m3", "x_aft_m": "x_aft_m", "x_fore_m": "x_fore_m"}
_IN_CONTENTS = re.compile(r"(?i)(.*?[^\s.…])[\s.…]+(?:page )?\d{1,4}")
_LEAST_FOUND = 2  # of a list's tanks, to show that it names them as the tables do


class _Entry(NamedTuple):
    names: Sequence[str]
    line: int
    facts: TankFacts


def skip_lists(parts: Sequence[Part]) -> None:
    """A table with a row for each tank is no tank's table."""
    for part in parts:
        if part.table and not (part.skipped or part.choice.kind) and _names_in(part):
            kind = SOUNDINGS
            with suppress(InputError):
                kind = kind_of(part.table)
            part.skipped = LIST_OF_TANKS if kind == SOUNDINGS else None


def compare_with_lists(parts: Sequence[Part], ship: Ship | None, choices: Choices) -> list[Part]:
    """Give each tank what a list adds to its titles. Returns a part for each that has no table."""
    called = {
        folded(name): part
        for part in parts
        for name in filter(None, (part.name, part.facts.name, part.tank))
    }
    missing: dict[str, Part] = {}
    for home, entries in _lists(parts):
        found = [next(filter(None, map(called.get, map(folded, e.names))), None) for e in entries]
        if len({*filter(None, found)}) < _LEAST_FOUND:
            continue
        for entry, part in zip(entries, found, strict=True):
            if part:
                part.facts = part.facts.over(entry.facts)
            elif not (ship and listed_id(ship, entry.names)):
                name = entry.names[0]
                missing.setdefault(folded(name), _without_table(home, name, entry.line, choices))
    home = Part(CHOICES_FILE, Path(CHOICES_FILE), CHOICES_FILE, CHOICES_FILE)
    with_table = {name for part in parts for name in (part.tank, part.choice.tank)}
    for name in choices.tanks:
        if name not in with_table and not (ship and listed_id(ship, [name])):
            missing.setdefault(folded(name), _without_table(home, name, None, choices))
    return list(missing.values())


def _without_table(home: Part, name: str, line: int | None, choices: Choices) -> Part:
    where, lines = (f"{home.where}, line {line}", (line, line)) if line else (home.where, None)
    part = Part(f"{home.file}/{name}", home.path, home.file, name, home.sheet, lines)
    part.problems.append(
        f"{where}: '{name}' is listed, but the book has no table for it. Add its table, or skip it."
    )
    part.take_choices(choices, home.options)
    return part


def _lists(parts: Sequence[Part]) -> Iterator[tuple[Part, list[_Entry]]]:
    """Each with a part of the same sheet."""
    yield from ((part, list(_rows(part))) for part in parts if part.skipped == LIST_OF_TANKS)
    firsts: dict[tuple[str, str | None], Part] = {}
    for part in sorted(parts, key=lambda part: not part.columns):
        firsts.setdefault((part.file, part.sheet_name), part)
    yield from ((part, list(_contents(part))) for part in firsts.values())


def _names_in(part: Part) -> list[str]:
    """Its column of tanks, if each row is for another."""
    columns = (each.cells for each in part.columns if COLUMN_OF_TANKS.fullmatch(each.heading))
    return next((cells for cells in columns if len({*cells}) == len(cells) > 1), [])


def _rows(part: Part) -> Iterator[_Entry]:
    """A figure under a heading such as "Capacity 98 %" is not taken."""
    read = part.read_columns.values()
    figures = [c for c in read if c.name in _FACTS and not (c.doubt or c.heading.others)]
    worded = [c.cells for c in part.columns if re.search("(?i)name|descr", c.heading)]
    for row, name in enumerate(_names_in(part)):
        facts = {_FACTS[c.name]: c.values[row] for c in figures if math.isfinite(c.values[row])}
        if names := [*filter(None, (name, *(cells[row] for cells in worded)))]:
            yield _Entry(names, part.columns[0].places.lines[row], TankFacts(**facts))


def _contents(first: Part) -> Iterator[_Entry]:
    """The lines above a sheet's first table that name one tank, and end in a page number."""
    end = first.first_figures_line if first.columns else math.inf
    for row in takewhile(lambda row: row.line < end, first.sheet.rows if first.sheet else ()):
        text = row.text.strip() or "  ".join(row.filled)
        if found := _IN_CONTENTS.fullmatch(text[:200]):
            names = [*re.split(r"\s{2,}", found[1]), found[1].split()[0]]
            if any(is_tank_name(n) and (side_of(n) or re.search(r"\d", n)) for n in names):
                yield _Entry(names, row.line, TankFacts())
