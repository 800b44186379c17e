"""The hull that a ship's folder names."""

import re

from keelwatch.errors import InputError
from keelwatch.hull.files import read_hull
from keelwatch.hull.mesh import Mesh
from keelwatch.ship import Ship


def read_ships_hull(ship: Ship) -> Mesh:
    """The hull that ship.toml names."""
    if not (hull := ship.particulars.hull):
        raise InputError(
            f"{ship.folder / 'ship.toml'}: it names no hull. Run 'keelwatch ship build' with the "
            "hull's STL file or table of offsets."
        )
    options = hull.model_dump(exclude={"file"})
    try:
        return read_hull(ship.path(hull.file), ship.particulars, **options).mesh
    except InputError as error:
        # The cure is then a key of ship.toml, and not an option of `ship build`.
        cure = re.sub(r"--unit (\w+)", r'the hull unit = "\1"', str(error))
        cure = cure.replace("--aft-perpendicular", "the hull's aft_perpendicular_m")
        raise InputError(cure.replace("--baseline", "the hull's baseline_m")) from error
