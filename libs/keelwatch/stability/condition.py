"""One loading, fully worked out and judged."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from keelwatch.errors import suggest
from keelwatch.stability.arrays import Array, known
from keelwatch.stability.booklet import Booklet
from keelwatch.stability.criteria import Check, Criterion
from keelwatch.stability.loading import Loading, Mode, Zone
from keelwatch.stability.notes import notes_on
from keelwatch.stability.rules import judge
from keelwatch.stability.series import Series, assess_many
from keelwatch.stability.strength import Strength

Verdict = Literal["within limits", "fails", "unknown"]


class GzCurve(NamedTuple):
    """With free surfaces and with G off centre, heeling towards `side`."""

    side: Literal["port", "starboard"]
    heel_deg: Array  # from 0, in half degrees
    gz_m: Array


class Marks(NamedTuple):
    aft_m: float
    mid_m: float
    fore_m: float


@dataclass(frozen=True, eq=False)
class Condition:
    """None means that a table is missing; for the heel, that the ship finds no rest."""

    mode: Mode
    water_density_t_m3: float
    displacement_t: float
    deadweight_t: float
    lcg_m: float
    tcg_m: float
    vcg_m: float  # KG, without free surfaces
    free_surface_m: float  # what they cost in GM
    km_m: float
    gm_m: float  # with free surfaces
    draft_aft_m: float
    draft_mid_m: float
    draft_fore_m: float
    marks: Marks | None
    trim_m: float
    heel_deg: float | None
    lcf_m: float
    tpc_t_cm: float
    mct_tm_cm: float
    gz: GzCurve | None
    area_0_30_m_rad: float | None
    area_0_40_m_rad: float | None
    flooding_angle_deg: float | None
    deck_edge_angle_deg: float | None
    strength: Strength | None
    criteria: tuple[Criterion, ...]
    doubts: tuple[str, ...]  # why the figures may be wrong
    warnings: tuple[str, ...]
    zone: Zone = "summer"
    sag_m: float | None = None  # as entered, or calculated; negative for a hog
    grain_moment_tm: float | None = None

    @property
    def failures(self) -> tuple[Criterion, ...]:
        return tuple(each for each in self.criteria if each.status == "fail")

    @property
    def not_assessed(self) -> tuple[Criterion, ...]:
        """The limits that apply, and could not be checked. Show them with the verdict."""
        return tuple(each for each in self.criteria if each.status == "not assessed")

    @property
    def verdict(self) -> Verdict:
        """On the criteria that were assessed. `not_assessed` lists those that were not."""
        return "fails" if self.failures else "unknown" if self.doubts else "within limits"

    def criterion(self, code: str) -> Criterion:
        """Raises `KeyError` for a code that does not apply to this loading."""
        by_code = {each.code: each for each in self.criteria}
        if code not in by_code:
            raise KeyError(f"there is no criterion '{code}' here. {suggest(code, by_code)}")
        return by_code[code]


def assess(booklet: Booklet, loading: Loading, *, stations_m: Sequence[float] = ()) -> Condition:
    """Drafts, stability and strength of one loading, judged by the table of limits.

    Args:
        booklet: From `load_booklet`.
        loading: What is on board.
        stations_m: Further places, from the aft perpendicular, at which to give the strength.

    Raises:
        InputError: If the loading is impossible, or does not fit into the ship.
    """
    series = assess_many(booklet, loading, stations_m=stations_m)
    return condition_of(series, judge(series), 0)


def condition_of(series: Series, checks: Mapping[str, Check], index: int) -> Condition:
    """One of a series' loadings."""
    booklet, masses, afloat = series.booklet, series.masses, series.afloat
    criteria = tuple(check.criterion(index) for check in checks.values())
    gz = marks = None
    grain = series.grain if booklet.grain_moments.keys() >= set(series.grain_holds) else None
    if booklet.cross_curves:
        side: Literal["port", "starboard"] = (
            "port" if series.righting.to_port[index] else "starboard"
        )
        gz = GzCurve(side, series.righting.heels_deg, series.righting.gz_m[index])
    if at := booklet.ship.particulars.draft_marks:
        places_m = at.x_aft_m, at.x_mid_m, at.x_fore_m
        marks = Marks(*(float(series.draft_at(x)[index]) + at.keel_thickness_m for x in places_m))
    return Condition(
        mode=series.loading.mode,
        water_density_t_m3=series.loading.water_density_t_m3,
        displacement_t=float(masses.displacement_t[index]),
        deadweight_t=float(masses.displacement_t[index]) - booklet.lightship.mass_t,
        lcg_m=float(masses.lcg_m[index]),
        tcg_m=float(masses.tcg_m[index]),
        vcg_m=float(masses.vcg_m[index]),
        free_surface_m=float(series.free_surface_m[index]),
        km_m=float(afloat.km_m[index]),
        gm_m=float(series.gm_m[index]),
        draft_aft_m=float(series.draft_aft_m[index]),
        draft_mid_m=float(series.draft_mid_m[index]),
        draft_fore_m=float(series.draft_fore_m[index]),
        marks=marks,
        trim_m=float(series.trim_m[index]),
        heel_deg=known(series.heel_deg[index]),
        lcf_m=float(afloat.lcf_m[index]),
        tpc_t_cm=float(afloat.tpc_t_cm[index]),
        mct_tm_cm=float(afloat.mct_tm_cm[index]),
        gz=gz,
        area_0_30_m_rad=known(series.areas_m_rad[0][index]),
        area_0_40_m_rad=known(series.areas_m_rad[1][index]),
        flooding_angle_deg=known(series.flooding_angle_deg[index]),
        deck_edge_angle_deg=known(series.deck_edge_angle_deg[index]),
        strength=series.strength.of(index) if series.strength else None,
        criteria=criteria,
        doubts=series.doubts(index),
        warnings=tuple(notes_on(series, index)),
        zone=series.loading.zone,
        sag_m=None if series.sag_m is None else float(series.sag_m[index]),
        grain_moment_tm=float(grain.moment_tm[index]) if grain else None,
    )
