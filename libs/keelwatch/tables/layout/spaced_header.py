"""The header of a table whose cells only spaces separate, as in the text of a PDF.

A heading may have spaces in it too, so the words are grouped by what they mean. They are then laid
over the columns by their count, else by their place on the line, else by what is missing.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from keelwatch.tables import vocabulary as words
from keelwatch.tables.grid import Row
from keelwatch.tables.headings import Heading, parse_heading
from keelwatch.tables.layout.header import join_rows, runs

_WORD = re.compile(r"\([^()]{0,30}\)|\[[^\[\]]{0,30}\]|[^\s(\[]{1,100}")
_LONGEST_PHRASE = 6


class Piece(NamedTuple):
    text: str
    start: int
    end: int

    @property
    def heading(self) -> Heading:
        return parse_heading(self.text)

    def plus(self, other: "Piece") -> "Piece":
        return Piece(f"{self.text} {other.text}"[:200], self.start, other.end)


def pieces(line: str) -> list[Piece]:
    """A line's words, grouped into headings."""
    listed = re.fullmatch(r"\s*\(?((?:[A-Za-z][\w.]*[-,/] ?){2,}[A-Za-z][\w.]*)\)?\s*", line[:300])
    if listed:  # (sounding-volume-lcg)
        return [Piece(word, 0, 0) for word in re.split("[-,/] ?", listed[1])]
    parts = _phrases([Piece(m[0], *m.span()) for m in _WORD.finditer(line)])
    grouped: list[Piece] = []
    for at, part in enumerate(parts):
        after = parts[at + 1].heading if parts[at + 1 :] else Heading()
        near = grouped and part.start - grouped[-1].end < 2
        if near and _continues(grouped[-1].heading, part.heading, after):
            grouped[-1] = grouped[-1].plus(part)
        else:
            grouped.append(part)
    return grouped


def lay_out(lines: Sequence[Row], body: Sequence[Row], width: int) -> list[Heading] | None:
    """A heading for each column, or None if the words cannot be matched to them for certain."""
    spans = _column_spans(body, width)
    placed: list[Sequence[str]] = []
    loose: list[list[Heading]] = []
    for line in lines:
        if cells := _one_each(line.text, width) or (spans and _by_place(line.text, spans)):
            placed.append(cells)
        else:
            loose.append([piece.heading for piece in pieces(line.text)])
    headings = join_rows(placed, width)
    if loose and sum(heading.identifies for heading in headings) < width / 2:
        main = max(reversed(loose), key=lambda line: sum(each.identifies for each in line))
        loose.remove(main)
        if (whole := _completed(main, loose, width)) is None:
            return None
        headings = [
            own.under(new) if own.text else new for own, new in zip(headings, whole, strict=True)
        ]
    for each in loose:
        if not _add_loose(headings, each):
            return None
    return headings


def with_gaps_kept(body: list[Row], width: int) -> list[Row]:
    """Where the columns are set under one another, a row's place shows which cells are empty."""
    spans = _column_spans(body, width)

    def placed(row: Row) -> Row:
        cells = {
            tuple(
                n for n, (a, b) in enumerate(spans or ()) if each.start() < b and a < each.end()
            ): each[0]
            for each in re.finditer(r"\S+", row.text)
        }
        is_sure = len(cells) == len(row.cells) > 1 and all(len(at) == 1 for at in cells)
        if not is_sure or (0,) not in cells:
            return row
        return row._replace(cells=tuple(cells.get((n,), "") for n in range(width)))

    return [placed(row) if spans and len(row.cells) < width else row for row in body]


def _phrases(parts: list[Piece]) -> list[Piece]:
    joined: list[Piece] = []
    for part in parts:
        if (
            joined
            and joined[-1].text == "in"
            and len(joined) > 1
            and joined[-2].heading.name
            and part.heading.units
        ):
            part = joined.pop().plus(part)
        joined.append(part)
        for count in range(min(_LONGEST_PHRASE, len(joined)), 1, -1):
            text = " ".join(each.text for each in joined[-count:])
            if any(phrase.fullmatch(text.casefold()) for phrase, _ in words.PHRASES):
                if not re.fullmatch(r"(?i)\w+ (c?m|3)", text):  # more likely two columns' units
                    joined[-count:] = [Piece(text, joined[-count].start, part.end)]
                break
    return joined


def _continues(head: Heading, word: Heading, after: Heading) -> bool:
    """Whether a word belongs to the heading before it."""
    bare = not (head.identifies or head.attitude or head.units or head.others)
    if bare and not head.sides:
        return True
    if word.text.startswith("(") and not word.name and not head.text.endswith(")"):
        return True
    if word.name:
        return word.name in ("level", "angle") and (
            head.name in words.LEVELS or bool(head.attitude)
        )
    if word.key is not None:
        leans = bool(head.attitude or (head.sides and not head.name))
        return head.key is None and not word.attitude and leans and not head.units
    if word.attitude:
        return head.key is not None and not head.attitude and after.key is None
    if word.others and not word.text.startswith(("(", "[")):
        return False
    if word.units:
        return bool(head.identifies or head.attitude or head.others) and not head.units
    if word.sides and after.key is not None and (head.name in words.LEVELS or head.key == 0):
        return False  # it starts the next heading, as in "Even keel Bow 1"
    return not (word.sides and head.sides) and bool(head.identifies or head.attitude or head.others)


def _one_each(line: str, width: int) -> list[str] | None:
    ways = (
        re.split(r"\s{2,}", line.strip()),
        [piece.text for piece in pieces(line)],
        line.split(),
    )
    fitting = (cells for cells in ways if len(cells) == width)
    cells = next(fitting, None)
    if cells is ways[2] and not all(_stands_alone(parse_heading(cell)) for cell in cells):
        units = all(parse_heading(cell).units for cell in cells)
        return cells if units else None
    return cells


def _stands_alone(word: Heading) -> bool:
    return bool(word.identifies or word.others or word.attitude or word.origin)


def _column_spans(body: Sequence[Row], width: int) -> list[tuple[int, int]] | None:
    """Where each column lies on the line, if they are set under one another."""
    spans: list[tuple[int, int]] = []
    rows = [row for row in body[:40] if len(row.cells) == width and row.text]
    for row in rows:
        end = 0
        for column, cell in enumerate(row.cells):
            start = row.text.find(cell, end)
            end = start + len(cell)
            if column == len(spans):
                spans.append((start, end))
            spans[column] = min(spans[column][0], start), max(spans[column][1], end)
    padded = any("  " in row.text.strip() for row in rows)
    return spans if padded and all(a[1] < b[0] for a, b in pairwise(spans)) else None


def _by_place(line: str, spans: list[tuple[int, int]]) -> list[str] | None:
    cells = [""] * len(spans)
    parts = pieces(line)
    if len(parts) > 1 and "  " not in line.strip():
        return None  # its spacing is lost
    for piece in parts:
        overlaps = [min(end, piece.end) - max(start, piece.start) for start, end in spans]
        column = overlaps.index(max(overlaps))
        if piece.heading.identifies and parse_heading(cells[column]).identifies:
            return None
        cells[column] = f"{cells[column]} {piece.text}".strip()
    return cells


def _completed(
    main: list[Heading], others: list[list[Heading]], width: int
) -> list[Heading] | None:
    """The fullest line, with the headings that stand on other lines put at its ends."""
    if len(main) > width:
        main = [each for each in main if each.identifies or (each is main[0] and each.units)]
    elsewhere = [each for line in others for each in line]
    sides = [side for each in elsewhere for side in each.sides if side in ("port", "starboard")]
    if main and main[-1].attitude == "heel" and not main[-1].sides and len(sides) == 2:
        main = [*main[:-1], *(parse_heading(side).under(main[-1]) for side in sides)]
    named = [each for each in elsewhere if each.name and each.name not in {h.name for h in main}]
    first = [each for each in named if each.name in (*words.LEVELS, "draft", "x", "frame")]
    last = [each for each in named if each not in first and each.name not in ("volume", "angle")]
    corner = [Heading()] if main and main[0].key is not None and not first else []
    for whole in (main, [*corner, *first, *main], [*corner, *first, *main, *last]):
        if len(whole) == width:
            for line in others:
                line[:] = [each for each in line if each not in whole or not each.name]
            return whole
    return None


def _add_loose(headings: list[Heading], line: list[Heading]) -> bool:
    """Add what a line with too few words says. False if that cannot be done for certain."""
    if any(each.key is not None for each in line):
        return False
    if not any(each.name or each.attitude for each in line):
        _add_units(headings, [each for each in line if each.units])
        return True
    names = [each for each in line if each.name in (*words.LEVELS, "draft")]
    for column, name in enumerate(names[: len(headings)]):
        if not headings[column].identifies:
            headings[column] = headings[column].under(name)
    labels = list(dict.fromkeys(h for h in line if (h.attitude or h.sides) and h not in names))
    groups = runs(headings)
    if len(labels) > 1 and len(labels) != len(groups):
        return not groups
    common = [each for each in line if each.name == "volume" or (each.correction and each.units)]
    for number, group in enumerate(groups):
        for label in (*labels[number % max(len(labels), 1) :][:1], *common[:1]):
            for column in group:
                headings[column] = headings[column].under(label)
    return True


def _add_units(headings: list[Heading], units: list[Heading]) -> None:
    """A unit goes to a column if it lands there both from the left and from the right."""

    def match(columns: Iterable[int], order: Iterable[int]) -> dict[int, int]:
        left = iter(columns)
        return {n: next((c for c in left if _takes(headings[c], units[n])), -1) for n in order}

    columns, order = range(len(headings)), range(len(units))
    forwards, backwards = match(columns, order), match(reversed(columns), reversed(order))
    for number, column in forwards.items():
        unit = units[number]
        # No trim is given in cm or mm, so at the start of the line they are the level's.
        is_level = number == column == 0 and unit.units != units[-1].units and "m" not in unit.units
        if column >= 0 and (column == backwards[number] or is_level):
            headings[column] = replace(unit, sides=()).under(headings[column])


def _takes(heading: Heading, unit: Heading) -> bool:
    if heading.name and (standard := words.QUANTITIES[heading.name].unit):
        return not heading.units and unit.unit(standard) is not None
    return not heading.units
