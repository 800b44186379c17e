"""Asking for a hold plan, and accepting or ending one."""

import re
from collections.abc import Collection
from dataclasses import replace
from typing import get_args

from keelwatch.cargo_figures.hydrometer import water_density_t_m3
from keelwatch.errors import InputError
from keelwatch.liquefaction.declaration import Declaration
from keelwatch.stability.loading import Zone
from keelwatch_contracts import holds
from keelwatch_runtime.entry_journal import Entry
from keelwatch_runtime.form import Fields, Forms

_LIMITS = ("max_draft_m", "berth_depth_m", "under_keel_m", "air_draft_m")
_MOISTURES = ("moisture_pct", "tml_pct", "flow_moisture_point_pct")
_DECLARED = ("group", *_MOISTURES, "tml_tested", "moisture_tested", "rain_since_test", "loading")


def plan(form: Fields) -> list[Entry]:
    # The declarations have a table of their own, with a row for each row of the cargoes.
    declared = {row.prefix.split(".")[1]: row for row in form.rows("declarations")}
    parcels = []
    for row in form.rows("parcels"):
        its = declared.get(row.prefix.split(".")[1])
        its = its if its and any(map(its.has, _DECLARED)) else None
        if its or any(map(row.has, ("name", "mass_t", "stowage_factor_m3_t", "holds"))):
            parcels.append(_parcel(row, its))
    discharge = _discharge(form)
    if not parcels and not discharge:
        raise InputError("give a cargo to load, or the holds to discharge.")
    trim_m = -form.number("trim_by_stern_m") if form.has("trim_by_stern_m") else None
    order = holds.Order.model_validate(
        {
            "parcels": parcels,
            "discharge": discharge,
            "port": form.text("port", "") or None,
            "excluded_holds": _hold_list(form, "excluded_holds"),
            "fixed_tanks": _tank_list(form),
            "ballast_holds": _hold_list(form, "ballast_holds"),
            "trim_m": trim_m,
            "loaders": _loaders(form) or 1,
            "any_order": form.has("any_order"),
            "zone": _zone(form, "zone"),
            "voyage": _voyage(replace(form, prefix="voyage.")),
        }
        | _rates(form)
        | _water(form)
        | form.numbers(*_LIMITS, "stress_limit_pct", "margin_pct")
    )
    words = [
        f"{'the most' if p.mass_t is None else f'{p.mass_t:g} t'} of {p.name}" for p in parcels
    ]
    words += [f"discharge hold {each.hold}" for each in discharge]
    request = holds.PlanHolds(time=form.time, order=order)
    text = f"Hold plan asked for: {'; '.join(words)}"
    return [Entry(holds.PLAN_HOLDS, request, text, holds.PLANNING_S)]


def replan(form: Fields) -> list[Entry]:
    changes = {"time": form.time, "loaders": _loaders(form), "fixed_tanks": _tank_list(form)}
    request = holds.ReplanHolds.model_validate(changes | _rates(form))
    text = "The rest of the hold plan asked for again"
    return [Entry(holds.REPLAN_HOLDS, request, text, holds.PLANNING_S)]


def accept(form: Fields) -> list[Entry]:
    id = form.text("plan_id")
    request = holds.AcceptHoldPlan(time=form.time, operator=form.operator, plan_id=id)
    return [Entry(holds.ACCEPT_HOLD_PLAN, request, f"Hold plan {id} accepted")]


def end(form: Fields) -> list[Entry]:
    request = holds.EndHoldPlan(time=form.time, operator=form.operator)
    return [Entry(holds.END_HOLD_PLAN, request, "Hold plan ended")]


def _parcel(row: Fields, declared: Fields | None) -> holds.Parcel:
    name = row.text("name", "Cargo")
    return holds.Parcel(
        name=name,
        mass_t=row.amounts("mass_t").get("mass_t"),
        stowage_factor_m3_t=row.number("stowage_factor_m3_t"),
        holds=_hold_list(row, "holds"),
        grain=row.has("grain"),
        repose_deg=row.numbers("repose_deg").get("repose_deg"),
        may_liquefy=row.has("may_liquefy"),
        declaration=_declaration(declared, name) if declared else None,
    )


def _declaration(row: Fields, cargo: str) -> holds.Declaration:
    row.choice("group", ("A", "B", "C", "A and B"))
    typed = {name: row.raw(name) for name in _DECLARED if row.has(name)}
    with row.blaming("group"):
        read = Declaration.model_validate({"cargo": cargo} | typed | row.numbers(*_MOISTURES))
    return holds.Declaration.model_validate(read.model_dump())


def _voyage(form: Fields) -> holds.Voyage:
    return holds.Voyage.model_validate(
        {"port": form.text("port", "") or None, "zone": _zone(form, "zone")}
        | form.amounts("fuel_used_t", "fresh_water_used_t")
        | form.numbers("max_draft_m")
        | _water(form)
    )


def _rates(form: Fields) -> dict[str, float]:
    rates = form.amounts("loader_rate_t_h")
    if form.has("pump_rate_m3_h"):
        rates["pump_rate_m3_h"] = form.measure("pump_rate_m3_h", form.units.rate)
    return rates


def _water(form: Fields) -> dict[str, float]:
    if not form.has(name := "water_density_t_m3"):
        return {}
    with form.blaming(name):
        return {name: water_density_t_m3(form.number(name))}


def _discharge(form: Fields) -> list[holds.Discharge]:
    """Whole holds by their ids, and a part of one like '3: 5000'."""
    found = []
    for piece in re.split("[,;]", form.raw("discharge")):
        ids, colon, mass = piece.partition(":")
        *whole, last = _hold_list(replace(form, typed={"discharge": ids}), "discharge") or [""]
        mass_t = replace(form, typed={"discharge": mass}).amount("discharge") if colon else None
        found += [holds.Discharge(hold=id) for id in whole]
        found += [holds.Discharge(hold=last, mass_t=mass_t)] if last else []
    return list(dict.fromkeys(found))


def _loaders(form: Fields) -> int | None:
    return int(form.choice("loaders", ("1", "2"))) if form.has("loaders") else None


def _zone(form: Fields, name: str) -> str | None:
    return form.choice(name, get_args(Zone)) if form.has(name) else None


def _hold_list(form: Fields, name: str) -> tuple[str, ...]:
    return _id_list(form, name, "hold", form.ship.hold_ids)


def _tank_list(form: Fields) -> tuple[str, ...]:
    ballast = [id for id, tank in form.ship.tanks.items() if tank.use == "ballast"]
    return _id_list(form, "fixed_tanks", "ballast tank", ballast)


def _id_list(form: Fields, name: str, kind: str, ids: Collection[str]) -> tuple[str, ...]:
    """Ids with commas between them, or spaces where that leaves no doubt."""
    listed = []
    for piece in map(str.strip, re.split("[,;]", form.raw(name))):
        listed += [piece] if piece in ids else piece.split()
    if unknown := [id for id in listed if id not in ids]:
        raise form.error(
            name, f"there is no {kind} '{unknown[0]}'. The ship has: {', '.join(ids)}."
        )
    return tuple(dict.fromkeys(listed))


FORMS = Forms(
    asks=(holds.PLAN_HOLDS, holds.REPLAN_HOLDS, holds.ACCEPT_HOLD_PLAN, holds.END_HOLD_PLAN),
    by_name={"hold-plan": plan, "replan": replan, "accept-hold-plan": accept, "end-hold-plan": end},
)
