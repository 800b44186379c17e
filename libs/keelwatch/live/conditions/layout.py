"""The ship for the editor's drawings: a profile, and a diagram of its spaces."""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from keelwatch.errors import InputError
from keelwatch.limits import FILL
from keelwatch.live.conditions.measures import measures_of
from keelwatch.ship import Ship
from keelwatch.ship.particulars import Compartment, Tank
from keelwatch.stability import Booklet
from keelwatch.stability.spaces import Space
from keelwatch_contracts.conditions import DrawnCompartment
from keelwatch_contracts.damage import Outline

_LEAST_LENGTH, _LETTER = 0.05, 0.012  # of the ship's length: room for a finger, and for an id
_CENTRE = 0.02  # of the breadth: a space whose centre is nearer than this has no side
_TURNS, _LAST_TURN = {"hold": 0, "cargo": 0, "slop": 0, "ballast": 1}, 2
# A ship with no hull in its data: shares of its length and its depth.
_ANY_PROFILE = ((-0.02, 1), (-0.02, 0.7), (0.03, 0.45), (0.05, 0), (0.98, 0), (1.02, 1))


class _Placed(NamedTuple):
    section: str
    part: Compartment
    space: Space
    use: str
    across_m: float


class _Spot(NamedTuple):
    lane: int
    from_m: float
    to_m: float


def profile(ship: Ship) -> Outline:
    """The hull from abeam, as x and z. Without a hull that can be read, a plain one of its size."""
    from keelwatch.damage.outlines import side_view  # slow to import
    from keelwatch.hull.of_ship import read_ships_hull

    try:
        return tuple(side_view(read_ships_hull(ship)))
    except InputError:
        size = ship.particulars
        return tuple((x * size.lpp_m, z * size.depth_m) for x, z in _ANY_PROFILE)


def floodable(ship: Ship) -> list[str]:
    """The spaces that a damage calculation can open to the sea."""
    given = ship.particulars
    shaped = [part.id for part in (*given.holds, *given.tanks) if part.shape]
    return [*shaped, *(space.id for space in given.spaces)] if given.hull else []


def compartments(booklet: Booklet) -> list[DrawnCompartment]:
    """Every hold and tank, in the order of the ship's data."""
    given = booklet.ship.particulars
    placed = [_placed(booklet, part) for part in (*given.holds, *given.tanks)]
    spots = _spots(placed, _CENTRE * given.breadth_m, given.lpp_m)
    drawn = []
    for each in placed:
        measures = measures_of(booklet)[each.section][each.part.id]
        bottom_m = float(each.space.rows[0, 2])
        spot = spots.get((each.section, each.part.id))
        fields = {
            **each.part.model_dump(include={"id", "name", "x_aft_m", "x_fore_m"}),
            **(spot._asdict() if spot else {}),
            "section": each.section,
            "use": each.use,
            "capacity_m3": each.space.capacity_m3,
            "full_pct": _full_pct(each.part),
            "has_ullage": measures.ullage_zero_m is not None,
            "twin": next((o.part.id for o in placed if _are_twins(each, o)), None),
            "bottom_m": bottom_m,
            "top_m": bottom_m + float(each.space.depths_m[-1]),
        }
        drawn.append(DrawnCompartment.model_validate(fields))
    return drawn


def _placed(booklet: Booklet, part: Compartment) -> _Placed:
    section, use = ("tanks", part.use) if isinstance(part, Tank) else ("holds", "hold")
    space = (booklet.tanks if section == "tanks" else booklet.holds)[part.id]
    return _Placed(section, part, space, use, float(space.rows[-1, 1]))


def _full_pct(part: Compartment) -> float:
    if not isinstance(part, Tank):
        return 100.0
    return part.max_fill_pct or (FILL.value if part.has_level_alarms else 100.0)


def _are_twins(one: _Placed, other: _Placed) -> bool:
    ends_m = one.part.x_aft_m - other.part.x_aft_m, one.part.x_fore_m - other.part.x_fore_m
    height_m = one.space.rows[-1, 2] - other.space.rows[-1, 2]
    return (
        one.use == other.use
        and one.across_m * other.across_m < -0.01
        and max(map(abs, (*ends_m, height_m, one.across_m + other.across_m))) < 0.3
        and abs(one.space.capacity_m3 / other.space.capacity_m3 - 1) < 0.05
    )


def _spots(placed: list[_Placed], centre_m: float, lpp_m: float) -> dict[tuple[str, str], _Spot]:
    """Each takes the first spot that is free: cargo, then ballast, and short spaces last.

    An engine room has more tanks than a diagram has room for, so the rest open no new lane.
    """

    def least_m(each: _Placed) -> float:
        return lpp_m * max(_LEAST_LENGTH, _LETTER * len(each.part.id))

    def turn(each: _Placed) -> tuple[int, bool, int]:
        is_short = each.part.x_fore_m - each.part.x_aft_m < least_m(each)
        return _TURNS.get(each.use, _LAST_TURN), is_short, round(abs(each.across_m) / 2)

    spots: dict[tuple[str, str], _Spot] = {}
    for each in sorted(placed, key=turn):
        tries = _tries(each, centre_m, least_m(each))
        free = next(s for s in tries if not any(_overlap(s, other) for other in spots.values()))
        if each.use in _TURNS or free.lane in {spot.lane for spot in spots.values()}:
            spots[each.section, each.part.id] = free
    used = sorted({spot.lane for spot in spots.values()})
    return {key: spot._replace(lane=used.index(spot.lane)) for key, spot in spots.items()}


def _tries(each: _Placed, centre_m: float, least_m: float) -> Iterator[_Spot]:
    """From the centreline out, on its own side. A short one is lengthened at either end."""
    aft_m, fore_m = each.part.x_aft_m, each.part.x_fore_m
    more_m = max(least_m - (fore_m - aft_m), 0)
    side = 0 if abs(each.across_m) < centre_m else 1 if each.across_m > 0 else -1
    for far in count(1):
        lane = side * far if side else (-1) ** far * (far // 2)
        for share in (0.5, 1, 0):
            yield _Spot(lane, aft_m - share * more_m, fore_m + (1 - share) * more_m)


def _overlap(one: _Spot, other: _Spot) -> bool:
    shared_m = min(one.to_m, other.to_m) - max(one.from_m, other.from_m)
    return one.lane == other.lane and shared_m > 0.01
