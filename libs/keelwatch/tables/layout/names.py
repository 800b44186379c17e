"""What a title or a sheet's name says of its table: which tank, which trim, or which mode."""

import re
from collections.abc import Sequence

from keelwatch.tables.headings import plain_words

MODES = {
    "harbour": "harbour",
    "harbor": "harbour",
    "port": "harbour",
    "in port": "harbour",
    "sea": "sea",
    "seagoing": "sea",
    "at sea": "sea",
}

_STATED = re.compile(r"(?i)\b(?:compartment|tank|hold)(?: ident| id| no\.?| name)? ?: ?(.+)")
_TANK = re.compile(r"(?i)(?<![a-z])(tank|tk|hold|[a-z]*peak|cot|wbt|fot|fwt|slop)(?![a-z])")
_OF_ANY_TANK = re.compile(
    r"(?i)(\W*\b(tank|hold|sounding|ullage|calibration|capacit(y|ie)|book(let)?|table|data)s?)+"
)
_REMARK = re.compile(
    r"(?i)[:=…]|\.{4}|\b(is|are|be|the|when|with|per|each|all|full|empty|total|height|top|bottom"
    r"|notes?|volumes?|m3|frames?|density)\b"
)
_NO_PART_OF_A_NAME = re.compile(
    r"(?i)\(?\b(cont(inued|inuation|'?d|\.)|(page|sheet) ?\d+( ?(of|/) ?\d+)?)(?!\w)\)?"
    r"|\b(tank )?((sounding|ullage|calibration|capacity|trim|heel|list|correction)s? )+tables?"
    r"( for| of)?\b|\b(trim|heel|list) corrections?( for| of)?\b"
)
_GENERIC_SHEET = re.compile(r"(?i)(sheet|tabelle|feuil|hoja|table|page|лист) ?\d*")
_TRIM = re.compile(
    r"\btrim ?(?:\(m\))? ?[=:]? ?([-+]?\d+(?:[.,]\d+)?)(?![\d.,]*\s*m?\s*(?:to|\.\.|[-+]?\d))"
    r" ?(m|cm|ft)?\b(?:[ (]*(?:by )?(?:the )?(stern|head|bow|aft|fore|fwd))?"
)
_FROM_TRIM_ON = re.compile(r"(?i)(?<![a-z])(trim|even[ -]?keel)(?![a-z]).*")


def stated_name(titles: Sequence[str]) -> str | None:
    """From a title such as "Compartment: R2.01". The one nearest the figures counts."""
    found = (match[1] for title in reversed(titles) if (match := _STATED.search(title)))
    return next(filter(None, map(_bare, found)), None)


def tank_name(titles: Sequence[str]) -> str | None:
    """A stated name, or else a title that is no more than one, such as "No.1 W.B. Tank (P)"."""
    return stated_name(titles) or next(filter(is_tank_name, map(_bare, reversed(titles))), None)


def is_tank_name(text: str) -> bool:
    says_which = bool(_TANK.search(text)) and not _OF_ANY_TANK.fullmatch(text)
    return says_which and len(text.split()) <= 8 and not _REMARK.search(text)


def name_of_sheet(sheet: str | None) -> str | None:
    """What is left of a sheet's name without its trim. None for one such as "Sheet1"."""
    name = (sheet or "").strip()
    name = _bare(name) if stated_trim([name]) else name
    return name if name and not _GENERIC_SHEET.fullmatch(name) else None


def stated_trim(titles: Sequence[str]) -> str | None:
    """The trim that a title says the figures under it are for, as a cell would give it."""
    lines = [" ".join(plain_words(t).split()) for t in titles if re.search("(?i)trim|keel", t)]
    found = [match for line in lines for match in _TRIM.findall(line)]
    return " ".join(filter(None, found[-1])) if len(set(found)) == 1 else None


def stated_mode(titles: Sequence[str]) -> str | None:
    """Sea or harbour, from the first title that speaks of just one of them."""
    for title in titles:
        words = re.findall(r"[a-z]+(?: water)?", plain_words(title))
        if len(said := {MODES[word] for word in words if word in MODES}) == 1:
            return said.pop()
    return None


def folded(name: str) -> str:
    """`No. 1 (P)` is `1P`, and `1.1` is not `11`."""
    plain = re.sub(r"\bno\b\.?", "", name.casefold().replace("_", " "))
    return re.sub(r"\W", "", re.sub(r"(?<=\d)\W+(?=\d)", "_", plain)) or name


def _bare(title: str) -> str:
    title = _FROM_TRIM_ON.sub("", _NO_PART_OF_A_NAME.sub("", title))
    return " ".join(title.split()).strip(" -–,;:_(")[:60].strip()
