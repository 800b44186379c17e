"""A PDF's text layer as lines, with each word at its place. By pypdfium2. Run this `apart`."""

import ctypes
import math
import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import pypdfium2  # type: ignore[import-untyped]
import pypdfium2.raw as pdfium  # type: ignore[import-untyped]

from keelwatch.tables import limits

_RUN = re.compile(r"[^\s\x00]+")
_HYPHEN_AT_LINE_END = {2: "-", 0xFFFE: "-"}  # as PDFium marks it
_SAME_LINE = 0.4  # of a line's height
_NO_SPACE, _ONE_SPACE = 0.08, 0.45  # of the type's height: a wider gap parts two cells
_ONE_TYPED_SPACE = 1.5  # of a character's width, in type where all are equally wide


class _Word(NamedTuple):
    """In points, as the text is read: `start` and `end` to the right, and `base` downwards."""

    base: float
    start: float
    end: float
    height: float
    text: str
    angle_deg: int


def pages(data: bytes, path: Path) -> Iterator[tuple[int, list[str], bool]]:
    """For each page: how many there are in all, its lines, and whether it is a picture."""
    document = pypdfium2.PdfDocument(data)
    limits.check(path, len(document), limits.MAX_PAGES, "pages")
    characters = 0
    for page in document:
        text = page.get_textpage()
        characters += text.count_chars()
        limits.check(path, characters, limits.MAX_BYTES, "characters")
        words = list(_words(text.raw))
        yield len(document), _lines(words), _is_picture(page, words)
        text.close()
        page.close()


def _is_picture(page: Any, words: list[_Word]) -> bool:
    """A scan, or figures drawn as outlines. Either may have a stamp or a page number as text."""
    if len(words) > 40:
        return False
    width, height = page.get_size()
    images = page.get_objects([pdfium.FPDF_PAGEOBJ_IMAGE])
    area = sum((b[2] - b[0]) * (b[3] - b[1]) for b in (image.get_bounds() for image in images))
    return bool(area > width * height / 4 or pdfium.FPDFPage_CountObjects(page.raw) > 500)


def _words(page: Any) -> Iterator[_Word]:
    codes = (pdfium.FPDFText_GetUnicode(page, n) for n in range(pdfium.FPDFText_CountChars(page)))
    text = "".join(
        chr(code) if code < 0xD800 or 0xE000 <= code < 0x10000 else "?" for code in codes
    )
    for run in _RUN.finditer(text.translate(_HYPHEN_AT_LINE_END)):
        yield from _words_in(page, run[0], run.start())


def _words_in(page: Any, run: str, first: int) -> Iterator[_Word]:
    """PDFium may put no space between cells, as when a column of digits is drawn downwards."""
    angle = pdfium.FPDFText_GetCharAngle(page, first)  # clockwise
    cos, sin = math.cos(angle), math.sin(angle)
    x, y, box = ctypes.c_double(), ctypes.c_double(), pdfium.FS_RECTF()
    bases, starts = [], []
    for index in range(first, first + len(run)):
        pdfium.FPDFText_GetCharOrigin(page, index, x, y)
        bases.append(-x.value * sin - y.value * cos)
        starts.append(x.value * cos - y.value * sin)
    pdfium.FPDFText_GetLooseCharBox(page, first, box)
    height = abs((box.top - box.bottom) * cos) + abs((box.right - box.left) * sin)
    breaks = [
        n
        for n in range(1, len(run))
        if abs(bases[n] - bases[n - 1]) > _SAME_LINE * height
        or not 0 <= starts[n] - starts[n - 1] < 1.2 * height
    ]
    for a, b in pairwise((0, *breaks, len(run))):
        pdfium.FPDFText_GetLooseCharBox(page, first + b - 1, box)
        end = max(box.left * cos, box.right * cos) - min(box.top * sin, box.bottom * sin)
        yield _Word(bases[a], starts[a], end, height, run[a:b], round(math.degrees(angle)) % 360)


def _lines(words: list[_Word]) -> list[str]:
    """Text that runs another way than most, such as a watermark, is left out."""
    if not words:
        return []
    angle_deg = Counter(word.angle_deg for word in words).most_common(1)[0][0]
    words = sorted(word for word in words if word.angle_deg == angle_deg)
    width = max(median((word.end - word.start) / len(word.text) for word in words), 0.5)
    height, left = median(word.height for word in words), min(word.start for word in words)
    lines: list[list[_Word]] = []
    for word in words:
        if not lines or word.base - lines[-1][-1].base > _SAME_LINE * height:
            lines.append([])
        lines[-1].append(word)
    shapes = [(w.end - w.start) / len(w.text) / max(w.height, 1.0) for w in words]
    usual = median(shapes)
    is_typed = sum(abs(each - usual) < 0.02 * usual for each in shapes) > 0.9 * len(shapes)
    space = max(_ONE_TYPED_SPACE * usual * is_typed, _ONE_SPACE)
    in_order = (sorted(line, key=lambda word: word.start) for line in lines)
    return [_line(line, left, width, space) for line in in_order]


def _line(words: list[_Word], left: float, width: float, space: float) -> str:
    text, end = "", -math.inf
    for word in words:
        gap = (word.start - end) / max(word.height, 1.0)
        if gap > space:
            # The page is stretched to leave room for narrow type, so that columns line up.
            column = min(round(1.5 * (word.start - left) / width), 10 * limits.MAX_COLUMNS)
            text = (f"{text}  " if text else "").ljust(column)
        elif abs(gap) > _NO_SPACE:
            text += " "
        text, end = text + word.text, word.end
    return text
