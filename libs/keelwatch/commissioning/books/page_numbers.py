"""The pages that a file lacks, by the numbers that are printed on the others."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from keelwatch.tables.grid import Sheet
from keelwatch.tables.limits import MAX_PAGES

_NUMBER = re.compile(
    r"(?i)(?:(?<!\bsee )(?<!\bon )\bpage ?:? ?|^(?=\d+ ?(?:of|/) ?\d+$))"
    r"(\d{1,4})(?: ?(?:of|/) ?(\d{1,4}))?[ -]*$"
)
_LEADERS = re.compile(r"\.\.\.|…")  # in a list of contents
_MOSTLY = 0.7


class Gap(NamedTuple):
    first: int
    last: int
    line: int  # the pages are missing after this one
    is_inside: bool  # there are numbered pages on both sides

    @property
    def pages(self) -> str:
        return page_span(self.first, self.last)


class _Mark(NamedTuple):
    number: int
    total: int  # 0 if it is not said
    line: int
    leaf: int  # of a PDF, from 1. Text has none


def page_span(first: int, last: int) -> str:
    return f"page {first}" if first == last else f"pages {first} to {last}"


def gaps_in(sheet: Sheet, figure_lines: Sequence[int]) -> Iterator[Gap]:
    """The count may run through the book, or start afresh for each tank.

    Pages before the first number and after the last are missed only if a total is printed.
    """
    marks = list(_marks(sheet))
    once = [next(same) for _, same in groupby(marks, lambda mark: (mark.number, mark.total))]
    if len(once) < _MOSTLY * len(marks):  # each page has its number at the top and at the foot
        marks = once
    if not (marks and figure_lines):
        return
    are_footers = marks[0].line > min(figure_lines) or marks[-1].line > max(figure_lines)
    if len({mark.number for mark in marks}) == len(marks):
        marks.sort()  # pages that are out of order are still there
    leaves = (*sheet.page_starts, sheet.rows[-1].line + 1)
    # Text does not show a cover that has no number, so one is allowed for.
    start, end = _Mark(0, -1, 0, 0 if sheet.page_starts else -2), _Mark(0, 0, leaves[-1], 0)
    end = end._replace(leaf=len(leaves) * bool(sheet.page_starts))
    for before, after in pairwise([start, *marks, end]):
        runs = [range(before.number + 1, after.number)]
        if after.number <= before.number or after.total != before.total:
            lacks_start = range(1, after.number if after.total else 0)
            runs = [range(before.number + 1, before.total + 1), lacks_start]
        if sum(map(len, runs)) < after.leaf - before.leaf:
            continue  # as many pages are there, with no number
        line = before.line if are_footers or before is start else after.line - 1
        line = leaves[before.leaf] - 1 if before.leaf > 0 else line
        is_inside = before is not start and after is not end
        yield from (Gap(run[0], run[-1], line, is_inside) for run in runs if run)


def _marks(sheet: Sheet) -> Iterator[_Mark]:
    texts = [" ".join(row.filled) for row in sheet.rows]
    found = [None if _LEADERS.search(text) else _NUMBER.search(text) for text in texts]
    # Lines that each end in a page number, one under another, are a list of contents.
    listed = [bool(each and each.start()) for each in (None, *found, None)]
    for at, (row, each) in enumerate(zip(sheet.rows, found, strict=True)):
        if each is None:
            continue
        number, total = int(each[1]), int(each[2] or 0)
        is_in_contents = listed[at + 1] and (listed[at] or listed[at + 2])
        if number <= total <= MAX_PAGES if total else not is_in_contents:  # 12/2026 is a date
            yield _Mark(number, total, row.line, bisect_right(sheet.page_starts, row.line))
