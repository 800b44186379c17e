"""What kind of table each part is, and which tank's. If the book says two things, it is asked."""

import re
from collections.abc import Sequence
from itertools import pairwise

from keelwatch.commissioning.books.joining import follows_on
from keelwatch.commissioning.books.parts import Part
from keelwatch.commissioning.clean_tables import GRAIN, SOUNDINGS, kind_of
from keelwatch.commissioning.importing import listed_id
from keelwatch.errors import InputError
from keelwatch.ship import Ship
from keelwatch.ship.proof import side_of
from keelwatch.tables.layout import names

_CODE = re.compile(r"\((?=[\w.-]{3})([A-Z]{0,3}\d[\w.-]*)\)$")  # as in "Fore peak (201)"


def identify(parts: Sequence[Part], ship: Ship | None, given_id: str | None) -> None:
    """Each of the parts has a table."""
    labels = {names.folded(_label(part)) for part in parts}
    for part in parts:
        assert part.table
        try:
            part.kind = part.choice.kind or kind_of(part.table)
        except InputError as error:
            part.problems.append(str(error))
        if part.kind in (SOUNDINGS, GRAIN):
            given = part.choice.tank or given_id
            called = [given] if given else _names(part)
            part.tank = (ship and listed_id(ship, called)) or called[0]
            if not given:
                _check_title(part, labels)
    for before, part in pairwise(parts):
        _check_follows_on(before, part)


def own_name(part: Part) -> str | None:
    assert part.table
    table = part.table
    return table.name or names.name_of_sheet(table.sheet) or names.tank_name(table.titles)


def _names(part: Part) -> list[str]:
    """What its tank may be called, the likeliest first."""
    stem, is_for_a_trim = part.path.stem, names.stated_trim([part.sheet_name or ""])
    own = own_name(part)
    found = [stem if part.is_alone else None, *_CODE.findall(own or ""), own]
    found += [stem if is_for_a_trim else part.name]
    return [name.strip()[:80] for name in found if name and name.strip()] or ["tank"]


def _label(part: Part) -> str:
    """What it is called from outside: by its sheet or its file."""
    return names.name_of_sheet(part.sheet_name) or part.path.stem


def _check_title(part: Part, labels: set[str]) -> None:
    """A table may be pasted into the wrong sheet, or saved under the wrong name."""
    assert part.table
    label, title = _label(part), names.tank_name(part.table.titles)
    if part.table.name or not title or names.folded(title) == names.folded(label):
        return
    if names.folded(title) in labels or _are_two_tanks(label, title):
        part.problems.append(
            f"{part.where}: it is called '{label}', but its title says '{title}'. Find which tank "
            "it is. Give that with --tank, or as tank in --choices."
        )


def _are_two_tanks(one: str, other: str) -> bool:
    """Whether both names have a side, and differ in that or in their one small number."""
    sides = side_of(one), side_of(other)
    ours, theirs = ([*map(int, re.findall(r"\d+", name))] for name in (one, other))
    are_counted = len(ours) == len(theirs) == 1 and max(*ours, *theirs) < 20
    return all(sides) and (sides[0] != sides[1] or (are_counted and ours != theirs))


def _check_follows_on(before: Part, part: Part) -> None:
    """A table that may go on in the next part must not be taken for whole."""
    assert before.table and part.table
    if before.file != part.file or part.tank == before.tank:
        return
    if not follows_on(before.table, part.table):
        return
    doubt = f"the levels of '{part.name}' go on from those of '{before.name}'"
    if part.choice.tank or names.stated_name(part.table.titles):
        part.warnings.append(f"{doubt}. Check that no page is missing")
    elif part.name == part.sheet_name and not own_name(part):
        part.tank = before.tank  # a sheet for each page
    else:
        for each in (before, part):
            each.problems.append(f"{part.where}: {doubt}. Say in --choices which tank each is.")
