"""The order in which the cargo tanks are worked, and how fast. It knows no limit of the hull."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

import numpy as np

from keelwatch.limits import USUAL_STRIPPING_TRIM
from keelwatch.ship import Ship
from keelwatch.stability.arrays import Array
from keelwatch.tanker.layout import Layout
from keelwatch.tanker.order import Order, PortCall
from keelwatch.tanker.plan import Work
from keelwatch.tanks.work import stripping_volume_m3

# Where no rate is given: the hours in which all cargo tanks, or all ballast tanks, are worked.
_USUAL_CARGO_H, _USUAL_BALLAST_H, _USUAL_TANK_H = 16.0, 12.0, 4.0
# Times the ship's own figures, so that a crew that keeps to the plan gets no topping-off warning.
_SLOW_FOR, _SPARE_APART = 2.0, 1.25
# The watch goes by the present rate. So those hold up to this many times the topping-off rate.
_USUAL_FULL_RATE = 1.7
_MOST_TOPPED = 0.5  # of what a tank is to get


class Rates(NamedTuple):
    cargo_m3_h: float
    tanks_m3_h: Array  # by cargo tank
    ballast_m3_h: float
    assumed: tuple[str, ...]

    @classmethod
    def of(cls, layout: Layout, order: Order, port: PortCall, loading: bool) -> Self:
        ship = layout.booklet.ship
        system, assumed = ship.particulars.cargo_system, []

        def rate_m3_h(what: str, given: Sequence[float | None], use: str, hours: float) -> float:
            if any(given):
                return min(filter(None, given))
            own = (id for id, tank in ship.tanks.items() if tank.use == use)
            usual = sum(layout.booklet.tanks[id].capacity_m3 for id in own) / hours
            usual = max(float(f"{usual:.2g}"), 1.0)
            assumed.append(f"A {what} rate of {usual:,.0f} m³/h is assumed.")
            return usual

        own = system.loading_rate_m3_h if loading else system.discharge_rate_m3_h
        cargo = rate_m3_h("cargo", (own, port.cargo_rate_m3_h), "cargo", _USUAL_CARGO_H)
        pumps = ship.particulars.loading.ballast_rate_m3_h, order.ballast_rate_m3_h
        ballast = rate_m3_h("ballast", pumps, "ballast", _USUAL_BALLAST_H)
        tanks = layout.volumes_m3[layout.cargo] / _USUAL_TANK_H
        if system.tank_rate_m3_h:
            tanks = np.full(len(tanks), system.tank_rate_m3_h)
        else:
            assumed.append(f"It is assumed that a whole tank needs {_USUAL_TANK_H:g} h at least.")
        return cls(cargo, tanks, ballast, tuple(assumed))


class Move(NamedTuple):
    """A step, as the cargo at its end."""

    work: Work
    cargo_t: Array
    finishes: tuple[int, ...] = ()


def stripping_trim_m(ship: Ship) -> float:
    """By the stern."""
    own_m = ship.particulars.cargo_system.stripping_trim_m
    return USUAL_STRIPPING_TRIM.value * ship.particulars.lpp_m if own_m is None else own_m


def topping_off_m3_h(layout: Layout) -> Array:
    """The most for each cargo tank, as it is finished."""
    handling = layout.booklet.ship.particulars.loading
    return np.asarray(handling.topping_off_rate_pct_h / 100 * layout.volumes_m3[layout.cargo])


def moves(
    layout: Layout, start_t: Array, end_t: Array, cargoes_t_m3: Array, loading: Rates
) -> Iterator[Move]:
    """All the tanks that change run together, staggered so that they then finish one by one.

    From the end of the bulk each tank keeps one slow rate, and so has its own time to finish. Of
    two twins, port and starboard lead by turns, which keeps the ship upright.
    """
    change_t, handling = end_t - start_t, layout.booklet.ship.particulars.loading
    is_loading, apart_s = change_t.sum() > 0, _SPARE_APART * handling.finish_apart_s
    done_s, turn_s = np.zeros(len(change_t)), max(handling.topping_off_s, 2 * apart_s)
    slow_s = _SLOW_FOR * handling.topping_off_s
    if is_loading:
        longer = max(_full_rate(layout, change_t / cargoes_t_m3, loading) / _USUAL_FULL_RATE, 1.0)
        slow_s, turn_s, apart_s = longer * slow_s, longer * turn_s, longer * apart_s
    else:
        slow_s = max(slow_s, _SPARE_APART * _stripping_s(layout, change_t))
    for turn, group in enumerate(_in_turn(layout, change_t)):
        tanks = sorted(group, key=lambda at: layout.y_m[at], reverse=bool(turn % 2))
        done_s[tanks] = slow_s + turn * turn_s + apart_s * np.arange(len(tanks))
    slow_t_s = np.sign(change_t) * np.minimum(
        topping_off_m3_h(layout) * cargoes_t_m3 / 3600,
        _MOST_TOPPED * np.abs(change_t) / np.maximum(done_s, 1),
    )

    def after(time_s: float) -> Array:
        left_t = slow_t_s * np.maximum(done_s - time_s, 0)
        return np.where(left_t == 0, end_t, end_t - left_t)

    yield Move("load" if is_loading else "discharge", after(0))
    for at in sorted(np.flatnonzero(change_t).tolist(), key=lambda at: done_s[at]):
        yield Move("top off" if is_loading else "strip", after(done_s[at]), (at,))


def _full_rate(layout: Layout, volumes_m3: Array, rates: Rates) -> float:
    """Of the fastest tank, as a multiple of its topping-off rate."""
    hours = max(volumes_m3.sum() / rates.cargo_m3_h, *volumes_m3 / rates.tanks_m3_h)
    return float((volumes_m3 / hours / topping_off_m3_h(layout)).max())


def _stripping_s(layout: Layout, change_t: Array) -> float:
    """The longest that a tank needs from its stripping level. No full rate may go below that."""
    levels_m3 = [stripping_volume_m3(layout.booklet.ship, id) for id in layout.cargo_ids]
    return float((3600 * np.array(levels_m3) / topping_off_m3_h(layout))[change_t != 0].max())


def _in_turn(layout: Layout, change_t: Array) -> list[tuple[int, ...]]:
    """Loading ends amidships, where the last tonnes change no trim. Stripping starts forward."""
    pairs = [(a, b) for a, b in layout.twins if change_t[a] and change_t[b]]
    paired = {at for pair in pairs for at in pair}
    singles = [(at,) for at in np.flatnonzero(change_t).tolist() if at not in paired]
    middle_m = layout.booklet.ship.particulars.lpp_m / 2
    places_m = np.abs(layout.x_m - middle_m) if change_t.sum() > 0 else layout.x_m
    return sorted([*pairs, *singles], key=lambda group: -places_m[group[0]])
