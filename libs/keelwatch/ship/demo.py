"""The demo ships that are installed with Keelwatch."""

from importlib.util import find_spec
from pathlib import Path


def demo_folder() -> Path:
    """The simulator keeps them. Only its data is used here, and none of its code."""
    spec = find_spec("keelwatch_sim")
    assert spec
    assert spec.origin
    return Path(spec.origin).with_name("ships")


def demo_ships() -> list[str]:
    """The names that `load_ship` takes in place of a folder."""
    return sorted(path.parent.name for path in demo_folder().glob("*/ship.toml"))
