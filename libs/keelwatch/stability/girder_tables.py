"""The booklet's tables along the hull: section areas, the lightship's spread and the limits."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import get_args

import numpy as np

from keelwatch.errors import InputError, suggest
from keelwatch.ship.particulars import Lightship
from keelwatch.stability.arrays import Array
from keelwatch.stability.hull_tables import distinct_rows, numbered_columns, numbers
from keelwatch.stability.loading import Mode
from keelwatch.tables.blanks import is_blank
from keelwatch.tables.reader import read_table
from keelwatch.tables.table import Table, unread

_LIMITS = ("shear_min_kn", "shear_max_kn", "sagging_knm", "hogging_knm")
_MASS_MISFIT, _LCG_MISFIT = 0.05, 0.02  # of the lightship's mass, and of the ship's length


@dataclass(frozen=True, eq=False)
class Bonjean:
    name: str
    x_m: Array
    drafts_m: Array
    areas_m2: Array  # by station, then by draft


@dataclass(frozen=True, eq=False)
class Limits:
    x_m: Array
    rows: Array  # the least and greatest shear, then the least and greatest bending
    otherwise: "Limits | None" = None  # what applies wherever these give none

    @cached_property
    def _given(self) -> list[Array]:
        return [np.where(each == 0, np.nan, each) for each in self.rows.T]

    def at(self, x_m: Array) -> Array:
        """Straight between stations. Past the last, or next to a blank or a zero, there is none."""
        limits = np.array([np.interp(x_m, self.x_m, each, np.nan, np.nan) for each in self._given])
        if self.otherwise:
            limits = np.where(np.isnan(limits), self.otherwise.at(x_m), limits)
        return limits

    def uncovered_m(self, columns: slice, lpp_m: float) -> list[tuple[float, float]]:
        """The lengths between the perpendiculars where one of these columns has no limit."""
        stations_m = [0.0, lpp_m, *self.x_m, *(self.otherwise.x_m if self.otherwise else ())]
        edges_m = np.unique(np.clip(stations_m, 0, lpp_m))
        bare = np.isnan(self.at((edges_m[1:] + edges_m[:-1]) / 2)[columns]).any(axis=0)
        ends_m = edges_m[np.diff(bare, prepend=False, append=False)].tolist()
        return list(zip(ends_m[::2], ends_m[1::2], strict=True))


@dataclass(frozen=True, eq=False)
class LightshipSpread:
    """The lightship's mass aft of each edge of the blocks, and its moment about that edge."""

    x_m: Array
    masses_t: Array
    moments_tm: Array


def read_bonjean(path: Path) -> Bonjean:
    """Section areas in m², with a row for each station and a column for each draft."""
    table = read_table(path)
    x_m, headings = numbers(table, "x_m"), numbered_columns(table, ("x_m",), "a draft")
    if not headings or max(headings) <= 0:
        raise InputError(f"{path}: needs a column of section areas for each draft.")
    drafts_m = np.array(list(headings))
    areas_m2 = np.column_stack([numbers(table, name) for name in headings.values()])
    for row, column in np.argwhere(areas_m2 < 0):
        place = table.cell(row, headings[drafts_m[column]])
        raise InputError(f"{place}: an area cannot be negative. Correct it.")
    rows = distinct_rows(table, "x_m", x_m, areas_m2, np.full(len(x_m), True))
    if drafts_m[0] > 0:
        drafts_m, areas_m2 = np.append(0.0, drafts_m), np.pad(areas_m2, ((0, 0), (1, 0)))
    # A dry column below the keel gives a lifted bow no buoyancy.
    drafts_m, areas_m2 = np.append(drafts_m[0] - 1e-3, drafts_m), np.pad(areas_m2, ((0, 0), (1, 0)))
    drafts_m, areas_m2 = np.append(drafts_m[0] - 1, drafts_m), np.pad(areas_m2, ((0, 0), (1, 0)))
    return Bonjean(path.name, x_m[rows], drafts_m, areas_m2[rows])


def read_limits(path: Path) -> dict[Mode, Limits]:
    """Permissible shear in kN and bending in kN·m, for sea and for harbour.

    Wherever the harbour has no limit of its own, the sea's applies.
    """
    table = read_table(path)
    modes = np.array([text.casefold().replace("harbor", "harbour") for text in table.texts("mode")])
    for row in np.flatnonzero(~np.isin(modes, get_args(Mode))).tolist():
        cure = suggest(str(modes[row]), get_args(Mode))
        raise InputError(f"{table.cell(row, 'mode')}: unknown mode '{modes[row]}'. {cure}")
    x_m = numbers(table, "x_m")
    # Booklets print sagging with or without its sign.
    values = np.abs(np.column_stack([_limits(table, name) for name in _LIMITS])) * (-1, 1, -1, 1)
    limits: dict[Mode, Limits] = {}
    for mode in get_args(Mode):
        if mode in modes:
            rows = distinct_rows(table, "x_m", x_m, values, modes == mode)
            limits[mode] = Limits(x_m[rows], values[rows], limits.get("sea"))
    return limits


def _limits(table: Table, name: str) -> Array:
    """A cell that is blank, or has only a dash, is 0: no limit."""
    column = table.settled(table.column(name))
    for row in unread(column.values):
        if not is_blank(column.cells[row]):
            raise InputError(table.unreadable(column, row))
    return np.where(np.isnan(column.values), 0.0, column.values)


def read_lightship(path: Path, lightship: Lightship, lpp_m: float) -> LightshipSpread:
    """The blocks, scaled and tilted a little so that they give the ship's stated mass and LCG."""
    table = read_table(path)
    aft_m, fore_m, masses_t = (numbers(table, name) for name in ("x_aft_m", "x_fore_m", "mass_t"))
    for row in np.flatnonzero((fore_m <= aft_m) | (masses_t < 0)):
        raise InputError(
            f"{path}, line {table.lines[row]}: x_aft_m must be less than x_fore_m, "
            "and mass_t not negative. Correct it."
        )
    x_m = np.unique([aft_m, fore_m])
    if len(x_m) == 2:
        x_m = np.linspace(x_m[0], x_m[1], 101)  # one block could not be tilted
    middles_m, lengths_m = (x_m[1:] + x_m[:-1]) / 2, np.diff(x_m)
    covered = (aft_m < middles_m[:, None]) & (middles_m[:, None] < fore_m)
    blocks_t = covered @ (masses_t / (fore_m - aft_m)) * lengths_m
    total_t = blocks_t.sum()
    lcg_m = blocks_t @ middles_m / total_t if total_t else 0.0
    if (
        abs(total_t / lightship.mass_t - 1) > _MASS_MISFIT
        or abs(lcg_m - lightship.lcg_m) > _LCG_MISFIT * lpp_m
    ):
        raise InputError(
            f"{path}: adds up to {total_t:.0f} t at x = {lcg_m:.2f} m, but ship.toml gives "
            f"{lightship.mass_t:.0f} t at {lightship.lcg_m:.2f} m. Correct the wrong one."
        )
    blocks_t *= lightship.mass_t / total_t
    arms_m = middles_m - lcg_m
    blocks_t *= 1 + arms_m * lightship.mass_t * (lightship.lcg_m - lcg_m) / (blocks_t @ arms_m**2)
    aft_of_t = np.append(0.0, np.cumsum(blocks_t))
    moments_tm = np.append(0.0, np.cumsum((aft_of_t[1:] + aft_of_t[:-1]) / 2 * lengths_m))
    return LightshipSpread(x_m, aft_of_t, moments_tm)
