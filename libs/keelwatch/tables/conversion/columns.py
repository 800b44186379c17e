"""A table's cells in Keelwatch's own units and signs. What is unsaid is asked, never guessed."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, pairwise
from statistics import median

from keelwatch.tables import figures
from keelwatch.tables import vocabulary as words
from keelwatch.tables.conversion import naming, positions
from keelwatch.tables.conversion.conventions import Conventions, UnsaidError
from keelwatch.tables.conversion.marked_cells import (
    as_feet,
    by_letter,
    without_letters,
    without_unit,
)
from keelwatch.tables.conversion.neighbours import tidied_after, tidied_before
from keelwatch.tables.headings import Heading
from keelwatch.tables.layout.names import MODES
from keelwatch.tables.layout.pages import RawColumn
from keelwatch.tables.table import Column

_TEXT = ("hold", "mode")
_UNIT_OPTIONS = {"volume": "volume_unit"} | dict.fromkeys((*words.LEVELS, "draft"), "level_unit")
_LEVEL_WORDS = "sounding|ullage|innage|level|gauge|dip"


def convert(raw: Sequence[RawColumn], known: Conventions) -> list[Column]:
    raw = tidied_before(raw)
    names = naming.quantities([column.heading for column in raw])
    if known.options.frames and "x" not in names and names.count("frame") == 1:
        names[names.index("frame")] = "x"
    converter = _Converter(raw, names, known)
    columns = [converter.column(each, name) for each, name in zip(raw, names, strict=True)]
    if any(each.cells[-1].casefold() == "full" for each in raw[1:]):
        known.note("FULL is taken to be the largest volume in the table. Check the tank's capacity")
    return tidied_after(columns)


class _Converter:
    def __init__(
        self, raw: Sequence[RawColumn], names: list[str | None], known: Conventions
    ) -> None:
        self._known, self._options = known, known.options
        self._named = dict(zip(names, raw, strict=True))
        self._raw = raw
        self._is_of_hull = bool({"draft", "displacement", "x"} & {*names[:2]})
        self._taken = {naming.column_name(name) for name in names if name}
        self._marks: Counter[str] | None = None

    def column(self, raw: RawColumn, quantity: str | None) -> Column:
        name, heading = self._name(raw, quantity), raw.heading
        values = [math.nan] * len(raw.cells)
        if quantity == "mode":
            modes = [MODES.get(cell.casefold(), cell.casefold()) for cell in raw.cells]
            return Column(name, heading, modes, raw.places, values)
        try:
            heading, values, sides = self._read(raw, quantity)
            size = self._size(heading, quantity, values) * raw.times
            ours = values if size == 1 else [value * size for value in values]
            if quantity in words.POSITIONS and heading.name != "frame":
                origin = positions.origin_of(quantity, heading, ours, bool(sides), self._known)
                heading = replace(heading, origin=origin)
            if quantity == "tcg":
                heading = replace(heading, positive=self._tcg_positive(heading, bool(sides)))
            if quantity in words.SIDED:
                ours = self._signed(heading, quantity, ours, sides)
        except UnsaidError as error:
            return Column(name, heading, raw.cells, raw.places, values, doubt=str(error))
        if ours is not values:
            ours = [round(value, 9) + 0.0 for value in ours]
        return Column(name, heading, raw.cells, raw.places, ours, size)

    def _name(self, raw: RawColumn, quantity: str | None) -> str:
        if quantity:
            return naming.column_name(quantity)
        name = naming.other_name(raw.heading)[0] or f"column {raw.places.indices[0] + 1}"
        return f"{name} (another)" if name in self._taken else name

    def _read(self, raw: RawColumn, quantity: str | None) -> tuple[Heading, list[float], list[str]]:
        """The figures as they stand, with any unit or side that the cells themselves give."""
        heading, cells, sides = raw.heading, raw.cells, list[str]()
        values = figures.to_numbers(cells)
        if quantity in _TEXT:
            return heading, values, sides
        if quantity and any(map(math.isnan, values)):
            if quantity in words.SIDED:
                cells, sides = without_letters(cells)
            cells, heading = without_unit(cells, heading)
            values = figures.to_numbers(cells)
        is_length = quantity is not None and naming.standard_unit(quantity) == "m"
        if is_length and (feet := as_feet(cells, values, heading, self._options.level_unit)):
            return replace(heading, units=("ft",)), feet, sides
        mark = self._mark(cells, heading)
        return heading, values if mark == "." else figures.to_numbers(cells, mark), sides

    def _mark(self, cells: list[str], heading: Heading) -> str:
        if self._options.decimal:
            return "." if self._options.decimal == "point" else ","
        if self._marks is None:
            sample = (each.cells[:: len(each.cells) // 30 + 1] for each in self._raw[:30])
            self._marks = figures.marks_shown(list(chain.from_iterable(sample)))
        if not self._marks[","] and "," not in "".join(cells) and self._marks["."]:
            return "."
        if not self._marks and (mark := self._mark_by_unit(cells, heading)):
            return mark
        if mark := figures.decimal_mark(cells, self._marks):
            return mark
        if (
            heading.name in (*words.LEVELS, "draft")
            and heading.unit("m") == "m"
            and not self._marks
        ):
            self._marks[","] += 1  # no level is a thousand metres
            return ","
        raise self._ask_mark(cells, heading)

    def _mark_by_unit(self, cells: list[str], heading: Heading) -> str | None:
        """Where no cell shows the decimal mark, what the column holds may rule one out."""
        doubtful = figures.first_two_way(cells)
        if doubtful is None or figures.marks_shown(cells):
            return None
        if {"l", "mm", "kg"} & set(heading.units):  # never given to a thousandth
            return "," if "." in doubtful else "."
        is_ship = heading.name == "displacement"  # 41.280 t would be a launch
        if is_ship and "." in doubtful and not any(map(str.isdigit, cells)):
            raise self._ask_mark(cells, heading)
        return None

    def _ask_mark(self, cells: list[str], heading: Heading) -> UnsaidError:
        return self._known.ask(
            f"'{figures.first_two_way(cells)}' in column '{heading.text}' may have a decimal mark "
            "or a thousands separator",
            "--decimal point or --decimal comma",
        )

    def _size(self, heading: Heading, quantity: str | None, values: list[float]) -> float:
        """Of the column's unit, in ours."""
        if quantity and naming.standard_unit(quantity):
            return self._known_size(heading, quantity, values)
        if not quantity and heading.key is not None and self._is_of_hull:
            return self._keyed_size(heading)
        return naming.other_name(heading)[1]

    def _known_size(self, heading: Heading, quantity: str, values: list[float]) -> float:
        if heading.name == "frame":
            return 1.0
        standard = naming.standard_unit(quantity) or ""
        stated = heading.volume_unit if quantity == "volume" else heading.unit(standard)
        if quantity == "trim":
            return self._known.trim_size(stated or heading.unit("deg"), values)
        if heading.odd_unit or (heading.units and not stated):
            self._check_unit_is_given(heading, quantity)
        if quantity in (*words.LEVELS, "draft"):
            return self._level_size(heading, quantity, values)
        if quantity == "volume":
            return self._known.volume_size(stated, f"column '{heading.text}'")
        if not stated and (standard in ("kn", "knm") or self._is_in_feet()) and standard != "pct":
            raise self._ask_unit(heading)
        return words.SIZES[standard][stated or next(iter(words.SIZES[standard]))]

    def _check_unit_is_given(self, heading: Heading, quantity: str) -> None:
        """For a heading whose own unit is not known."""
        cure = f"--columns with a heading like {naming.column_name(quantity)}"
        if option := _UNIT_OPTIONS.get(quantity):
            if getattr(self._options, option):
                return
            cure = f"--{option.replace('_', '-')}"
        raise self._known.ask(f"the unit of column '{heading.text}' is not known", cure)

    def _keyed_size(self, heading: Heading) -> float:
        """Of levers by heel, or of areas by draft."""
        for standard in ("m2", "m"):
            if unit := heading.unit(standard):
                return words.SIZES[standard][unit]
        if self._is_in_feet():
            raise self._ask_unit(heading)
        return 1.0

    def _ask_unit(self, heading: Heading) -> UnsaidError:
        what = f"column '{heading.text}' has no unit"
        return self._known.ask(what, "--columns with a heading that has one")

    def _is_in_feet(self) -> bool:
        stated = (each.heading.unit("m") for each in self._raw[:2])
        return bool({*stated, self._options.level_unit} & {"ft", "in"})

    def _level_size(self, heading: Heading, quantity: str, values: list[float]) -> float:
        unit = level_unit(heading, self._known, quantity)
        if unit is None and quantity == "draft":
            unit = "m" if self._options.own else self._unit_by_tpc(values)
        if unit is None:
            raise ask_level_unit(heading, self._known)
        return words.SIZES["m"][unit]

    def _unit_by_tpc(self, drafts: list[float]) -> str | None:
        """Tonnes per centimetre say how long a step of draft is."""
        if not {"tpc", "displacement"} <= self._named.keys():
            return self._unit_by_density(drafts)
        tpcs = self._read(self._named["tpc"], "tpc")[1]
        masses = self._read(self._named["displacement"], "displacement")[1]
        sizes = [
            (b[1] - a[1]) / (100 * a[2] * (b[0] - a[0]))
            for a, b in pairwise(zip(drafts, masses, tpcs, strict=True))
            if a[2] > 0 and b[0] != a[0] and not math.isnan(sum(a) + sum(b))
        ]
        size = median(sizes or [0.0])
        return next((u for u in ("m", "cm", "mm") if 0.8 < size / words.SIZES["m"][u] < 1.25), None)

    def _unit_by_density(self, drafts: list[float]) -> str | None:
        """Tonnes beside cubic metres of water show a metric table, in which no draft is 30 cm."""
        if not {"volume", "displacement"} <= self._named.keys():
            return None
        mass, volume = (self._read(self._named[n], n)[1][-1] for n in ("displacement", "volume"))
        return "m" if 0.99 * volume < mass < 1.05 * volume and max(drafts) < 30 else None

    def _signed(
        self, heading: Heading, quantity: str, values: list[float], sides: list[str]
    ) -> list[float]:
        if quantity in ("x_aft", "x_fore"):
            heading = replace(heading, sides=())
        if sides:
            values = by_letter(values, sides, quantity)
        if heading.name == "frame":
            return positions.frames_x_m(heading, values, self._known)
        sign, zero = 1.0, 0.0
        if quantity in words.POSITIONS:
            origin = heading.origin or "ap"
            sign = 1.0 if sides else positions.forward_sign(heading, origin, self._known)
            zero = positions.origin_x_m(heading, origin, self._known)
        elif quantity == "trim" and not sides and any(values):
            sign = self._trim_sign(heading, values)
        elif quantity == "tcg" and heading.positive == "port":
            sign = -1.0
        return values if (sign, zero) == (1, 0) else [zero + sign * value for value in values]

    def _tcg_positive(self, heading: Heading, is_lettered: bool) -> str | None:
        """None if nothing says. The figures then keep their signs, and an import asks."""
        if is_lettered:
            return "starboard"
        is_own = heading.text.casefold() == "tcg_m"
        return self._known.sign("tcg_positive", heading.positive) or (
            "starboard" if is_own else None
        )

    def _trim_sign(self, heading: Heading, values: list[float]) -> float:
        if heading.text.casefold() == "trim_m" and not self._options.stern_trim:
            return 1.0
        named = heading.side if min(values) >= 0 else None
        return self._known.trim_sign(heading.positive or named)


def level_unit(heading: Heading, known: Conventions, quantity: str = "level") -> str | None:
    subject = _LEVEL_WORDS if quantity == "level" else f"{quantity}|level|gauge|draught|innage"
    stated = heading.unit("m") or known.title_unit(subject, "m")
    return known.choose(stated, known.options.level_unit, "level-unit")


def ask_level_unit(heading: Heading, known: Conventions) -> UnsaidError:
    which = f"column '{heading.text}'" if heading.name else "the first column"
    return known.ask(f"{which} has no unit", "--level-unit mm, cm, m, in or ft")
