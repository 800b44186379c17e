"""Proving a table of a book before it is written, with as much of the ship as is known."""

from contextlib import suppress

from keelwatch.commissioning.books.facts import TankFacts, gauge_x_m, listed_facts
from keelwatch.commissioning.books.memo import Memo
from keelwatch.commissioning.books.parts import Part
from keelwatch.commissioning.clean_tables import CleanTable
from keelwatch.errors import InputError
from keelwatch.ship import Ship
from keelwatch.ship.proof import Disproof, Stated, prove_table, side_of
from keelwatch.tables.reader import Table, read_table


class Prover:
    """Give it the hydrostatics first, as other tables are proved against them."""

    def __init__(self, ship: Ship | None, memo: Memo) -> None:
        self._memo = memo
        self._ship = ship.particulars if ship else None
        self._hydrostatics: Table | None = None
        if ship and (file := ship.particulars.tables.hydrostatics):
            with suppress(InputError):  # `ship check` says what is wrong with them
                table = read_table(ship.path(file))
                if not prove_table(table, "hydrostatics", self._ship):
                    self._hydrostatics = table

    def disproofs(self, part: Part, clean: CleanTable, chosen: TankFacts) -> list[Disproof]:
        if clean.tank:
            return self._of_tank(part, clean, chosen)
        kind = clean.kind or ""
        prove = self._memo.of(part.id, prove_table)
        found = prove(clean.source, kind, self._ship, hydrostatics=self._hydrostatics)
        if kind == "hydrostatics":
            self._hydrostatics = None if found else clean.source
        return found

    def _of_tank(self, part: Part, clean: CleanTable, chosen: TankFacts) -> list[Disproof]:
        assert clean.tank
        facts, is_hold = part.facts, part.facts.use == "hold"
        tanks, holds = (self._ship.tanks, self._ship.holds) if self._ship else ((), ())
        for each in (each for each in (*tanks, *holds) if each.id == part.tank):
            listed = TankFacts(gauge=facts.gauge).over(listed_facts(each))
            facts, is_hold = chosen.over(listed.over(facts)), each in holds
        side = None if is_hold else side_of(part.tank, facts.name)
        x_m = gauge_x_m(clean.source, part.options)
        stated = Stated(side, facts.x_aft_m, facts.x_fore_m, facts.capacity_m3, facts.gauge, x_m)
        kind = "hold" if is_hold else "tank"
        prove = self._memo.of(part.id, prove_table)
        return prove(clean.tank, kind, self._ship, stated=stated, id=part.tank)
