"""Cells as numbers: decimal marks, thousands separators, minus signs, feet and inches."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

from keelwatch.text import PLAIN_MINUS


class Exact(str):
    """A workbook's own number, in which a point is a decimal point."""


class Damaged(str):
    """Stands for a cell whose row cannot be laid under the header. Its text says why."""


class Absent(str):
    """Stands for a cell of a row that one of two joined tables does not have."""


_SIGN = "[-+?\ufffd−‐‑‒–—―﹣－\xad]"
_LIKE_A_FIGURE = re.compile(
    rf"(?!\d{{1,4}}[-−/.]\d\d?[-−/.]\d{{2,4}}\b(?!\d|\.)|\d\d?:\d\d)"
    rf"\(?{_SIGN}? ?[.,]?\d[\d.,'’\"/\s+-]*+([eE][-+]?\d+)?(ft.*|\S{{0,3}}(?<![,;]))"
    r"|#[A-Z/0]{3,6}[!?]?|#{3,}|(?i:n/?a|nan|inf|full|empty)"
)
_PLAIN_COLUMN = re.compile(r"[-+0-9.eE]*")
_SIGNED = re.compile(r"([-+?\ufffd]?) ?(.+?)(-?)")
_GROUPS = r"[1-9]\d{0,2}(?:%s\d{3})+"
_BY_MARK = {
    mark: re.compile(
        rf"((\d+|{_GROUPS % other}|{_GROUPS % gap})([{mark}]\d*)?|[{mark}]\d+)([eE][-+]?\d+)?"
    )
    for mark, other, gap in ((".", ",", "[ '’]"), (",", r"\.", "[ '’]"))
}
_TWO_WAYS = re.compile(r"\D{0,2}[1-9]\d{0,2}([.,])\d{3}(?![\d.,eE])\D{0,4}")
_TWO_POINTS = re.compile(r"\.[^.\n]*+\.")
_OTHER_MARK = {".": ",", ",": "."}
_FEET = re.compile(
    r"(?:(?P<feet>\d+) ?(?:'|’|′|ft\.?|(?P<dash>-)))?[ -]{0,3}"
    r"(?:(?P<inches>\d+(?:[.,]\d+)?(?![\d⁄/]))?[ -]?(?:(?P<over>\d+)[⁄/](?P<under>[1-9]\d?))?"
    r" ?(?P<mark>\"|''|”|′′|in\.?)?)"
)
_FRACTION = re.compile("([¼½¾⅛⅜⅝⅞])")


def is_figure(cell: str) -> bool:
    """Whether a cell is meant as a number, be it a spoilt one such as `6769.24^` or `#REF!`."""
    return _LIKE_A_FIGURE.fullmatch(cell) is not None


def to_number(cell: str, mark: str = ".") -> float:
    """NaN if it is none. `mark` settles only what could be read in two ways, such as 1,234."""
    if isinstance(cell, Exact):
        return float(cell)
    text = cell if cell.isascii() else " ".join(_narrow(cell).split())
    if text.startswith("(") and text.endswith(")"):
        text = f"-{text[1:-1]}"
    if not (match := _SIGNED.fullmatch(text.removeprefix("'"))) or (match[1] and match[3]):
        return math.nan
    for each in (mark, _OTHER_MARK[mark]):
        if _BY_MARK[each].fullmatch(match[2]):
            value = float(re.sub(rf"[^-+\deE{each}]", "", match[2]).replace(",", "."))
            value = value if match[1] in ("", "+") and not match[3] else -value
            return value if math.isfinite(value) else math.nan
    return math.nan


def to_numbers(cells: Sequence[str], mark: str = ".") -> list[float]:
    plain = plain_numbers(cells) if mark == "." else None
    return plain or [to_number(cell, mark) for cell in cells]


def readable(values: Iterable[float]) -> list[float]:
    """Without those that are no number."""
    return [value for value in values if not math.isnan(value)]


def plain_numbers(cells: Sequence[str]) -> list[float] | None:
    """The numbers, if each cell spells one as a program would. This is quick."""
    if not _PLAIN_COLUMN.fullmatch("".join(cells)):
        return None
    try:
        values = list(map(float, cells))
    except ValueError:
        return None
    return values if math.isfinite(sum(values)) else None


def feet_and_inches(cell: str, dashes: bool) -> float:
    """Feet, from 5' 6 1/2" and the like, or with `dashes` from 5-06. NaN if it is none."""
    match = _FEET.fullmatch(_narrow(_FRACTION.sub(r" \1", cell)).replace("  ", " "))
    if not match or not (match["feet"] or (match["mark"] and (match["inches"] or match["over"]))):
        return math.nan
    inches = float((match["inches"] or "0").replace(",", "."))
    inches += float(match["over"] or 0) / float(match["under"] or 1)
    if match["feet"] and (inches >= 12 or (match["dash"] and not dashes)):
        return math.nan
    return float(match["feet"] or 0) + inches / 12


def marks_shown(cells: Sequence[str]) -> Counter[str]:
    """Votes for the decimal mark, from the cells that can have only a point or only a comma."""
    shown: Counter[str] = Counter()
    text = "\n".join(cells)
    is_unopposed = "," not in text and not _TWO_POINTS.search(text)
    for cell in cells:
        last = max(cell.rfind("."), cell.rfind(","))
        if last < 0 or isinstance(cell, Exact) or _TWO_WAYS.fullmatch(cell):
            continue
        mark = cell[last]
        if not math.isnan(to_number(cell.rstrip(" FAfa"), mark)):
            shown[mark if cell.count(mark) == 1 else _OTHER_MARK[mark]] += 1
            if is_unopposed:
                break
    return shown


def first_two_way(cells: Iterable[str]) -> str | None:
    """The first cell such as 1,234 or 1.234."""
    return next((c for c in cells if _TWO_WAYS.fullmatch(c) and not isinstance(c, Exact)), None)


def decimal_mark(cells: Sequence[str], in_file: Counter[str]) -> str | None:
    """A column's decimal mark, from its own cells, else from their order, else from the file's."""
    if (doubtful := first_two_way(cells)) is None:
        return "."
    if shown := marks_shown(cells[:: len(cells) // 500 + 1]) or marks_shown(cells):
        return shown.most_common(1)[0][0]
    in_order = [mark for mark in ".," if _is_in_order(to_numbers(cells, mark))]
    if len(in_order) == 1 and (in_order == ["."] or "," in doubtful or _has_hundreds(cells)):
        return in_order[0]
    if len(in_file) == 1:
        return next(iter(in_file))
    return "." if "." in doubtful and in_file["."] >= in_file[","] else None


def _has_hundreds(cells: Iterable[str]) -> bool:
    return any(len(cell) == 3 and cell.isdigit() for cell in cells)


def _is_in_order(values: list[float]) -> bool:
    steps = [b - a for a, b in pairwise(readable(values))]
    return all(step >= 0 for step in steps) or all(step <= 0 for step in steps)


def _narrow(text: str) -> str:
    """Full-width digits and odd spaces made plain. A raised digit stays: it marks a footnote."""
    text = re.sub("[¹²³⁰⁴-⁹]", "^", text.translate(PLAIN_MINUS))
    return unicodedata.normalize("NFKC", text)
