"""One person's review of one ship. Each choice is saved at once; the tables, when asked."""

import shutil
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

from keelwatch.commissioning.books.applying import line_text
from keelwatch.commissioning.books.choices import CHOICES_FILE, Choices, read_choices, save_choices
from keelwatch.commissioning.books.memo import Memo
from keelwatch.commissioning.books.parts import Part
from keelwatch.commissioning.books.reading import Book, read_book
from keelwatch.commissioning.books.sources import Source, open_sources
from keelwatch.commissioning.review import settings_file
from keelwatch.commissioning.review.own_tables import copy_own_tables
from keelwatch.commissioning.review.pasted import PastedTank, read_pasted
from keelwatch.doubts import named
from keelwatch.errors import InputError
from keelwatch.ship import load_ship
from keelwatch.tables.layout.names import folded

BOOK_FOLDER = "book"

# This table; those with the same headings; of those, the ones that a search finds; or all.
Scope = Literal["table", "like", "found", "book"]


class Review:
    def __init__(self, folder: Path, books: Sequence[Path], scratch: Path) -> None:
        """With no book, now or from before, the ship's own tables are shown from `scratch`."""
        self.ship, self._path = load_ship(folder), folder / CHOICES_FILE
        self.choices = read_choices(self._path) if self._path.exists() else Choices()
        self._earlier: list[Choices] = []
        self._memo = Memo()
        self._own_copy: Path | None = None
        paths = [*self.choices.source_paths(self._path), *(each.resolve() for each in books)]
        if not paths and not self._path.exists():
            self.choices = copy_own_tables(self.ship, scratch / BOOK_FOLDER)
            if self.choices.tables:
                self._own_copy = scratch / BOOK_FOLDER
                paths = [self._own_copy]
        self._sources = open_sources(dict.fromkeys(paths))
        self.book = self._book(self._sources, self.choices)
        self.is_written = self._own_copy is not None or not paths
        if books:
            save_choices(self._path, self.choices, self._sources)

    @property
    def can_undo(self) -> bool:
        return bool(self._earlier)

    def part(self, part_id: str) -> Part:
        if found := next((part for part in self.book.parts if part.id == part_id), None):
            return found
        raise InputError("That table is no longer in the book. Choose it again from the list.")

    def choose(self, part_id: str, scope: Scope, search: str, said: Mapping[str, Any]) -> None:
        """`said` has keys of a `TableChoice`."""
        part = self.part(part_id)
        by_scope: dict[Scope, dict[str, Any]] = {
            "table": {"part": part.id},
            "like": {"like": part.like},
            "found": {"like": part.like, "part": f"*{search}*"},
            "book": {},
        }
        if scope == "book" and said.keys() != {"options"}:
            raise InputError("Only signs and units can be chosen for the whole book.")
        self._change(self.choices.choose(**{**said, **by_scope[scope]}))

    def correct(self, part_id: str, line: int, column: int | None, now: str) -> None:
        """One cell, whose column counts from 0, or else a whole line."""
        part = self.part(part_id)
        was = next((line_text(row) for row in part.rows if row.line == line), None)
        if column is not None:
            cells = ((c.places.at(n), cell) for c in part.columns for n, cell in enumerate(c.cells))
            was = next((str(cell) for place, cell in cells if place == (line, column)), None)
        if was is None:
            raise InputError(f"Line {line} has no such cell in this table. Choose it again.")
        place = {"file": part.file, "sheet": part.sheet_name, "line": line}
        at = None if column is None else column + 1
        self._change(self.choices.correct(**place, column=at, was=was, now=now))

    def undo(self) -> None:
        if self._earlier:
            self._read(self._earlier[-1])
            self._earlier.pop()

    def describe(self, tanks: Iterable[PastedTank]) -> list[str]:
        """Give tanks and holds their facts. Returns the ids of those that have no table yet."""
        choices, listed, bare = self.choices, {}, []
        in_ship = {*self.ship.tanks, *self.ship.hold_ids}
        for tank in map(self._with_known_gauge, tanks):
            has_table = any(part.tank == tank.id for part in self.book.parts)
            if not has_table and (part := self._called(tank)):
                choices, has_table = choices.choose(part=part.id, tank=tank.id), True
            if tank.id in in_ship and (self._own_copy or not has_table):
                listed[tank.id] = tank.facts
            else:
                choices = choices.describe(tank.id, **tank.facts)
                bare += [] if has_table else [tank.id]
        if listed:
            settings_file.describe_listed(self.ship, listed)
            self._reload()
        if choices != self.choices:
            self._change(choices)
        return bare

    def set_particulars(self, values: Mapping[str, Any]) -> None:
        settings_file.set_particulars(self.ship, values)
        self._reload()
        self.is_written = self._own_copy is not None or not self._sources

    def paste(self, text: str) -> str:
        """Take particulars, frames or tanks from the clipboard. Returns what was done."""
        pasted = read_pasted(text, self.ship.particulars)
        if not pasted.tanks:
            self.set_particulars(pasted.particulars)
            if frames := pasted.particulars.get("frames"):
                return f"Took {_counted(len(frames), 'frame')}."
            return f"Took {_counted(len(pasted.particulars), 'particular')}."
        bare = self.describe(pasted.tanks)
        done = f"Took {_counted(len(pasted.tanks), 'row')}."
        return done + f" No table is read yet for {named('tank', bare)}." * bool(bare)

    def open_added_files(self) -> None:
        """Read the folder that files were added to. They are shown in place of the ship's own."""
        paths = [] if self._own_copy else [source.given.resolve() for source in self._sources]
        sources = open_sources(dict.fromkeys([*paths, (self.ship.folder / BOOK_FOLDER).resolve()]))
        choices = Choices() if self._own_copy else self.choices
        self._own_copy = None
        self._read(choices, sources)

    def write(self) -> str:
        """Write each table that is whole into the ship. Returns what was done."""
        self._reload()  # ship.toml may have been edited meanwhile
        self._read(self.choices)
        self.book.write()
        self._reload()
        self.is_written = True
        done = f"Saved {_counted(len(self.book.with_outcome('imported')), 'table')} into the ship."
        refused = len(self.book.with_outcome("refused"))
        return done + f" The ship is not whole: {refused} still refused." * bool(refused)

    def _with_known_gauge(self, tank: PastedTank) -> PastedTank:
        """What is not said of a gauge stays as it is."""
        if "gauge" not in tank.facts:
            return tank
        said = (self.choices.tanks.get(tank.id), self.ship.tanks.get(tank.id))
        in_book = (part.facts for part in self.book.parts if part.tank == tank.id)
        known = next((each.gauge for each in (*said, *in_book) if each and each.gauge), None)
        gauge = (known.model_dump(exclude_none=True) if known else {}) | tank.facts["gauge"]
        if not gauge.keys() >= {"x_m", "y_m", "z_m"}:
            raise InputError(
                f"Tank {tank.id}: the place of its gauge is not known. Give its x, y and z too."
            )
        return tank._replace(facts=tank.facts | {"gauge": gauge})

    def _called(self, tank: PastedTank) -> Part | None:
        """The one table that has the tank's name or sheet, and that no one has given to a tank."""
        names = {folded(each) for each in (tank.id, tank.facts.get("name"), tank.sheet) if each}
        free = (part for part in self.book.parts if part.table and not part.choice.tank)
        found = [part for part in free if folded(part.name) in names]
        return found[0] if len(found) == 1 else None

    def _change(self, choices: Choices) -> None:
        before = self.choices
        self._read(choices)
        self._earlier.append(before)

    def _read(self, choices: Choices, sources: list[Source] | None = None) -> None:
        """Nothing changes unless the choices can be applied and saved."""
        sources = sources or self._kept_sources()
        book = self._book(sources, choices)
        save_choices(self._path, choices, sources)
        self.choices, self._sources, self.book, self.is_written = choices, sources, book, False

    def _book(self, sources: Sequence[Source], choices: Choices) -> Book:
        return read_book(sources, choices, self.ship, may_replace=True, memo=self._memo)

    def _kept_sources(self) -> list[Source]:
        """Before the first change to a ship's own tables, the originals are kept as its book."""
        if self._own_copy:
            kept = self.ship.folder / BOOK_FOLDER
            try:
                shutil.copytree(self._own_copy, kept)
            except OSError as error:
                raise InputError(
                    f"{kept}: the original tables cannot be kept there ({error.strerror}). "
                    "Move that folder away, and check the disk."
                ) from error
            self._sources, self._own_copy = open_sources([kept]), None
        return self._sources

    def _reload(self) -> None:
        self.ship = load_ship(self.ship.folder)
        self.book = self._book(self._sources, self.choices)


def _counted(count: int, thing: str) -> str:
    return f"{count} {thing}{'s' * (count != 1)}"
