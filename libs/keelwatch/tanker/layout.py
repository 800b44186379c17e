"""A tanker's loading as one row of masses: the cargo tanks first, and then the ballast."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from keelwatch.errors import InputError, suggest
from keelwatch.planning.ballast import Ballast, twins_among
from keelwatch.stability import Booklet, Liquid, Loading, Series, assess_many
from keelwatch.stability.arrays import Array
from keelwatch.stability.masses import RESIDUE
from keelwatch.tanker.order import Order, Parcel

_COFFERDAM_M = 0.5  # tanks that are closer than this touch
_NEARLY_FULL = 0.97  # a cargo tank's slopes are taken up to here, where it has its free surface
EMPTY_T_M3 = 1.0  # the density of a cargo tank that is not used


class Layout:
    """Tanks that are barred, or whose cargo no parcel names, have no column. They stay so."""

    def __init__(self, booklet: Booklet, start: Loading, order: Order) -> None:
        _check_tanks(booklet, order)
        self.booklet, self.start, tanks = booklet, start, booklet.ship.tanks
        free = [id for id in tanks if id not in order.barred_tanks and not booklet.tanks[id].fault]
        with_cargo = [
            id
            for id, (mass_t, density_t_m3, _) in start.tanks.items()
            if tanks[id].carries_cargo
            and mass_t > RESIDUE * booklet.tanks[id].capacity_m3 * density_t_m3
        ]
        # The tanks of each parcel that is on board at the start, by its name.
        self.on_board = _on_board(order, with_cargo, free)
        aboard = {id: start.tanks[id] for ids in self.on_board.values() for id in ids}
        self.occupied = [id for id in with_cargo if id not in aboard]
        cargo = [id for id in free if tanks[id].carries_cargo and id not in self.occupied]
        ballast = [id for id in free if tanks[id].use == "ballast"]
        self.ids = cargo + ballast
        self.cargo_ids = cargo
        self.cargo, self.ballast = slice(len(cargo)), slice(len(cargo), None)
        spaces = [booklet.tanks[id] for id in self.ids]
        self.volumes_m3 = np.array([space.capacity_m3 for space in spaces])
        self.x_m, self.y_m = np.array([space.rows[-1, :2] for space in spaces]).reshape(-1, 2).T
        self.twins = twins_among(*(a[self.cargo] for a in (self.x_m, self.y_m, self.volumes_m3)))
        # A mass that matters on this ship, by which costs are scaled.
        self.unit_t = booklet.lightship.mass_t / 100
        dock_t_m3 = order.ports[0].water_density_t_m3 or start.water_density_t_m3
        waters = [start.tanks.get(id, Liquid(0.0, dock_t_m3)) for id in ballast]
        self.waters_t_m3 = np.array([w.density_t_m3 if w.mass_t else dock_t_m3 for w in waters])
        cargoes = [aboard.get(id, Liquid(0.0, EMPTY_T_M3)) for id in cargo]
        self.start_t = np.array([liquid.mass_t for liquid in (*cargoes, *waters)])
        self._start_t_m3 = np.array([liquid.density_t_m3 for liquid in cargoes])
        full_t = [self.room_t(id, d, d) for id, d in zip(ballast, self.waters_t_m3, strict=True)]
        self.water = Ballast(
            self.start_t[self.ballast],
            np.array(full_t),
            self.x_m[self.ballast],
            self.y_m[self.ballast],
            emptied=np.full(len(ballast), False),
        )

    def room_t(self, id: str, loaded_t_m3: float, warmest_t_m3: float) -> float:
        """What a tank may take, by its filling limit when warmest and its greatest density."""
        rows, number = self.booklet.space_limits, self.booklet.stowage.number("tank", id)
        if (loaded_t_m3 > rows.dense.limits[rows.dense.spaces == number] + 5e-4).any():
            return 0.0
        own = rows.filled.spaces == number
        share = rows.filled.limits[own].min(initial=100) / 100
        most_t_m3 = min(share * warmest_t_m3, rows.design_t_m3[own].min(initial=np.inf))
        return float(np.floor(10 * most_t_m3 * self.booklet.tanks[id].capacity_m3 + 1e-6) / 10)

    def rooms_t(self, parcel: Parcel) -> Array:
        """For each cargo tank. It is 0 where the parcel may not go."""
        if parcel.on_board:
            return self.fixed_t(parcel)
        allowed = {*(parcel.tanks or self.cargo_ids), *parcel.fixed_t} - {*parcel.barred_tanks}
        allowed -= {id for ids in self.on_board.values() for id in ids}
        densities_t_m3 = parcel.loaded_t_m3, parcel.warmest_t_m3
        return np.array(
            [self.room_t(id, *densities_t_m3) * (id in allowed) for id in self.cargo_ids]
        )

    def fixed_t(self, parcel: Parcel) -> Array:
        """For each cargo tank: what the order fixes there, or what is there already."""
        if parcel.on_board:
            own = np.isin(self.cargo_ids, self.on_board[parcel.name])
            return np.where(own, self.start_t[self.cargo], 0.0)
        return np.array([parcel.fixed_t.get(id, 0.0) for id in self.cargo_ids])

    def cargoes_t_m3(self, parcels: Sequence[Parcel], tonnes_t: Array) -> Array:
        """For each cargo tank, with a row of `tonnes_t` for each parcel."""
        found_t_m3 = self._start_t_m3.copy()
        for parcel, row_t in zip(parcels, tonnes_t, strict=True):
            if not parcel.on_board:
                found_t_m3[row_t > 0] = parcel.loaded_t_m3
        return found_t_m3

    def densities_t_m3(self, cargoes_t_m3: Array) -> Array:
        """Of a whole row."""
        return np.concatenate([cargoes_t_m3, self.waters_t_m3])

    def afloat(self, loading: Loading, masses_t: Array, cargoes_t_m3: Array) -> Series:
        """`loading` with each row's masses."""
        tanks = dict(loading.tanks)
        for id, density_t_m3 in zip(self.ids, self.densities_t_m3(cargoes_t_m3), strict=True):
            surface = tanks[id].free_surface if id in tanks else "actual"
            # A moment that was given for other contents says nothing of these.
            surface = surface if isinstance(surface, str) else "actual"
            tanks[id] = Liquid(0.0, float(density_t_m3), surface)
        columns = dict(zip(self.ids, np.maximum(np.atleast_2d(masses_t), 0).T, strict=True))
        return assess_many(self.booklet, replace(loading, tanks=tanks), tanks_t=columns)

    def probes(self, masses_t: Array, cargoes_t_m3: Array) -> tuple[Array, Array]:
        """For a `Stage`. Each tank is taken empty and full."""
        cargo_t = _NEARLY_FULL * self.volumes_m3[self.cargo] * cargoes_t_m3
        return 0 * masses_t, np.concatenate([cargo_t, self.water.full_t])

    def neighbours(self) -> Iterator[tuple[int, int]]:
        """The cargo tanks that share a bulkhead or a corner."""
        all_cargo = [
            self.booklet.tanks[t.id] for t in self.booklet.ship.particulars.tanks if t.carries_cargo
        ]
        for a, b in combinations(range(len(self.cargo_ids)), 2):
            one, other = (self.booklet.tanks[self.ids[n]] for n in (a, b))
            aft_m, fore_m = max(one.x_aft_m, other.x_aft_m), min(one.x_fore_m, other.x_fore_m)
            port_m, starboard_m = sorted(self.y_m[[a, b]])
            # Only a centre tank keeps the two sides apart: wing tanks' centres vary with the hull.
            between = (
                abs(y_m := tank.rows[-1, 1]) < _COFFERDAM_M
                and port_m + _COFFERDAM_M < y_m < starboard_m - _COFFERDAM_M
                and tank.x_aft_m <= fore_m
                and tank.x_fore_m >= aft_m
                for tank in all_cargo
            )
            if aft_m - fore_m < _COFFERDAM_M and not any(between):
                yield a, b


def _on_board(order: Order, with_cargo: list[str], free: list[str]) -> dict[str, list[str]]:
    parcels = [parcel for parcel in order.parcels if parcel.on_board]
    named = {id for parcel in parcels for id in parcel.tanks}
    others = [id for id in with_cargo if id in free and id not in named]
    for parcel in parcels:
        for id in parcel.tanks:
            if id not in with_cargo or id not in free:
                why = "cannot be used" if id in with_cargo else "has no cargo in it"
                raise InputError(f"parcel '{parcel.name}': tank '{id}' {why}. Leave it out.")
        if not (parcel.tanks or others):
            raise InputError(
                f"parcel '{parcel.name}' is to be discharged, but it is in no tank. "
                "Check what is on board at the start."
            )
    return {parcel.name: list(parcel.tanks) or others for parcel in parcels}


def _check_tanks(booklet: Booklet, order: Order) -> None:
    ship = booklet.ship
    cargo = [id for id, tank in ship.tanks.items() if tank.carries_cargo]
    if not cargo:
        raise InputError(
            f"{ship.particulars.name} has no cargo tank. Plan holds with `holds plan`."
        )
    for id in order.barred_tanks:
        ship.tank(id)
    for parcel in order.parcels:
        for id in (*parcel.tanks, *parcel.barred_tanks, *parcel.fixed_t):
            if id not in cargo:
                raise InputError(
                    f"parcel '{parcel.name}': there is no cargo tank '{id}'. {suggest(id, cargo)}"
                )
