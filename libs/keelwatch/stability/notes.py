"""What an officer should know about how one loading was worked out and judged."""

from collections.abc import Iterator

from keelwatch.doubts import named
from keelwatch.stability.load_line import mark_m
from keelwatch.stability.masses import RESIDUE
from keelwatch.stability.series import Series

_USUAL_SAG = 0.0005  # of the length: what a loaded ship's sag may add amidships


def notes_on(series: Series, index: int) -> Iterator[str]:
    """None of these puts the verdict in doubt."""
    yield from series.notes(index)
    if series.gm_m[index] < 0:
        yield "GM is negative: the heel is a loll. The ship may fall over to the other side"
    yield from _strength(series)
    yield from _load_line(series, index)
    yield from _liquids(series, index)
    if series.loading.ice and series.booklet.ship.particulars.exposed_deck is None:
        yield "the ship's data has no exposed deck: ice is taken on its whole length and breadth"


def _strength(series: Series) -> Iterator[str]:
    booklet, mode = series.booklet, series.loading.mode
    if mode not in booklet.limits and booklet.strength_limits(mode):
        yield "the ship has no harbour limits for shear and bending: the sea limits apply"
    yield from dict.fromkeys(doubt.reason for doubt in booklet.unlimited[mode].values())
    if booklet.holds and booklet.hold_limits.shear_factors:
        yield "the shear force is corrected at the bulkheads, by the loading manual's factors"


def _load_line(series: Series, index: int) -> Iterator[str]:
    ship = series.booklet.ship.particulars
    spare_m = series.load_line_m[index] - series.draft_at_load_line_m[index]
    if series.loading.zone == "summer" and (
        -0.005 > spare_m >= mark_m(ship, "summer") - mark_m(ship, "tropical")
    ):
        yield "the draft is within the tropical mark. If the ship is in that zone, enter the zone"
    if series.sag_m is None and spare_m < _USUAL_SAG * ship.lpp_m and (strength := series.strength):
        amidships = strength.x_m.searchsorted(ship.lpp_m / 2)
        if strength.bending_knm[index, amidships] < 0:
            yield "the ship sags, and is near the load line. Read the marks amidships"


def _liquids(series: Series, index: int) -> Iterator[str]:
    booklet, loading = series.booklet, series.loading
    surfaces = [("tank", id) for id, liquid in loading.tanks.items() if liquid[2] == "shift"]
    liquids = [id for id, stow in loading.stows.items() if stow.liquid]
    surfaces += [("hold", id) for id in liquids if loading.stows[id].free_surface == "shift"]

    def is_used(kind: str, id: str) -> bool:
        return bool(series.contents.fills[index, booklet.stowage.number(kind, id)] > RESIDUE)

    for kind, spaces in (("tank", booklet.tanks), ("hold", booklet.holds)):
        ids = [id for k, id in surfaces if k == kind and not spaces[id].mesh and is_used(k, id)]
        if ids:
            yield f"{named(kind, ids)}: no shape is known, so the booklet's inertia is used"
    if ids := [id for id in liquids if not booklet.holds[id].has_inertia and is_used("hold", id)]:
        yield f"{named('hold', ids)}: the table has no inertia, so it is estimated from the volumes"
