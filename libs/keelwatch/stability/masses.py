"""From what is in each tank and hold to the ship's mass, centres and free surface."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from keelwatch.errors import InputError, check_range, suggest
from keelwatch.ship.particulars import Lightship, Particulars
from keelwatch.stability.arrays import Array, Curves, Indices, Mask
from keelwatch.stability.heap import heap_in
from keelwatch.stability.loading import (
    MOST_SAG,
    SOLID,
    FreeSurface,
    Loading,
    Stow,
    Weight,
    check_loading,
)
from keelwatch.stability.spaces import Space

ROUNDING_OVER = 1.01  # of capacity: a mass up to this is taken as full
PRESSED_UP = 0.98
_SHOWN_FULL = 0.9795  # a cargo tank's fill that is shown as 98.0 %
RESIDUE = 0.0025  # of capacity: it runs into a corner at once. Twice this has a whole free surface


class Spaces(NamedTuple):
    """The tanks and holds that some items are in."""

    numbers: Indices
    densities_t_m3: Array
    is_liquid: Mask
    # The rest have a row for each loading.
    fills: Array
    inertias_m4: Array  # that GM is charged with
    shifts: Mask  # where GZ is to take the liquid's real shift instead


class Contents(NamedTuple):
    """What is in every tank and then in every hold. The last axis counts them."""

    masses_t: Array
    fills: Array  # shares of capacity
    densities_t_m3: Array  # the same in every loading, as is the next
    is_liquid: Mask


class Items(NamedTuple):
    """Masses, each with the ends that it lies between. The last axis counts them."""

    masses_t: Array
    lcgs_m: Array
    aft_m: Array
    fore_m: Array
    spaces: Spaces | None = None  # None for weights


class Masses(NamedTuple):
    displacement_t: Array
    lcg_m: Array
    tcg_m: Array
    vcg_m: Array
    free_surface_tm: Array
    items: tuple[Items, ...]  # all but the lightship


class _Entry(NamedTuple):
    number: int  # of the space
    mass_t: ArrayLike  # one figure, or one for each loading
    density_t_m3: float
    is_liquid: bool = False
    free_surface: FreeSurface = "actual"
    repose_deg: float | None = None


class _Part(NamedTuple):
    sums: Array  # for each loading: the mass, its moments in x, y and z, and the free surfaces'
    items: Items


class Stowage:
    """A ship's tanks and holds, side by side so that all are read in one pass."""

    def __init__(
        self,
        particulars: Particulars,
        lightship: Lightship,
        tanks: Mapping[str, Space],
        holds: Mapping[str, Space],
    ) -> None:
        self._particulars = particulars
        centre_m = lightship.lcg_m, lightship.tcg_m, lightship.vcg_m
        self._light_sums = lightship.mass_t * np.array([[1.0, *centre_m, 0.0]])
        self.spaces = spaces = [*tanks.values(), *holds.values()]
        self._numbers = {
            "tank": {name: number for number, name in enumerate(tanks)},
            "hold": {name: number for number, name in enumerate(holds, len(tanks))},
        }
        self.hold_ids, self.holds = list(holds), slice(len(tanks), len(spaces))
        self.capacities_m3 = np.array([space.capacity_m3 for space in spaces])
        self._largest_m4 = np.array([space.rows[:, 3].max() for space in spaces])
        self._pressed_up_m4 = np.array(
            [np.interp(PRESSED_UP * s.capacity_m3, s.volumes_m3, s.rows[:, 3]) for s in spaces]
        )
        self._has_shape = np.array([space.mesh is not None for space in spaces], bool)
        self._is_cargo_tank = np.array(
            [t.carries_cargo for t in particulars.tanks] + [False] * len(holds), bool
        )
        self._pressed_up_m4 *= self._is_cargo_tank
        self._is_faulty = np.array([bool(space.fault) for space in spaces], bool)
        self._aft_m = np.array([space.x_aft_m for space in spaces])
        self._fore_m = np.array([space.x_fore_m for space in spaces])
        if spaces:
            self._curves = Curves([s.volumes_m3 for s in spaces], [s.rows for s in spaces])
        if holds:
            fills = [hold.volumes_m3 / hold.capacity_m3 for hold in holds.values()]
            self._depths = Curves(fills, [hold.depths_m[:, None] for hold in holds.values()])

    def check(self, loading: Loading) -> None:
        """Refuse a loading that names what the ship lacks, or that does not fit into it."""
        self.weigh(loading, {}, {})

    def weigh(
        self, loading: Loading, tanks_t: Mapping[str, ArrayLike], holds_t: Mapping[str, ArrayLike]
    ) -> Masses:
        """The totals, with the masses in `tanks_t` and `holds_t` in place of the loading's."""
        check_loading(loading)
        if loading.sag_m is not None:
            most_m = round(MOST_SAG * self._particulars.lpp_m, 2)
            check_range("the sag", loading.sag_m, -most_m, most_m, "m", "Give it in metres.")
        steady, varying = self._sort(loading, tanks_t, holds_t)
        parts = [self._weights(loading.weights)] if loading.weights else []
        if steady:
            parts.append(self._contents(steady, np.array([[e.mass_t for e in steady]], float)))
        if varying:
            try:
                columns_t = np.broadcast_arrays(*(entry.mass_t for entry in varying))
            except ValueError as error:
                raise InputError(
                    "the lists of masses differ in length. Make them equal."
                ) from error
            parts.append(self._contents(varying, np.column_stack(columns_t).astype(float)))
        mass_t, *moments_tm, free_surface_tm = sum((p.sums for p in parts), self._light_sums).T
        lcg_m, tcg_m, vcg_m = (moment_tm / mass_t for moment_tm in moments_tm)
        return Masses(mass_t, lcg_m, tcg_m, vcg_m, free_surface_tm, tuple(p.items for p in parts))

    def contents(self, masses: Masses) -> Contents:
        """Every space's share of those masses."""
        count = len(self.spaces)
        masses_t = np.zeros((len(masses.displacement_t), count))
        densities_t_m3, is_liquid = np.ones(count), np.arange(count) < self.holds.start
        for items in masses.items:
            if spaces := items.spaces:
                masses_t[:, spaces.numbers] = items.masses_t
                densities_t_m3[spaces.numbers] = spaces.densities_t_m3
                is_liquid[spaces.numbers] = spaces.is_liquid
        fills = masses_t / (densities_t_m3 * self.capacities_m3)
        return Contents(masses_t, fills, densities_t_m3, is_liquid)

    def depths_m(self, contents: Contents, stows: Mapping[str, Stow]) -> Array:
        """The greatest depth of the contents of each hold."""
        fills = np.minimum(contents.fills[:, self.holds], 1)
        depths_m = self._depths.at(np.arange(len(self.hold_ids)), fills)[..., 0]
        for id, stow in stows.items():
            if stow.repose_deg:
                at = self.hold_ids.index(id)
                heap = heap_in(self.spaces[self.holds][at], stow.repose_deg)
                depths_m[:, at] = np.interp(fills[:, at], heap.fills, heap.depths_m)
        return depths_m

    def _sort(
        self, loading: Loading, tanks_t: Mapping[str, ArrayLike], holds_t: Mapping[str, ArrayLike]
    ) -> tuple[list[_Entry], list[_Entry]]:
        """What stays the same throughout is worked out only once."""
        for kind, varied, listed in (
            ("tank", tanks_t, loading.tanks),
            ("hold", holds_t, loading.holds),
        ):
            for name in varied.keys() - listed.keys():
                self.number(kind, name)
                raise InputError(
                    f"{kind} '{name}' has no density. List it in the loading, if empty."
                )
        steady: list[_Entry] = []
        varying: list[_Entry] = []
        for name, (mass_t, density_t_m3, free_surface) in loading.tanks.items():
            number = self.number("tank", name)
            entry = _Entry(number, tanks_t.get(name, mass_t), density_t_m3, True, free_surface)
            (varying if name in tanks_t else steady).append(entry)
        for name, (mass_t, stowage_m3_t) in loading.holds.items():
            number, stow = self.number("hold", name), loading.stows.get(name, SOLID)
            free_surface = stow.free_surface if stow.liquid else "actual"
            entry = _Entry(
                number,
                holds_t.get(name, mass_t),
                1 / stowage_m3_t,
                stow.liquid,
                free_surface,
                stow.repose_deg,
            )
            (varying if name in holds_t else steady).append(entry)
        for name in loading.stows:
            self.number("hold", name)
        return steady, varying

    def number(self, kind: str, name: str) -> int:
        """The column of a "tank" or a "hold" among all the spaces."""
        numbers = self._numbers[kind]
        if name not in numbers:
            raise InputError(f"ship.toml has no {kind} '{name}'. {suggest(name, numbers)}")
        return numbers[name]

    def _contents(self, entries: list[_Entry], masses_t: Array) -> _Part:
        """`masses_t` has a row for each loading, and a column for each entry."""
        numbers, _, *others, surfaces, reposes_deg = zip(*entries, strict=True)
        spaces, densities, liquid = map(np.array, (numbers, *others))
        capacities_m3 = self.capacities_m3[spaces]
        fills = masses_t / (densities * capacities_m3)
        possible = (fills >= 0) & (fills <= ROUNDING_OVER + 1e-9)
        for column in self._is_faulty[spaces].nonzero()[0].tolist():
            if masses_t[:, column].any() or surfaces[column] == "max":
                raise InputError(self.spaces[numbers[column]].fault)
        if not possible.all():
            row, column = np.argwhere(~possible)[0]
            kind = "tank" if spaces[column] < self.holds.start else "hold"
            raise InputError(
                f"{kind} '{self.spaces[spaces[column]].id}' "
                f"holds 0 to {capacities_m3[column] * densities[column]:.1f} t at this "
                f"{'density' if liquid[column] else 'stowage factor'}, "
                f"not {masses_t[row, column]:.1f} t. Correct one of the two."
            )
        rows = self._curves.at(spaces, np.minimum(fills, 1) * capacities_m3)
        if any(reposes_deg):
            for column, repose_deg in enumerate(reposes_deg):
                if repose_deg:
                    heap = heap_in(self.spaces[numbers[column]], repose_deg)
                    rows[:, column, 2] += np.interp(fills[:, column], heap.fills, heap.rises_m)
        inertias_m4, shifts = self._surfaces(spaces, fills, rows[..., 3], densities, surfaces)
        sums = np.empty((len(masses_t), 5))
        sums[:, 0] = masses_t.sum(axis=1)
        sums[:, 1:4] = (masses_t[:, None] @ rows[..., :3])[:, 0]
        sums[:, 4] = inertias_m4 @ (densities * liquid)
        inside = Spaces(spaces, densities, liquid, fills, inertias_m4, shifts)
        ends_m = self._aft_m[spaces], self._fore_m[spaces]
        return _Part(sums, Items(masses_t, rows[..., 0], *ends_m, inside))

    def _surfaces(
        self,
        spaces: Indices,
        fills: Array,
        tabled_m4: Array,
        densities_t_m3: Array,
        surfaces: Sequence[FreeSurface],
    ) -> tuple[Array, Mask]:
        """The inertia that GM is charged with, and where GZ takes the real shift: IS Code, B 3.1.

        At 98 % only a cargo tank keeps a surface. With a shape, that is taken at 5° of heel.
        """
        is_slack = fills < PRESSED_UP - 1e-9
        slack_m4 = tabled_m4 * np.minimum(np.maximum(fills / RESIDUE - 1, 0), 1)
        inertias_m4 = np.where(is_slack, slack_m4, self._pressed_up_m4[spaces])
        has_shape = self._has_shape[spaces]
        shifts = (fills >= _SHOWN_FULL) & (has_shape & self._is_cargo_tank[spaces])
        if shifts.any():
            full = shifts.any(axis=0).nonzero()[0]
            nominal_m4 = [
                self.spaces[number].nominal_inertia_m4 for number in spaces[full].tolist()
            ]
            inertias_m4[:, full] = np.where(shifts[:, full], nominal_m4, inertias_m4[:, full])
        if "shift" in surfaces:
            asked = np.array([each == "shift" for each in surfaces]) & has_shape
            shifts |= asked & is_slack & (fills > RESIDUE)
        for column, each in enumerate(surfaces):
            if each not in ("actual", "shift"):
                shifts[:, column] = False
                inertias_m4[:, column] = (
                    self._largest_m4[spaces[column]]
                    if isinstance(each, str)
                    else each / densities_t_m3[column]
                )
        return inertias_m4, shifts

    def _weights(self, weights: tuple[Weight, ...]) -> _Part:
        for weight in weights:
            check_on_board(weight, self._particulars)
        masses_t = np.array([weight.mass_t for weight in weights])
        centres_m = np.array([(weight.lcg_m, weight.tcg_m, weight.vcg_m) for weight in weights])
        aft_m, fore_m = np.array([weight.ends_m for weight in weights]).T
        free_surface_tm = sum(weight.free_surface_tm for weight in weights)
        sums = np.array([[masses_t.sum(), *(masses_t @ centres_m), free_surface_tm]])
        return _Part(sums, Items(masses_t[None], centres_m[None, :, 0], aft_m, fore_m))


def check_on_board(weight: Weight, ship: Particulars) -> None:
    """Refuse a weight that is nowhere near the ship, as when measured from midships or in feet."""
    aft_m, fore_m = weight.ends_m
    top_m = ship.depth_m + 100
    for name, on_board, cure in (
        ("x", aft_m >= -0.15 * ship.lpp_m and fore_m <= 1.15 * ship.lpp_m, "the aft perpendicular"),
        ("tcg_m", abs(weight.tcg_m) <= 2 * ship.breadth_m, "the centreline"),
        ("vcg_m", 0 <= weight.vcg_m <= top_m, "the baseline"),
        ("side_centre_z_m", 0 <= (weight.side_centre_z_m or 0) <= top_m, "the baseline"),
        ("top_z_m", (weight.top_z_m or 0) <= top_m, "the baseline"),
    ):
        if not on_board:
            raise InputError(
                f"weight '{weight.name}': its {name} is outside the ship. "
                f"Measure it in metres from {cure}."
            )
