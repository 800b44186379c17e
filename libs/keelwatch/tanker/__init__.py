"""A tanker's cargo plan: from the voyage orders to a stow, and a sequence for each port.

order = Order(parcels=(Parcel(name="Gas oil", mass_t=30_000, density_t_m3=0.845),))
plan = plan_cargo(booklet, read_condition(booklet, "ballast-departure"), order)
"""

from keelwatch.tanker.order import Order, Parcel, PortCall
from keelwatch.tanker.plan import Plan, Refusal
from keelwatch.tanker.planner import plan_cargo

__all__ = ["Order", "Parcel", "Plan", "PortCall", "Refusal", "plan_cargo"]
