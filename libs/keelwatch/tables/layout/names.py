"""What a title or a sheet's name says of its table: which tank, which trim, or which mode."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from keelwatch.tables.headings import plain_words, sole

MODES = {
    "harbour": "harbour",
    "harbor": "harbour",
    "port": "harbour",
    "in port": "harbour",
    "sea": "sea",
    "seagoing": "sea",
    "at sea": "sea",
}

NUMBER_AND_SIDE = re.compile(r"(?i)(no\.? ?)?\d\d? ?\(?([psc]|port|stbd|starboard|cent..)\)?")

# A name ends where the line's next label starts.
_STATED = re.compile(
    r"(?i)(?<!of )\b((?:compartment|tank|hold)(?: ident| id| no\.?| name)?) ?: ?"
    r"(.+?)(?= (?:tank |compartment )?[a-z.]+ ?:|$)"
)
_TANK = re.compile(
    r"(?i)(?<![a-z])(tank|[a-z]{0,6}tk|hold|[a-z]*peak|slop|([a-z]{0,2}wb|co|h?fo|fw|[af]p)t)"
    r"(?![a-z])"
)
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
    r"|\(fr[^)]*\)|[(\[]m[3³][)\]]"
)
_GENERIC_SHEET = re.compile(r"(?i)(sheet|tabelle|feuil|hoja|table|page|лист) ?\d*")
_TRIM = re.compile(
    r"\btrim ?(?:\(m\))? ?[=:]? ?([-+]?\d+(?:[.,]\d+)?)(?![\d.,]*\s*m?\s*(?:to|\.\.|[-+]?\d))"
    r" ?(m|cm|ft)?\b(?:[ (]*(?:by )?(?:the )?(stern|head|bow|aft|fore|fwd))?"
)
_FROM_TRIM_ON = re.compile(r"(?i)(?<![a-z])(trim|even[ -]?keel)(?![a-z]).*")


class Stated(NamedTuple):
    label: str  # such as "compartment ident"
    name: str


def stated_names(titles: Sequence[str]) -> list[Stated]:
    """From titles such as "Compartment: R2.01". Ids go first, then those nearest the figures."""
    found = (each for title in reversed(titles) for each in _STATED.findall(title))
    stated = (Stated(label.casefold(), _bare(name)) for label, name in found)
    return sorted((each for each in stated if each.name), key=lambda each: " id" not in each.label)


def stated_name(titles: Sequence[str]) -> str | None:
    return next((each.name for each in stated_names(titles)), None)


def without_dots(text: str) -> str:
    """W.B.T. is WBT."""
    return re.sub(r"(?i)\b([a-z])\.(?=[a-z]\b|tk\b)", r"\1", text)


def tank_name(titles: Sequence[str]) -> str | None:
    """A stated name, or else a title that is no more than one, such as "No.1 W.B. Tank (P)"."""
    return stated_name(titles) or next(filter(is_tank_name, map(_bare, reversed(titles))), None)


def is_tank_name(text: str) -> bool:
    text = _bare(text)
    says_which = bool(_TANK.search(without_dots(text))) and not _OF_ANY_TANK.fullmatch(text)
    is_only_a_name = says_which and len(text.split()) <= 8 and not _REMARK.search(text)
    return is_only_a_name or bool(NUMBER_AND_SIDE.fullmatch(text))


def name_of_sheet(sheet: str | None) -> str | None:
    """What is left of a sheet's name without its trim. None for one such as "Sheet1"."""
    name = (sheet or "").strip()
    name = _bare(name) if stated_trim([name]) else name
    return name if name and not _GENERIC_SHEET.fullmatch(name) else None


def stated_trim(titles: Sequence[str]) -> str | None:
    """The trim that a title says the figures under it are for, as a cell would give it."""
    lines = [" ".join(plain_words(t).split()) for t in titles if re.search("(?i)trim|keel", t)]
    return sole(" ".join(filter(None, match)) for line in lines for match in _TRIM.findall(line))


def stated_mode(titles: Sequence[str]) -> str | None:
    """Sea or harbour, from the first title that speaks of just one of them."""
    for title in titles:
        words = re.findall(r"[a-z]+(?: water)?", plain_words(title))
        if mode := sole(map(MODES.get, words)):
            return mode
    return None


def folded(name: str) -> str:
    """`No. 1 (P)` is `1P`, and `1.1` is not `11`."""
    plain = re.sub(r"\bno\b\.?", "", name.casefold().replace("_", " "))
    return re.sub(r"\W", "", re.sub(r"(?<=\d)\W+(?=\d)", "_", plain)) or name


def _bare(title: str) -> str:
    title = _FROM_TRIM_ON.sub("", _NO_PART_OF_A_NAME.sub("", title))
    return " ".join(title.split()).strip(" -–,;:_(*=")[:60].strip()
