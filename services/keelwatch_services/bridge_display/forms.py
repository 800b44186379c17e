"""The frame's own form: the ship's units and local time."""

from dataclasses import asdict, replace

from keelwatch.ship_units import parse_zone
from keelwatch_contracts.units import SET_UNITS, ChosenUnits
from keelwatch_runtime.entry_journal import Entry
from keelwatch_runtime.form import Fields, Forms, typed_units


def set_units(form: Fields) -> list[Entry]:
    with form.blaming("zone"):
        utc_offset_min = parse_zone(form.text("zone"))
    units = replace(typed_units(form), utc_offset_min=utc_offset_min)
    chosen = ChosenUnits(time=form.time, operator=form.operator, **asdict(units))
    symbols = (each.symbol for each in (units.pressure, units.force, units.moment, units.volume))
    return [Entry(SET_UNITS, chosen, f"Ship's time: {units.zone}. Units: {', '.join(symbols)}")]


FORMS = Forms((SET_UNITS,), {"units": set_units})
