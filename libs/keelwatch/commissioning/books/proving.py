"""Proving a table of a book before it is written, with as much of the ship as is known."""

from contextlib import suppress

from keelwatch.commissioning.books.facts import TankFacts
from keelwatch.commissioning.books.parts import Part
from keelwatch.commissioning.clean_tables import CleanTable
from keelwatch.errors import InputError
from keelwatch.ship import Ship
from keelwatch.ship.proof import Disproof, Stated, prove_table, side_of
from keelwatch.tables.reader import Table, read_table


class Prover:
    """Give it the hydrostatics first, as other tables are proved against them."""

    def __init__(self, ship: Ship | None) -> None:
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
        found = prove_table(clean.source, kind, self._ship, hydrostatics=self._hydrostatics)
        if kind == "hydrostatics":
            self._hydrostatics = None if found else clean.source
        return found

    def _of_tank(self, part: Part, clean: CleanTable, chosen: TankFacts) -> list[Disproof]:
        assert clean.tank
        facts, is_hold = part.facts, part.facts.use == "hold"
        tanks, holds = (self._ship.tanks, self._ship.holds) if self._ship else ((), ())
        for each in (each for each in (*tanks, *holds) if each.id == part.tank):
            keys = {key: getattr(each, key, None) for key in TankFacts.model_fields}
            listed = TankFacts(**keys | {"gauge": facts.gauge or keys["gauge"]})
            facts, is_hold = chosen.over(listed.over(facts)), each in holds
        side = None if is_hold else side_of(part.tank, facts.name)
        stated = Stated(side, facts.x_aft_m, facts.x_fore_m, facts.capacity_m3, facts.gauge)
        kind = "hold" if is_hold else "tank"
        return prove_table(clean.tank, kind, self._ship, stated=stated, id=part.tank)
