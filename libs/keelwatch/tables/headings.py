"""What one column's heading says."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from keelwatch.tables import vocabulary as words
from keelwatch.tables.figures import to_number
from keelwatch.text import PLAIN_MINUS

_OWN = re.compile(r"(volume|level)(_correction)?_(m3|m)@(trim|heel)=(.+)")
_TOKEN = re.compile(
    r"[-+]? ?(?:\d+(?:[.,]\d+)?|\.\d+)|(?:m|м|dm|ft|tm)[234](?![\d.,]\d)|[^\W\d_]+|[%°'\"∇∆]"
)
_POSITIVE = r"\+(?! ?[\d.])|\bpositive|\bplus\b"
_NEGATIVE = r"-ve\b|\( ?-(?! ?[\d.])|['\"]-['\"]|- ?[=:)]|[=:] ?-(?! ?[\d.])|\bnegative|\bminus\b"
_SIGN_OR_SIDE = re.compile(
    rf"({_POSITIVE})|({_NEGATIVE})|\b({'|'.join(w for w in words.SIDES if len(w) > 2)})\b"
    r"(?![ .-]{1,2}(?:perp|peak|tube|thruster|end\b|tank|tk\b))"  # these name a place
)
# As in "trim = draft aft - draft fwd", whose first side is the positive one.
_DIFFERENCE = re.compile(
    r"trim ?= ?\(?(?:draught|draft|[td])? ?(\w+)\.?(?: draught| draft)? ?- ?"
    r"(?:draught|draft|[td])? ?(\w+)"
)
_OPPOSITE = {"aft": "fore", "fore": "aft", "port": "starboard", "starboard": "port"}


@dataclass(frozen=True)
class Heading:
    text: str = ""
    name: str | None = None  # one of `vocabulary.QUANTITIES`
    units: tuple[str, ...] = ()
    key: float | None = None  # the trim, heel or draft that the column is for
    key_unit: str | None = None
    attitude: str | None = None  # "trim" or "heel"
    sides: tuple[str, ...] = ()
    positive: str | None = None  # the side that it says is positive
    origin: str | None = None
    correction: bool = False
    others: tuple[str, ...] = ()  # words that are not known
    odd_unit: str | None = None  # what stands where a unit would, and is none that is known
    own: bool = False  # in Keelwatch's own spelling, and so with its signs

    @property
    def identifies(self) -> bool:
        return self.name is not None or self.key is not None

    @property
    def understood(self) -> bool:
        said = (
            self.identifies,
            self.units,
            self.attitude,
            self.sides,
            self.correction,
            self.origin,
        )
        return len(self.others) < sum(map(bool, said)) + (self.name is not None)

    @property
    def side(self) -> str | None:
        """If it names just one."""
        return sole(self.sides)

    @property
    def volume_unit(self) -> str | None:
        """Gallons too, though their size must still be said."""
        return self.unit("m3") or sole({"gal"} & {*self.units})

    @property
    def is_in_tonnes(self) -> bool:
        """Or in another unit of mass. LT alone may be litres."""
        return bool(self.unit("t")) and not self.unit("m3")

    @property
    def is_for_a_trim(self) -> bool:
        along = self.side in ("aft", "fore") and not self.attitude
        return self.key is not None and (along or self.attitude == "trim")

    @property
    def heads_keys(self) -> bool:
        """Whether it says what the numbers in the row under it are."""
        return bool(self.attitude or self.name in ("draft", "angle")) and not self.correction

    @cached_property
    def meaning(self) -> "Heading":
        """Equal for two headings that differ only in spelling."""
        return replace(self, text="", others=() if self.key is not None else self.others)

    def unit(self, standard: str) -> str | None:
        return next((unit for unit in self.units if unit in words.SIZES.get(standard, ())), None)

    def under(self, upper: "Heading") -> "Heading":
        """Joined with the heading in the row above."""
        units, key_unit = (*upper.units, *self.units), self.key_unit
        if self.name and self.units:
            units = (*self.units, *upper.units)
        if self.key is None and upper.key is not None:
            key_unit = upper.key_unit
        elif self.key is not None and not key_unit and upper.heads_keys:
            key_unit = upper.unit("m") or upper.unit("deg")
            units = (*(unit for unit in upper.units if unit != key_unit), *self.units)
        alone = self.others and not self.understood and upper.identifies
        return Heading(
            f"{upper.text} {self.text}".strip(),
            min(filter(None, (self.name, upper.name)), key=_rank, default=None),
            units,
            upper.key if self.key is None else self.key,
            key_unit,
            self.attitude or upper.attitude,
            self.sides or upper.sides,
            self.positive or upper.positive,
            self.origin or upper.origin,
            self.correction or upper.correction,
            (*upper.others, *self.others),
            self.odd_unit or upper.odd_unit or (self.text if alone else None),
            self.own,
        )


@lru_cache(maxsize=8192)
def parse_heading(text: str) -> Heading:
    if not math.isnan(key := to_number(text, "," if "," in text else ".")):
        return Heading(text, key=key + 0.0)
    own = _OWN.fullmatch(text.casefold().replace(" ", ""))
    if own and not math.isnan(key := to_number(own[5], "," if "," in text else ".")):
        name = "volume" if own[1] == "volume" else None
        return Heading(text, name, (own[3],), key, None, own[4], correction=bool(own[2]), own=True)
    plain = plain_words(text)
    tokens = _tokens(plain)
    keys = [n for n, token in enumerate(tokens) if token[-1].isdecimal() and not token[0].isalpha()]
    if "trim" in (words.ATTITUDES.get(token) for token in tokens):
        tokens = [{"s": "stern", "h": "head"}.get(token, token) for token in tokens]
    heading = _from_words(text, [t for n, t in enumerate(tokens) if n not in keys])
    if len(keys) == 1:
        heading = _with_key(heading, tokens, keys[0])
    else:
        heading = replace(heading, others=(*heading.others, *(tokens[n] for n in keys)))
    bracketed = re.findall(r"[^\W\d]+", " ".join(re.findall(r"[(\[][^)\]]*", plain)))
    odd = next((word for word in bracketed if word in heading.others), None)
    factor = re.search(r"[x×*/] ?10+\b|10\^|\b1000 ?[a-z]", plain)
    odd = factor[0] if factor else (None if heading.units else odd)
    return replace(heading, positive=positive_side(text), odd_unit=odd)


@lru_cache(maxsize=1024)
def plain_words(text: str) -> str:
    """Lower case, with one spelling for each phrase and unit."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text.replace("º", "°").replace("˚", "°"))
    text = unicodedata.normalize("NFKC", text.translate(PLAIN_MINUS)).casefold().replace("_", " ")
    text = re.sub(r"[?\ufffd](?=\d)|\b(minus|neg) ?(?=\d)", "-", text)
    text = re.sub(r"\b[a-z](\.[a-z]\b)+\.?", lambda dotted: dotted[0].replace(".", ""), text)
    text = re.sub(r"\b[a-z]( [a-z]\b){2,}", lambda spread: spread[0].replace(" ", ""), text)
    for phrase, word in words.PHRASES:
        text = phrase.sub(word, text)
    return text


def positive_side(text: str) -> str | None:
    """The positive side, from words such as "(+ aft)" or "trim by the stern is negative"."""
    text = text.translate(PLAIN_MINUS).casefold().replace("_", " ")
    if difference := _DIFFERENCE.search(text):
        first, second = map(words.SIDES.get, difference.groups())
        if {first, second} == {"aft", "fore"}:
            return first
    found = _SIGN_OR_SIDE.findall(text)
    signs = [bool(plus) for plus, minus, _ in found if plus or minus]
    sides = [words.SIDES[side] for _, _, side in found if side]
    if len(signs) != len(sides):
        return None
    return sole(side if plus else _OPPOSITE[side] for plus, side in zip(signs, sides, strict=True))


def sole(said: Iterable[str | None]) -> str | None:
    """What is said, if nothing else is said too. A table that says two things is asked about."""
    distinct = set(filter(None, said))
    return distinct.pop() if len(distinct) == 1 else None


def _tokens(plain: str) -> list[str]:
    plain = re.sub(r"(?<=[(\[])t(?=[)\]])", "tonnes", plain)  # and no trim, though a number follow
    tokens = [token.replace(" ", "") for token in _TOKEN.findall(plain)]
    kept: list[str] = []
    for token, after in zip(tokens, [*tokens[1:], ""], strict=False):
        before_number = after[-1:].isdigit() and after not in words.UNITS
        if token == "in" and after and not before_number:
            continue  # the preposition
        if token in ("t", "h") and before_number:
            token = "trim" if token == "t" else "heel"
        elif token in ("t", "d") and not kept and after in words.SIZES["m"]:
            token = "draft"
        kept.append(token)
    return kept


def _from_words(text: str, tokens: list[str]) -> Heading:
    names = {words.NAMES[token] for token in tokens if token in words.NAMES}
    if "kg" in tokens and len(names) > 1:  # a unit here, and no centre of gravity
        names.discard("vcg")
    name = min(names, key=_rank, default=None)
    if {"sounding", "ullage"} <= names:
        name = "level"
    if name == "draft" and (along := names & {"x", "frame"}):  # the corner of a Bonjean table
        name = along.pop()
    if name == "vcg":
        tokens = [token for token in tokens if token != "kg"]
    known = (words.NAMES, words.UNITS, words.ATTITUDES, words.SIDES, words.ORIGINS, words.FILLERS)
    return Heading(
        text,
        name,
        tuple(words.UNITS[t] for t in tokens if t in words.UNITS and t != "tm3"),
        attitude=next((words.ATTITUDES[t] for t in tokens if t in words.ATTITUDES), None),
        sides=tuple(dict.fromkeys(words.SIDES[t] for t in tokens if t in words.SIDES)),
        origin=next((token for token in tokens if token in words.ORIGINS), None),
        correction=any(token in words.CORRECTIONS for token in tokens),
        others=tuple(
            token
            for token in tokens
            if not any(token in each for each in (*known, words.CORRECTIONS, ("ve",)))
        ),
    )


def _with_key(heading: Heading, tokens: list[str], at: int) -> Heading:
    key = float(tokens[at].replace(",", ".")) + 0.0
    after = words.UNITS.get(tokens[at + 1]) if tokens[at + 1 :] else None
    if after == "pct" or not math.isfinite(key):
        return heading if key == 100 else replace(heading, others=(*heading.others, tokens[at]))
    if after not in (*words.SIZES["m"], "deg"):
        return replace(heading, key=key)
    units = list(heading.units)
    units.remove(after)
    return replace(heading, key=key, key_unit=after, units=tuple(units))


def _rank(name: str) -> int:
    return list(words.QUANTITIES).index(name)
