"""Many loadings of one ship, worked out together."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from keelwatch.doubts import Doubt, Severity
from keelwatch.errors import check_type
from keelwatch.stability.arrays import Array, Mask
from keelwatch.stability.booklet import Booklet
from keelwatch.stability.flotation import at_trim, float_upright
from keelwatch.stability.grain import GrainHeel, grain_heel
from keelwatch.stability.hold_spread import hold_strips
from keelwatch.stability.hull_tables import TrimmedTable
from keelwatch.stability.load_line import SAG_AMIDSHIPS, mark_m, sag_m
from keelwatch.stability.loading import SEA_WATER_T_M3, SOLID, Loading, check_loading
from keelwatch.stability.masses import Contents
from keelwatch.stability.reach import if_any, too_short, too_trimmed
from keelwatch.stability.righting import Righting, from_cross_curves, trim_fade_m, wall_sided
from keelwatch.stability.strength import ShearFactors, Strength, hull_girder, immersed_areas
from keelwatch.stability.weather import Weather, roll_deg, weather, wind_lever_m
from keelwatch.stability.windage import ice_weights, side_area

_BONJEAN_MISFIT = 0.005  # of the ship's length, in draft at either end
# The tables that a loading can lie outside, each with the figure that is read from it.
_READ_FOR = {
    "hydrostatics": "afloat",
    "cross_curves": "righting",
    "deck_edge_angles": "deck_edge_angle_deg",
    "flooding_angles": "flooding_angle_deg",
    "bonjean": "strength",
    "windage": "weather",
    "least_gm": "least_gm_m",
}
_PROVED_ONLY = ("strength_limits",)
_AT_SEA_ONLY = ("windage", "least_gm")


class Series:
    """Arrays with one entry for each loading. The unknown is NaN.

    Drafts and GM are ready at once. All else is worked out when it is first asked for, so a
    planner that reads only `strength` pays for nothing more. No answer depends on what was asked
    before.
    """

    def __init__(
        self,
        booklet: Booklet,
        loading: Loading,
        tanks_t: Mapping[str, ArrayLike],
        holds_t: Mapping[str, ArrayLike],
        stations_m: Sequence[float],
    ) -> None:
        self.booklet, self.loading, self._more_stations_m = booklet, loading, stations_m
        self._tanks_t, self._holds_t = tanks_t, holds_t
        self._lpp_m = booklet.ship.particulars.lpp_m
        self.masses = masses = booklet.stowage.weigh(iced(booklet, loading), tanks_t, holds_t)
        self.afloat = afloat = float_upright(booklet, masses, loading.water_density_t_m3)
        self.displacement_t = masses.displacement_t
        self.draft_mid_m, self.trim_m = afloat.draft_mid_m, afloat.trim_m
        self.draft_aft_m, self.draft_fore_m = self.draft_at(0.0), self.draft_at(self._lpp_m)
        self.free_surface_m: Array = masses.free_surface_tm / masses.displacement_t
        self.gm_m: Array = afloat.km_m - masses.vcg_m - self.free_surface_m
        self.unknown = np.full(len(self), np.nan)
        # Filled as each table is read. Only `_doubts_in` looks here, and it reads the table first.
        table = booklet.by_displacement
        reach = too_short(table, afloat.outside) + too_trimmed(table, self.trim_m, self._lpp_m)
        self._found = {"hydrostatics": reach}
        self._gaps: dict[str, tuple[Doubt, ...]] = {}

    def __len__(self) -> int:
        return len(self.displacement_t)

    def loading_at(self, index: int) -> Loading:
        def mass_t(masses_t: ArrayLike) -> float:
            return float(np.broadcast_to(masses_t, len(self))[index])

        tanks, holds = dict(self.loading.tanks), dict(self.loading.holds)
        tanks |= {id: tanks[id]._replace(mass_t=mass_t(m)) for id, m in self._tanks_t.items()}
        holds |= {id: holds[id]._replace(mass_t=mass_t(m)) for id, m in self._holds_t.items()}
        return replace(self.loading, tanks=tanks, holds=holds)

    def draft_at(self, x_m: float) -> Array:
        return self.draft_mid_m + self.trim_m * (x_m / self._lpp_m - 0.5)

    @cached_property
    def contents(self) -> Contents:
        return self.booklet.stowage.contents(self.masses)

    @property
    def carries_bulk(self) -> bool:
        return bool(self.loaded_holds)

    def hold_t(self, id: str) -> Array:
        return self.contents.masses_t[:, self.booklet.stowage.number("hold", id)]

    @cached_property
    def loaded_holds(self) -> list[str]:
        """Those that have something in any of the loadings."""
        stowage = self.booklet.stowage
        most_t = self.contents.masses_t[:, stowage.holds].max(axis=0).tolist()
        return [id for id, mass_t in zip(stowage.hold_ids, most_t, strict=True) if mass_t]

    @cached_property
    def cargo_depths_m(self) -> Array:
        """The greatest depth in each hold, with a column for each."""
        return self.booklet.stowage.depths_m(self.contents, self.loading.stows)

    @cached_property
    def strength(self) -> Strength | None:
        """None without Bonjean curves or the lightship's distribution."""
        booklet, loading = self.booklet, self.loading
        bonjean, spread = booklet.bonjean, booklet.lightship_spread
        if bonjean is None or spread is None:
            return None
        density = loading.water_density_t_m3
        areas_m2, outside, moved_m = immersed_areas(
            bonjean, self.masses, self.afloat, self._lpp_m, density
        )
        self._found["bonjean"] = (
            *if_any(f"the waterline is outside {bonjean.name}", outside),
            *if_any(
                f"{bonjean.name} and {booklet.by_draft.name} disagree about the waterline",
                moved_m > _BONJEAN_MISFIT * self._lpp_m,
            ),
        )
        more_m = [*self._more_stations_m, *(x for w in loading.weights for x in w.ends_m)]
        x_m = booklet.stations_with(tuple(more_m))
        limits = booklet.strength_limits(loading.mode)
        strips, bulkheads = None, []
        if booklet.holds:
            strips = hold_strips(booklet.stowage, bonjean, self.contents, loading.stows)
            bulkheads = [
                ShearFactors(booklet.holds[id].x_aft_m, booklet.holds[id].x_fore_m, *factors)
                for id, factors in booklet.hold_limits.shear_factors.items()
            ]
        return hull_girder(
            x_m, self.masses, spread, bonjean, areas_m2, density, limits, strips, bulkheads
        )

    @cached_property
    def righting(self) -> Righting:
        """From the cross curves; without them, a wall-sided curve that serves only for the heel."""
        curves, tcg_m = self.booklet.cross_curves, self.masses.tcg_m
        gains_m = self.booklet.liquid_shifts.gains_m(self.masses)
        if curves is None:
            reason = "no cross curves: the heel is a wall-sided estimate"
            self._found["cross_curves"] = (Doubt(reason, severity=Severity.NOTE),)
            return wall_sided(self.afloat, self.gm_m, tcg_m, gains_m)
        draft_m, km_m, fade_m = self.draft_mid_m, self.afloat.km_m, np.zeros(1)
        if (curves.table.beyond_m(self.trim_m) > 0).any():
            # The curves are for another trim, so they are entered where it displaces as much.
            nearest_m = curves.table.nearest_m(self.trim_m)
            draft_m, km_m = at_trim(self.booklet, self.afloat.table_displacement_t, nearest_m)
            fade_m = trim_fade_m(self.booklet.ship.particulars, curves.heels_deg, self.afloat, km_m)
        kn_m = self._look_up("cross_curves", curves.table, drafts_m=draft_m)
        return from_cross_curves(curves, kn_m, km_m, self.gm_m, tcg_m, gains_m, fade_m)

    @cached_property
    def heel_deg(self) -> Array:
        """NaN if the ship finds no rest. In a loll with G on the centreline, it is to starboard."""
        return np.where(self.righting.to_port, -1, 1) * self.righting.equilibrium_deg

    @cached_property
    def flooding_angle_deg(self) -> Array:
        table = self.booklet.flooding_angles
        return self._look_up("flooding_angles", table)[:, 0] if table else self.unknown

    @cached_property
    def deck_edge_angle_deg(self) -> Array:
        table = self.booklet.deck_edge_angles
        return self._look_up("deck_edge_angles", table)[:, 0] if table else self.unknown

    @cached_property
    def areas_m_rad(self) -> tuple[Array, Array, Array]:
        """Under GZ: from rest to 30°; from rest to 40° or flooding; and from 30° to that."""
        if self.booklet.cross_curves is None:
            return self.unknown, self.unknown, self.unknown
        rest_deg, end_deg = self.righting.equilibrium_deg, np.fmin(self.flooding_angle_deg, 40.0)
        thirty_deg = np.full(len(self), 30.0)
        rest, thirty, end = self.righting.areas_m_rad(rest_deg, thirty_deg, end_deg)
        early = rest_deg < 30
        to_30, to_end = (
            np.where(early, thirty - rest, 0.0),
            np.where(rest_deg < end_deg, end - rest, 0.0),
        )
        return to_30, to_end, np.where(end_deg > 30, to_end - to_30, 0.0)

    @cached_property
    def weather(self) -> Weather | None:
        booklet = self.booklet
        if booklet.cross_curves is None or booklet.windage is None:
            return None
        tabled = self._look_up("windage", booklet.windage, by_trim=False)
        area_m2, centroid_z_m = side_area(self.loading, *tabled.T)
        draft_m, mass_t = np.maximum(self.draft_mid_m, 0.01), self.displacement_t
        volume_m3, ship = mass_t / self.loading.water_density_t_m3, booklet.ship.particulars
        return weather(
            self.righting,
            wind_lever_m(area_m2, centroid_z_m, draft_m, mass_t),
            roll_deg(ship, draft_m, volume_m3, self.masses.vcg_m, self.gm_m),
            self.flooding_angle_deg,
        )

    @cached_property
    def least_gm_m(self) -> Array:
        """By the booklet's curve of least GM or greatest KG."""
        if (curve := self.booklet.limit_curve) is None:
            return self.unknown
        at_lcf_m = self.draft_mid_m + self.trim_m * (self.afloat.lcf_m / self._lpp_m - 0.5)
        least_m, outside = curve.least_gm_m(
            self.draft_mid_m, at_lcf_m, self.trim_m, self.afloat.km_m
        )
        reason = "the draft or the trim is outside the booklet's curve of least GM"
        self._found["least_gm"] = if_any(reason, outside)
        return np.where(outside, np.nan, least_m)

    @cached_property
    def grain_holds(self) -> list[str]:
        """Those that have grain in any of the loadings."""
        return [id for id in self.loaded_holds if self.loading.stows.get(id, SOLID).grain]

    @cached_property
    def grain(self) -> GrainHeel | None:
        """From the holds that have grain moments. None if none has, or without cross curves."""
        booklet = self.booklet
        holds = [id for id in self.grain_holds if id in booklet.grain_moments]
        if not holds or booklet.cross_curves is None:
            return None
        moment_tm = np.zeros(len(self))
        for id in holds:
            number = booklet.stowage.number("hold", id)
            moments_m4 = booklet.grain_moments[id].at(self.contents.fills[:, number])
            moment_tm += moments_m4 * self.contents.densities_t_m3[number]
        return grain_heel(self.righting, moment_tm, self.displacement_t, self.flooding_angle_deg)

    @cached_property
    def sag_m(self) -> Array | None:
        """As entered; else from the bending moment, if the hull's stiffness is known."""
        if self.loading.sag_m is not None:
            return np.full(len(self), self.loading.sag_m)
        inertia_m4 = self.booklet.ship.particulars.midship_inertia_m4
        if inertia_m4 is None or (strength := self.strength) is None:
            return None
        found_m = sag_m(strength.x_m, strength.bending_knm, self._lpp_m, inertia_m4)
        return np.where(np.isnan(found_m), 0.0, found_m)  # under water, which is doubted

    @property
    def draft_at_load_line_m(self) -> Array:
        """Amidships, with any sag. A hog earns nothing, as it may not last the voyage."""
        if self.sag_m is None:
            return self.draft_mid_m
        return self.draft_mid_m + SAG_AMIDSHIPS * np.maximum(self.sag_m, 0)

    @cached_property
    def keel_drafts_m(self) -> Array:
        """To the underside of the keel aft, amidships and forward. Hog and sag only add to them."""
        drafts_m = np.column_stack([self.draft_aft_m, self.draft_at_load_line_m, self.draft_fore_m])
        if self.sag_m is not None:
            drafts_m[:, ::2] += (1 - SAG_AMIDSHIPS) * np.maximum(-self.sag_m, 0)[:, None]
        marks = self.booklet.ship.particulars.draft_marks
        drafts_m += marks.keel_thickness_m if marks else 0.0
        return drafts_m

    @property
    def load_line_m(self) -> Array:
        """The draft at the zone's mark. In lighter water it is more, by the rise at sea."""
        in_sea_water_m = mark_m(self.booklet.ship.particulars, self.loading.zone)
        lighter = 1 - self.loading.water_density_t_m3 / SEA_WATER_T_M3
        return in_sea_water_m + lighter * self.displacement_t / (100 * self.afloat.tpc_t_cm)

    def gaps(self, *tables: str) -> tuple[Doubt, ...]:
        """What is wrong with those tables here: they are missing, disproved or short."""
        gaps: tuple[Doubt, ...] = ()
        for name in tables:
            if name not in self._gaps:
                missing = self.booklet.missing(name, self.loading.mode)
                self._gaps[name] = (
                    (Doubt(missing),) if missing else self._doubts_in([name], Severity.UNRELIABLE)
                )
            gaps += self._gaps[name]
        return gaps

    def doubts(self, index: int) -> tuple[str, ...]:
        """Where one loading lies outside a table that its verdict rests on."""
        doubts = self._doubts_in(self._tables, Severity.UNRELIABLE)
        return tuple(doubt.reason for doubt in doubts if doubt.applies(index))

    def notes(self, index: int) -> tuple[str, ...]:
        """What is worth knowing about one loading's figures, and leaves them in no doubt."""
        notes = self._doubts_in(self._tables, Severity.NOTE)
        return tuple(note.reason for note in notes if note.applies(index))

    @property
    def doubted(self) -> Mask:
        """Which loadings lie outside a table that their verdict rests on."""
        return self.doubted_in(*self._tables)

    def doubted_in(self, *tables: str) -> Mask:
        """Which loadings lie outside one of these tables. No other table is read."""
        doubted = np.full(len(self), False)
        for doubt in self._doubts_in(tables, Severity.UNRELIABLE):
            doubted |= doubt.where
        return doubted

    @property
    def _tables(self) -> list[str]:
        at_sea = self.loading.mode == "sea"
        return [name for name in (*_READ_FOR, *_PROVED_ONLY) if at_sea or name not in _AT_SEA_ONLY]

    @cached_property
    def _disproved(self) -> list[tuple[str, Doubt]]:
        """By table. The masses count with the hydrostatics, as every figure rests on both."""
        found = {}
        for each in reversed(self.booklet.disproofs):
            name, doubt = each.kind, Doubt(each.doubt)
            if each.id is not None:
                number = self.booklet.stowage.number("tank" if name == "tank" else "hold", each.id)
                is_used = name != "grain" or each.id in self.grain_holds
                doubt = Doubt(each.doubt, (self.contents.masses_t[:, number] > 0) & is_used)
            if each.id is not None or name == "lightship":
                name = "hydrostatics"
            found[each.subject] = name, doubt
        return list(found.values())[::-1]

    def _doubts_in(self, tables: Sequence[str], severity: Severity) -> tuple[Doubt, ...]:
        doubts: list[Doubt] = []
        for name in filter(_READ_FOR.__contains__, tables):
            getattr(self, _READ_FOR[name])
            doubts += self._found.get(name, ())
        doubts += (doubt for name, doubt in self._disproved if name in tables)
        return tuple(doubt for doubt in doubts if doubt.severity is severity)

    def _look_up(
        self, name: str, table: TrimmedTable, by_trim: bool = True, drafts_m: Array | None = None
    ) -> Array:
        drafts_m = self.draft_mid_m if drafts_m is None else drafts_m
        keys = drafts_m if table.key == "draft_m" else self.afloat.table_displacement_t
        rows, outside = table.at(keys, self.trim_m)
        self._found[name] = too_short(table, outside)
        if by_trim:
            self._found[name] += too_trimmed(table, self.trim_m, self._lpp_m)
        return rows


def iced(booklet: Booklet, loading: Loading) -> Loading:
    """The loading with its allowance for icing, if it has one, among its weights."""
    if loading.ice is not True:
        return loading
    check_loading(loading)
    return replace(loading, weights=(*loading.weights, *ice_weights(booklet, loading)))


def assess_many(
    booklet: Booklet,
    loading: Loading,
    *,
    tanks_t: Mapping[str, ArrayLike] | None = None,
    holds_t: Mapping[str, ArrayLike] | None = None,
    stations_m: Sequence[float] = (),
) -> Series:
    """Variations on a loading, each with its own masses in some tanks and holds.

    The arrays are equally long. Each tank and hold that varies must be in `loading`, which gives
    its density. Strength is worked out at `stations_m` as well as at the booklet's own.
    """
    check_type("the booklet", booklet, Booklet, "Give what load_booklet returns.")
    check_type("the loading", loading, Loading, "Give a Loading, as read_condition returns.")
    return Series(booklet, loading, tanks_t or {}, holds_t or {}, stations_m)
