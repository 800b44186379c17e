"""Which of Keelwatch's column names each heading stands for."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from keelwatch.tables import vocabulary as words
from keelwatch.tables.headings import Heading, plain_words

_STANDARD_UNITS = {name: each.unit for name, each in words.QUANTITIES.items()} | {
    "trim": "m",
    "heel": "deg",
    "x_aft": "m",
    "x_fore": "m",
    "max_mass": "t",
    "min_mass": "t",
    "shear_min": "kn",
    "shear_max": "kn",
    "least_gm": "m",
    "most_kg": "m",
}
_OWN_STYLE = re.compile(r"[a-z][a-z0-9.]*(_[a-z0-9.]+)+")
# A heading with a word that is not known may still be one of these, if no other is.
_ESSENTIAL = (*words.LEVELS, "volume", "draft", "displacement", "gz", "heel", "angle")
_NEVER_THE_SAME = {"per", "max", "min", "remaining", "free", "empty", "deadweight", "dwt"}
# A quantity, those that its table has and those that it lacks, and what it then is.
_BESIDE = (
    ("angle", {"gz"}, {"heel"}, "heel"),
    ("heel", {"draft"}, {"gz", "angle"}, "angle"),
    ("mass", {"draft", "lcb"}, {"displacement"}, "displacement"),
)
_EXACT_ONLY = ("x", "frame", "hold", "mode", "level", "mass")
_MOST = {"max", "maximum", "most", "positive", "pos"}
_LEAST = {"min", "minimum", "least", "negative", "neg"}
_ALLOWED = {"permissible", "allowable", "allowed", "required", "req", "limit", "limiting"}
# What a quantity is called as a greatest value, as a least one, as a limit, and with no bound.
_BOUNDED = {
    "shear": ("shear_max", "shear_min", None, None),
    "bending": ("hogging", "sagging", None, None),
    "mass": ("max_mass", "min_mass", "max_mass", "mass"),
    "gm": (None, "least_gm", "least_gm", None),
    "vcg": ("most_kg", None, "most_kg", "vcg"),
}
_SURE, _WEAK, _NO_CLAIM = range(3)


class _Rank(NamedTuple):
    """A heading's claim to a name. The lowest wins."""

    weakness: int  # from words that are not known
    qualifiers: int  # such as "gross" or "fresh"
    in_other_unit: bool


def quantities(headings: Sequence[Heading]) -> list[str | None]:
    """The quantity in each column. Where two could be the same one, both have it."""
    names = [_quantity(heading) for heading in headings]
    for said, present, absent, meant in _BESIDE:
        if present <= {*names} and absent.isdisjoint(names):
            names = [meant if name == said else name for name in names]
    trimmed = [n for n, each in enumerate(headings) if each.key and each.is_for_a_trim]
    if any(names[n] == "displacement" for n in trimmed):  # there is a column for each trim
        names = [None if name == "displacement" else name for name in names]
    rivals = defaultdict(list)
    for column, name in enumerate(names):
        if name:
            rivals[name].append(column)
    for name, columns in rivals.items():
        ranks = {column: _rank(headings[column], name) for column in columns}
        best = min(ranks.values())
        for column in columns:
            if ranks[column] > best or ranks[column].weakness == _NO_CLAIM:
                names[column] = None
    return names


def standard_unit(quantity: str) -> str | None:
    return _STANDARD_UNITS[quantity]


def column_name(quantity: str) -> str:
    unit = _STANDARD_UNITS[quantity]
    return f"{quantity}_{unit}" if unit else quantity


@lru_cache(maxsize=1024)
def other_name(heading: Heading) -> tuple[str, float]:
    """A name for a column that is none of the known ones, and the size of its unit."""
    text = heading.text.casefold()
    if heading.key is not None and not heading.own and not set(heading.others) - {"kn"}:
        size = words.SIZES["m"].get(heading.key_unit or "", 1)
        return f"{heading.key * size:.10g}", 1.0
    spelt = re.findall(r"[^\W_]+(?:\.\d+)?", plain_words(text))
    unit = words.UNITS.get(spelt[-1]) if len(spelt) > 1 else None
    for standard in ("m", "m2", "m3", "m4", "t", "deg"):
        is_own = unit == standard and _OWN_STYLE.fullmatch(text)
        if unit in words.SIZES[standard] and not is_own and heading.key is None:
            return "_".join([*spelt[:-1], standard]), words.SIZES[standard][unit]
    return (text.replace(" ", "_") if re.fullmatch(r"[\w .]+", text) else text), 1.0


@lru_cache(maxsize=1024)
def _quantity(heading: Heading) -> str | None:
    name, said = heading.name, set(re.findall(r"[a-z]+", heading.text.casefold()))
    if heading.correction or (heading.key is not None and name in words.KEYED):
        alone = name == "volume" and not heading.attitude and heading.others
        return "volume" if alone else None
    if name == "displacement" and heading.unit("t"):  # LT is long tons here, and no litres
        return name
    if name in (None, "angle") and heading.attitude and not heading.others:
        return heading.attitude
    if name in (None, "x", "frame") and not heading.others and (end := _end(heading, said)):
        return end
    if name in ("displacement", "level", None) and heading.unit("m3") and not heading.others:
        return "volume"
    if name == "fsm":
        return "inertia" if heading.unit("m4") else None
    if name is None and said & {"bending", "bm", "swbm"}:
        name = "bending"
    if name == "volume" and heading.is_in_tonnes:
        name = "mass"  # such as "Capacity (tonnes)"
    if name in _BOUNDED:
        return _bounded(name, said, heading.text)
    if name in ("volume", "fill") and heading.units == ("pct",):
        return "fill"
    return "volume" if name == "fill" and heading.unit("m3") else name


def _end(heading: Heading, said: set[str]) -> str | None:
    if (
        heading.positive
        or heading.origin
        or not (heading.name or heading.unit("m") or "end" in said)
    ):
        return None
    if heading.sides == ("aft",) or (said & {"from"} and not heading.sides):
        return "x_aft"
    return "x_fore" if heading.sides == ("fore",) or "to" in said else None


def _bounded(name: str, said: set[str], text: str) -> str | None:
    signed = text if name in ("shear", "bending") else ""
    most = bool(said & _MOST or "+" in signed)
    least = bool(said & _LEAST or re.search(r"[-−]\s*(\)|\(|ve|$)", signed))
    greatest, lowest, limit, plain = _BOUNDED[name]
    if most != least:
        return greatest if most else lowest
    return limit if said & _ALLOWED else plain


@lru_cache(maxsize=1024)
def _rank(heading: Heading, name: str) -> _Rank:
    bounded = any(name in names[:2] for names in _BOUNDED.values())
    bounds = {*_MOST, *_LEAST, *_ALLOWED, "swbm"} if bounded else set()
    others = set(heading.others) - {*words.LESSER, *bounds}
    if heading.positive or heading.origin:
        others -= {"positive", "negative", "plus", "minus", "is"}
    if heading.sides and name not in (*words.POSITIONS, "trim", "heel", "tcg"):
        others |= set(heading.sides)
    if heading.attitude and name not in ("trim", "heel", "angle"):
        others.add(heading.attitude)
    is_own = _OWN_STYLE.fullmatch(heading.text.casefold())
    weakness = _SURE
    if others:
        may_stand = name not in _EXACT_ONLY and (name in _ESSENTIAL or not is_own)
        weakness = _WEAK if may_stand and not others & _NEVER_THE_SAME else _NO_CLAIM
    lesser = {"gross", "fw", "fresh"} | ({"moulded", "mld", "molded"} if name != "draft" else set())
    unit = _STANDARD_UNITS.get(name) or ""
    foreign = name not in words.LEVELS and heading.unit(unit) not in (unit, None)
    is_fresh = name == "displacement" and heading.key in (1, 1000)  # the water's density
    return _Rank(weakness, len(lesser.intersection(heading.others)) + is_fresh, foreign)
