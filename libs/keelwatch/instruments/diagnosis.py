"""What is wrong with a register map, and with the values that it gives."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import get_args

from keelwatch.instruments.registers import Block, ByteOrder, Point
from keelwatch.instruments.signals import parse_signal
from keelwatch.ship import Ship

_LEVEL_MARGIN_M = 2.0
_TINY = 1e-5  # a float with its bytes mixed up is mostly this small, or enormous
_WIDTHS = {2: " A 32-bit value takes two registers.", 4: " A 64-bit value takes four registers."}


def overlaps(blocks: Sequence[Block]) -> Iterator[str]:
    """A sentence for each two points that take the same bits of a device."""
    users: dict[tuple[int, str, int], list[Point]] = {}
    for block in blocks:
        for point in block.points:
            for address in range(point.address, point.address + point.size):
                users.setdefault((block.unit_id, block.area, address), []).append(point)
    seen = set()
    for (_, area, address), points in users.items():
        for a, b in combinations(points[:40], 2):
            if (a.signal, b.signal) not in seen and not _are_apart(a, b):
                seen.add((a.signal, b.signal))
                wide = _WIDTHS.get(min(a, b, key=lambda point: point.address).size, "")
                wide = wide if a.address != b.address else ""
                yield (
                    f"'{a.signal}' and '{b.signal}' overlap at {area} register {address}.{wide} "
                    "Correct one from the vendor's map."
                )


def absurdity(ship: Ship, name: str, value: float) -> str | None:
    """Why a value cannot be true on this ship, if it cannot."""
    signal = parse_signal(name)
    if problem := signal.problem(value):
        return problem
    if signal.group == "tank" and signal.owner in ship.tanks and signal.kind.unit == "m":
        tank = ship.calibrations[signal.owner]
        depth_m = max(tank.full_sounding_m, tank.ullage_zero_m or 0.0)
        if not -0.5 <= value <= max(depth_m, tank.deck_m) + _LEVEL_MARGIN_M:
            return f"{value:g} m is impossible in a tank {depth_m:g} m deep"
    return None


def fitting_orders(ship: Ship, point: Point, words: Sequence[int]) -> dict[ByteOrder, float]:
    """The byte orders in which the registers hold a possible value, each with that value."""
    orders: tuple[ByteOrder, ...] = get_args(ByteOrder) if point.size > 1 else ("ABCD", "BADC")
    fitting = {}
    for order in () if point.is_bit else orders:
        other = point.model_copy(update={"order": order})
        try:
            value, raw = other.decode(words), other.raw(words)
        except ValueError:
            continue
        if not absurdity(ship, point.signal, value) and not 0 < abs(raw) < _TINY:
            fitting[order] = value
    return fitting


def _are_apart(a: Point, b: Point) -> bool:
    if (
        a.bit is None
        or b.bit is None
        or (a.address, a.size, a.order) != (b.address, b.size, b.order)
    ):
        return False
    return a.bit + a.bits <= b.bit or b.bit + b.bits <= a.bit
