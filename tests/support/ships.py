"""Small ships whose answers can be worked out in the head."""

import json

from keelwatch.ship import load_ship

_HEAD = """
format = 1
name = "Test Barge"
type = "tanker"
lpp_m = 100.0
breadth_m = 20.0
depth_m = 12.0
manifolds = [{ id = "M1", max_pressure_kpa = 1000.0 }]
"""
# 2,000 m³ and 10 m deep, so 1 % is 20 m³ and 0.1 m. The gauge is 8 m aft of the centre.
_TANK = """
[[tanks]]
id = {id}
use = "{use}"
x_aft_m = 40.0
x_fore_m = 60.0
shape = {{ kind = "box", y_min_m = -5.0, y_max_m = 5.0, z_min_m = 1.0, z_max_m = 11.0 }}
gauge = {{ x_m = 42.0, y_m = 0.0, z_m = 1.0, height_m = 11.0 }}
"""


def coaster(folder, sensors=None):
    """The barge with a tank of each use: slop tank S, fuel tanks F and G, and void V."""
    others = {"S": "slop", "F": "fuel", "G": "fuel", "V": "void"}
    return barge(folder, ("A", "B", "C"), ("W", "X"), sensors, others)


def barge(folder, cargo=("A", "B"), ballast=("W",), sensors=None, others=None):
    folder.mkdir(parents=True, exist_ok=True)
    tanks = [(id, "cargo") for id in cargo] + [(id, "ballast") for id in ballast]
    tanks += (others or {}).items()
    text = _HEAD + "".join(_TANK.format(id=json.dumps(id), use=use) for id, use in tanks)
    (folder / "ship.toml").write_text(text)
    if sensors is not None:
        (folder / "sensors.toml").write_text(sensors)
    return load_ship(folder)


def source(id, driver, points=(), **keys):
    """One `[[sources]]` table of sensors.toml."""
    keys = {"id": id, "driver": driver, **keys} | ({"points": list(points)} if points else {})
    return "[[sources]]\n" + "".join(f"{key} = {_toml(value)}\n" for key, value in keys.items())


def floats(*signals, unit="m", first=0, **keys):
    """Points of type float32, one after another."""
    return [
        {"signal": signal, "register": first + 2 * n, "type": "float32", "unit": unit, **keys}
        for n, signal in enumerate(signals)
    ]


def _toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(k)} = {_toml(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value if isinstance(value, int | float) else str(value))
