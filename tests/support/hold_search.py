"""The audit's own attempt to load an order. It imports nothing of the planner.

From several random stows it drives every shortfall of the verdict to zero by least squares, with
each hold's cargo and each tank's ballast free. It looks for a departure that is good all voyage
with one ballast, and for a safe loading after each grade. It needs no order of pours.
"""

from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from keelwatch.stability import Bulk, Liquid, Stow
from keelwatch.stability.rules import judge
from tests.support.hold_audit import afloat, voyage

_UNITS = {"%": 1.0, "m": 0.03, "t": 100.0, "°": 0.3, "m·rad": 0.004, "t/m²": 0.2, "t/m³": 0.01}
_INSIDE = 0.15  # of those units: it aims a little inside each limit
_STEP = 1e-3


def can_load(booklet, start, order, seed=0, tries=4):
    """Whether a departure was found that keeps every limit, and the manual's rules for a plan."""
    random = np.random.default_rng(seed)
    for _ in range(tries):
        if (stow := _Stow(booklet, start, order, random)).has_room and stow.settles(random):
            return True
    return False


class _Stow:
    """Each hold is given to one parcel. The unknowns are how full each hold and tank is."""

    def __init__(self, booklet, start, order, random):
        self.booklet, self.order, parcels = booklet, order, order["parcels"]
        water_t_m3 = order["water_density_t_m3"] or start.water_density_t_m3
        zone = order["zone"] or start.zone
        self.start = replace(start, mode="sea", water_density_t_m3=water_t_m3, zone=zone)
        self.holds = list(booklet.holds) if parcels else []
        self.tanks = {
            tank.id: start.tanks[tank.id].density_t_m3 if tank.id in start.tanks else water_t_m3
            for tank in booklet.ship.particulars.tanks
            if tank.use == "ballast"
        }
        self.turns = 1 if order["any_order"] else max(len(parcels), 1)
        self.asked_t = np.array([parcel["mass_t"] for parcel in parcels])
        volumes_m3 = np.array([booklet.holds[id].capacity_m3 for id in self.holds])
        factors_m3_t = np.array([parcel["stowage_factor_m3_t"] for parcel in parcels])
        for _ in range(200):
            self.owners = random.integers(max(len(parcels), 1), size=len(self.holds))
            self.rooms_t = volumes_m3 / factors_m3_t[self.owners]
            self.owns = self.owners[:, None] == np.arange(len(parcels))
            self.has_room = bool((self.rooms_t @ self.owns >= self.asked_t).all())
            if self.has_room:
                break

    def settles(self, random):
        fills = (self.asked_t / (self.rooms_t @ self.owns))[self.owners]
        cargo = fills * random.uniform(0.7, 1.3, len(self.holds))
        for at, owner in enumerate(self.owners):  # grain does best in holds that are full
            if self.order["parcels"][owner]["grain"] and random.random() < fills[at]:
                cargo[at] = 1
        first = np.append(cargo, np.full(len(self.tanks) * self.turns, random.random() ** 3)).clip(
            0.01, 0.999
        )

        def slopes(point):
            steps = np.where(point > 0.5, -_STEP, _STEP)
            rows = self.shortfalls(np.vstack([point, point + np.diag(steps)]), _INSIDE)
            return (rows[1:] - rows[0]).T / steps

        found = least_squares(
            lambda point: self.shortfalls(point[None], _INSIDE)[0],
            first,
            slopes,
            bounds=(0, 1),
            ftol=1e-4,
            x_scale=np.append(0.2 + 0 * cargo, np.ones(len(first) - len(cargo))),
            max_nfev=70,
        )
        point = found.x.copy()
        loaded_t = point[: len(self.holds)] * self.rooms_t @ self.owns
        point[: len(self.holds)] *= (self.asked_t / loaded_t)[self.owners]
        return point.max() <= 1.0005 and self.passes(point)

    def passes(self, point):
        if self.shortfalls(point[None], 0.0).max() > 1e-6:
            return False
        every = self.loadings(point[None], (0, 0.05, 0.35, 0.7, 1))
        each = [afloat(self.booklet, loading) for loading in every.values()]
        return not any(s.doubted[0] or any(c.failed[0] for c in judge(s).values()) for s in each)

    def loadings(self, points, shares):
        cargo, ballast = np.hsplit(points, [len(self.holds)])
        *between, last = np.hsplit(ballast, self.turns)
        every = voyage(self.booklet, self.order, self.loading(cargo, last), shares)
        berth = every["departure"].port.model_copy(update={"max_draft_m": None})
        for turn, each in enumerate(between):
            so_far = self.loading(cargo * (self.owners <= turn), each)
            every[f"after grade {turn}"] = replace(so_far, mode="harbour", port=berth)
        return every

    def loading(self, cargo, ballast):
        tanks, holds, stows = dict(self.start.tanks), {}, {}
        for fill, (id, density_t_m3) in zip(ballast.T, self.tanks.items(), strict=True):
            surface = tanks[id].free_surface if id in tanks else "actual"
            full_t = self.booklet.tanks[id].capacity_m3 * density_t_m3
            tanks[id] = Liquid(fill * full_t, density_t_m3, surface)
        for at, id in enumerate(self.holds):
            parcel = self.order["parcels"][self.owners[at]]
            holds[id] = Bulk(cargo[:, at] * self.rooms_t[at], parcel["stowage_factor_m3_t"])
            stows[id] = Stow(grain=parcel["grain"], repose_deg=parcel["repose_deg"])
        return replace(self.start, tanks=tanks, holds=holds, stows=stows)

    def shortfalls(self, points, inside):
        """A row for each point, which is all zero where every limit is kept."""
        ship, order, over = self.booklet.ship.particulars, self.order, []
        for when, loading in self.loadings(points, ()).items():
            series = afloat(self.booklet, loading)
            for check in judge(series).values():
                values, limits = check.parts[:2] if check.parts else (check.values, check.limits)
                excess = (limits - values if check.at_least else values - limits) / _UNITS[
                    check.unit
                ]
                # One line for each side, as a corner stalls the search.
                if check.code == "under-keel" and check.parts:
                    bilge = ship.breadth_m / 2 * np.radians(series.heel_deg)[:, None] / _UNITS["m"]
                    excess = np.hstack([excess - np.abs(bilge) + side * bilge for side in (1, -1)])
                unknown = 50.0 * np.broadcast_to(check.hopeless.where, len(points))
                excess = excess.reshape(len(points), -1)
                over.append(np.where(np.isnan(excess), unknown[:, None] - 1, excess))
            for each_pct in (series.strength.shear_pct, series.strength.bending_pct):
                over.append(np.nan_to_num(each_pct) - order["stress_limit_pct"])
            wishes_m = [] if ship.least_draft_fore_m else [0.02 * ship.lpp_m - series.draft_fore_m]
            wishes_m += [] if ship.propeller else [0.03 * ship.lpp_m - series.draft_aft_m]
            wishes_m *= loading.mode == "sea"
            if when == "departure":
                trim_m = order["trim_m"]
                least_m = -self.booklet.hold_limits.max_trim_m if trim_m is None else trim_m - 0.01
                wishes_m += [series.trim_m - (trim_m or 0) - 0.01, least_m - series.trim_m]
                list_deg = np.degrees(series.masses.tcg_m / np.maximum(series.gm_m, 0.15))
                over.append((list_deg[:, None] * (1, -1) - 0.2) / _UNITS["°"])
            over += [each_m[:, None] / _UNITS["m"] for each_m in wishes_m]
        loaded_t = points[:, : len(self.holds)] * self.rooms_t @ self.owns
        missing = (loaded_t - self.asked_t) / 20
        return np.hstack(
            [np.maximum(np.hstack(over) + inside, 0), missing if inside else 0 * missing]
        )
