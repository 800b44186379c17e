"""Water in the holds."""

from keelwatch_contracts.liquefaction import MARK_HOLDS, MarkHolds
from keelwatch_contracts.readings import ENTER_READING
from keelwatch_runtime.entry_journal import Entry
from keelwatch_runtime.form import Fields, Forms, at_least_one, reading


def water(form: Fields) -> list[Entry]:
    entries: list[Entry] = []
    marks: dict[str, list[str]] = {"wet": [], "dry": []}
    for row in form.rows("holds"):
        hold = row.choice("hold", form.ship.hold_ids)
        entries += [
            reading(row, quantity, f"hold.{hold}.{quantity}", f"Hold {hold}, {quantity}")
            for quantity in ("bilge", "moisture")
            if row.has(quantity)
        ]
        if row.has("mark"):
            marks[row.choice("mark", tuple(marks))].append(hold)
    if words := [f"{', '.join(ids)} marked {mark}" for mark, ids in marks.items() if ids]:
        request = MarkHolds(
            time=form.time, operator=form.operator, wet=tuple(marks["wet"]), dry=tuple(marks["dry"])
        )
        entries.append(Entry(MARK_HOLDS, request, f"Holds: {'; '.join(words)}"))
    return at_least_one(entries)


FORMS = Forms(asks=(ENTER_READING, MARK_HOLDS), by_name={"hold-water": water})
