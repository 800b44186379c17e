"""What a crew could be told to change: stop a flow, send it elsewhere, or start ballast."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from keelwatch.cure.work import Spaces
from keelwatch.stability.arrays import Array

Group = tuple[int, ...]  # the columns of spaces that are worked together

_WORTH_OPENING_H = 1 / 6  # a space must take a flow for this long
_MOST_SHARE_H = 2.0  # of a ballast tank's capacity: any faster may be too much for its air pipes
_LEAST_SIZE = 0.6  # of the cargo tanks whose flow others take, so that they fill little faster
_LEAST_SPARE = 0.25  # of the ballast pumps' rate: less is no pump
_ONE_TANK = 0.5  # of that rate: a tank's branch line is sized for one pump of two
_OFF_CENTRE = 0.02  # of the breadth
# How much each order upsets the work. Cargo that is slowed costs time at the berth.
_STOP, _MOVE_BALLAST, _MOVE_CARGO, _START_BALLAST, _SLOW_CARGO = 1.0, 1.2, 1.3, 1.5, 1.9


class Flow(NamedTuple):
    kind: Literal["tank", "hold"]
    id: str
    rate_t_h: float  # negative out of the tank or hold


class Order(NamedTuple):
    text: str
    stops: tuple[Flow, ...] = ()  # each at the rate that it has now
    starts: tuple[Flow, ...] = ()  # each at the rate that it is to have
    one_sided: bool = False  # it is there to change the list
    upset: float = 0.0


def carried_out(spaces: Spaces, orders: Iterable[Order]) -> Array:
    """The rates after these orders."""
    rates_t_h = spaces.rates_t_h.copy()
    for order in orders:
        for kind, id, _ in order.stops:
            rates_t_h[spaces.columns[kind, id]] = 0.0
        for kind, id, rate_t_h in order.starts:
            rates_t_h[spaces.columns[kind, id]] = rate_t_h
    return rates_t_h


def stop_all(spaces: Spaces, cargo_only: bool = False) -> Order | None:
    """None if nothing of the kind is running."""
    running = (spaces.ways(spaces.rates_t_h) != 0) & (spaces.is_cargo | (not cargo_only))
    if not (group := tuple(np.flatnonzero(running).tolist())):
        return None
    uses = {spaces.uses[column] for column in group}
    words = {"cargo": "cargo", "ballast": "ballast", "other": "all other pumping"}
    text = f"Stop {_listed([word for use, word in words.items() if use in uses])}"
    return Order(text, _flows(spaces, group, spaces.rates_t_h))


def next_orders(spaces: Spaces, given: Sequence[Order], one_sided: bool) -> Iterator[Order]:
    """Each order that could follow those given. With `one_sided`, twins are also worked apart."""
    rates_t_h = carried_out(spaces, given)
    ways = spaces.ways(rates_t_h)
    started = {spaces.columns[flow[:2]] for order in given for flow in order.starts}
    # One order may stop everything for another to restart. No other is undone.
    stopped = {spaces.columns[f[:2]] for order in given if order.upset for f in order.stops}
    for way in (1, -1):
        running = [c for c in np.flatnonzero(ways == way).tolist() if c not in started]
        idle = [c for c in np.flatnonzero(ways == 0).tolist() if c not in stopped]
        free = [c for c in idle if _room_t(spaces, c, way) > 0]
        closed = [g for g in _groups(spaces, free, one_sided) if one_sided or _is_even(spaces, g)]
        for group in _groups(spaces, running, one_sided):
            splits = len(group) == 1 and spaces.twins.get(group[0]) in running
            yield _stop(spaces, group, rates_t_h, splits)
            for other in closed:
                if spaces.system(other[0]) == spaces.system(group[0]):
                    yield from _move(spaces, group, other, rates_t_h, splits)
        if not (spaces.is_ballast & (ways == -way)).any():  # the main runs one way at a time
            for group in closed:
                if spaces.is_ballast[group[0]]:
                    yield from _start(spaces, group, way, rates_t_h)


def left_of(spaces: Spaces, order: Order) -> Order | None:
    """An earlier order at the present rates; or None once it is done, or can no longer be."""
    if any(flow[:2] not in spaces.columns for flow in (*order.stops, *order.starts)):
        return None
    rates_t_h, ways = spaces.rates_t_h, spaces.ways(spaces.rates_t_h)

    def running(flows: Iterable[Flow]) -> Group:
        found = ((spaces.columns[flow[:2]], flow.rate_t_h) for flow in flows)
        return tuple(column for column, rate_t_h in found if ways[column] * rate_t_h > 0)

    old, new = running(order.stops), tuple(spaces.columns[flow[:2]] for flow in order.starts)
    if new and not all(_room_t(spaces, c, np.sign(order.starts[0].rate_t_h)) > 0 for c in new):
        return None
    if not order.stops:
        return None if running(order.starts) == new else order
    if not old or (new and {spaces.system(c) for c in (*old, *new)} != {spaces.system(old[0])}):
        return None
    flow_m3_h = _flow_m3_h(spaces, (*old, *running(order.starts)), rates_t_h)
    return order._replace(
        stops=_flows(spaces, old, rates_t_h), starts=_shared(spaces, new, flow_m3_h)
    )


def _stop(spaces: Spaces, group: Group, rates_t_h: Array, splits: bool) -> Order:
    flow_m3_h, names = _flow_m3_h(spaces, group, rates_t_h), _names(spaces, group)
    use, is_hold = spaces.uses[group[0]], spaces.keys[group[0]][0] == "hold"
    text = f"Stop {_WORDS[use][flow_m3_h < 0]} {names}"
    if use == "cargo" and not is_hold:  # or the flow would go to the other tanks
        text = f"Reduce the cargo rate by {_rate(flow_m3_h)}, then close {names}"
    upset = _SLOW_CARGO if use == "cargo" else _STOP
    return Order(text, _flows(spaces, group, rates_t_h), (), splits, upset)


_WORDS = {
    "cargo": ("loading", "discharging"),
    "ballast": ("ballasting", "deballasting"),
    "other": ("filling", "emptying"),
}


def _move(
    spaces: Spaces, old: Group, new: Group, rates_t_h: Array, splits: bool
) -> Iterator[Order]:
    flow_m3_h = _flow_m3_h(spaces, old, rates_t_h)
    old_m3, new_m3 = (spaces.capacities_m3[list(group)].sum() for group in (old, new))
    was, now = _names(spaces, old), _names(spaces, new)
    if spaces.is_ballast[old[0]]:
        text = f"{'Ballast' if flow_m3_h > 0 else 'Deballast'} {now} in place of {was}"
        fits, upset = abs(flow_m3_h) <= _MOST_SHARE_H * new_m3, _MOVE_BALLAST
    elif spaces.keys[old[0]][0] == "hold":
        text = f"{'Load' if flow_m3_h > 0 else 'Discharge'} {now} in place of {was}"
        fits, upset = True, _MOVE_CARGO
    else:  # in this order, so that the line is never shut against the pump
        text = f"Open {now}, then close {was}"
        fits, upset = len(new) >= len(old) and new_m3 >= _LEAST_SIZE * old_m3, _MOVE_CARGO
    if fits and _lasts(spaces, starts := _shared(spaces, new, flow_m3_h)):
        one_sided = splits or not _is_even(spaces, new)
        yield Order(text, _flows(spaces, old, rates_t_h), starts, one_sided, upset)


def _start(spaces: Spaces, group: Group, way: int, rates_t_h: Array) -> Iterator[Order]:
    spare_m3_h = spaces.pumps_m3_h - spaces.ballast_m3_h(rates_t_h)
    if spare_m3_h <= _LEAST_SPARE * spaces.pumps_m3_h:
        return
    most_m3_h = _MOST_SHARE_H * spaces.capacities_m3[list(group)].sum()
    most_m3_h = min(most_m3_h, _ONE_TANK * len(group) * spaces.pumps_m3_h)
    flow_m3_h = way * 10 * (min(spare_m3_h, most_m3_h) // 10)
    if flow_m3_h and _lasts(spaces, starts := _shared(spaces, group, flow_m3_h)):
        text = f"{'Ballast' if way > 0 else 'Deballast'} {_names(spaces, group)}"
        text += f" at {abs(flow_m3_h):,.0f} m³/h{' together' * (len(group) > 1)}"
        yield Order(text, (), starts, not _is_even(spaces, group), _START_BALLAST)


def _room_t(spaces: Spaces, column: int, way: float) -> float:
    """How much an order may put into a space, or take out. Cargo goes only where it is planned."""
    (kind, id), mass_t = spaces.keys[column], spaces.masses_t[column]
    if kind == "tank":
        tank = spaces.booklet.ship.tanks[id]
        may_slosh = spaces.loading.mode == "sea" and tank.barred_fills_pct
        if may_slosh or id in spaces.work.fixed_tanks or spaces.booklet.tanks[id].fault:
            return 0.0
        if tank.use == "ballast" and way < 0:
            return float(mass_t)
        if tank.use == "ballast":  # one with a filling limit could not be left to run until full
            return 0.0 if tank.max_fill_pct else float(spaces.full_t[column] - mass_t)
    to_go_t = way * (spaces.targets_t[column] - mass_t)
    return float(np.nan_to_num(to_go_t)) if spaces.is_cargo[column] else 0.0


def _lasts(spaces: Spaces, flows: Iterable[Flow]) -> bool:
    return all(
        _room_t(spaces, spaces.columns[kind, id], np.sign(rate_t_h))
        >= _WORTH_OPENING_H * abs(rate_t_h)
        for kind, id, rate_t_h in flows
    )


def _groups(spaces: Spaces, columns: list[int], apart_too: bool) -> Iterator[Group]:
    for column in columns:
        twin = spaces.twins.get(column, -1)
        if twin in columns and column < twin:
            yield column, twin
        if twin not in columns or apart_too:
            yield (column,)


def _is_even(spaces: Spaces, group: Group) -> bool:
    breadth_m = spaces.booklet.ship.particulars.breadth_m
    return bool(abs(spaces.y_m[list(group)].mean()) < _OFF_CENTRE * breadth_m)


def _flow_m3_h(spaces: Spaces, group: Group, rates_t_h: Array) -> float:
    return float((rates_t_h / spaces.densities_t_m3)[list(group)].sum())


def _flows(spaces: Spaces, group: Group, rates_t_h: Array) -> tuple[Flow, ...]:
    return tuple(Flow(*spaces.keys[column], float(rates_t_h[column])) for column in group)


def _shared(spaces: Spaces, group: Group, flow_m3_h: float) -> tuple[Flow, ...]:
    return _flows(spaces, group, flow_m3_h / max(len(group), 1) * spaces.densities_t_m3)


def _names(spaces: Spaces, group: Group) -> str:
    keys = (spaces.keys[column] for column in group)
    return _listed([id if kind == "tank" else f"hold {id}" for kind, id in keys])


def _listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def _rate(flow_m3_h: float) -> str:
    """To two figures, as no gauge gives a rate more finely."""
    return f"{float(f'{abs(flow_m3_h):.2g}'):,.0f} m³/h"
