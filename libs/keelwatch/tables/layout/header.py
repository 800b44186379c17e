"""A header of several rows, as one heading for each column."""

import re
from collections.abc import Sequence
from dataclasses import replace

from keelwatch.tables import vocabulary as words
from keelwatch.tables.headings import Heading, parse_heading, positive_side

MOST_HEADER_ROWS = 5


def is_header_row(cells: Sequence[str]) -> bool:
    """Whether most of a row is understood as headings, as a title is not."""
    headings = [parse_heading(cell) for cell in cells if cell]
    if len(headings) == 1 and (headings[0].others or is_trim_title(headings[0])):
        return False
    if len(headings) == 1 and headings[0].positive and headings[0].name:
        return False  # such as "Trim = draft aft - draft fwd"
    if len(headings) > 1 and all(_is_qualifier(heading.text) for heading in headings):
        return True
    keyed = [heading for heading in headings if heading.key is not None]
    if len(keyed) == 1 and not (keyed[0].attitude or keyed[0].name) and len(headings) <= 3:
        return False  # such as "No 1 Hold"
    return sum(heading.understood for heading in headings) > len(headings) / 2


def is_label_row(cells: Sequence[str]) -> bool:
    """Whether a row above a header that is whole only says more of its columns."""
    headings = [parse_heading(cell) for cell in cells if cell]
    has_figure = any(
        re.search(r"(?<![a-zA-Z])\d", each.text) and each.key != 0 for each in headings
    )
    states_attitude = any(each.key == 0 and re.search(r"\d", each.text) for each in headings)
    line = " ".join(cells)
    states_sign = (
        re.match(r"(?i)\W*trim\b", line)
        and positive_side(line)
        and not any(h.name not in (None, "draft") or h.key is not None for h in headings)
        and not any(h.correction or h.attitude == "heel" for h in headings)
    )
    return is_header_row(cells) and not (has_figure or states_attitude or states_sign)


def _is_qualifier(text: str) -> bool:
    """Such as FW and SW under "Displacement"."""
    return text.casefold().replace(".", "") in (*words.LESSER, "sw", "salt", "net", "total")


def is_trim_title(heading: Heading) -> bool:
    return heading.attitude == "trim" and heading.key is not None


def join_rows(rows: Sequence[Sequence[str]], width: int) -> list[Heading]:
    """Each column's cells from the bottom up. A label spreads over the columns of its group."""
    grid = [
        [parse_heading("" if cell == "-" else cell) for cell in (*row, *[""] * width)[:width]]
        for row in rows
    ]
    headings = [Heading()] * width
    for level in reversed(range(len(grid))):
        heels = {n for row in grid[:level] for n, each in enumerate(row) if each.attitude == "heel"}
        labels = _at_start_of_runs(grid[level], headings, heels)
        label = Heading()
        is_title = bool(labels[0].text) and sum(bool(each.text) for each in labels) == 1
        for column, (own, below) in enumerate(zip(labels, headings, strict=True)):
            if own.text or not below.text:
                label = own
            elif any(
                row[column].attitude not in (None, label.attitude or "trim") for row in grid[:level]
            ):
                label = Heading()  # a group for another attitude starts here
            if is_title and below.name and (own.attitude or own.name not in (None, below.name)):
                continue
            if upper := (own if own.text else _inherited(label, below)):
                headings[column] = below.under(upper) if below.text else upper
    return _port_and_starboard(headings)


def runs(headings: Sequence[Heading]) -> list[list[int]]:
    """Neighbouring columns that are headed by a bare number, for as long as it rises or falls."""
    found: list[list[int]] = []
    keys: list[float] = []
    for column, heading in enumerate(headings):
        if heading.key is None or heading.name or (heading.attitude and heading.key):
            keys = []
            continue
        step = heading.key - keys[-1] if keys else 0.0
        if step == 0 or (len(keys) > 1 and step * (keys[-1] - keys[-2]) < 0):
            found.append([])
            keys = []
        found[-1].append(column)
        keys.append(heading.key)
    return found


def _at_start_of_runs(labels: list[Heading], below: list[Heading], held: set[int]) -> list[Heading]:
    """A label may be centred over its columns, where a merged cell would start at the first.

    In a `held` column another group starts, though its numbers may carry on from the last one's.
    """
    labels = list(labels)
    for run in runs(below):
        placed = [column for column in run if labels[column].text and labels[column].key is None]
        if len(placed) == 1 and not labels[run[0]].text and placed[0] not in held:
            labels[run[0]], labels[placed[0]] = labels[placed[0]], Heading()
    return labels


def _inherited(label: Heading, below: Heading) -> Heading | None:
    if not label.text or not below.text or below.name:
        return None
    if below.key is not None:
        fits = label.key is None and label.name in (*words.KEYED, "displacement")
        same = below.attitude in (None, label.attitude or below.attitude)
        return label if fits and same and not (label.units and not _says_more(label)) else None
    return label if below.understood and not below.attitude and _says_more(label) else None


def _says_more(label: Heading) -> bool:
    """A unit alone belongs to its own column."""
    return bool(label.identifies or label.attitude or label.sides or label.correction)


def _port_and_starboard(headings: list[Heading]) -> list[Heading]:
    """One cell may head a pair of columns, as in "1 deg heel, port stbd"."""
    for column, heading in enumerate(headings[:-1]):
        paired = set(heading.sides) == {"port", "starboard"} and not heading.positive
        if paired and heading.key is not None and not headings[column + 1].identifies:
            headings[column : column + 2] = [
                replace(heading, text=f"{heading.text} ({side})", sides=(side,))
                for side in heading.sides
            ]
    return headings
