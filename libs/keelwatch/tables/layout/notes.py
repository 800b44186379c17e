"""Of the text between two tanks' tables, what is a note under the first."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise

from keelwatch.tables.grid import Row, Sheet
from keelwatch.tables.layout.blocks import Block
from keelwatch.tables.layout.names import tank_name


def take_notes(blocks: Sequence[Block], sheet: Sheet) -> list[list[Row]]:
    """The notes under each block, which are taken from the text above the next.

    A note stands before the next tank's name. It is on the last table's page, or else has a label
    that the sheet also has under its last table. What stands above the first table is never one.
    """
    first, last = blocks[0], blocks[-1]
    on_top = {_label(row) for row in first.above}
    at_foot = set() if last.body else {_label(row) for row in last.above}
    notes = []
    for before, block in pairwise(blocks):
        named = (row.line for row in block.above if tank_name([" ".join(row.filled)]))
        name_line = next(named, 0)
        next_pages = sheet.page_starts[bisect_right(sheet.page_starts, before.body[-1].line) :]
        page_end = next_pages[0] - 1 if next_pages else block.page_end
        own = [
            row
            for row in block.above
            if row.line < name_line
            and _label(row) not in on_top
            and (row.line <= page_end < name_line or _label(row) in at_foot)
        ]
        notes.append(own if block.body else block.above)
        block.above = [row for row in block.above if row not in own]
    # With no figures among it, all the text is for the pages that run across the sheet.
    return [*notes, [] if first.body else first.above]


def _label(row: Row) -> str:
    return " ".join(row.filled).partition(":")[0]
