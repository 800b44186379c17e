"""The units and signs that a table states in its titles, and the options that stand in for them."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property

from keelwatch.tables import vocabulary as words
from keelwatch.tables.figures import readable
from keelwatch.tables.headings import plain_words, positive_side, sole
from keelwatch.tables.options import TableOptions

COLUMNS_OPTION = '--columns, as in "sounding cm,volume m3,-,lcg m"'

_LINKS = (
    "are|is|and|given|shown|measured|stated|values?|readings?|tables?|units?|ullages?"
    "|to (?:the )?(?:sounding|ullage|level|volume)s?"
)
# For each option that gives a sign: how a title speaks of it, and its value by the positive side.
_SIGNS: dict[str, tuple[str, dict[str | None, str]]] = {
    "stern_trim": ("trim|stern", {"aft": "positive", "fore": "negative"}),
    "starboard_heel": ("heel|list", {"starboard": "positive", "port": "negative"}),
    "forward": (
        r"\b(lc[bfg]|longitudinal|positions?|distances?)\b|midship",
        {"fore": "positive", "aft": "negative"},
    ),
    "tcg_positive": (r"\b(tcg|transverse|y)\b", {"port": "port", "starboard": "starboard"}),
}


class UnsaidError(Exception):
    """Something must be said before a column can be used. The message names the option."""


class Conventions:
    def __init__(self, titles: Sequence[str], options: TableOptions) -> None:
        self.options = options
        self.notes: list[str] = []
        self._titles = titles

    @cached_property
    def _lines(self) -> list[str]:
        return [" ".join(plain_words(title).split()) for title in self._titles]

    def ask(self, what: str, option: str) -> UnsaidError:
        via = " to 'keelwatch ship import', and use the table it writes" if self.options.own else ""
        return UnsaidError(f"{what}. Give {option}{via}.")

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def mentions(self, pattern: str) -> bool:
        return any(re.search(pattern, line) for line in self._lines)

    def title_unit(self, subject: str, standard: str) -> str | None:
        """The unit in a title such as "Soundings in cm" or "Volume (litres)"."""
        # With a figure after it, the unit is that figure's alone.
        pattern = (
            rf"\b(?:{subject})[a-z]*(?: (?:{_LINKS})){{0,3}}(?: in | ?[(\[:=] ?(?:in )?)"
            r"([^\W_]++)(?![ )\]:=,]*\d)"
        )
        said = [word for line in self._lines for word in re.findall(pattern, line)]
        return sole({words.UNITS.get(word) for word in said} & {*words.SIZES[standard], "gal"})

    def other_volume_unit(self) -> str | None:
        """A unit of volume other than m³ that the titles mention."""
        said = (word for line in self._lines for word in re.findall(r"[a-z]{3,}|ft3", line))
        foreign = {*words.SIZES["m3"], "gal"} - {"m3"}
        return next((word for word in said if words.UNITS.get(word) in foreign), None)

    def volume_size(self, stated: str | None, subject: str) -> float:
        stated = stated or self.title_unit("vol|capacit|quantit|unit|figure|value|all", "m3")
        unit = self.choose(
            None if stated == "gal" else stated, self.options.volume_unit, "volume-unit"
        )
        if unit is None and (word := stated or self.other_volume_unit()):
            choices = "usgal or impgal" if "gal" in word else "m3, l, bbl or ft3"
            raise self.ask(
                f"the unit of {subject} is unclear, as the table speaks of '{word}'",
                f"--volume-unit {choices}",
            )
        return words.SIZES["m3"][unit or "m3"]

    def choose(self, stated: str | None, given: str | None, option: str) -> str | None:
        if stated and given and stated != given and not self.options.own:
            self.note(f"the table itself says {stated}, so --{option} {given} was not used")
        return stated or given

    def positive(self, subject: str, sides: Iterable[str | None]) -> str | None:
        """Which of the sides the titles say is positive, where they speak of the subject."""
        clauses = (
            clause
            for title in self._titles
            if re.search(subject, title.casefold().replace(".", ""))
            for clause in (title, *re.split(r"[;,]|\. | and ", title))
        )
        return sole({positive_side(clause) for clause in clauses} & set(sides))

    def sign(self, option: str, stated: str | None = None) -> str | None:
        """A sign, as its option spells it. `stated` is the side that a heading calls positive."""
        subject, by_side = _SIGNS[option]
        says = by_side.get(stated or self.positive(subject, by_side))
        return self.choose(says, getattr(self.options, option), option.replace("_", "-"))

    def trim_sign(self, stated: str | None) -> float:
        """What turns the table's trims into ours. `stated` is the side that it calls positive."""
        if not (sign := self.sign("stern_trim", stated)):
            raise self.ask(
                "the table does not say whether a trim by the stern is negative or positive",
                "--stern-trim negative or --stern-trim positive",
            )
        return 1.0 if sign == "negative" else -1.0

    def trim_size(self, stated: str | None, trims: Sequence[float]) -> float:
        stated = stated or self.title_unit("trim", "m")
        unit = self.choose(stated, self.options.trim_unit, "trim-unit")
        largest = max(map(abs, readable(trims)), default=0)
        if unit == "deg" or (unit is None and largest > 20):
            what = "are angles" if unit else f"run to {largest:g}, which cannot be metres"
            cure = "--columns with each in metres" if unit else "--trim-unit cm, mm or ft"
            raise self.ask(f"the table's trims {what}", cure)
        return words.SIZES["m"][unit or "m"]
