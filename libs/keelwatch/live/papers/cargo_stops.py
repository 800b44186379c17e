"""What forbids loading a bulk cargo: its declaration, a failed can test, or rain since its test.

IMSBC Code 4.5.2 and 8.4. Only a moisture sample that was taken afterwards lifts the last two.
"""

import re
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, time, timedelta

from keelwatch.errors import InputError
from keelwatch.liquefaction.declaration import Declaration, refusals
from keelwatch.live.holds.messages import order_of
from keelwatch.live.papers.records import at_stage, standing
from keelwatch.settings import validate
from keelwatch.ship_units import LATEST_ZONE_MIN
from keelwatch_contracts import holds
from keelwatch_contracts.papers import (
    CargoDeclaration,
    CargoStop,
    DraftSurvey,
    Observation,
    Papers,
    PortCall,
)
from keelwatch_contracts.stability import HoldContents

_NAMING_A_KEY = re.compile(r"\. Give \w+_.*")
_LOADED_T = 1.0
_Found = tuple[str | None, str, CargoDeclaration | Observation]  # the cargo, why, and what shows it


def checked(declaration: holds.Declaration) -> Declaration:
    """The library's declaration. Raises `InputError` for an impossible one."""
    return validate(declaration.model_dump(), Declaration, "the declaration")


def earliest_sample(declaration: holds.Declaration) -> datetime | None:
    """With no hour and no zone, when the day of the moisture test first began anywhere."""
    if (day := declaration.moisture_tested) is None:
        return None
    return datetime.combine(day, time(), UTC) - timedelta(minutes=LATEST_ZONE_MIN)


def declared(call: PortCall, parcels: Sequence[holds.Parcel] = ()) -> dict[str, CargoDeclaration]:
    """By cargo, in small letters. One that came with a plan counts, if its test is the later."""
    found = {each.declaration.cargo.casefold(): each for each in standing(call.declarations)}
    for parcel in parcels:
        if given := parcel.declaration:
            own, sampled = found.get(parcel.name.casefold()), earliest_sample(given)
            ours = own and earliest_sample(own.declaration)
            if own is None or (ours and sampled and sampled > ours):
                found[parcel.name.casefold()] = CargoDeclaration(
                    id=0, operator="", time=call.opened, declaration=given, sampled=sampled
                )
    return found


def cargo_stops(call: PortCall, parcels: Sequence[holds.Parcel] = ()) -> list[CargoStop]:
    """Every reason not to load. `parcels` are those of the hold plan in hand."""
    declarations, final = declared(call, parcels), at_stage(call.surveys, "after")
    found = [stop for each in declarations.values() if each.id for stop in _refused(each)]
    for seen in standing(call.observations):
        found += _stops_from(seen, declarations)
    return [
        CargoStop(cargo=cargo, text=text, record=by.id, is_over=_is_over(by, final))
        for cargo, text, by in found
    ]


def _is_over(by: CargoDeclaration | Observation, final: DraftSurvey | None) -> bool:
    """The final survey leaves no loading to stop. Later rain on closed hatches is harmless."""
    if final is None:
        return False
    if isinstance(by, Observation) and by.kind == "rain" and not by.holds and by.at > final.taken:
        return True
    return final.taken > by.time


def _refused(record: CargoDeclaration) -> Iterator[_Found]:
    given = checked(record.declaration)
    for reason in refusals(given, given.loading or record.time.date()):
        yield given.cargo, _NAMING_A_KEY.sub("", reason), record


def _stops_from(seen: Observation, declarations: dict[str, CargoDeclaration]) -> Iterator[_Found]:
    def is_retested(record: CargoDeclaration, since: datetime | None) -> bool:
        return bool(since and record.sampled and record.sampled > since)

    if seen.kind == "can test failed":
        own = declarations.get((seen.cargo or "").casefold())
        # Under a name that no declaration has, it could be any of the cargoes.
        suspects = [own] if own else list(declarations.values())
        if not suspects or not all(is_retested(each, seen.at) for each in suspects):
            text = "a can test has failed. Ask for a laboratory test of a new sample"
            yield seen.cargo, text, seen
    elif seen.kind == "rain":
        for record in declarations.values():
            if checked(record.declaration).limit_pct and not is_retested(record, seen.until):
                rain = "it has rained since the moisture test" if seen.until else "it is raining"
                yield record.declaration.cargo, f"{rain}. Ask for a new test", seen


def stop_in_words(stop: CargoStop) -> str:
    """Such as 'Do not load Nickel ore: a can test has failed. Ask for ...'."""
    return f"Do not load {stop.cargo or 'this cargo'}: {stop.text}"


def new_declarations(call: PortCall, parcels: Sequence[holds.Parcel]) -> Iterator[str]:
    """In words, each moisture that has been declared since a plan was made for these parcels."""
    declarations = declared(call, parcels)
    for parcel in parcels:
        own = declarations.get(parcel.name.casefold())
        if own and own.declaration != parcel.declaration:
            given = checked(own.declaration)
            if given.limit_pct and given.moisture_pct is not None:
                yield (
                    f"{parcel.name} is now declared with {given.moisture_pct:g} % moisture, "
                    f"against a limit of {given.limit_pct:g} %."
                )


def cleared_order(order: holds.Order, papers: Papers | None) -> holds.Order:
    """The order with the declarations that the papers have. Raises `InputError` for a stop."""
    if papers is None or not order.parcels:
        return order
    declarations = declared(papers.call, order.parcels)
    parcels = tuple(
        parcel.model_copy(update={"declaration": own.declaration})
        if (own := declarations.get(parcel.name.casefold()))
        else parcel
        for parcel in order.parcels
    )
    names = {parcel.name.casefold() for parcel in parcels}
    for stop in cargo_stops(papers.call, parcels):
        name = (stop.cargo or "").casefold()
        # Another spelling of the cargo must not get round the stop.
        may_be_it = name not in declarations or any(
            each.can_liquefy and not each.declaration
            for each in order_of(order.model_copy(update={"parcels": parcels})).parcels
        )
        if name in names or may_be_it:
            raise InputError(f"{stop_in_words(stop)}. Then enter the declaration under Papers.")
    return order.model_copy(update={"parcels": parcels})


def _may_hold(cargo: str | None, aboard: Sequence[HoldContents]) -> list[HoldContents]:
    """The holds that have this cargo, or may have. A name that no hold has could be any."""
    loaded = [hold for hold in aboard if not hold.liquid and hold.mass_t != 0]
    names = {hold.id: (hold.cargo or "").casefold() for hold in aboard}
    wanted = (cargo or "").casefold()
    if not wanted or wanted not in names.values():
        return loaded
    return [hold for hold in loaded if names[hold.id] in (wanted, "")]


def wetted_holds(
    seen: Observation, stops: Sequence[CargoStop], aboard: Sequence[HoldContents]
) -> list[str]:
    """The holds whose cargo an observation makes wet, and that the list watch has not been told of.

    They are those that it names, and those that took the cargo while it forbade loading. A failed
    can test that names none stands for every hold with that cargo.
    """
    wet: list[str] = []
    for stop in (each for each in stops if each.record == seen.id and not each.is_over):
        wet += seen.holds
        for hold in _may_hold(stop.cargo, aboard):
            then_t = seen.holds_t.get(hold.id)
            has_gained = hold.mass_t is None or hold.mass_t > (then_t or 0.0) + _LOADED_T
            is_all = seen.kind == "can test failed" and not seen.holds
            wet += [hold.id] if is_all or has_gained else []
    return [id for id in dict.fromkeys(wet) if id not in seen.marked_wet]


def moisture_limits_pct(call: PortCall, aboard: Sequence[HoldContents]) -> dict[str, float]:
    """The declared transportable moisture limit of each hold's cargo."""
    limits_pct = {name: checked(d.declaration).limit_pct for name, d in declared(call).items()}
    found = ((h.id, limits_pct.get((h.cargo or "").casefold())) for h in aboard if h.mass_t)
    return {id: limit_pct for id, limit_pct in found if limit_pct}
