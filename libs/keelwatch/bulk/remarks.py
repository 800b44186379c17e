"""What the officer who signs a plan must know, and what the plan could not assess."""

from collections.abc import Iterator, Sequence

from keelwatch import wording
from keelwatch.bulk.alongside import Alongside
from keelwatch.bulk.declarations import declaration_notes
from keelwatch.bulk.form import ballast_text
from keelwatch.bulk.plan import Plan
from keelwatch.doubts import named
from keelwatch.limits import (
    GRAIN_HEEL,
    HOLD_MASS,
    PAIR_MASS,
    SHEAR,
    TANK_TOP,
    UNDER_KEEL,
    UPRIGHT,
    USUAL_STERN_TRIM,
)
from keelwatch.planning.bounds import Fault
from keelwatch.planning.sailing import stand_in_notes
from keelwatch.stability import Series
from keelwatch.stability.hold_limits import FILE_NAME
from keelwatch.stability.rules import judge

GRAIN_NOTE = (
    "This cargo is grain. The grain criteria were not assessed: check the heeling moments in the "
    "grain loading manual before loading."
)
_MENDED = "A limit is exceeded now, and step 1 corrects that."
# What these lack is listed for every hold, and by what the order leaves out.
_SAID_BY_THE_PLAN = (HOLD_MASS.code, PAIR_MASS.code, TANK_TOP.code, UNDER_KEEL.code)
_FULL_PCT = 99.5
_TIGHT_PCT = 97.0
_LIST_NOTED_DEG = 0.5


def mended_note(fault: Fault) -> str:
    return f"{_MENDED} {fault.text}."


def notes(plan: Plan, leaving: Series, arriving: Series, others: Sequence[str]) -> tuple[str, ...]:
    """The most urgent first, and what was only assumed last."""
    first = [note for note in others if note.startswith(_MENDED)]
    first += [*declaration_notes(plan.order), *_grain(plan, leaving, arriving)]
    first += [*_little_in_hand(plan), *_lists(plan), *_trims(plan, leaving)]
    if plan.on_passage:
        first.append(
            "Change ballast on passage, as the fuel is used, or the trim or the drafts will be "
            f"outside their limits on arrival. {ballast_text(plan.on_passage)}."
        )
    if holds := plan.ballast_holds:
        first.append(
            f"Ballast is pumped out of {named('hold', holds)}. Before any cargo goes in: dry it, "
            "blank the ballast line, and test the bilge suctions."
        )
    voyage, last = plan.order.voyage, list(stand_in_notes(leaving.booklet.ship))
    if plan.consumed and None in (voyage.fuel_used_t, voyage.fresh_water_used_t):
        used = {"fuel": voyage.fuel_used_t, "fresh water": voyage.fresh_water_used_t}
        what = " and ".join(name for name, used_t in used.items() if used_t is None)
        last.append(f"The use of {what} was not given, so 10 % is taken as left on arrival.")
    return tuple(dict.fromkeys((*first, *others, *last)))


def not_assessed(alongside: Alongside, each: Sequence[Series]) -> tuple[str, ...]:
    """By the verdict on each of these single loadings, and by what the order leaves out."""
    criteria = (check.criterion(0) for series in each for check in judge(series).values())
    found = [
        criterion.text
        for criterion in criteria
        if criterion.status == "not assessed" and criterion.code not in _SAID_BY_THE_PLAN
    ]
    found += alongside.limits.not_assessed
    if alongside.order.berth_depth_m is None:
        found.append("Under-keel clearance: no berth depth was given")
    if alongside.order.voyage.max_draft_m is None:
        found.append("Draft at the next port: no limit was given")
    if lacking := [id for id in alongside.layout.holds if id not in alongside.limits.hatch_tops_m]:
        found.append(f"Air draft: {FILE_NAME} has no hatch_top_m for {', '.join(lacking)}")
    elif alongside.order.air_draft_m is None:
        found.append("Air draft: no limit was given")
    return tuple(dict.fromkeys(found))


def _grain(plan: Plan, leaving: Series, arriving: Series) -> Iterator[str]:
    if not (holds := leaving.grain_holds):
        return
    heels = [judge(series)[GRAIN_HEEL.code] for series in (leaving, arriving)]
    if leaving.grain is None or set(holds) - leaving.booklet.grain_moments.keys():
        yield GRAIN_NOTE
    else:
        worst = min(heels, key=lambda check: check.margins[0])
        yield f"{worst.criterion(0).text}."
    slack = [stow for stow in plan.stows if stow.hold in holds and stow.fill_pct < _FULL_PCT]
    listed = ", ".join(f"hold {stow.hold} at {stow.fill_pct:.0f} %" for stow in slack)
    if len(slack) < len(holds):
        yield "Fill and trim each full hold of grain, as the grain loading manual assumes."
    yield (
        f"Slack with grain, to be trimmed level: {listed}." if slack else "No grain hold is slack."
    )


def _little_in_hand(plan: Plan) -> Iterator[str]:
    aim_pct, arrival = plan.order.stress_aim_pct, plan.destination or plan.departure
    for name, key in (("Shear force", "shear_pct"), ("Bending moment", "bending_pct")):
        found = {"on departure": getattr(plan.departure, key), "on arrival": getattr(arrival, key)}
        for number, step in enumerate(plan.steps, 1):
            # What the ship has at the start is not the plan's doing.
            if (peak_pct := getattr(step, f"peak_{key}") or 0) > (
                getattr(plan.start, key) or 0
            ) + 0.1:
                found[f"in step {number}"] = peak_pct
        when = max(found, key=lambda each: found[each] or 0)
        if (worst_pct := found[when] or 0) > min(aim_pct + 0.5, _TIGHT_PCT):
            lost = f"The margin of {SHEAR.value - aim_pct:g} % could not be kept. "
            yield (
                f"{name} {when} is {worst_pct:.1f} % of its limit. {lost * (worst_pct > aim_pct)}"
                "A small error in a pour can exceed the limit, so check each pour."
            )


def _trims(plan: Plan, leaving: Series) -> Iterator[str]:
    asked_m, trim_m = plan.order.trim_m, plan.departure.trim_m
    usual_m = USUAL_STERN_TRIM.value * leaving.booklet.ship.particulars.lpp_m
    if asked_m is not None and asked_m > 0:
        yield (
            f"The ship sails {asked_m:g} m by the head, as ordered. If trim by the stern was "
            "meant, give it with the other sign."
        )
    elif (
        asked_m is None and -trim_m > usual_m / 2 and any(not p.mass_t for p in plan.order.parcels)
    ):
        yield (
            f"For the most cargo the ship sails {-trim_m:.2f} m by the stern, at "
            f"{plan.departure.draft_aft_m:.2f} m aft. Less trim may cost little cargo. "
            "Order a trim to compare."
        )


def _lists(plan: Plan) -> Iterator[str]:
    start, leaving = plan.start.heel_deg or 0.0, plan.departure.heel_deg or 0.0
    if abs(leaving) > UPRIGHT.value + 0.05:
        yield (
            f"The ship sails with a list of {wording.heel(leaving)}, which the ballast cannot "
            "correct. Transfer fuel, or let the plan use more tanks."
        )
    elif abs(start) >= _LIST_NOTED_DEG:
        yield f"The ship has a list of {wording.heel(start)} at the start. The ballast corrects it."
    arriving = (plan.destination and plan.destination.heel_deg) or 0.0
    if abs(arriving - leaving) >= _LIST_NOTED_DEG:
        yield (
            f"As fuel is used, the list becomes {wording.heel(arriving)} on arrival. "
            "Correct it with ballast on passage."
        )
