"""Units that instruments use, and their conversion to each signal's standard unit."""

import math

from keelwatch.errors import suggest

KNOT_M_S = 1852 / 3600
_BARREL_M3 = 0.158987294928

# Standard unit: {other unit: its size}. Spellings are compared after `_plain`.
_SIZES: dict[str, dict[str, float]] = {
    "m": {"cm": 0.01, "mm": 0.001, "dm": 0.1, "ft": 0.3048, "in": 0.0254},
    "kPa": {
        "Pa": 0.001,
        "hPa": 0.1,
        "mbar": 0.1,
        "bar": 100.0,
        "MPa": 1000.0,
        "psi": 6.894757293168,
        "mmH2O": 0.00980665,
        "mmWG": 0.00980665,
        "kgf/cm2": 98.0665,
    },
    "C": {"degC": 1.0, "K": 1.0, "F": 5 / 9, "degF": 5 / 9},
    "deg": {"rad": math.degrees(1)},
    "deg/min": {"deg/s": 60.0},
    "m/s": {"kn": KNOT_M_S, "km/h": 1 / 3.6, "mph": 0.44704},
    "m3/h": {"m3/s": 3600.0, "m3/min": 60.0, "l/min": 0.06, "bbl/h": _BARREL_M3},
    "kg/m3": {"t/m3": 1000.0, "kg/l": 1000.0, "g/cm3": 1000.0},
    "t": {"kg": 0.001},
}
_ZEROS = {"K": 273.15, "F": 32.0, "degF": 32.0}


def conversion(unit: str, standard: str) -> tuple[float, float]:
    """The zero and the size with which (value - zero) * size is in the standard unit."""
    sizes = {standard: 1.0} | _SIZES.get(standard, {})
    for name, size in sizes.items():
        if _plain(name) == _plain(unit):
            return _ZEROS.get(name, 0.0), size
    raise ValueError(f"'{unit}' is not a unit for this signal. {suggest(unit, sizes)}")


def _plain(unit: str) -> str:
    unit = unit.strip().replace("³", "3").replace("²", "2")
    return ("deg" if unit == "°" else unit.removeprefix("°")).casefold()
