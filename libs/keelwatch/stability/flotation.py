"""The drafts and trim at which a mass floats."""

from typing import NamedTuple

import numpy as np

from keelwatch.stability.arrays import Array, Mask, first_rise
from keelwatch.stability.booklet import Booklet
from keelwatch.stability.masses import Masses


class Flotation(NamedTuple):
    table_displacement_t: Array  # what the same volume would weigh in the tables' water
    draft_mid_m: Array
    trim_m: Array
    lcb_m: Array
    lcf_m: Array
    km_m: Array
    mct_tm_cm: Array
    tpc_t_cm: Array
    vcb_m: Array
    outside: Mask  # of the table's displacements


def float_upright(booklet: Booklet, masses: Masses, water_density_t_m3: float) -> Flotation:
    """Between trimmed tables, find the trim that puts B under G. Past them, go on by MCT."""
    particulars, table = booklet.ship.particulars, booklet.by_displacement
    lpp_m, trims_m = particulars.lpp_m, table.trims_m
    heavier = water_density_t_m3 / particulars.tables.water_density_t_m3
    displacement_t = masses.displacement_t / heavier
    table_trim_m = np.full(len(displacement_t), trims_m[0])
    if len(trims_m) > 1:
        by_trim = table.curves.at(np.arange(len(trims_m)), displacement_t[:, None])
        ahead_m = by_trim[..., 1] - masses.lcg_m[:, None]
        crossing_m = first_rise(trims_m, ahead_m)
        table_trim_m = np.where(np.isnan(crossing_m), trims_m[-1], crossing_m)
    rows, outside = table.at(displacement_t, table_trim_m)
    draft_m, lcb_m, lcf_m, km_m, mct_tm_cm, tpc_t_cm, vcb_m = rows.T
    more_m = displacement_t * (masses.lcg_m - lcb_m) / (100 * np.maximum(mct_tm_cm, 1e-6))
    return Flotation(
        table_displacement_t=displacement_t,
        draft_mid_m=draft_m + more_m * (0.5 - lcf_m / lpp_m),
        trim_m=table_trim_m + more_m,
        lcb_m=masses.lcg_m,
        lcf_m=lcf_m,
        km_m=km_m,
        mct_tm_cm=mct_tm_cm * heavier,
        tpc_t_cm=np.maximum(tpc_t_cm, 1e-6) * heavier,
        vcb_m=vcb_m,
        outside=outside,
    )


def at_trim(booklet: Booklet, table_displacement_t: Array, trim_m: Array) -> tuple[Array, Array]:
    """The draft amidships and the KM at which the same volume would float with another trim."""
    table = booklet.by_displacement
    draft_m, _, lcf_m, km_m = table.at(table_displacement_t, trim_m)[0].T[:4]
    beyond_m = trim_m - table.nearest_m(trim_m)
    return draft_m + beyond_m * (0.5 - lcf_m / booklet.ship.particulars.lpp_m), km_m
