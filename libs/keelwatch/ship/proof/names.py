"""What a tank's name says of its side."""

import re
from collections.abc import Iterable
from typing import Literal

Side = Literal["port", "starboard"]

# A lone letter counts after a number, in brackets or as the last word: not in F.P.T., SLOP or S/T.
_LETTER = r"(?<=\d){0}(?![^\W_])|\({0}\)|(?<=[\s_-]){0}\.?$|(?<=TK){0}$|(?<=\d\.){0}$"
_SIDES: dict[Side, re.Pattern[str]] = {
    "port": re.compile(r"\b(?:PORT|BB|ЛБ)\b|(?<![^\W\d])PS$|" + _LETTER.format("P")),
    "starboard": re.compile(
        r"\b(?:STARBOARD|STBD|STB|ПР\.? ?Б)\b|(?<![^\W\d])SB$|" + _LETTER.format("S")
    ),
}
_BOTH = re.compile(r"(?<![^\W\d])P ?[/&+-] ?S\b")
_OTHER = {"P": "S", "S": "P"}


def side_of(*names: str | None) -> Side | None:
    """The side that a tank's id and name give. None if they give neither, or both."""
    texts = [name.strip().upper() for name in names if name]
    sides = [side for side, said in _SIDES.items() if any(map(said.search, texts))]
    return sides[0] if len(sides) == 1 and not any(map(_BOTH.search, texts)) else None


def names_both_sides(*names: str | None) -> bool:
    """As "No.1 C.O.T. (P & S)" does."""
    return any(_BOTH.search(name.upper()) for name in names if name)


def sides_and_twins(
    names: Iterable[tuple[str, str | None]],
) -> tuple[dict[str, Side], dict[str, str]]:
    """By id, each tank's side and the tank of the same name on the other side.

    Beside HFOS, the last letter of HFOP is a side, though alone it might be any word's.
    """
    named = dict(names)
    ids = {id.upper() for id in named}
    sides: dict[str, Side] = {}
    by_stem: dict[str, list[str]] = {}
    for id, name in named.items():
        stem, letter = id[:-1].upper(), id[-1].upper()
        side = side_of(id, name)
        if letter in _OTHER and stem + _OTHER[letter] in ids:
            side = side or ("port" if letter == "P" else "starboard")
        elif side:
            stem = _SIDES[side].sub("", (id if side_of(id) else name or "").strip().upper())
        if side:
            sides[id] = side
            by_stem.setdefault(stem, []).append(id)
    twins = {
        one: other
        for alike in by_stem.values()
        if len(alike) == 2 and sides[alike[0]] != sides[alike[1]]
        for one, other in (alike, alike[::-1])
    }
    return sides, twins
