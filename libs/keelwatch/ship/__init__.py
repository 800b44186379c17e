"""The ship folder: ship.toml and its tables."""

from keelwatch.ship.folder import Ship, load_ship

__all__ = ["Ship", "load_ship"]
