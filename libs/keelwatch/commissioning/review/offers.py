"""A reading to offer for a table whose headings are not understood, found from its figures.

Its columns are tried in each place of each kind of table, and the proofs judge. So the headings may
be symbols, in any language, or missing. A person confirms the offer: the reader takes none itself.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress, islice, pairwise, product, takewhile
from operator import gt, lt
from typing import Any, NamedTuple

from keelwatch.commissioning.books.choices import LEFT_OUT
from keelwatch.commissioning.books.parts import Part, SourceColumn
from keelwatch.commissioning.clean_tables import SOUNDINGS
from keelwatch.commissioning.review.meanings import KINDS, LABELS
from keelwatch.errors import InputError
from keelwatch.ship.particulars import Particulars
from keelwatch.ship.proof import prove_table
from keelwatch.tables.conversion import naming
from keelwatch.tables.conversion.columns import convert
from keelwatch.tables.conversion.conventions import Conventions
from keelwatch.tables.figures import to_numbers
from keelwatch.tables.headings import parse_heading
from keelwatch.tables.layout.pages import RawColumn
from keelwatch.tables.table import Column, Table
from keelwatch.tables.tank.reader import understand_tank
from keelwatch.tables.vocabulary import POSITIONS

_LEAST_ROWS, _MOST_ROWS = 8, 24  # the proofs allow too much of a coarser table
_MOST_COLUMNS, _MOST_TRIALS = 40, 300
_VAGUE = (None, "x", "level")  # what the reader may call a column that is still free


class Offer(NamedTuple):
    words: str
    said: dict[str, Any]  # keys of a `TableChoice`


class _Place(NamedTuple):
    """For one column. Its rough bounds only spare the proofs what is hopeless."""

    meanings: Sequence[str]  # of `LABELS`
    least: float = 0.0
    most: float = math.inf
    is_steady: bool = False  # it only rises, or only falls
    is_first: bool = False  # of those that do, as the table runs by it


class _Guess(NamedTuple):
    key: str
    means: str
    column: Column

    def __str__(self) -> str:
        return f"“{self.key}” is {LABELS[self.means]}"


def offer(part: Part, ship: Particulars) -> Offer | None:
    """For a refused table that nobody has said anything of. It names what else would fit."""
    if part.outcome != "refused" or part.choice.columns or part.disproofs or not part.table:
        return None
    for kind, (needed, optional) in _places(ship).items():
        trials = _Trials(part, kind, ship)
        if not (readings := trials.proved([trials.guesses(each) for each in needed])):
            continue
        if all(trials.is_understood(each) for each in readings[0]):
            return None  # it is refused for something else
        fixed = [[each] for each in readings[0]]
        readings = (
            trials.proved([*fixed, *([*trials.guesses(p), None] for p in optional)]) + readings
        )
        return _in_words(kind, readings, trials.free_keys)
    return None


def _places(ship: Particulars) -> dict[str, tuple[list[_Place], list[_Place]]]:
    """For each kind, the columns that a proof ties together, and those that it may have too.

    The first kind that fits is offered. A tank's is late, as a hull is a tank turned inside out.
    """
    length_m, top_m = ship.lpp_m, 3 * ship.depth_m
    along, amidships = (-0.1 * length_m, 1.1 * length_m), (0.25 * length_m, 0.75 * length_m)
    levels = [f"{name} {unit}" for name in ("sounding", "ullage") for unit in ("m", "cm", "mm")]
    draft = _Place(["draft m"], 0, top_m, is_first=True)
    places = {
        "hydrostatics": (
            [
                draft,
                _Place(["displacement t"], is_steady=True),
                _Place(["lcb m"], *amidships),
                _Place(["lcf m"], *amidships),
                _Place(["km m"]),
                _Place(["mct"]),
            ],
            [_Place(["vcb m"], 0, top_m, is_steady=True), _Place(["tpc"])],
        ),
        "windage": (
            [draft, _Place(["area m2"], is_steady=True), _Place(["centroid m"], is_steady=True)],
            [],
        ),
        SOUNDINGS: (
            [
                _Place(levels, 0, top_m, is_first=True),
                _Place(["volume m3"], is_steady=True),
                _Place(["vcg m"], 0, top_m, is_steady=True),
            ],
            [
                _Place(["lcg m"], *along),
                _Place(["tcg m"], -ship.breadth_m / 2, ship.breadth_m / 2),
                _Place(["inertia m4"]),
            ],
        ),
    }
    if ship.lightship:  # its mass and its centre are all that prove a distribution
        ends = [_Place([end], *along) for end in ("x_aft_m", "x_fore_m")]
        places["lightship"] = ([*ends, _Place(["mass t"])], [])
    return places


class _Trials:
    def __init__(self, part: Part, kind: str, ship: Particulars) -> None:
        self._part, self._kind, self._ship = part, kind, ship
        self._columns = part.columns[:_MOST_COLUMNS]
        named = naming.quantities([parse_heading(each.heading) for each in part.columns])
        self._named = dict(zip(part.like, named, strict=True))
        self.free_keys = [key for key, name in self._named.items() if name in _VAGUE]
        is_summed = kind == "lightship"
        self._rows = range(len(part.columns[0].cells)) if is_summed else _sample(self._columns)

    def is_understood(self, guess: _Guess) -> bool:
        return self._named[guess.key] == _quantity(guess.means)

    def guesses(self, place: _Place) -> list[_Guess]:
        """A column that the reader has named keeps its meaning, and has no rival."""
        wanted = {*map(_quantity, place.meanings)}
        keys = [key for key, name in self._named.items() if name in wanted] or self.free_keys
        columns = self._columns
        if place.is_first:
            figures = (to_numbers([each.cells[row] for row in self._rows]) for each in columns)
            columns = list(compress(columns, map(_is_steady, figures)))[:1]
        return [
            _Guess(source.key, means, column)
            for source, means in product(columns, place.meanings)
            if source.key in keys and _has_its_unit(source.heading, means)
            for column in islice((c for c in self._read(source, means) if _fits(c, place)), 1)
        ]

    def proved(self, guesses: Sequence[Sequence[_Guess | None]]) -> list[list[_Guess]]:
        """Of the readings that nothing disproves, those that use the most columns."""
        readings = (list(filter(None, each)) for each in islice(product(*guesses), 100_000))
        distinct = (each for each in readings if len({guess.key for guess in each}) == len(each))
        found = list(filter(self._holds, islice(distinct, _MOST_TRIALS)))
        most = max(map(len, found), default=0)
        return [each for each in found if len(each) == most]

    def _read(self, source: SourceColumn, means: str) -> Iterator[Column]:
        """A position may be from midships. Which it is, the reader asks afterwards."""
        cells = [source.cells[row] for row in self._rows]
        raw = RawColumn(parse_heading(means), cells, source.places.taken(self._rows))
        for origin in ("ap", "midships") if _quantity(means) in POSITIONS else ("ap",):
            options = replace(self._part.options, origin=origin, forward="positive")
            yield from convert([raw], Conventions((), options))

    def _holds(self, reading: Sequence[_Guess]) -> bool:
        table = Table(self._part.path, tuple(each.column for each in reading))
        try:
            if self._kind != SOUNDINGS:
                return not prove_table(table, self._kind, self._ship)
            tank = understand_tank(table, self._part.options)
            return not (tank.faults or prove_table(tank, "tank", self._ship))
        except InputError:
            return False


def _sample(columns: Sequence[SourceColumn]) -> range:
    """Rows from all over the first curve. It ends where its levels or drafts start afresh."""
    figures = [to_numbers(column.cells) for column in columns]
    steps = max(
        len(list(takewhile(bool, (goes(a, b) for a, b in pairwise(values)))))
        for values, goes in product(figures, (lt, gt))
    )
    return range(0, steps + 1, steps // _MOST_ROWS + 1)


def _quantity(means: str) -> str:
    return naming.quantities([parse_heading(means)])[0] or ""


def _has_its_unit(heading: str, means: str) -> bool:
    """True of a heading with no unit. One letter alone is a symbol, though M and T are units."""
    stated, standard = parse_heading(heading), naming.standard_unit(_quantity(means)) or ""
    if len(heading) < 2 or not stated.units:
        return True
    unit = stated.unit(standard)
    return unit is not None and parse_heading(means).unit(standard) in (unit, None)


def _fits(column: Column, place: _Place) -> bool:
    values = column.values
    if column.doubt or len(values) < _LEAST_ROWS:
        return False
    is_within = all(place.least <= value <= place.most for value in values)
    return is_within and (_is_steady(values) or not place.is_steady)


def _is_steady(values: list[float]) -> bool:
    return sorted(values) in (values, values[::-1]) and len({*values}) > len(values) / 2


def _in_words(kind: str, readings: Sequence[Sequence[_Guess]], free_keys: Sequence[str]) -> Offer:
    first = {str(each): each for each in readings[0]}
    others = {str(each): None for reading in readings for each in reading if str(each) not in first}
    words = f"{KINDS[kind]}: {'; '.join(first)}."
    if others:
        words += f" Check this, as the figures also allow: {'; '.join(islice(others, 6))}."
    # A tank's other columns may be for trims and heels.
    unused = dict.fromkeys(free_keys if kind != SOUNDINGS else (), LEFT_OUT)
    columns = unused | {each.key: each.means for each in first.values()}
    return Offer(words, {"kind": kind, "columns": columns})
