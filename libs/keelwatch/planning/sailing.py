"""What a departure must keep: the sea limits all voyage, and the trim and list of good practice."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from keelwatch import limits
from keelwatch.planning.bounds import ASKED_TRIM, SCALES
from keelwatch.planning.stages import WISH, WISH_EXCESS, Case
from keelwatch.planning.voyage import Voyage, left_on_arrival_t, on_arrival, under_way
from keelwatch.ship import Ship
from keelwatch.stability import Loading, Series
from keelwatch.stability.arrays import Array
from keelwatch.stability.criteria import Check
from keelwatch.stability.loading import SEA_WATER_T_M3

_TRIM_WITHIN_M = 0.01
_SPARE_UNDER_KEEL_M = 0.02  # so that the last of the cargo can be trimmed
# Full tanks turn slack as soon as they are drawn from, and their free surfaces change as they fall.
_SHARES_OF_THE_VOYAGE = (0.05, 0.35, 0.7)
_FAR_BY_THE_HEAD = 0.05  # of the length: it never binds, and only gives a comfort something to ease


def voyage_cases(
    ship: Ship,
    afloat: Callable[[Loading, Array], Series],
    departure: Loading,
    voyage: Voyage,
    trim_m: float | None,
    most_stern_m: float,
    upright: bool,
) -> list[Case]:
    """The departure in the port's water, the passage, and the arrival.

    Args:
        ship: Whose tanks say what is consumed.
        afloat: Puts rows of the planner's masses into a loading.
        departure: In the port's water, with its limits.
        voyage: What is consumed, and the next port.
        trim_m: On departure. None allows from even keel to `most_stern_m` by the stern.
        most_stern_m: The most trim that the berth and the cargo work allow.
        upright: Whether the ship must sail upright.
    """
    left_t = left_on_arrival_t(ship, departure, voyage)
    arrived = on_arrival(departure, left_t, voyage)
    cases = [
        Case(
            "",
            partial(afloat, replace(departure, mode="sea")),
            partial(_sailing, trim_m=trim_m, most_stern_m=most_stern_m),
            upright,
            spare_under_keel_m=_SPARE_UNDER_KEEL_M,
        )
    ]
    if abs(departure.water_density_t_m3 - SEA_WATER_T_M3) > 1e-6:
        cases.append(Case("at sea", partial(afloat, under_way(departure, left_t, 0)), _sea_drafts))
    cases.append(Case("on arrival", partial(afloat, arrived), _arriving, share=1.0))
    if abs(voyage.water_density_t_m3 - SEA_WATER_T_M3) > 1e-6:
        outside = replace(under_way(departure, left_t, 1), zone=arrived.zone)
        cases.append(Case("before arrival", partial(afloat, outside), _sea_drafts, share=1.0))
    for share in _SHARES_OF_THE_VOYAGE if left_t else ():
        passage = under_way(departure, left_t, share)
        cases.append(Case("on passage", partial(afloat, passage), steers=False, share=share))
    return cases


def comforts(ship: Ship, unit_t: float, most_stern_m: float) -> dict[str, tuple[float, float]]:
    """For a `Stage`. `unit_t` is a mass that matters on this ship."""
    lpp_m = ship.particulars.lpp_m
    usual_stern_m = limits.USUAL_STERN_TRIM.value * lpp_m
    in_units = {
        "shear": (10.0, 1.0),
        "bending": (10.0, 1.0),
        "hold-mass": (2 * unit_t / SCALES["t"], 3.0),
        "pair-mass": (2 * unit_t / SCALES["t"], 3.0),
        "gm": (10.0, 0.5),
        "least-gm": (2.0, 1.0),
        "grain-gm": (2.0, 1.0),
        "draft-fore": (1.0, 10.0),
        "propeller": (1.0, 10.0),
        "upright": (0.95 * limits.UPRIGHT.value / SCALES["°"], 5.0),
        ASKED_TRIM: (0.8 * _TRIM_WITHIN_M / SCALES["m"], 5.0),
        "stern-trim": (max(most_stern_m - 0.001 * lpp_m, 0) / SCALES["m"], 0.2),
        "unusual-trim": (max(most_stern_m - usual_stern_m, 0) / SCALES["m"], 20.0),
        WISH: (WISH_EXCESS + 0.1, 15.0),
        "arrival-trim": (_FAR_BY_THE_HEAD * lpp_m / SCALES["m"], 0.3),
    }
    return {code: (span, worth * unit_t) for code, (span, worth) in in_units.items()}


def stand_in_notes(ship: Ship) -> Iterator[str]:
    """The least drafts that are assumed, where the ship's data has none."""
    given = ship.particulars
    for own, end, share in (
        (given.least_draft_fore_m, "forward", limits.USUAL_DRAFT_FORE.value),
        (given.propeller, "aft", limits.USUAL_DRAFT_AFT.value),
    ):
        if own is None:
            yield f"A least sea draft of {share * given.lpp_m:.2f} m {end} is assumed."


def _sea_drafts(series: Series) -> Iterator[Check]:
    """Where the verdict has no figure for them."""
    ship = series.booklet.ship.particulars
    for own, row, drafts_m in (
        (ship.least_draft_fore_m, limits.USUAL_DRAFT_FORE, series.draft_fore_m),
        (ship.propeller, limits.USUAL_DRAFT_AFT, series.draft_aft_m),
    ):
        if own is None:
            yield Check.of(row, drafts_m, row.value * ship.lpp_m, unit="m")


def _sailing(series: Series, trim_m: float | None, most_stern_m: float) -> Iterator[Check]:
    yield from _sea_drafts(series)
    asked = limits.TRIM._replace(code=ASKED_TRIM)
    if trim_m is None:
        # Twice, since the first metres of trim cost little, and those past the usual cost much.
        for code in ("stern-trim", "unusual-trim"):
            yield Check.of(
                limits.USUAL_STERN_TRIM, -series.trim_m, most_stern_m, unit="m", code=code
            )
        yield Check.of(asked, series.trim_m, _TRIM_WITHIN_M, name="Trim by the head")
    else:
        asked = asked._replace(name="Trim (negative by the stern)")
        yield Check.of(asked, series.trim_m, trim_m + _TRIM_WITHIN_M)
        yield Check.of(asked._replace(bound="at least"), series.trim_m, trim_m - _TRIM_WITHIN_M)


def _arriving(series: Series) -> Iterator[Check]:
    yield from _sea_drafts(series)
    far_m = _FAR_BY_THE_HEAD * series.booklet.ship.particulars.lpp_m
    yield Check.of(limits.TRIM, series.trim_m, far_m, code="arrival-trim", name="Trim by the head")
