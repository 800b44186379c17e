"""A ship folder that a command is about to change."""

from keelwatch.errors import InputError
from keelwatch.ship import Ship
from keelwatch_cli.options import find_ship
from keelwatch_sim.catalogue import SHIPS


def own_ship(name: str) -> Ship:
    ship = find_ship(name)
    if ship.folder.resolve().is_relative_to(SHIPS.resolve()):
        raise InputError(f"'{name}' is a demo ship. Start your own with 'keelwatch ship new'.")
    return ship
