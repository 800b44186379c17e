"""Deciding what becomes of each part of a book, and then writing it into the ship."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from keelwatch.commissioning.books import datums, lists, unfinished
from keelwatch.commissioning.books.choices import CHOICES_FILE, Choices
from keelwatch.commissioning.books.facts import TankFacts, stated_facts
from keelwatch.commissioning.books.joining import added_up, joined
from keelwatch.commissioning.books.memo import Memo
from keelwatch.commissioning.books.parts import Outcome, Part
from keelwatch.commissioning.books.pieces import parts_of
from keelwatch.commissioning.books.proving import Prover
from keelwatch.commissioning.books.sides import settle_sides
from keelwatch.commissioning.books.sources import Source
from keelwatch.commissioning.books.whose import identify, own_name
from keelwatch.commissioning.clean_tables import GRAIN, SOUNDINGS, make_clean
from keelwatch.commissioning.importing import (
    Importer,
    NewTank,
    with_particulars,
)
from keelwatch.errors import InputError
from keelwatch.ship import Ship
from keelwatch.tables.grid import Progress
from keelwatch.tables.layout import names
from keelwatch.tables.options import TableOptions
from keelwatch.tables.reader import choose_table

_INTERRUPTED = unfinished.LeftOut(part="the book", file="", reason="the import did not end.")


@dataclass
class Book:
    parts: list[Part]
    warnings: list[str] = field(default_factory=list)  # of no one part
    ship: Ship | None = None
    importer: Importer | None = None  # holds what is to be written
    whole_files: set[str] = field(default_factory=set)  # those of which each part was looked at

    def with_outcome(self, outcome: Outcome) -> list[Part]:
        return [part for part in self.parts if part.outcome == outcome]

    def write(self) -> None:
        """Write each table that is whole, and record the parts that are refused."""
        if self.ship is None or self.importer is None:
            raise InputError("no ship was given to import into.")
        folder, imported = self.ship.folder, self.with_outcome("imported")
        settled = {part.id for part in self.parts} | {part.destination for part in imported}
        read_again = {"", *self.whole_files}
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
    memo: Memo | None = None,
) -> Book:
    """Nothing is written. `options` and `new_tank` are for what the choices do not say.

    To read one book again and again, give the same `memo` each time.
    """
    options, new_tank, memo = options or TableOptions(), new_tank or NewTank(), memo or Memo()
    options = with_particulars(options, ship) if ship else options
    parts = [part for source in sources for part in parts_of(source, choices, options, memo)]
    book = Book(parts, [], ship)
    if options.sheet:
        book.parts = _selected(parts, options)
    lists.skip_lists(parts)
    wanted = [part for part in book.parts if part.table and not part.skipped]
    identify(wanted, ship, new_tank.id)
    groups = _by_destination(wanted)
    if new_tank._replace(use=None) != NewTank() and len(groups) > 1:
        raise InputError(
            "--tank, --x-aft and --x-fore are for one table. Give one file or --sheet."
        )
    for number, group in enumerate(groups, 1):
        _clean(group, ship, memo)
        if progress:
            progress("Tables read", number, len(groups))
    _describe_tanks((group[0] for group in groups), choices, new_tank)
    if not options.sheet:
        parts += lists.compare_with_lists(parts, ship, choices)
        book.whole_files = {part.file for part in parts} | (
            {CHOICES_FILE} if choices.tanks else set()
        )
    book.warnings += _unused(choices, parts)
    book.importer = Importer(ship, new_tank, may_replace) if ship else None
    prover = Prover(ship, memo)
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


def _by_destination(parts: Iterable[Part]) -> list[list[Part]]:
    """The parts that make one table. Hydrostatics go first, and grain after its hold."""
    groups = defaultdict(list)
    for part in sorted(parts, key=lambda part: (part.kind != "hydrostatics", part.kind == GRAIN)):
        groups[part.kind or part.id, names.folded(part.tank or "")].append(part)
    return list(groups.values())


def _clean(group: Sequence[Part], ship: Ship | None, memo: Memo) -> None:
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
    clean = memo.of(first.id, make_clean)(table, first.options, first.kind)
    for part in group:
        part.clean = clean
        part.warnings += [*clean.warnings, *datums.warnings(clean)]
    _refuse(group, [*datums.problems(clean, ship), *clean.problems])


def _refuse(group: Sequence[Part], problems: Iterable[str]) -> None:
    """What stops one part of a table stops all of it."""
    shared = [*problems, *(problem for part in group for problem in part.problems)]
    for part in group:
        part.problems = list(dict.fromkeys([*part.problems, *shared]))


def _describe_tanks(firsts: Iterable[Part], choices: Choices, new_tank: NewTank) -> None:
    tanks = [(part, part.clean) for part in firsts if part.kind == SOUNDINGS and part.clean]
    for part, clean in tanks:
        stated = stated_facts(clean.source, own_name(part) or part.tank or "", part.options)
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
