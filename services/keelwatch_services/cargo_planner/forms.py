"""Asking for a tanker's plan, and accepting, continuing or ending one."""

import re
from typing import Any

from keelwatch.errors import InputError, suggest
from keelwatch.live.tanker.messages import order_of
from keelwatch_contracts import cargo
from keelwatch_contracts.base import Message
from keelwatch_runtime.entry_journal import Entry
from keelwatch_runtime.form import Fields, Forms

_UNITS = {"t": "mass_t", "m3": "volume_m3", "bbl": "barrels"}
_OF_A_PARCEL = ("name", "quantity", "density_t_m3", "api")
_PORT_LIMITS = ("max_draft_m", "water_depth_m", "water_density_t_m3")
_PORT_AMOUNTS = ("cargo_rate_m3_h", "fuel_used_t")


def plan(form: Fields) -> list[Entry]:
    parcels = [_parcel(row) for row in form.rows("parcels") if any(map(row.has, _OF_A_PARCEL))]
    if not parcels:
        raise InputError("give a cargo to load or to discharge.")
    ports = [
        {"name": row.text("name")}
        | row.numbers(*_PORT_LIMITS)
        | row.amounts("fuel_used_t")
        | _rate(row, "cargo_rate_m3_h")
        for row in form.rows("ports")
        if any(map(row.has, ("name", *_PORT_LIMITS, *_PORT_AMOUNTS)))
    ]
    if all(parcel.get("on_board") for parcel in parcels):
        ports = ports or [{"name": "Discharge port"}]
    elif len(ports) == 1:
        raise InputError("give the port of discharge too.")
    order = cargo.CargoOrder.model_validate(
        {"parcels": parcels, "barred_tanks": _tanks(form, "barred_tanks")}
        | ({"ports": ports} if ports else {})
        | form.numbers("stress_limit_pct")
        | form.amounts("ballast_rate_m3_h")
    )
    order_of(order)
    text = f"Cargo plan asked for: {', '.join(each.name for each in order.parcels)}"
    request = cargo.PlanCargo(time=form.time, order=order)
    return [Entry(cargo.PLAN_CARGO, request, text, cargo.PLANNING_S)]


def replan(form: Fields) -> list[Entry]:
    text = "The rest of the cargo plan asked for again"
    return [Entry(cargo.REPLAN_CARGO, Message(time=form.time), text, cargo.PLANNING_S)]


def accept(form: Fields) -> list[Entry]:
    id = form.text("plan_id")
    request = cargo.AcceptTankerPlan(time=form.time, operator=form.operator, plan_id=id)
    return [Entry(cargo.ACCEPT_TANKER_PLAN, request, f"Cargo plan {id} accepted")]


def next_port(form: Fields) -> list[Entry]:
    word = cargo.OfficersWord(time=form.time, operator=form.operator)
    return [Entry(cargo.BEGIN_NEXT_PORT, word, "Cargo work at the next port begun")]


def end(form: Fields) -> list[Entry]:
    word = cargo.OfficersWord(time=form.time, operator=form.operator)
    return [Entry(cargo.END_TANKER_PLAN, word, "Cargo plan ended")]


def _parcel(row: Fields) -> dict[str, Any]:
    if row.has("density_t_m3") == row.has("api"):
        raise row.error("density_t_m3", "give either the density or the API gravity.")
    quantity: dict[str, float] = {"most": True}
    if row.raw("unit") == "on board":
        if row.has("quantity"):
            raise row.error("quantity", "leave it blank. The tanks give what is on board.")
        quantity = {"on_board": True}
    elif row.has("quantity"):
        quantity = {_UNITS[row.choice("unit", tuple(_UNITS))]: row.amount("quantity")}
    return {
        "name": row.text("name"),
        "group": row.choice("group", ("products", "crude", "lube")),
        "max_temperature_c": row.number("max_temperature_c"),
        "load_port": row.text("load_port", "") or None,
        "discharge_port": row.text("discharge_port", "") or None,
        "tanks": _tanks(row, "tanks"),
        **quantity,
        **row.numbers("density_t_m3", "api", "temperature_c", "tolerance_pct"),
    }


def _rate(row: Fields, name: str) -> dict[str, float]:
    return {name: row.measure(name, row.units.rate)} if row.has(name) else {}


def _tanks(form: Fields, name: str) -> list[str]:
    ids = [id for id in map(str.strip, re.split("[,;]", form.raw(name))) if id]
    for id in ids:
        if id not in form.ship.tanks:
            raise form.error(name, f"there is no tank '{id}'. {suggest(id, form.ship.tanks)}")
    return ids


FORMS = Forms(
    asks=(
        *(cargo.PLAN_CARGO, cargo.REPLAN_CARGO, cargo.ACCEPT_TANKER_PLAN),
        *(cargo.BEGIN_NEXT_PORT, cargo.END_TANKER_PLAN),
    ),
    by_name={
        "tanker-plan": plan,
        "replan-cargo": replan,
        "accept-tanker-plan": accept,
        "begin-next-port": next_port,
        "end-tanker-plan": end,
    },
)
