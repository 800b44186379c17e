"""Asking for a hold plan, and accepting or ending one."""

import re

from keelwatch.errors import InputError
from keelwatch_contracts import holds
from keelwatch_runtime.entry_journal import Entry
from keelwatch_runtime.form import Fields, Forms

_RATES = ("loader_rate_t_h", "pump_rate_m3_h")
_LIMITS = ("max_draft_m", "berth_depth_m", "under_keel_m", "air_draft_m", "water_density_t_m3")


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
    text = "The rest of the hold plan asked for again"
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


def _hold_list(form: Fields, name: str) -> tuple[str, ...]:
    """Ids with commas between them, or spaces where that leaves no doubt."""
    ids, listed = form.ship.hold_ids, []
    for piece in map(str.strip, re.split("[,;]", form.raw(name))):
        listed += [piece] if piece in ids else piece.split()
    if unknown := [id for id in listed if id not in ids]:
        raise form.error(name, f"there is no hold '{unknown[0]}'. The ship has: {', '.join(ids)}.")
    return tuple(dict.fromkeys(listed))


FORMS = Forms(
    asks=(holds.PLAN_HOLDS, holds.REPLAN_HOLDS, holds.ACCEPT_HOLD_PLAN, holds.END_HOLD_PLAN),
    by_name={"hold-plan": plan, "replan": replan, "accept-hold-plan": accept, "end-hold-plan": end},
)
