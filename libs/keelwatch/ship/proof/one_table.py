"""One table, with as much of the ship as is known."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator

from keelwatch.ship.particulars import Particulars
from keelwatch.ship.proof import criteria_tables, girder
from keelwatch.ship.proof.by_draft import ByDraft
from keelwatch.ship.proof.cross_curves import cross_curve_misfits
from keelwatch.ship.proof.disproof import Disproof, Misfit, traced
from keelwatch.ship.proof.hydrostatics import COLUMNS, hydrostatic_misfits
from keelwatch.ship.proof.placing import against_attitude
from keelwatch.ship.proof.tanks import LEVEL, VOLUME, Stated, TankFigures, tank_misfits
from keelwatch.tables.soundings import sounding_table
from keelwatch.tables.table import Column, Table
from keelwatch.tables.tank.table import TankTable


def prove_table(
    table: Table | TankTable,
    kind: str,
    ship: Particulars | None = None,
    *,
    stated: Stated | None = None,
    hydrostatics: Table | None = None,
    id: str | None = None,
) -> list[Disproof]:
    """All that disproves a table that was read with no fault and no open question.

    Args:
        table: A tank's or a hold's is a `TankTable`.
        kind: "tank", "hold", "lightship", or its key under [tables]. Other kinds have no proof.
        ship: Without it, the table is proved only against itself.
        stated: What is said of a tank or a hold. `side_of` gives the side in a name.
        hydrostatics: For cross curves, Bonjean areas and the least GM to be proved against.
        id: The tank's or hold's, for the messages.

    Raises:
        InputError: If the table lacks a column that its kind needs, or a cell is no number.
    """
    if isinstance(table, TankTable):
        stated = stated or Stated()
        figures = sounding_table(table, stated.gauge.height_m if stated.gauge else None)
        tank = TankFigures(figures, stated, ship)
        return in_tank_table([*tank_misfits(tank), *against_attitude(tank)], table, kind, id)
    hull = ByDraft(hydrostatics, COLUMNS) if hydrostatics else None
    return in_table(_misfits(table, kind, ship, hull), table, kind, id)


def _misfits(
    table: Table, kind: str, ship: Particulars | None, hull: ByDraft | None
) -> Iterable[Misfit]:
    match kind:
        case "hydrostatics":
            for name in ("draft_m", "displacement_t", "lcb_m", "lcf_m", "km_m", "mct_tm_cm"):
                table.column(name)
            return hydrostatic_misfits(ByDraft(table, COLUMNS), ship)
        case "cross_curves":
            return cross_curve_misfits(table, ship, hull)
        case "bonjean":
            upright = hull.nearest(0.0) if hull and hull.curves else None
            return girder.bonjean_misfits(table, ship, upright)
        case "lightship":
            return girder.distribution_misfits(table, ship)
        case "strength_limits":
            return girder.limit_misfits(table, ship)
        case "windage":
            return criteria_tables.windage_misfits(table, ship)
        case "flooding_angles" | "deck_edge_angles":
            return criteria_tables.angle_misfits(table, ship, kind == "deck_edge_angles")
        case "least_gm":
            return criteria_tables.least_gm_misfits(table, ship, hull)
    return ()


def in_table(misfits: Iterable[Misfit], table: Table, kind: str, id: str | None) -> list[Disproof]:
    """Misfits that count the table's own rows, with their cells."""

    def cells(misfit: Misfit) -> Iterator[tuple[Column, int]]:
        return ((table.column(name), row) for name in misfit.columns for row in misfit.rows)

    return [traced(misfit, table, cells(misfit), kind, id) for misfit in misfits]


def in_tank_table(
    misfits: Iterable[Misfit], tank: TankTable, kind: str, id: str | None
) -> list[Disproof]:
    """Misfits that count a tank's levels from the lowest, with their cells."""
    return [traced(misfit, tank.table, _tank_cells(misfit, tank), kind, id) for misfit in misfits]


def _tank_cells(misfit: Misfit, tank: TankTable) -> Iterator[tuple[Column, int]]:
    main = tank.main
    for name in misfit.columns:
        if name == LEVEL:
            uses = ("ullage_m",) if tank.by_ullage else ("sounding_m",)
            levels = [each for each in tank.table.columns if tank.uses.get(each.name) in uses]
            yield from ((column, main.cells[at][1]) for column in levels for at in misfit.rows)
            continue
        curves = (
            [main] if name == VOLUME else [tank.properties[name]] if name in tank.properties else []
        )
        for family in tank.families:
            if family.attitude == name:
                curves += [curve for key, curve in family.curves.items() if key and curve.xs]
        for curve in curves:
            for at in misfit.rows:
                yield curve.cells[min(bisect_left(curve.xs, main.xs[at]), len(curve.xs) - 1)]
