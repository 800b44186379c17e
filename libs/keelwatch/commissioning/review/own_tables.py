"""The tables that a ship folder has, as a book to review."""

import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from keelwatch.commissioning.books.choices import Choices
from keelwatch.commissioning.clean_tables import GRAIN, SOUNDINGS
from keelwatch.ship import Ship

_OWN_SIGNS = {"stern_trim": "negative", "starboard_heel": "positive", "tcg_positive": "starboard"}


def copy_own_tables(ship: Ship, folder: Path) -> Choices:
    """Copy them there. Returns the choices that say what each is."""
    choices = Choices()
    for number, (name, said) in enumerate(_tables(ship), 1):
        if not (path := ship.path(name)).is_file():
            continue  # `ship check` says so
        # Two tanks may share a table, and a name may lead out of the folder.
        copy = folder / path.name
        if copy.exists():
            copy = folder / f"{path.stem} ({number}){path.suffix}"
        folder.mkdir(exist_ok=True)
        shutil.copyfile(path, copy)
        choices = choices.choose(part=copy.name, **said)
    return choices.choose(options=_OWN_SIGNS) if choices.tables else choices


def _tables(ship: Ship) -> Iterator[tuple[str, dict[str, Any]]]:
    particulars = ship.particulars
    files = particulars.tables.model_dump(exclude={"water_density_t_m3"})
    files["lightship"] = particulars.lightship and particulars.lightship.distribution
    yield from ((file, {"kind": kind}) for kind, file in files.items() if file)
    for part in (*particulars.tanks, *particulars.holds):
        if part.table:
            yield part.table, {"kind": SOUNDINGS, "tank": part.id}
    for hold in particulars.holds:
        if grain := hold.grain:
            factor = {"grain_factor": "included" if grain.includes_factor else "excluded"}
            yield grain.table, {"kind": GRAIN, "tank": hold.id, "options": factor}
