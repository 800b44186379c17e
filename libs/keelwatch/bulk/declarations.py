"""A cargo that may liquefy is loaded only on its shipper's declaration (IMSBC Code, 4.2, 7.3)."""

from collections.abc import Iterator
from datetime import date

from keelwatch.bulk.order import Order
from keelwatch.bulk.plan import NoPlan
from keelwatch.errors import InputError
from keelwatch.limits import MOISTURE
from keelwatch.liquefaction.declaration import refusals

UNDECLARED = "Do not load"  # how the note begins that asks for a declaration


def dated(order: Order, today: date) -> Order:
    """A declaration that names no day of loading is checked for today."""
    parcels = tuple(
        parcel.model_copy(update={"declaration": given.model_copy(update={"loading": today})})
        if (given := parcel.declaration) and given.loading is None
        else parcel
        for parcel in order.parcels
    )
    return order.model_copy(update={"parcels": parcels})


def refused(order: Order) -> NoPlan | None:
    """The first cargo whose declaration forbids loading it."""
    for parcel in order.parcels:
        if (given := parcel.declaration) is None:
            continue
        if given.loading is None:
            raise InputError(f"the declaration of '{parcel.name}' has no day of loading. Give it.")
        # The order may call it nickel ore where the shipper does not.
        under_our_name = given.model_copy(update={"cargo": parcel.name})
        if reasons := refusals(given, given.loading) or refusals(under_our_name, given.loading):
            return NoPlan(MOISTURE.code, f"Do not load {parcel.name}: {'; '.join(reasons)}.", 0.0)
    return None


def declaration_notes(order: Order) -> Iterator[str]:
    """What was declared, and which declarations are still to be asked for."""
    for parcel in order.parcels:
        given = parcel.declaration
        if given and given.limit_pct:
            yield (
                f"When this plan was made, {parcel.name} "
                f"was declared with {given.moisture_pct:g} % moisture, and a "
                f"transportable moisture limit (TML) of {given.limit_pct:g} %, for loading on "
                f"{given.loading}. If it rains, stop and ask for a new test."
            )
        elif parcel.can_liquefy and given:
            yield (
                f"{parcel.name} is declared Group {given.group}, with no moisture limit. Such "
                "cargo can be Group A. If it is fine and wet, stop and ask for tests."
            )
        elif parcel.can_liquefy:
            yield (
                f"{UNDECLARED} {parcel.name} yet: it may liquefy, and no declaration was given. "
                "Ask the shipper for the declaration, with the moisture content and the "
                "transportable moisture limit (TML). Then plan again with it."
            )
