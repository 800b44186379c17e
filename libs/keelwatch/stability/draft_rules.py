"""A loading against the limits on how the ship floats: drafts, trim, list and clearances."""

from collections.abc import Iterator

import numpy as np

from keelwatch import limits, wording
from keelwatch.doubts import Doubt
from keelwatch.stability.arrays import Array
from keelwatch.stability.booklet import Booklet
from keelwatch.stability.criteria import Check
from keelwatch.stability.loading import Mode
from keelwatch.stability.series import Series

_CENTIMETRES = 2  # decimals: no draft can be read any finer
_TRIMS, _BY_HEAD_AND_STERN = ("Trim by the head", "Trim by the stern"), np.array([1.0, -1.0])
_PLACES = ("aft", "amidships", "forward")
_VIEW_FROM_LOA_M = 55.0
_OUT_OF_SIGHT_M = 10_000.0


def load_line(series: Series) -> Check:
    """Against the mark of the zone, with the allowance for fresh water and with any sag."""
    gaps, zone = series.gaps("hydrostatics"), series.loading.zone
    if series.booklet.ship.particulars.summer_draft_m is None:
        gaps = (Doubt("the ship's data has no summer draft"),)
    name = limits.LOAD_LINE.name + (" with sag" if series.sag_m is not None else "")
    name += "" if zone == "summer" else f" ({wording.zone(zone)})"
    drafts_m, most_m = series.draft_at_load_line_m, series.load_line_m
    return Check.of(limits.LOAD_LINE, drafts_m, most_m, gaps, name=name, decimals=_CENTIMETRES)


def attitude_limits(booklet: Booklet, mode: Mode) -> tuple[float, float, float]:
    """The most trim by the head and by the stern in metres, and the most list in degrees."""
    ship = booklet.ship.particulars
    given = ship.limits
    here = given.harbour if mode == "harbour" else given
    working_m = booklet.hold_limits.stated_trim_m if booklet.holds and mode == "harbour" else None
    head_m = _first(here.max_trim_by_head_m, given.max_trim_by_head_m)
    stern_m = _first(here.max_trim_by_stern_m, working_m, given.max_trim_by_stern_m)
    return (
        limits.TRIM_BY_HEAD.value * ship.lpp_m if head_m is None else head_m,
        limits.TRIM_BY_STERN.value * ship.lpp_m if stern_m is None else stern_m,
        here.max_list_deg or given.max_list_deg or limits.LIST.value,
    )


def _first(*figures: float | None) -> float | None:
    return next((each for each in figures if each is not None), None)


def trim_and_list(series: Series) -> Iterator[Check]:
    """By the ship's own limits, or else by the table's."""
    head_m, stern_m, list_deg = attitude_limits(series.booklet, series.loading.mode)
    trims_m, most_m = series.trim_m[:, None] * _BY_HEAD_AND_STERN, np.array([head_m, stern_m])
    gaps, way = series.gaps("hydrostatics"), (series.trim_m <= 0).astype(np.intp)
    yield Check.worst(limits.TRIM, trims_m, most_m, _TRIMS, gaps, which=way, decimals=_CENTIMETRES)
    gaps += series.gaps("cross_curves") if series.booklet.cross_curves else ()
    yield Check.of(limits.LIST, np.abs(series.heel_deg), list_deg, gaps, decimals=1)


def port_checks(series: Series) -> Iterator[Check]:
    """Each applies once its figure has been entered. In harbour the water always has a depth."""
    port, ship = series.loading.port, series.booklet.ship.particulars
    gaps = series.gaps("hydrostatics")
    if port.max_draft_m is not None:
        names = [f"Draft {place}, by the port's limit" for place in _PLACES]
        yield Check.worst(
            limits.PORT_DRAFT, series.keel_drafts_m, port.max_draft_m, names, gaps, decimals=2
        )
    if port.water_depth_m is not None:
        bilge_m = ship.breadth_m / 2 * np.abs(np.sin(np.radians(series.heel_deg)))
        clear_m = port.water_depth_m - series.keel_drafts_m - bilge_m[:, None]
        names = [f"{limits.UNDER_KEEL.name} {place}" for place in _PLACES]
        yield Check.worst(limits.UNDER_KEEL, clear_m, port.under_keel_m, names, gaps, decimals=2)
    elif series.loading.mode == "harbour":
        yield Check.of(limits.UNDER_KEEL, series.unknown, gaps=(Doubt("enter the water depth"),))
    if port.max_air_draft_m is not None:
        height_m = series.unknown
        if mast := ship.masthead:
            height_m = mast.z_m - series.draft_at(mast.x_m)
        else:
            gaps = (Doubt("the ship's data has no height of the masthead"),)
        yield Check.of(limits.MASTHEAD, height_m, port.max_air_draft_m, gaps, decimals=2)


def seagoing_drafts(series: Series) -> Iterator[Check]:
    """The forward draft, the propeller's immersion and the view from the bridge."""
    ship, gaps = series.booklet.ship.particulars, series.gaps("hydrostatics")
    least_m = ship.least_draft_fore_m
    lacking = gaps if least_m else (Doubt("the ship's data has no least forward draft"),)
    yield Check.of(limits.DRAFT_FORE, series.draft_fore_m, least_m, lacking, decimals=_CENTIMETRES)
    if screw := ship.propeller:
        immersion_pct = 50 + 100 * (series.draft_at(screw.x_m) - screw.z_m) / screw.diameter_m
        yield Check.of(limits.PROPELLER, immersion_pct, screw.least_immersion_pct, gaps)
    else:
        lacking = (Doubt("the ship's data has no propeller"),)
        yield Check.of(limits.PROPELLER, series.unknown, gaps=lacking)
    loa_m = ship.loa_m or ship.lpp_m
    if ship.bridge_view:
        most_m = min(limits.VISIBILITY_LENGTHS.value * loa_m, limits.VISIBILITY.value)
        yield Check.of(limits.VISIBILITY, blind_distance_m(series), most_m, gaps, decimals=0)
    elif loa_m >= _VIEW_FROM_LOA_M:
        lacking = (Doubt("the ship's data has no height of eye"),)
        yield Check.of(limits.VISIBILITY, series.unknown, gaps=lacking)


def blind_distance_m(series: Series) -> Array:
    """How far ahead of the bow the sea is hidden, by the bow or by deck cargo: SOLAS V/22.1.1."""
    view = series.booklet.ship.particulars.bridge_view
    assert view
    corners = [(view.bow_x_m, view.bow_z_m)]
    corners += [
        (weight.ends_m[1], weight.top_z_m)
        for weight in series.loading.weights
        if weight.top_z_m is not None and weight.ends_m[1] > view.eye_x_m
    ]
    eye_m, blind_m = view.eye_z_m - series.draft_at(view.eye_x_m), np.zeros(len(series))
    for x_m, z_m in corners:
        corner_m = z_m - series.draft_at(x_m)
        beyond_m = (x_m - view.eye_x_m) * corner_m / np.maximum(eye_m - corner_m, 1e-9)
        blind_m = np.maximum(blind_m, x_m + beyond_m - view.bow_x_m)
    return np.minimum(blind_m, _OUT_OF_SIGHT_M)
