"""The flooded spaces, and a counter-measure to try."""

from keelwatch.errors import InputError
from keelwatch_contracts.damage import (
    MARK_FLOODED,
    TRY_COUNTER_MEASURE,
    MarkFlooded,
    TryCounterMeasure,
)
from keelwatch_runtime.entry_journal import Entry
from keelwatch_runtime.form import Fields, Forms


def flooded(form: Fields) -> list[Entry]:
    """The ticked spaces take the place of those that were marked."""
    if not (spaces := tuple(row.text("id") for row in form.rows("spaces"))):
        raise InputError("no space is ticked. Tick each flooded space, or cancel.")
    order = MarkFlooded(time=form.time, operator=form.operator, spaces=spaces)
    return [Entry(MARK_FLOODED, order, f"Flooded: {', '.join(spaces)}")]


def not_flooded(form: Fields) -> list[Entry]:
    order = MarkFlooded(time=form.time, operator=form.operator, spaces=())
    return [Entry(MARK_FLOODED, order, "No space is flooded")]


def counter_measure(form: Fields) -> list[Entry]:
    """A tank that is left blank stays as it is."""
    fills_pct = {}
    for row in (row for side in ("port", "centre", "starboard") for row in form.rows(side)):
        if row.has("fill_pct"):
            if not 0 <= (fill_pct := row.number("fill_pct")) <= 100:
                raise row.error("fill_pct", "give a fill from 0 to 100 %.")
            fills_pct[row.choice("tank", tuple(form.ship.tanks))] = fill_pct
    if not fills_pct:
        raise InputError("nothing is filled in.")
    words = ", ".join(f"{id} to {fill_pct:g} %" for id, fill_pct in fills_pct.items())
    order = TryCounterMeasure(time=form.time, operator=form.operator, fills_pct=fills_pct)
    return [Entry(TRY_COUNTER_MEASURE, order, f"Counter-measure tried on paper: {words}")]


def no_counter_measure(form: Fields) -> list[Entry]:
    order = TryCounterMeasure(time=form.time, operator=form.operator, fills_pct={})
    return [Entry(TRY_COUNTER_MEASURE, order, "Trial of a counter-measure ended")]


FORMS = Forms(
    asks=(MARK_FLOODED, TRY_COUNTER_MEASURE),
    by_name={
        "flooded": flooded,
        "not-flooded": not_flooded,
        "counter-measure": counter_measure,
        "no-counter-measure": no_counter_measure,
    },
)
