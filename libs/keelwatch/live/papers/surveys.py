"""Draft surveys as records, and the cargo between two of them."""

from collections.abc import Collection
from contextlib import suppress
from statistics import fmean
from typing import NamedTuple

from keelwatch.doubts import named
from keelwatch.errors import InputError
from keelwatch.live.papers.records import at_stage
from keelwatch.live.papers.slips import survey_slips
from keelwatch.live.stability.messages import loading_of
from keelwatch.ship import Ship
from keelwatch.stability.booklet import Hydrostatics
from keelwatch.stability.condition import Marks
from keelwatch.stability.survey import Sides, draft_survey
from keelwatch.stability.survey_cargo import (
    DEDUCTIBLES,
    NetSurvey,
    cargo_between,
    deductible_of,
    deductibles_t,
    net_survey,
)
from keelwatch_contracts.papers import DraftSurvey, EnterSurvey, MarksRead, PortCall
from keelwatch_contracts.stability import Stability

_ENTERED_SHARE, _ENTERED_T = 0.03, 200.0  # a belt scale and a survey differ by less than either
_PUMPING = "ballast was being pumped. Stop pumping, and take the survey again"


class Surveyed(NamedTuple):
    cargo_t: float | None  # loaded or discharged, as the call says. None while a query stands
    constant_t: float
    queries: tuple[str, ...]


def survey_record(
    hull: Hydrostatics,
    order: EnterSurvey,
    id: int,
    earlier: DraftSurvey | None,
    live: Stability | None,
    doubted: Collection[str],
) -> DraftSurvey:
    """Work a survey out.

    Args:
        hull: From `load_hydrostatics`.
        order: What was read and typed.
        id: For the record.
        earlier: The survey that this corrects, if it does. Its time and its tanks are kept.
        live: The condition now, for the deductibles that are not typed.
        doubted: The tanks whose gauges are not believed.
    """
    if earlier:
        found_t, gauged, holds_t = earlier.deductibles_t, earlier.gauged, earlier.holds_t
        pumping, list_deg = _PUMPING in earlier.queries, earlier.list_deg
    else:
        gauged = tuple(name for name in DEDUCTIBLES if name not in order.deductibles_t)
        found_t, holds_t = _gauged_t(hull.ship, gauged, live, doubted), cargo_in_holds_t(live)
        tanks, list_deg = (live.tanks, live.measured_heel_deg) if live else ((), None)
        pumping = any(t.rate_t_h and hull.ship.tank(t.id).use == "ballast" for t in tanks)
    list_deg = list_deg if order.list_deg is None else order.list_deg
    measured = earlier.measured if earlier else _measured(hull.ship, live, doubted)
    means, sides = _means(order.marks)
    slips = survey_slips(hull.ship, means, order.deductibles_t, measured)
    found = draft_survey(hull, means, order.water_density_t_m3, sides, list_deg)
    net = net_survey(hull, found, found_t | order.deductibles_t, order.time)
    worked = {name: each for name, each in found._asdict().items() if name != "doubts"}
    return DraftSurvey(
        **order.model_dump(exclude={"deductibles_t", "list_deg"}),
        id=id,
        taken=earlier.taken if earlier else order.time,
        list_deg=list_deg,
        deductibles_t=net.deductibles_t,
        gauged=tuple(name for name in gauged if name not in order.deductibles_t),
        worked=worked | {"list_correction_t": found.list_correction_t},
        queries=(*net.queries, *slips, *([_PUMPING] if pumping else [])),
        holds_t=holds_t,
        measured=measured,
    )


def _measured(ship: Ship, live: Stability | None, doubted: Collection[str]) -> dict[str, float]:
    if live is None:
        return {}
    signals = {"draft_fore_m": "hull.draft_fore", "draft_aft_m": "hull.draft_aft"}
    drafts_m = live.measured_drafts_m
    found = {name: drafts_m[signal] for name, signal in signals.items() if signal in drafts_m}
    for name in DEDUCTIBLES:
        with suppress(InputError):  # its tanks are not all known, so it is no check
            found[name] = _gauged_t(ship, [name], live, doubted)[name]
    return found


def cargo_in_holds_t(live: Stability | None) -> float | None:
    """None unless every hold is known."""
    if live is None or any(hold.source in ("none", "stale") for hold in live.holds):
        return None
    return sum(hold.mass_t or 0.0 for hold in live.holds if not hold.liquid)


def _means(read: MarksRead) -> tuple[Marks, Sides]:
    pairs = {
        "aft": (read.aft_port_m, read.aft_starboard_m),
        "midship": (read.mid_port_m, read.mid_starboard_m),
        "forward": (read.fore_port_m, read.fore_starboard_m),
    }
    places = {name: [each for each in pair if each is not None] for name, pair in pairs.items()}
    if unread := [name for name, readings in places.items() if not readings]:
        raise InputError(f"the {unread[0]} draft is missing. Read at least one side.")
    apart_m = (max(each) - min(each) if len(each) > 1 else None for each in places.values())
    return Marks(*map(fmean, places.values())), Sides(*apart_m)


def _gauged_t(
    ship: Ship, names: Collection[str], live: Stability | None, doubted: Collection[str]
) -> dict[str, float]:
    sure = {t.id for t in live.tanks if t.source in ("measured", "entered")} if live else set()
    for name in names:
        its = [id for id, tank in ship.tanks.items() if deductible_of(tank) == name]
        if unsure := [id for id in its if id not in sure or id in doubted]:
            raise InputError(
                f"{named('tank', unsure)}: contents unknown or in doubt. "
                f"Sound each, and type the tonnes of {name.lower()} here."
            )
    wet = (h.id for h in live.holds if h.liquid and h.source in ("none", "stale")) if live else ()
    if "Ballast" in names and (unsure := list(wet)):
        raise InputError(f"{named('hold', unsure)}: water unknown. Type the tonnes of ballast.")
    return deductibles_t(ship, loading_of(live)) if live else dict.fromkeys(DEDUCTIBLES, 0.0)


def net_of(ship: Ship, survey: DraftSurvey) -> NetSurvey:
    """The record as the library's survey."""
    return NetSurvey(
        ship=ship.id,
        time=survey.taken,
        displacement_t=survey.worked["displacement_t"],
        deductibles_t=survey.deductibles_t,
        queries=survey.queries,
    )


def _against_the_holds(
    call: PortCall, initial: DraftSurvey, final: DraftSurvey, cargo_t: float
) -> tuple[str, ...]:
    """Holds whose tonnes were not entered meanwhile are no check."""
    if initial.holds_t is None or final.holds_t is None or initial.holds_t == final.holds_t:
        return ()
    entered_t = (final.holds_t - initial.holds_t) * (1 if call.work == "loading" else -1)
    if abs(cargo_t - entered_t) <= max(_ENTERED_SHARE * entered_t, _ENTERED_T):
        return ()
    return (
        f"the surveys give {cargo_t:.0f} t, but the entries for the holds give {entered_t:.0f} t. "
        "Check both",
    )


def surveyed(ship: Ship, call: PortCall) -> Surveyed | None:
    """The cargo by difference, once the call has both surveys."""
    initial, final = at_stage(call.surveys, "before"), at_stage(call.surveys, "after")
    if not (initial and final):
        return None
    light_t = final.worked["displacement_t"] - final.worked["deadweight_t"]
    cargo_t, constant_t, queries = cargo_between(
        light_t, net_of(ship, initial), net_of(ship, final)
    )
    cargo_t *= 1 if call.work == "loading" else -1
    if cargo_t < 0:
        wrong_way = f"the surveys show the opposite of {call.work}. Correct the port call, or them"
        return Surveyed(None, constant_t, (*queries, wrong_way))
    queries += _against_the_holds(call, initial, final, cargo_t)
    # A check covers only the queries that the officer could see then.
    is_checked = final.queries_checked and final.id > initial.id
    unchecked = queries[len(initial.queries) :] if initial.queries_checked else queries
    return Surveyed(cargo_t if is_checked or not unchecked else None, constant_t, queries)
