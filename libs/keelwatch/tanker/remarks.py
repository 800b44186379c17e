"""What those who sign a plan must know: what was assumed, and what could not be checked."""

from collections.abc import Iterable, Iterator

from keelwatch import wording
from keelwatch.doubts import named
from keelwatch.limits import OVERFILL, STRENGTH_MARGIN, UNDER_KEEL, UPRIGHT
from keelwatch.planning.sailing import stand_in_notes
from keelwatch.stability import Criterion, assess
from keelwatch.stability.damage_criterion import is_damage
from keelwatch.tanker.itinerary import Itinerary
from keelwatch.tanker.plan import Call, Figures, Plan
from keelwatch.tanker.schedule import Rates, stripping_trim_m

_TRIM_READ_TO_M = 0.05


def not_assessed(itinerary: Itinerary, criteria: Iterable[Criterion]) -> Iterator[str]:
    """By the verdicts on the plan's loadings, and by what the order and the ship leave out."""
    for each in criteria:
        if each.status == "not assessed" and not is_damage(each) and each.code != UNDER_KEEL.code:
            yield each.text
    order, layout = itinerary.order, itinerary.layout
    berths = zip(order.ports, itinerary.berths, strict=True)
    if lacking := [port.name for port, berth in berths if berth.port.water_depth_m is None]:
        yield f"{UNDER_KEEL.name}: no water depth was given for {', '.join(lacking)}"
    for parcel in order.parcels:
        if parcel.on_board and order.legs_of(parcel):
            yield f"Expansion of {parcel.name}: it is taken as it lies in its tanks"
        elif parcel.max_temperature_c is None and not parcel.on_board:
            yield f"Expansion of {parcel.name}: no highest temperature was given"
    segregations = layout.booklet.ship.particulars.cargo_system.segregations
    if not segregations and len({parcel.grade or parcel.name for parcel in order.parcels}) > 1:
        yield "Segregation: the ship's data has none, so each tank is taken to have its own line"
    if layout.occupied:
        yield f"Segregation from {named('tank', layout.occupied)}: the grade there is not known"


def notes(plan: Plan, itinerary: Itinerary) -> Iterator[str]:
    layout, order = itinerary.layout, itinerary.order
    if plan.limited_by:
        yield f"No more can be loaded. Binding limit: {plan.limited_by}."
    to_load = [parcel for parcel in plan.parcels if parcel.name not in layout.on_board]
    fills_pct = {id: pct for parcel in to_load for id, pct in parcel.fills_pct.items()}
    if high := [id for id, pct in fills_pct.items() if OVERFILL.is_broken_by(round(pct, 1))]:
        yield (
            f"The overfill alarm ({OVERFILL.value:g} %) may sound in {named('tank', high)}. "
            "The cargo has no room to expand. If it can become warmer, give that temperature."
        )
    for each in assess(layout.booklet, plan.calls[0].start.loading).failures:
        yield f"A limit is exceeded at the start. {each.text}."
    if layout.occupied:
        yield f"The cargo in {named('tank', layout.occupied)} stays on board all voyage."
    starts_t = zip(layout.cargo_ids, layout.start_t, strict=False)
    if residues := [id for id, t in starts_t if layout.start.tanks.get(id, (0,))[0] > t]:
        yield f"The residue in {named('tank', residues)} is not counted."
    for port, call in zip(order.ports, plan.calls, strict=True):
        for is_loading in {step.work in ("load", "top off") for step in call.steps if step.cargo}:
            yield from Rates.of(layout, order, port, is_loading).assumed
        yield from of_call(call, stripping_trim_m(layout.booklet.ship))
    if any(port.fuel_used_t is None for port in order.ports[1:]):
        yield "Where no consumption is given, the voyage uses 90 % of the fuel and fresh water."
    yield from stand_in_notes(layout.booklet.ship)


def of_call(call: Call, stripping_m: float) -> Iterator[str]:
    if any(len({each.parcel for each in step.cargo}) > 1 for step in call.steps):
        yield (
            f"At {call.port} the parcels are worked at the same time, each on its own line. "
            "One after another, the harbour limits could not be kept."
        )
    trims_m = [step.end.figures.trim_m for step in call.steps if step.work == "strip"]
    if trims_m and -max(trims_m) < stripping_m - _TRIM_READ_TO_M:
        yield (
            f"Least trim for stripping at {call.port}: {wording.trim(max(trims_m))}, where "
            f"{stripping_m:.2f} m by the stern is wanted. Allow more time for stripping."
        )
    if abs(heel_deg := call.departure.figures.heel_deg or 0.0) > UPRIGHT.value + 0.05:
        yield f"The ship leaves {call.port} with a list of {wording.heel(heel_deg)}."
    for verb, state in (("arrives at", call.arrival), ("leaves", call.departure)):
        if state:
            yield from _at_sea(f"The ship {verb} {call.port}", state.figures)


def _at_sea(moment: str, figures: Figures) -> Iterator[str]:
    """What keeps the limits, but a master would want to be told."""
    for name, share_pct in (("shear force", figures.shear_pct), ("bending", figures.bending_pct)):
        if share_pct and round(share_pct) > 100 - STRENGTH_MARGIN.value:
            yield f"{moment} with {name} at {share_pct:.0f} % of its limit at sea."
    if figures.trim_m > _TRIM_READ_TO_M:
        yield f"{moment} trimmed {wording.trim(figures.trim_m)}."
