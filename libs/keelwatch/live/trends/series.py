"""The figures that have a trend, and where each is read."""

from collections.abc import Iterator
from typing import NamedTuple

from keelwatch.ship import Ship


class Quantity(NamedTuple):
    """`field` is that of its message, or None if it is the signal of the same name."""

    name: str
    words: str
    unit: str
    decimals: int
    field: str | None = None
    is_of_level: bool = False  # so it is in doubt when the tank's level is


OF_TANKS = (
    Quantity("fill", "Fill", "%", 2, "fill_pct", True),
    Quantity("ullage", "Ullage", "m", 3, "ullage_m", True),
    Quantity("sounding", "Sounding", "m", 3, "sounding_m", True),
    Quantity("volume", "Volume", "m³", 1, "volume_m3", True),
    Quantity("rate", "Rate", "m³/h", 0, "rate_m3_h", True),
    Quantity("pressure", "Pressure", "kPa", 1, "pressure_kpa"),
    Quantity("temperature", "Temperature", "°C", 1, "temperature_c"),
    Quantity("oxygen", "Oxygen", "%", 1, "oxygen_pct"),
)
OF_HOLDS = (
    Quantity("cargo", "Cargo", "t", 0, "mass_t"),
    Quantity("rate", "Loading rate", "t/h", 0, "rate_t_h"),
    Quantity("bilge", "Bilge", "m", 2),
)
OF_MANIFOLDS = (Quantity("pressure", "Pressure", "kPa", 1), Quantity("flow", "Rate", "m³/h", 0))
OF_INERT_GAS = (Quantity("pressure", "Pressure", "kPa", 1), Quantity("oxygen", "Oxygen", "%", 1))
# Each with the words for its line. Those with the same quantity share a chart.
CALCULATED = {
    "Aft, calculated": Quantity("draft_aft", "Draft", "m", 2, "draft_aft_m"),
    "Forward, calculated": Quantity("draft_fore", "Draft", "m", 2, "draft_fore_m"),
    "Calculated trim": Quantity("trim", "Trim (+ by head)", "m", 2, "trim_m"),
    "Calculated list": Quantity("list", "List (+ to starboard)", "°", 2, "heel_deg"),
    "GM": Quantity("gm", "GM", "m", 2, "gm_m"),
    "Shear": Quantity("shear", "Stress", "% of limit", 1, "shear_pct"),
    "Bending": Quantity("bending", "Stress", "% of limit", 1, "bending_pct"),
    "Displacement": Quantity("displacement", "Displacement", "t", 0, "displacement_t"),
}
MEASURED = {
    "Aft, measured": Quantity("draft_aft", "Draft", "m", 2),
    "Forward, measured": Quantity("draft_fore", "Draft", "m", 2),
    "Port, measured": Quantity("draft_port", "Draft", "m", 2),
    "Starboard, measured": Quantity("draft_starboard", "Draft", "m", 2),
    "Measured trim": Quantity("trim", "Trim (+ by head)", "m", 2),
    "Heel, with rolling": Quantity("heel", "List (+ to starboard)", "°", 2),
}
MEAN_LIST = "hull.mean_list"


class Series(NamedTuple):
    name: str  # stored, so it never changes
    quantity: Quantity
    label: str  # of its line, such as "3P"
    group: str | None = None  # in which its place is chosen. With none, it is the whole ship's


def ship_series(ship: Ship) -> Iterator[Series]:
    """All that this ship could record. One that no instrument measures stores nothing."""
    for id, tank in ship.tanks.items():
        group = "Cargo" if tank.carries_cargo else "Ballast" if tank.use == "ballast" else "Other"
        yield from (Series(f"tank.{id}.{q.name}", q, id, f"{group} tanks") for q in OF_TANKS)
    for id in (hold.id for hold in ship.particulars.holds):
        yield from (Series(f"hold.{id}.{q.name}", q, f"Hold {id}", "Holds") for q in OF_HOLDS)
    for id in (manifold.id for manifold in ship.particulars.manifolds):
        for quantity in OF_MANIFOLDS:
            yield Series(f"manifold.{id}.{quantity.name}", quantity, f"Manifold {id}", "Lines")
    if any(tank.carries_cargo for tank in ship.tanks.values()):
        yield from (Series(f"inert_gas.{q.name}", q, "Inert gas", "Lines") for q in OF_INERT_GAS)
    yield from (Series(f"calculated.{q.name}", q, label) for label, q in CALCULATED.items())
    yield from (Series(f"hull.{q.name}", q, label) for label, q in MEASURED.items())
    mean_list = CALCULATED["Calculated list"]._replace(field="measured_heel_deg")
    yield Series(MEAN_LIST, mean_list, "Measured list")
