"""Columns that mean something only beside their neighbours."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from keelwatch.tables import figures
from keelwatch.tables import vocabulary as words
from keelwatch.tables.conversion import naming
from keelwatch.tables.headings import parse_heading
from keelwatch.tables.layout.pages import RawColumn
from keelwatch.tables.table import Column, unread

_SUBDIVISIONS = {("ft", "in"): 12, ("m", "cm"): 100}


def tidied_before(raw: Sequence[RawColumn]) -> list[RawColumn]:
    """Before the columns are named."""
    return _without_lone_key(_with_corner_split(_with_first_named(_with_letters_joined(raw))))


def tidied_after(columns: list[Column]) -> list[Column]:
    """Once they are in our units."""
    return _distinct(_with_parts_added(_with_full_rows(columns)))


def _with_full_rows(columns: list[Column]) -> list[Column]:
    """FULL stands for the tank's largest volume, and EMPTY for none."""
    volumes = [each for each in columns if each.name == "volume_m3" or _is_by_trim(each)]
    unread_cells = ((n, each.cells[n].casefold()) for each in volumes for n in unread(each.values))
    rows = {n for n, cell in unread_cells if cell in ("full", "empty")}
    if not rows:
        return columns
    largest = max(figures.readable(y for each in volumes for y in each.values), default=0.0)
    marks = {"full": largest, "empty": 0.0}

    def filled(column: Column) -> Column:
        cells, values = list(column.cells), list(column.values)
        for n in rows:
            if (cell := cells[n].casefold()) in marks and column in volumes:
                values[n] = marks[cell]
            elif cell in (*marks, "", "-") and column is not columns[0]:
                cells[n] = figures.Absent()  # its last figure holds
        return replace(column, cells=cells, values=values)

    return list(map(filled, columns))


def _is_by_trim(column: Column) -> bool:
    heading = column.heading
    return heading.key is not None and heading.attitude != "heel" and not heading.correction


def _with_first_named(raw: list[RawColumn]) -> list[RawColumn]:
    """A first column of T beside displacements is the draft, and feet beside inches a level."""
    first, *others = (column.heading for column in raw)
    if first.name or first.key is not None or not others:
        return raw
    by_mass = any(each.name == "displacement" for each in others)
    if by_mass and re.match(r"(?i)[td]\b", first.text):
        units = tuple(unit for unit in first.units if unit != "t")
        first = replace(first, name="draft", units=units, others=(), odd_unit=None)
    elif (*first.units, *others[0].units) in _SUBDIVISIONS and not others[0].identifies:
        first = replace(first, name="draft" if by_mass else "level")
    return [replace(raw[0], heading=first), *raw[1:]]


def _with_corner_split(raw: list[RawColumn]) -> list[RawColumn]:
    """A corner such as "Sounding (cm) / Trim (m)" heads both its column and the row of trims."""
    corner, text = raw[0].heading, raw[0].heading.text
    keyed = [each.heading.key is not None for each in raw]
    by_draft = any(each.heading.name in ("draft", "displacement", "gz") for each in raw[1:])
    spelt = list(re.finditer(r"[^\W\d_]+", text))
    across = next((word.start() for word in spelt if word[0].casefold() in words.ATTITUDES), None)
    if across is None or corner.key is not None or by_draft or not any(keyed):
        return raw
    down = next((word.start() for word in spelt if word[0].casefold() in words.NAMES), len(text))
    own, label = (text[:across], text[across:]) if down < across else (text[down:], text[:down])
    shared = parse_heading(label)
    return [
        replace(raw[0], heading=parse_heading(own.strip(" /\\") or "level")),
        *(
            replace(each, heading=each.heading.under(shared))
            if is_keyed and not each.heading.attitude
            else each
            for each, is_keyed in zip(raw[1:], keyed[1:], strict=True)
        ),
    ]


def _without_lone_key(raw: list[RawColumn]) -> list[RawColumn]:
    """The number in a lone heading such as "Volume, tank 3P" is no trim or heel."""
    holders = [
        each for each in raw if each.heading.name == "volume" or each.heading.key is not None
    ]
    if len(holders) != 1 or not (lone := holders[0].heading).name or lone.attitude:
        return raw
    return [
        replace(c, heading=replace(lone, key=None, sides=())) if c is holders[0] else c for c in raw
    ]


def _with_letters_joined(raw: Sequence[RawColumn]) -> list[RawColumn]:
    """F and A may have a column of their own, beside their figures."""
    joined = list(raw)
    for column in raw:
        if column.heading.identifies or not _is_letters(column.cells):
            continue
        at = next(n for n, each in enumerate(joined) if each is column)
        for n in (at - 1, at + 1):
            if 0 <= n < len(joined) and naming.quantities([joined[n].heading])[0] in words.SIDED:
                pairs = zip(joined[n].cells, column.cells, strict=True)
                cells = [
                    f"{a} {b}" if a and b.isalpha() and type(a) is not figures.Damaged else a
                    for a, b in pairs
                ]
                joined[n] = replace(joined[n], cells=cells)
                del joined[at]
                break
    return joined


def _is_letters(cells: list[str]) -> bool:
    sample = [cell for cell in cells[:: len(cells) // 20 + 1] if cell] or list(filter(None, cells))
    return sum(cell.casefold().strip(".") in words.SIDES for cell in sample) > len(sample) / 2


def _with_parts_added(columns: list[Column]) -> list[Column]:
    """A level may fill two columns: the same one in two units, or feet and then inches."""
    kept: list[Column] = []
    for column in columns:
        last = kept[-1] if kept else column
        is_level = last is not column and last.heading.name in (*words.LEVELS, "draft")
        units = (last.heading.unit("m") or "", column.heading.unit("m") or "")
        if (
            not is_level
            or column.heading.name not in (None, last.heading.name)
            or column.heading.key is not None
            or not all(units)
            or units[0] == units[1]
        ):
            kept.append(column)
            continue
        size = words.SIZES["m"][units[1]]
        parts = [value * size / column.size for value in column.values]
        pairs = [pair for pair in zip(last.values, parts, strict=True) if not math.isnan(sum(pair))]
        whole_m = size * _SUBDIVISIONS.get(units, 0)
        if all(b < whole_m for _, b in pairs) and any(a > whole_m - 1e-6 for a, _ in pairs):
            kept[-1] = _added(last, column, parts)
        elif sum(abs(a - b) <= max(last.resolution, size) for a, b in pairs) > 0.8 * len(pairs):
            kept[-1] = (
                last if last.resolution <= column.resolution or not column.heading.name else column
            )
        else:
            kept.append(column)
    return kept


def _added(whole: Column, part: Column, parts: list[float]) -> Column:
    values, last = [], math.nan
    for cell, value, rest in zip(whole.cells, whole.values, parts, strict=True):
        last = value if cell else last  # feet are often printed once for their twelve rows
        values.append(round(last + rest, 9))
    cells = [f"{a} {b}" for a, b in zip(whole.cells, part.cells, strict=True)]
    return replace(whole, cells=cells, values=values)


def _distinct(columns: list[Column]) -> list[Column]:
    """Of two columns with one name, neither is used until it is said which."""
    counts = Counter(column.name for column in columns)
    if len(counts) == len(columns):
        return columns
    distinct, seen = [], Counter[str]()
    for column in columns:
        seen[column.name] += 1
        is_keyed = column.heading.key is not None and column.name != "displacement_t"
        if counts[column.name] > 1 and not is_keyed:
            doubt = (
                f"{counts[column.name]} columns could be {column.name}. "
                "Remove all but one, or give --columns with - for each to leave out."
            )
            column = replace(column, doubt=doubt)
        suffix = f" ({seen[column.name]})" if seen[column.name] > 1 else ""
        distinct.append(replace(column, name=column.name + suffix))
    return distinct
