"""What a ship with no fault may still lack, and what its data gives no way to prove."""

from collections.abc import Collection, Iterator

from keelwatch.commissioning.starter import EXAMPLE_MARK
from keelwatch.doubts import named
from keelwatch.instruments.signals import same_quantity
from keelwatch.ship import Ship
from keelwatch.ship.particulars import Compartment, Tank
from keelwatch.stability import has_booklet
from keelwatch.stability.spaces import read_space
from keelwatch.toml_text import read_toml_text

_UNASSESSED = {
    "flooding_angles": "the areas to 40°",
    "windage": "the weather criterion",
    "bonjean": "shear and bending",
    "strength_limits": "shear and bending",
}
_SAME_CAPACITY = 0.1


def lacking(ship: Ship, signals: Collection[str]) -> Iterator[str]:
    """Why the ship cannot be watched. `signals` are those that its sensors give."""
    particulars = ship.particulars
    parts = (*particulars.tanks, *particulars.holds)
    if EXAMPLE_MARK in read_toml_text(ship.folder / "ship.toml"):
        yield "the particulars are still the example. Put in the ship's own."
    if not (parts or signals):
        yield "the ship has no tanks or holds. Import their tables."
    if unlisted := _unlisted_tables(ship):
        yield (
            f"no tank or hold has the {named('table', unlisted)}. "
            "Give each its use and its ends, or remove the file."
        )
    if parts and not signals:
        yield "the ship has no sensors, so no alarm can come by itself. Add the gauging system."
    cargo = [tank.id for tank in particulars.tanks if tank.use in ("cargo", "slop")]
    if signals and cargo and {*cargo} <= {*ungauged(ship, signals)}:
        yield "no sensor gives a cargo tank's level, so no level alarm can come. Add the gauges."
    tables = particulars.tables.model_dump(exclude={"water_density_t_m3"}, exclude_none=True)
    if (tables or particulars.lightship) and not has_booklet(ship):
        missing = "the lightship" if "hydrostatics" in tables else "the hydrostatics"
        yield f"stability cannot be worked out without {missing}. Add that from the booklet."
    if has_booklet(ship) and "cross_curves" not in tables:
        yield "stability cannot be judged without the cross curves. Add them from the booklet."
    if has_booklet(ship) and (ids := [part.id for part in parts if read_space(ship, part).fault]):
        yield (
            f"stability cannot be worked out with anything in {named('space', ids)}. "
            "Add the centres and the inertia to each table, or give each a shape."
        )


def ungauged(ship: Ship, signals: Collection[str]) -> list[str]:
    """The ids of the tanks whose level none of the signals gives."""
    return [id for id in ship.tanks if {*signals}.isdisjoint(same_quantity(f"tank.{id}.sounding"))]


def _unlisted_tables(ship: Ship) -> list[str]:
    """A tank that was imported, but never finished, is not watched."""
    particulars = ship.particulars
    names = [part.table for part in (*particulars.tanks, *particulars.holds)]
    names += [hold.grain.table for hold in particulars.holds if hold.grain]
    listed = {ship.path(name) for name in names if name}
    files = (path for group in ("tanks", "holds") for path in ship.path(group).glob("*.csv"))
    return sorted(path.relative_to(ship.folder).as_posix() for path in files if path not in listed)


def not_proved(ship: Ship, approved_conditions: int) -> Iterator[str]:
    """What could be wrong with no sign of it, and what would prove it."""
    particulars = ship.particulars
    for kind, parts in (("tank", particulars.tanks), ("hold", particulars.holds)):
        ids_by_gap: dict[str, list[str]] = {}
        for part in parts:
            for gap in _gaps(ship, part):
                ids_by_gap.setdefault(gap, []).append(part.id)
        yield from (f"{named(kind, ids)}: {gap}" for gap, ids in ids_by_gap.items())
    if not has_booklet(ship):
        yield "stability and strength, as the ship has no booklet. They are not watched."
        return
    for kind, figures in _UNASSESSED.items():
        if not getattr(particulars.tables, kind):
            yield f"{figures}, as the ship has no table of {kind.replace('_', ' ')}."
    if not approved_conditions:
        yield (
            "the lightship's VCG and TCG, the flooding angles and the limits, beyond their rough "
            "size. Add the booklet's approved conditions."
        )


def _gaps(ship: Ship, part: Compartment) -> Iterator[str]:
    proof = ship.proof
    if (figures := proof.figures(part)) is None:
        return
    twin_id = proof.twins.get(part.id) if figures.stated.side else None
    twin = proof.figures(ship.tanks[twin_id]) if twin_id else None
    is_mirrored = (
        twin and abs(twin.table.capacity_m3 / figures.table.capacity_m3 - 1) < _SAME_CAPACITY
    )
    if not (part.capacity_m3 or part.shape or is_mirrored):
        yield "that the table is whole. Give capacity_m3 from the capacity plan."
    if not figures.wet("vcg_m") and not part.shape:
        yield "the unit of the levels, as the table has no centres. Compare the gauge with a dip."
    if figures.table.corrects("trim") and not figures.stated.gauge:
        yield "the sign of the trim columns. Give the place of the gauge."
    is_paired = isinstance(part, Tank) and part.use in ("cargo", "ballast")
    if is_paired and figures.stated.side and not twin_id:
        yield "that no tank is missing on the other side. Compare the list with the capacity plan."
    tcgs_m = figures.wet("tcg_m")
    if tcgs_m and abs(tcgs_m[-1]) > ship.particulars.breadth_m / 100 and not figures.stated.side:
        yield "the side, as the name gives none. Look at the plan in 'keelwatch ship review'."
