"""Loading a ship folder."""

import re
import unicodedata
import zlib
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from keelwatch.errors import InputError, check_type, suggest
from keelwatch.settings import read_settings
from keelwatch.ship.demo import demo_folder, demo_ships
from keelwatch.ship.particulars import Compartment, Particulars, Tank
from keelwatch.ship.proof import Proof
from keelwatch.tables.soundings import read_sounding_table
from keelwatch.tanks.shapes import MeshShape
from keelwatch.tanks.solids import Prism, Solid
from keelwatch.tanks.volume import Calibration

if TYPE_CHECKING:
    from keelwatch.hull.mesh import Mesh


@dataclass(frozen=True)
class Ship:
    """A ship's particulars. Its tables are read when they are first needed."""

    folder: Path
    particulars: Particulars

    @cached_property
    def id(self) -> str:
        """The ship's name in subjects: lower-case letters, digits and hyphens only."""
        name = self.particulars.name
        letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
        slug = "-".join(re.findall(r"[a-z0-9]+", letters))[:40]
        return self.particulars.id or slug or f"ship-{zlib.crc32(name.encode()):08x}"

    @cached_property
    def tanks(self) -> dict[str, Tank]:
        return {tank.id: tank for tank in self.particulars.tanks}

    @cached_property
    def hold_ids(self) -> tuple[str, ...]:
        return tuple(hold.id for hold in self.particulars.holds)

    @cached_property
    def calibrations(self) -> dict[str, Calibration]:
        return {tank.id: self.calibration(tank.id) for tank in self.particulars.tanks}

    @cached_property
    def proof(self) -> Proof:
        """What physics and the rest of the ship say against its tables."""
        return Proof(self.particulars, self.path, self.solid)

    def tank(self, tank_id: str) -> Tank:
        if tank_id not in self.tanks:
            raise InputError(
                f"{self.folder / 'ship.toml'} has no tank '{tank_id}'. "
                f"{suggest(tank_id, self.tanks)}"
            )
        return self.tanks[tank_id]

    def path(self, name: str) -> Path:
        """A file that the folder's settings name, with either kind of slash."""
        return self.folder / name.replace("\\", "/")

    def solid(self, part: Compartment) -> Solid | None:
        """A tank's or hold's gross shape, if it has one."""
        if isinstance(part.shape, MeshShape):
            # Imported here, so that a ship without a mesh runs without numpy.
            from keelwatch.hull.solid import MeshSolid

            return MeshSolid(self.mesh(part))
        return Prism(part.shape.outline(), part.x_aft_m, part.x_fore_m) if part.shape else None

    def mesh(self, part: Compartment) -> "Mesh":
        """The shape of a tank or hold that has one, as triangles."""
        from keelwatch.hull.files import read_compartment
        from keelwatch.hull.mesh import extrude

        assert part.shape
        if isinstance(part.shape, MeshShape):
            return read_compartment(self.path(part.shape.file), part.shape.unit, part)
        return extrude(part.shape.outline(), part.x_aft_m, part.x_fore_m)

    def calibration(self, tank_id: str) -> Calibration:
        tank = self.tank(tank_id)
        gauge = tank.gauge
        height_m = gauge.height_m if gauge else None
        table = read_sounding_table(self.path(tank.table), height_m) if tank.table else None
        return Calibration(
            tank_id=tank.id,
            lpp_m=self.particulars.lpp_m,
            deck_m=self.particulars.depth_m - (gauge.z_m if gauge else 0.0),
            mid_length_m=(tank.x_aft_m + tank.x_fore_m) / 2,
            table=table,
            solid=self.solid(tank),
            permeability=tank.permeability,
            gauge_m=(gauge.x_m, gauge.y_m, gauge.z_m) if gauge else None,
            ullage_zero_m=table.ullage_zero_m if table else height_m,
            doubts=tuple(each.doubt for each in self.proof.of_part(tank)[:1]),
        )


def load_ship(folder: str | Path) -> Ship:
    """Read a ship's particulars.

    Args:
        folder: The folder that holds `ship.toml`, that file itself, or the name of a demo ship.

    Raises:
        InputError: If there is no such ship, or `ship.toml` has a fault.
    """
    check_type("the ship", folder, str | PathLike, "Give its folder, or a demo ship's name.")
    path = Path(folder).expanduser()
    if path.name == "ship.toml":
        path = path.parent
    elif isinstance(folder, str) and not path.exists():
        if folder not in demo_ships():
            raise InputError(
                f"'{folder}' is no folder and no demo ship. {suggest(folder, demo_ships())}"
            )
        path = demo_folder() / folder
    if not (path / "ship.toml").is_file():
        raise InputError(f"{path}: no ship.toml there. Give the folder that holds it.")
    return Ship(path, read_settings(path / "ship.toml", Particulars))
