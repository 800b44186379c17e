"""A table's cells in Keelwatch's own units and signs. What is unsaid is asked, never guessed."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

from keelwatch.tables import figures, naming, positions
from keelwatch.tables import vocabulary as words
from keelwatch.tables.conventions import Conventions, UnsaidError
from keelwatch.tables.headings import Heading, parse_heading
from keelwatch.tables.sections import RawColumn
from keelwatch.tables.table import Column

_LETTERS = "|".join(words.SIDES)
_LETTERED = re.compile(
    rf"(?i)(?:({_LETTERS})\.? ?(?=[\d.]))?(.*?\d.*?) ?(?:\(?({_LETTERS})\.?\)?)?"
)
_WITH_UNIT = re.compile(r"(.*\d) ?((?!e\d)[^\W\d_]+[234²³]?|[%°])")
_SIDED = (*words.POSITIONS, "tcg", "trim", "heel")
_TEXT = ("hold", "mode")
_LEVEL_WORDS = "sounding|ullage|innage|level|gauge|dip"
_SUBDIVISIONS = {("ft", "in"): 12, ("m", "cm"): 100}
_MODES = {
    "harbor": "harbour",
    "port": "harbour",
    "in port": "harbour",
    "seagoing": "sea",
    "at sea": "sea",
}


def convert(raw: Sequence[RawColumn], known: Conventions) -> list[Column]:
    raw = _without_lone_key(_with_corner_split(_with_letters_joined(raw)))
    names = naming.quantities([column.heading for column in raw])
    if known.options.frames and "x" not in names and names.count("frame") == 1:
        names[names.index("frame")] = "x"
    converter = _Converter(raw, names, known)
    columns = [converter.column(each, name) for each, name in zip(raw, names, strict=True)]
    return _distinct(_with_parts_added(columns))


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
        name, size = naming.other_name(raw.heading)
        name = (
            naming.column_name(quantity) if quantity else name or f"column {raw.places[0][1] + 1}"
        )
        if not quantity and name in self._taken:
            name = f"{name} (another)"
        blank = Column(name, raw.heading, raw.cells, raw.places, [math.nan] * len(raw.cells))
        if quantity == "mode":
            modes = [cell.casefold() for cell in raw.cells]
            return replace(blank, cells=[_MODES.get(mode, mode) for mode in modes])
        try:
            heading, values, sides = self._read(raw, quantity)
            blank = replace(blank, heading=heading, values=values)
            if not quantity and heading.key is not None and self._is_of_hull:
                size = self._keyed_size(heading)
            if quantity and naming.standard_unit(quantity):
                size = self._size(heading, quantity, values)
                values = values if size == 1 else [value * size for value in values]
                if quantity in words.POSITIONS and heading.name != "frame":
                    origin = positions.origin_of(
                        quantity, heading, values, bool(sides), self._known
                    )
                    blank = replace(blank, heading=replace(heading, origin=origin))
                values = self._signed(blank.heading, quantity, values, sides)
            elif size != 1:
                values = [value * size for value in values]
        except UnsaidError as error:
            return replace(blank, doubt=str(error))
        if values is not blank.values:
            values = [round(value, 9) + 0.0 for value in values]
        return replace(blank, values=values, size=size)

    def _read(self, raw: RawColumn, quantity: str | None) -> tuple[Heading, list[float], list[str]]:
        """The figures as they stand, with any unit or side that the cells themselves give."""
        heading, cells, sides = raw.heading, raw.cells, list[str]()
        values = figures.to_numbers(cells)
        if quantity in _TEXT:
            return heading, values, sides
        if quantity and any(map(math.isnan, values)):
            if quantity in _SIDED:
                cells, sides = _without_letters(cells)
            cells, heading = _without_unit(cells, heading)
            values = figures.to_numbers(cells)
        is_length = quantity is not None and naming.standard_unit(quantity) == "m"
        if is_length and (feet := _as_feet(cells, values, heading, self._options.level_unit)):
            return replace(heading, units=("ft",)), feet, sides
        mark = self._mark(cells, heading)
        return heading, values if mark == "." else figures.to_numbers(cells, mark), sides

    def _mark(self, cells: list[str], heading: Heading) -> str:
        if self._options.decimal:
            return "." if self._options.decimal == "point" else ","
        if self._marks is None:
            sample = (each.cells[:: len(each.cells) // 30 + 1] for each in self._raw[:30])
            self._marks = figures.marks_shown(cell for column in sample for cell in column)
        if not self._marks[","] and "," not in "".join(cells) and self._marks["."]:
            return "."
        if mark := figures.decimal_mark(cells, self._marks):
            return mark
        raise self._known.ask(
            f"'{figures.first_two_way(cells)}' in column '{heading.text}' may have a decimal mark "
            "or a thousands separator",
            "--decimal point or --decimal comma",
        )

    def _size(self, heading: Heading, quantity: str, values: list[float]) -> float:
        if heading.name == "frame":
            return 1.0
        standard = naming.standard_unit(quantity) or ""
        stated = heading.unit(standard)
        if quantity == "trim":
            return self._known.trim_size(stated or heading.unit("deg"), values)
        if quantity == "volume" and "gal" in heading.units:
            return self._known.volume_size(stated or "gal", f"column '{heading.text}'")
        is_level = quantity in (*words.LEVELS, "draft")
        given = self._options.volume_unit if quantity == "volume" else None
        given = self._options.level_unit if is_level else given
        if (heading.odd_unit or (heading.units and not stated)) and not given:
            example = f"{naming.column_name(quantity)}"
            raise self._known.ask(
                f"the unit of column '{heading.text}' is not one for it that is known",
                {"volume": "--volume-unit"}.get(
                    quantity, f"--columns with a heading like {example}"
                )
                if not is_level
                else "--level-unit",
            )
        if is_level:
            return self._level_size(heading, quantity, values)
        if quantity == "volume":
            return self._known.volume_size(stated, f"column '{heading.text}'")
        if not stated and (standard in ("kn", "knm") or self._is_in_feet()) and standard != "pct":
            raise self._known.ask(
                f"column '{heading.text}' has no unit", "--columns with a heading that has one"
            )
        return words.SIZES[standard][stated or next(iter(words.SIZES[standard]))]

    def _keyed_size(self, heading: Heading) -> float:
        """Of levers by heel, or of areas by draft."""
        for standard in ("m2", "m"):
            if unit := heading.unit(standard):
                return words.SIZES[standard][unit]
        if self._is_in_feet():
            raise self._known.ask(
                f"column '{heading.text}' has no unit", "--columns with a heading that has one"
            )
        return 1.0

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
            return None
        tpcs = self._read(self._named["tpc"], "tpc")[1]
        masses = self._read(self._named["displacement"], "displacement")[1]
        sizes = [
            (b[1] - a[1]) / (100 * a[2] * (b[0] - a[0]))
            for a, b in pairwise(zip(drafts, masses, tpcs, strict=True))
            if a[2] > 0 and b[0] != a[0] and not math.isnan(sum(a) + sum(b))
        ]
        size = median(sizes or [0.0])
        return next((u for u in ("m", "cm", "mm") if 0.8 < size / words.SIZES["m"][u] < 1.25), None)

    def _signed(
        self, heading: Heading, quantity: str, values: list[float], sides: list[str]
    ) -> list[float]:
        if quantity not in _SIDED:
            return values
        if quantity in ("x_aft", "x_fore"):
            heading = replace(heading, sides=())
        if sides:
            values = _by_letter(values, sides, quantity)
        if heading.name == "frame":
            return positions.frames_x_m(heading, values, self._known)
        sign, zero = 1.0, 0.0
        if quantity in words.POSITIONS:
            origin = heading.origin or "ap"
            sign = 1.0 if sides else positions.forward_sign(heading, origin, self._known)
            zero = positions.origin_x_m(heading, origin, self._known)
        elif quantity == "trim" and not sides and any(values):
            sign = self._trim_sign(heading, values)
        elif quantity == "tcg" and not sides:
            positive = heading.positive or self._known.positive(r"\btcg", ("port", "starboard"))
            sign = -1.0 if positive == "port" else 1.0
        return values if (sign, zero) == (1, 0) else [zero + sign * value for value in values]

    def _trim_sign(self, heading: Heading, values: list[float]) -> float:
        if heading.text.casefold() == "trim_m" and not self._options.stern_trim:
            return 1.0
        named = heading.sides[0] if len(heading.sides) == 1 and min(values) >= 0 else None
        return self._known.trim_sign(heading.positive or named)


def level_unit(heading: Heading, known: Conventions, quantity: str = "level") -> str | None:
    subject = _LEVEL_WORDS if quantity == "level" else f"{quantity}|level|gauge|draught|innage"
    stated = heading.unit("m") or known.title_unit(subject, "m")
    return known.choose(stated, known.options.level_unit, "level-unit")


def ask_level_unit(heading: Heading, known: Conventions) -> UnsaidError:
    which = f"column '{heading.text}'" if heading.name else "the first column"
    return known.ask(f"{which} has no unit", "--level-unit mm, cm, m, in or ft")


def _with_corner_split(raw: list[RawColumn]) -> list[RawColumn]:
    """A corner such as "Sounding (cm) / Trim (m)" heads both its column and the row of trims."""
    corner, text = raw[0].heading, raw[0].heading.text
    keyed = [each.heading.key is not None for each in raw]
    by_draft = any(each.heading.name in ("draft", "displacement", "gz") for each in raw[1:])
    spelt = list(re.finditer(r"[^\W\d_]+", text))
    across = next((word.start() for word in spelt if word[0].casefold() in words.ATTITUDES), None)
    if across is None or corner.key is not None or by_draft or not any(keyed):
        return raw
    down = next((word.start() for word in spelt if word[0].casefold() in words.NAMES), len(text))
    own, label = (text[:across], text[across:]) if down < across else (text[down:], text[:down])
    shared = parse_heading(label)
    return [
        replace(raw[0], heading=parse_heading(own.strip(" /\\") or "level")),
        *(
            replace(each, heading=each.heading.under(shared))
            if is_keyed and not each.heading.attitude
            else each
            for each, is_keyed in zip(raw[1:], keyed[1:], strict=True)
        ),
    ]


def _without_lone_key(raw: list[RawColumn]) -> list[RawColumn]:
    """The number in a lone heading such as "Volume, tank 3P" is no trim or heel."""
    holders = [
        each for each in raw if each.heading.name == "volume" or each.heading.key is not None
    ]
    if len(holders) != 1 or not (lone := holders[0].heading).name or lone.attitude:
        return raw
    return [
        replace(c, heading=replace(lone, key=None, sides=())) if c is holders[0] else c for c in raw
    ]


def _with_letters_joined(raw: Sequence[RawColumn]) -> list[RawColumn]:
    """F and A may have a column of their own, beside their figures."""
    joined = list(raw)
    for column in raw:
        if column.heading.identifies or not _is_letters(column.cells):
            continue
        at = next(n for n, each in enumerate(joined) if each is column)
        for n in (at - 1, at + 1):
            if 0 <= n < len(joined) and naming.quantities([joined[n].heading])[0] in _SIDED:
                pairs = zip(joined[n].cells, column.cells, strict=True)
                cells = [
                    f"{a} {b}" if a and b.isalpha() and type(a) is not figures.Damaged else a
                    for a, b in pairs
                ]
                joined[n] = replace(joined[n], cells=cells)
                del joined[at]
                break
    return joined


def _is_letters(cells: list[str]) -> bool:
    sample = [cell for cell in cells[:: len(cells) // 20 + 1] if cell] or list(filter(None, cells))
    return sum(cell.casefold().strip(".") in words.SIDES for cell in sample) > len(sample) / 2


def _without_letters(cells: list[str]) -> tuple[list[str], list[str]]:
    matches = [_LETTERED.fullmatch(cell) for cell in cells]
    sides = [words.SIDES.get((m[1] or m[3] or "").casefold(), "") if m else "" for m in matches]
    if sum(map(bool, sides)) <= len(cells) // 10:  # a stray letter is a typo
        return cells, []
    return [
        m[2] if m and side else c for c, m, side in zip(cells, matches, sides, strict=True)
    ], sides


def _by_letter(values: list[float], sides: list[str], quantity: str) -> list[float]:
    """Among cells with letters, one with none has no known side."""
    signs = {"starboard": 1, "port": -1} if quantity in ("tcg", "heel") else {"fore": 1, "aft": -1}
    return [
        0.0
        if value == 0
        else math.nan
        if value < 0 < signs.get(side, 0)
        else abs(value) * signs.get(side, math.nan)
        for value, side in zip(values, sides, strict=True)
    ]


def _without_unit(cells: list[str], heading: Heading) -> tuple[list[str], Heading]:
    """Cells such as `10 cm`, where most have the same unit."""
    matches = [_WITH_UNIT.fullmatch(cell) for cell in cells]
    for spelling, count in Counter(match[2] for match in matches if match).most_common(1):
        units = parse_heading(spelling).units
        if units and count >= len(cells) / 2 and (not heading.units or units[0] in heading.units):
            bare = [
                m[1] if m and m[2] == spelling else c for c, m in zip(cells, matches, strict=True)
            ]
            return bare, replace(heading, units=units)
    return cells, heading


def _as_feet(
    cells: list[str], plain: list[float], heading: Heading, given: str | None
) -> list[float] | None:
    mixed = {"ft", "in"} <= set(heading.units)
    if not mixed and not any(map(math.isnan, plain)):
        return None
    dashes = (heading.unit("m") or given) == "ft"
    feet = [figures.feet_and_inches(cell, dashes) for cell in cells]
    if not mixed and sum(not math.isnan(each) for each in feet) <= len(cells) / 2:
        return None
    # 5.06 may be five feet six, so only whole feet are taken bare.
    return [bare if bare.is_integer() else each for each, bare in zip(feet, plain, strict=True)]


def _with_parts_added(columns: list[Column]) -> list[Column]:
    """A level may fill two columns: the same one in two units, or feet and then inches."""
    kept: list[Column] = []
    for column in columns:
        last = kept[-1] if kept else column
        is_level = last is not column and last.heading.name in (*words.LEVELS, "draft")
        units = (last.heading.unit("m") or "", column.heading.unit("m") or "")
        if (
            not is_level
            or column.heading.name not in (None, last.heading.name)
            or column.heading.key is not None
            or not all(units)
        ):
            kept.append(column)
            continue
        size = words.SIZES["m"][units[1]]
        parts = [value * size / column.size for value in column.values]
        pairs = [pair for pair in zip(last.values, parts, strict=True) if not math.isnan(sum(pair))]
        whole_m = size * _SUBDIVISIONS.get(units, 0)
        if all(b < whole_m for _, b in pairs) and any(a > whole_m - 1e-6 for a, _ in pairs):
            kept[-1] = _added(last, column, parts)
        elif sum(abs(a - b) <= max(last.resolution, size) for a, b in pairs) > 0.8 * len(pairs):
            kept[-1] = (
                last if last.resolution <= column.resolution or not column.heading.name else column
            )
        else:
            kept.append(column)
    return kept


def _added(whole: Column, part: Column, parts: list[float]) -> Column:
    values, last = [], math.nan
    for cell, value, rest in zip(whole.cells, whole.values, parts, strict=True):
        last = value if cell else last  # feet are often printed once for their twelve rows
        values.append(round(last + rest, 9))
    cells = [f"{a} {b}" for a, b in zip(whole.cells, part.cells, strict=True)]
    return replace(whole, cells=cells, values=values)


def _distinct(columns: list[Column]) -> list[Column]:
    """Of two columns with one name, neither is used until it is said which."""
    counts, seen = Counter(column.name for column in columns), Counter[str]()
    distinct = []
    for column in columns:
        seen[column.name] += 1
        if counts[column.name] > 1 and column.heading.key is None:
            doubt = (
                f"{counts[column.name]} columns could be {column.name}. "
                "Remove all but one, or give --columns with - for each to leave out."
            )
            column = replace(column, doubt=doubt)
        suffix = f" ({seen[column.name]})" if seen[column.name] > 1 else ""
        distinct.append(replace(column, name=column.name + suffix))
    return distinct
