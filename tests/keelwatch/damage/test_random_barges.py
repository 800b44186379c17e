"""Seeded barges with any two spaces open, against a sum over thin upright columns of water."""

from random import Random

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from keelwatch import Loading
from keelwatch.damage import flood
from tests.support.damage import barge, levers, space


class Columns:
    def __init__(self, boxes, mass_t, gravity_m):
        """Each box is its x, y and z from and to, and the share of it that gives buoyancy."""
        rows = []
        for *ends, share in boxes:
            x, y = np.meshgrid(*(np.linspace(*ends[k], 161)[1::2] for k in (0, 1)))
            area = share * np.ptp(ends[0]) * np.ptp(ends[1]) / x.size
            rows.append(np.broadcast_arrays(x.ravel(), y.ravel(), *ends[2], 1.025 * area))
        self.x, self.y, self.low, self.high, self.t_m = np.hstack(rows)
        self.mass_t, self.gravity_m = mass_t, np.array(gravity_m)

    def _wet(self, draft_m, slope, heel):
        top = np.clip(draft_m + slope * self.x + np.tan(heel) * self.y, self.low, self.high)
        return self.t_m * (top - self.low), (top + self.low) / 2

    def _sunk(self, slope, heel):
        draft_m = brentq(lambda d: self._wet(d, slope, heel)[0].sum() - self.mass_t, -300, 300)
        masses_t, z = self._wet(draft_m, slope, heel)
        arm_m = np.array([self.x, self.y, z]) @ masses_t / self.mass_t - self.gravity_m
        across = np.array([0, np.cos(heel), np.sin(heel)])
        return arm_m @ np.cross(across, [-slope, -np.tan(heel), 1]), arm_m @ across, draft_m

    def afloat(self, heel_deg):
        """GZ, the draft aft and the slope of the waterline."""
        heel = np.radians(heel_deg)
        slope = brentq(lambda slope: self._sunk(slope, heel)[0], -0.4, 0.4, xtol=1e-7)
        return *self._sunk(slope, heel)[1:], slope


@pytest.mark.parametrize("seed", range(8))
def test_any_barge_floats_where_the_columns_balance(seed, tmp_path):
    draw = Random(seed).uniform
    length, breadth = draw(40, 200), draw(0.12, 0.2)
    breadth *= length
    depth = breadth * draw(0.4, 0.7)
    mass_t = 1.025 * length * breadth * depth * draw(0.3, 0.6)
    gravity_m = length * draw(0.48, 0.52), breadth * draw(-0.01, 0.01), depth * draw(0.35, 0.55)
    aft, holes = length * draw(0, 0.75), []
    for _ in range(2):
        x, inboard = (aft, aft := aft + length * draw(0.03, 0.12)), breadth * draw(-0.5, 0.4)
        z = depth * draw(0, 0.2), depth * draw(0.4, 1)
        holes.append((x, (inboard, breadth / 2), z, draw(0.6, 1)))
    parts = [space(f"S{n}", *hole[:3], permeability=hole[3]) for n, hole in enumerate(holes)]
    model = barge(tmp_path, *parts, size=(length, breadth, depth), mass_t=mass_t, centre=gravity_m)
    final = flood(model, Loading(), ["S0", "S1"], stages=False).worst.final
    hull = (0, length), (-breadth / 2, breadth / 2), (0, depth), 1
    columns = Columns([hull, *((*hole[:3], -hole[3]) for hole in holes)], mass_t, gravity_m)
    rest, side = final.rest, 1 if final.gz.side == "starboard" else -1
    gz_m, aft_m, slope = columns.afloat(rest.heel_deg)
    assert np.degrees(gz_m / rest.gm_m) == approx(0, abs=0.05)
    drafts_m = aft_m, aft_m + slope * length
    assert (rest.draft_aft_m, rest.draft_fore_m) == approx(drafts_m, abs=0.005)
    for heel_deg in (15, 40):
        assert levers(final)[heel_deg] == approx(
            side * columns.afloat(side * heel_deg)[0], abs=0.002
        )
