"""Cells that are left empty on purpose."""

from keelwatch.tables.figures import Damaged

_BLANKS = ("", "-", "--", "\N{EN DASH}", "\N{EM DASH}")


def is_blank(cell: str) -> bool:
    """Whether it is empty or has only a dash, as where a manual gives no limit."""
    return not isinstance(cell, Damaged) and cell.strip() in _BLANKS
