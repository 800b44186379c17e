"""All the tables of a ship folder."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from keelwatch.errors import InputError
from keelwatch.ship.particulars import Compartment, Particulars, Tank
from keelwatch.ship.proof import placing
from keelwatch.ship.proof.criteria_tables import grain_misfits
from keelwatch.ship.proof.disproof import Disproof, Misfit
from keelwatch.ship.proof.girder import lightship_misfits
from keelwatch.ship.proof.names import sides_and_twins
from keelwatch.ship.proof.one_table import in_table, in_tank_table, prove_table
from keelwatch.ship.proof.tanks import Stated, TankFigures, tank_misfits
from keelwatch.tables.reader import read_table
from keelwatch.tables.soundings import read_sounding_table
from keelwatch.tables.tank.reader import read_tank
from keelwatch.tanks.solids import Solid

_A_HABIT, _NEARLY_ALL = 10, 0.95  # tables, and the share of them that close


class Proof:
    """Each table is proved once, when it is first asked about.

    A table that cannot be read has no disproof here: whatever needs it refuses it, with the cell.
    """

    def __init__(
        self,
        particulars: Particulars,
        path: Callable[[str], Path],
        solid: Callable[[Compartment], Solid | None],
    ) -> None:
        self._ship, self._path, self._solid = particulars, path, solid
        self._tanks = {tank.id: tank for tank in particulars.tanks}
        self.sides, self.twins = sides_and_twins((t.id, t.name) for t in particulars.tanks)
        self._figures: dict[tuple[str, str], TankFigures | None] = {}
        self._found: dict[tuple[str, str], tuple[Disproof, ...]] = {}

    @property
    def disproofs(self) -> tuple[Disproof, ...]:
        parts = (*self._ship.tanks, *self._ship.holds)
        return (*(each for part in parts for each in self.of_part(part)), *self.of_booklet)

    def of_part(self, part: Compartment) -> tuple[Disproof, ...]:
        """Of one tank or hold."""
        key = kind, id = _kind(part), part.id
        if key not in self._found:
            side = self.sides.get(id) if kind == "tank" else None
            found = self._in_settings(placing.out_of_place(part, side, self._ship), kind, id)
            with suppress(InputError):
                if misfits := self._table_misfits(part):
                    table = read_tank(self._path(part.table or ""))
                    found += in_tank_table(misfits, table, kind, id)
            self._found[key] = tuple(found)
        return self._found[key]

    @cached_property
    def of_booklet(self) -> tuple[Disproof, ...]:
        """Of the hull's tables, the lightship and the grain moments."""
        ship, found = self._ship, []
        files = ship.tables.model_dump(exclude={"water_density_t_m3"})
        if ship.lightship:
            found += self._in_settings(lightship_misfits(ship.lightship, ship), "lightship", None)
            files["lightship"] = ship.lightship.distribution
        hydrostatics = None
        for kind, file in files.items():
            with suppress(InputError):
                if file:
                    table = read_table(self._path(file))
                    disproofs = prove_table(table, kind, ship, hydrostatics=hydrostatics)
                    found += disproofs
                    if kind == "hydrostatics" and not disproofs:  # or all would share its blame
                        hydrostatics = table
        for hold in ship.holds:
            with suppress(InputError):
                if hold.grain and (figures := self.figures(hold)):
                    table = read_table(self._path(hold.grain.table))
                    found += in_table(grain_misfits(table, figures), table, "grain", hold.id)
        return tuple(found)

    @cached_property
    def cut_short(self) -> tuple[Disproof, ...]:
        """Tables that seem to lack their last page, by the habit of the rest of the book.

        The watch needs none of these: it doubts any level above a table, and alarms early.
        """
        parts = (*self._ship.tanks, *self._ship.holds)
        tables = [(part, figures) for part in parts if (figures := self.figures(part))]
        closed = [each.is_closed for _, each in tables if "inertia_m4" in each.table.properties]
        if len(closed) < _A_HABIT or sum(closed) < _NEARLY_ALL * len(closed):
            return ()
        found: list[Disproof] = []
        for part, tank in tables:
            twin_id = self.twins.get(part.id) if isinstance(part, Tank) else None
            twin = self.figures(self._tanks[twin_id]) if twin_id else None
            if not (part.capacity_m3 or part.shape) and (misfit := placing.open_top(tank, twin)):
                table = read_tank(self._path(part.table or ""))
                found += in_tank_table([misfit], table, _kind(part), part.id)
        return tuple(found)

    def figures(self, part: Compartment) -> TankFigures | None:
        """A tank's or hold's table, if it has one that can be read."""
        key = _kind(part), part.id
        if key not in self._figures:
            self._figures[key] = None
            gauge = part.gauge if isinstance(part, Tank) else None
            side = self.sides.get(part.id) if isinstance(part, Tank) else None
            stated = Stated(side, part.x_aft_m, part.x_fore_m, part.capacity_m3, gauge)
            with suppress(InputError):
                if part.table:
                    height_m = gauge.height_m if gauge else None
                    table = read_sounding_table(self._path(part.table), height_m)
                    self._figures[key] = TankFigures(table, stated, self._ship)
        return self._figures[key]

    def _table_misfits(self, part: Compartment) -> list[Misfit]:
        if (tank := self.figures(part)) is None:
            return []
        misfits = self._own_misfits(part, tank)
        if not misfits and isinstance(part, Tank) and (twin_id := self.twins.get(part.id)):
            other = self._tanks[twin_id]
            if twin := self.figures(other):
                unlike = list(placing.against_twin(tank, twin, twin_id))
                # A twin that is wrong by itself takes all the blame.
                return unlike if unlike and not self._own_misfits(other, twin) else []
        return misfits

    def _own_misfits(self, part: Compartment, tank: TankFigures) -> list[Misfit]:
        misfits = [*tank_misfits(tank), *placing.against_attitude(tank)]
        with suppress(InputError):
            if solid := self._solid(part):
                misfits += placing.against_shape(tank, part, solid)
        return misfits

    def _in_settings(self, misfits: Iterator[Misfit], kind: str, id: str | None) -> list[Disproof]:
        place = str(self._path("ship.toml"))
        return [Disproof(kind, id, place, (), each.figures, each.cure) for each in misfits]


def _kind(part: Compartment) -> str:
    return "tank" if isinstance(part, Tank) else "hold"
