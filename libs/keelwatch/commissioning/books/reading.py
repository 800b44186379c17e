"""Deciding what becomes of each part of a book, and then writing it into the ship."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from keelwatch.commissioning.books import unfinished
from keelwatch.commissioning.books.choices import Choices
from keelwatch.commissioning.books.facts import TankFacts, stated_facts
from keelwatch.commissioning.books.joining import added_up, follows_on, joined
from keelwatch.commissioning.books.parts import Outcome, Part
from keelwatch.commissioning.books.pieces import parts_of
from keelwatch.commissioning.books.proving import Prover
from keelwatch.commissioning.books.sides import settle_sides
from keelwatch.commissioning.books.sources import Source
from keelwatch.commissioning.clean_tables import GRAIN, SOUNDINGS, kind_of, make_clean
from keelwatch.commissioning.importing import (
    Importer,
    NewTank,
    listed_id,
    with_particulars,
)
from keelwatch.errors import InputError
from keelwatch.ship import Ship
from keelwatch.tables.grid import Progress
from keelwatch.tables.layout import names
from keelwatch.tables.options import TableOptions
from keelwatch.tables.reader import choose_table

_CODE = re.compile(r"\((?=[\w.-]{3})([A-Z]{0,3}\d[\w.-]*)\)$")  # as in "Fore peak (201)"
_INTERRUPTED = unfinished.LeftOut(part="the book", file="", reason="the import did not end.")


@dataclass
class Book:
    parts: list[Part]
    warnings: list[str] = field(default_factory=list)  # of no one part
    ship: Ship | None = None
    importer: Importer | None = None  # holds what is to be written
    is_selection: bool = False  # one table was asked for, and the others were not looked at

    def with_outcome(self, outcome: Outcome) -> list[Part]:
        return [part for part in self.parts if part.outcome == outcome]

    def write(self) -> None:
        """Write each table that is whole, and record the parts that are refused."""
        if self.ship is None or self.importer is None:
            raise InputError("no ship was given to import into.")
        folder, imported = self.ship.folder, self.with_outcome("imported")
        settled = {part.id for part in self.parts} | {part.destination for part in imported}
        read_again = {"", *(part.file for part in self.parts if not self.is_selection)}
        before = unfinished.read_record(folder)
        still = [
            each
            for each in before
            if each.file not in read_again and not {each.part, each.destination or ""} & settled
        ]
        # An import that writes nothing leaves nothing to be taken for whole.
        is_begun = imported or len(still) < len(before)
        refused = [
            unfinished.LeftOut(part=p.id, file=p.file, destination=p.destination, reason=p.reason)
            for p in self.parts
            if is_begun and p.outcome == "refused" and p.reason
        ]
        if imported:
            self.importer.new_settings()  # raises before anything is written
            unfinished.write_record(folder, [*still, *refused, _INTERRUPTED])
            self.importer.finish()
        unfinished.write_record(folder, [*still, *refused])


def read_book(
    sources: Sequence[Source],
    choices: Choices,
    ship: Ship | None = None,
    options: TableOptions | None = None,
    *,
    new_tank: NewTank | None = None,
    may_replace: bool = False,
    progress: Progress | None = None,
) -> Book:
    """Nothing is written. `options` and `new_tank` are for what the choices do not say."""
    options, new_tank = options or TableOptions(), new_tank or NewTank()
    options = with_particulars(options, ship) if ship else options
    parts = [part for source in sources for part in parts_of(source, choices, options)]
    book = Book(parts, list(_unused(choices, parts)), ship, is_selection=bool(options.sheet))
    if options.sheet:
        book.parts = _selected(parts, options)
    wanted = [part for part in book.parts if part.table and not part.skipped]
    for part in wanted:
        _identify(part, ship, new_tank)
    _check_pages(book.parts)
    groups = _by_destination(wanted)
    if new_tank._replace(use=None) != NewTank() and len(groups) > 1:
        raise InputError(
            "--tank, --x-aft and --x-fore are for one table. Give one file or --sheet."
        )
    for number, group in enumerate(groups, 1):
        _clean(group)
        if progress:
            progress("Tables read", number, len(groups))
    _describe_tanks((group[0] for group in groups), choices, new_tank)
    book.importer = Importer(ship, new_tank, may_replace) if ship else None
    prover = Prover(ship)
    for number, group in enumerate(groups, 1):
        _place(group, prover, book.importer, _chosen_facts(group[0], choices))
        if progress:
            progress("Tables proved", number, len(groups))
    return book


def _unused(choices: Choices, parts: Sequence[Part]) -> Iterator[str]:
    for choice in choices.tables:
        if not any(choice.fits(part.known_as, part.like) for part in parts):
            which = choice.part or ", ".join(choice.like or ())
            yield f"the choice for '{which}' fits no part of the book"
    made = {each for part in parts for each in part.corrections}
    for each in choices.corrections:
        if each not in made and each.now:
            yield f"the correction of {each.file}, line {each.line}, is in no table"


def _selected(parts: Sequence[Part], options: TableOptions) -> list[Part]:
    """Of each file, the table that --sheet names."""
    chosen = []
    for file in dict.fromkeys(part.file for part in parts):
        own = [part for part in parts if part.file == file]
        if tables := [part.table for part in own if part.table]:
            table = choose_table(tables, options, bool)
            own = [part for part in own if part.table is table]
        chosen += own
    return chosen


def _identify(part: Part, ship: Ship | None, new_tank: NewTank) -> None:
    """Its kind, and its tank if it is a tank's."""
    assert part.table
    try:
        part.kind = part.choice.kind or kind_of(part.table)
    except InputError as error:
        part.problems.append(str(error))
    if part.kind not in (SOUNDINGS, GRAIN):
        return
    given = part.choice.tank or new_tank.id
    called = [given] if given else _names(part)
    part.tank = (ship and listed_id(ship, called)) or called[0]


def _names(part: Part) -> list[str]:
    """What its tank may be called, the likeliest first."""
    stem, is_for_a_trim = part.path.stem, names.stated_trim([part.sheet_name or ""])
    own = _own_name(part)
    found = [stem if part.is_alone else None, *_CODE.findall(own or ""), own]
    found += [stem if is_for_a_trim else part.name]
    return [name.strip()[:80] for name in found if name and name.strip()] or ["tank"]


def _check_pages(parts: Sequence[Part]) -> None:
    """A table that may go on in the next part must not be taken for whole."""
    for before, part in pairwise(each for each in parts if not each.skipped):
        if not before.table or before.file != part.file:
            continue
        if part.pages and not part.table and part.sheet and part.pages[0] in part.sheet.pictures:
            before.problems.append(
                f"{before.table.where}: '{before.name}' may go on in {part.name}, which cannot be "
                f"read. If it does not, skip {part.name}."
            )
        if not (part.table and part.tank != before.tank and follows_on(before.table, part.table)):
            continue
        doubt = f"the levels of '{part.name}' go on from those of '{before.name}'"
        if part.choice.tank or names.stated_name(part.table.titles):
            part.warnings.append(f"{doubt}. Check that no page is missing")
        elif part.name == part.sheet_name and not _own_name(part):
            part.tank = before.tank  # a sheet for each page
        else:
            for each in (before, part):
                each.problems.append(
                    f"{part.table.where}: {doubt}. Say in --choices which tank each is."
                )


def _own_name(part: Part) -> str | None:
    assert part.table
    table = part.table
    return table.name or names.name_of_sheet(table.sheet) or names.tank_name(table.titles)


def _by_destination(parts: Iterable[Part]) -> list[list[Part]]:
    """The parts that make one table. Hydrostatics go first, and grain after its hold."""
    groups = defaultdict(list)
    for part in sorted(parts, key=lambda part: (part.kind != "hydrostatics", part.kind == GRAIN)):
        groups[part.kind or part.id, names.folded(part.tank or "")].append(part)
    return list(groups.values())


def _clean(group: Sequence[Part]) -> None:
    first = group[0]
    if first.kind is None:
        return
    what = f"for '{first.tank}'" if first.tank else f"the {first.kind.replace('_', ' ')}"
    try:
        tables = [part.table for part in group if part.table]
        is_one_hold = first.kind == GRAIN and all(part.choice.tank for part in group)
        table = added_up(tables) if is_one_hold else joined(tables, what)
    except InputError as error:
        _refuse(group, [str(error)])
        return
    clean = make_clean(table, first.options, first.kind)
    for part in group:
        part.clean = clean
        part.warnings += clean.warnings
    _refuse(group, clean.problems)


def _refuse(group: Sequence[Part], problems: Iterable[str]) -> None:
    """What stops one part of a table stops all of it."""
    shared = [*problems, *(problem for part in group for problem in part.problems)]
    for part in group:
        part.problems = list(dict.fromkeys([*part.problems, *shared]))


def _describe_tanks(firsts: Iterable[Part], choices: Choices, new_tank: NewTank) -> None:
    tanks = [(part, part.clean) for part in firsts if part.kind == SOUNDINGS and part.clean]
    for part, clean in tanks:
        stated = stated_facts(clean.source, _own_name(part) or part.tank or "", part.options)
        part.facts = _chosen_facts(part, choices).over(new_tank.facts.over(stated))
    settle_sides(tanks)


def _chosen_facts(part: Part, choices: Choices) -> TankFacts:
    return choices.tanks.get(part.tank or "", TankFacts())


def _place(
    group: Sequence[Part], prover: Prover, importer: Importer | None, chosen: TankFacts
) -> None:
    """Prove the table, and if nothing stands in its way then give it its place."""
    first, disproofs, to_do = group[0], [], None
    _refuse(group, [])
    try:
        if first.clean and not first.problems:
            disproofs = prover.disproofs(first, first.clean, chosen)
            _refuse(group, [each.message for each in disproofs])
        if importer and first.clean and not first.problems:
            to_do = importer.put(first.clean, first.tank, first.facts, chosen).to_do
    except InputError as error:
        _refuse(group, [str(error)])
    for part in group:
        part.facts, part.disproofs, part.to_do = first.facts, disproofs, to_do
        if importer and first.kind:
            part.destination = importer.destination(first.kind, first.tank, first.facts)
