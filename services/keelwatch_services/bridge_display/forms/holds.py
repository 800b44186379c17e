"""What is in the holds, and what is planned for them."""

import re

from keelwatch.errors import InputError
from keelwatch_contracts import holds
from keelwatch_contracts.liquefaction import MARK_HOLDS, MarkHolds
from keelwatch_contracts.stability import ENTER_LOADING, EnterLoading, HoldEntry
from keelwatch_runtime.entry_journal import Entry
from keelwatch_services.bridge_display.forms.fields import Fields
from keelwatch_services.bridge_display.forms.readings import reading

_RATES = ("loader_rate_t_h", "pump_rate_m3_h")
_LIMITS = ("max_draft_m", "berth_depth_m", "under_keel_m", "air_draft_m", "water_density_t_m3")


def loading(form: Fields) -> list[Entry]:
    """Harbour or sea, and the holds' contents. What is left blank stays as it was."""
    mode = form.choice("mode", ("harbour", "sea")) if form.has("mode") else None
    words, contents = [f"{mode} limits"] if mode else [], []
    for row in form.rows("holds"):
        given: dict[str, object] = {**row.amounts("mass_t"), **row.numbers("stowage_factor_m3_t")}
        given |= {"cargo": row.text("cargo")} if row.has("cargo") else {}
        if given:
            with row.blaming("mass_t"):
                contents.append(HoldEntry.model_validate({"hold": _hold(row), **given}))
            words.append(_hold_words(contents[-1]))
    if not words:
        raise InputError("nothing is filled in.")
    request = EnterLoading.model_validate(
        {"time": form.time, "operator": form.operator, "mode": mode, "holds": contents}
    )
    return [Entry(ENTER_LOADING, request, f"Loading: {'; '.join(words)}")]


def water(form: Fields) -> list[Entry]:
    entries: list[Entry] = []
    marks: dict[str, list[str]] = {"wet": [], "dry": []}
    for row in form.rows("holds"):
        hold = _hold(row)
        entries += [
            reading(row, quantity, f"hold.{hold}.{quantity}", f"Hold {hold}, {quantity}")
            for quantity in ("bilge", "moisture")
            if row.has(quantity)
        ]
        if row.has("mark"):
            marks[row.choice("mark", tuple(marks))].append(hold)
    if words := [f"{', '.join(ids)} marked {mark}" for mark, ids in marks.items() if ids]:
        request = MarkHolds(
            time=form.time, operator=form.operator, wet=tuple(marks["wet"]), dry=tuple(marks["dry"])
        )
        entries.append(Entry(MARK_HOLDS, request, f"Holds: {'; '.join(words)}"))
    if not entries:
        raise InputError("nothing is filled in.")
    return entries


def plan(form: Fields) -> list[Entry]:
    parcels = [
        _parcel(row)
        for row in form.rows("parcels")
        if any(map(row.has, ("name", "mass_t", "stowage_factor_m3_t", "holds")))
    ]
    discharge = [holds.Discharge(hold=id) for id in _hold_list(form, "discharge")]
    if not parcels and not discharge:
        raise InputError("give a cargo to load, or the holds to discharge.")
    trim_m = -form.number("trim_by_stern_m") if form.has("trim_by_stern_m") else None
    order = holds.Order.model_validate(
        {
            "parcels": parcels,
            "discharge": discharge,
            "port": form.text("port", "") or None,
            "excluded_holds": _hold_list(form, "excluded_holds"),
            "trim_m": trim_m,
        }
        | form.amounts(*_RATES)
        | form.numbers(*_LIMITS, "stress_limit_pct")
    )
    words = [
        f"{'the most' if p.mass_t is None else f'{p.mass_t:g} t'} of {p.name}" for p in parcels
    ]
    words += [f"discharge hold {each.hold}" for each in discharge]
    request = holds.PlanHolds(time=form.time, order=order)
    text = f"Hold plan asked for: {'; '.join(words)}"
    return [Entry(holds.PLAN_HOLDS, request, text, holds.PLANNING_S)]


def replan(form: Fields) -> list[Entry]:
    request = holds.ReplanHolds.model_validate({"time": form.time} | form.amounts(*_RATES))
    text = "The rest of the hold plan asked for afresh"
    return [Entry(holds.REPLAN_HOLDS, request, text, holds.PLANNING_S)]


def accept(form: Fields) -> list[Entry]:
    id = form.text("plan_id")
    request = holds.AcceptHoldPlan(time=form.time, operator=form.operator, plan_id=id)
    return [Entry(holds.ACCEPT_HOLD_PLAN, request, f"Hold plan {id} accepted")]


def end(form: Fields) -> list[Entry]:
    request = holds.EndHoldPlan(time=form.time, operator=form.operator)
    return [Entry(holds.END_HOLD_PLAN, request, "Hold plan ended")]


def _parcel(row: Fields) -> holds.Parcel:
    return holds.Parcel(
        name=row.text("name", "Cargo"),
        mass_t=row.amounts("mass_t").get("mass_t"),
        stowage_factor_m3_t=row.number("stowage_factor_m3_t"),
        holds=_hold_list(row, "holds"),
        grain=row.has("grain"),
    )


def _ids(form: Fields) -> tuple[str, ...]:
    return tuple(hold.id for hold in form.ship.particulars.holds)


def _hold(row: Fields) -> str:
    return row.choice("hold", _ids(row))


def _hold_list(form: Fields, name: str) -> tuple[str, ...]:
    """Ids with commas between them, or spaces where that leaves no doubt."""
    ids, listed = _ids(form), []
    for piece in map(str.strip, re.split("[,;]", form.raw(name))):
        listed += [piece] if piece in ids else piece.split()
    if unknown := [id for id in listed if id not in ids]:
        raise form.error(name, f"there is no hold '{unknown[0]}'. She has: {', '.join(ids)}.")
    return tuple(dict.fromkeys(listed))


def _hold_words(entry: HoldEntry) -> str:
    mass = entry.mass_t is not None and f"{entry.mass_t:g} t"
    factor = entry.stowage_factor_m3_t and f"{entry.stowage_factor_m3_t:g} m³/t"
    return f"hold {entry.hold}, " + ", ".join(each for each in (mass, entry.cargo, factor) if each)
