"""The changes by which a sensor of temperature, oxygen or pressure shows that it has failed.

Levels have `tanks.jumps`.
"""

import math

from keelwatch.instruments.signals import TEMPERATURES

QUANTITIES = ("oxygen", "pressure", "temperature", *TEMPERATURES)
_STEP_TO_ZERO = {"oxygen": 1.0, "pressure": 3.0}  # in per cent and kPa
_TO_ZERO_C, _FALL_C, _RISE_C, _COLDEST_C = 3.0, 15.0, 60.0, -25.0
_DEAD_CELL_PCT = 0.5  # of oxygen: less than flue gas ever has
_SWING_KPA = 15.0  # about all that a tank's valves allow, from vacuum to pressure
_BELIEVED_AFTER_S = 600.0


def doubted_for_s(signal: str, before: float, value: float) -> float:
    """For how long a reading is not believed, that has come from `before` within half a minute.

    It is 0 for a change that may be true. Exactly 0 is what a gateway gives for a value that it
    lacks, and the end of a range is where a broken loop goes: time alone bears out neither.
    """
    group, quantity = signal.partition(".")[0], signal.rpartition(".")[2]
    is_zeroed = value == 0 and abs(before) >= _STEP_TO_ZERO.get(quantity, _TO_ZERO_C)
    if quantity == "oxygen":
        is_dead = value < _DEAD_CELL_PCT and before - value >= _STEP_TO_ZERO["oxygen"]
        return math.inf if is_dead else 0.0
    if quantity == "pressure":
        if is_let_off(signal, value):
            return _BELIEVED_AFTER_S if is_zeroed else 0.0
        return math.inf if group != "manifold" and abs(value - before) >= _SWING_KPA else 0.0
    if before - value < _FALL_C and value - before < _RISE_C and not is_zeroed:
        return 0.0
    return math.inf if is_zeroed or value < _COLDEST_C else _BELIEVED_AFTER_S


def is_let_off(signal: str, value: float) -> bool:
    """A pressure can truly fall to that of the air at once, so that is no sign of a fault."""
    return signal.endswith(".pressure") and abs(value) < _STEP_TO_ZERO["pressure"]
