"""Where the ship is, what is in the holds, and the weights on deck."""

from typing import Any, get_args

from keelwatch.cargo_figures.hydrometer import in_t_m3
from keelwatch.errors import InputError
from keelwatch_contracts.stability import (
    ENTER_LOADING,
    EnterLoading,
    HoldEntry,
    Port,
    TankEntry,
    Weight,
    Zone,
)
from keelwatch_runtime.entry_journal import Entry
from keelwatch_runtime.form import Fields, Forms

_KINDS: dict[str, dict[str, bool]] = {
    "grain": {"grain": True, "liquid": False},
    "not grain": {"grain": False, "liquid": False},
    "water": {"liquid": True},
}
_PORT = {
    "water_depth_m": "water depth",
    "under_keel_m": "least clearance under the keel",
    "max_draft_m": "greatest draft",
    "max_air_draft_m": "greatest air draft",
}
_PLACE = ("tcg_m", "x_aft_m", "x_fore_m", "top_z_m")


def loading(form: Fields) -> list[Entry]:
    """The limits that apply, and the holds' contents. What is left blank stays as it was."""
    change: dict[str, Any] = {"holds": []}
    words = []
    if form.has("mode"):
        change["mode"] = form.choice("mode", ("harbour", "sea"))
        words.append(f"{change['mode']} limits")
    if form.has("zone"):
        change["zone"] = form.choice("zone", get_args(Zone))
        words.append(f"{change['zone']} zone")
    if form.has("ice"):
        change["ice"] = form.choice("ice", ("yes", "no")) == "yes"
        words.append("with icing" if change["ice"] else "no icing")
    if form.has("port"):
        change["clear_port"] = form.choice("port", ("clear",)) == "clear"
        words.append("the earlier port limits are removed")
    if figures_m := form.numbers(*_PORT):
        with form.blaming(next(iter(figures_m))):
            change["port"] = Port.model_validate(figures_m)
        words += [f"{_PORT[name]} {figure_m:g} m" for name, figure_m in figures_m.items()]
    for row in form.rows("holds"):
        if entry := _hold(row):
            change["holds"].append(entry)
            words.append(_hold_words(entry, row.raw("kind")))
    if not words:
        raise InputError("nothing is filled in.")
    return [_entry(form, change, f"Loading: {'; '.join(words)}")]


def weight(form: Fields) -> list[Entry]:
    """Deck cargo, ice or stores. One of 0 t is taken off."""
    name, mass_t = form.text("name"), form.amount("mass_t")
    if not mass_t:
        return [_entry(form, {"remove_weights": [name]}, f"Weight removed: {name}")]
    centre = {key: form.number(key) for key in ("lcg_m", "vcg_m")}
    more = form.numbers(*_PLACE) | form.amounts("side_area_m2")
    new = Weight(name=name, mass_t=mass_t, **centre, **more)
    text = f"Weight: {name}, {mass_t:g} t, {new.lcg_m:g} m from aft and {new.vcg_m:g} m high"
    return [_entry(form, {"weights": [new]}, text)]


def stores(form: Fields) -> list[Entry]:
    """The tonnes in tanks that have no gauge, and new tonnes for weights that are on board."""
    change: dict[str, list[Any]] = {"tanks": [], "weights": [], "remove_weights": []}
    words = []
    for row in form.rows("tanks"):
        if tank := _tank(row):
            change["tanks"].append(tank)
            mass = tank.mass_t is not None and f"{tank.mass_t:g} t"
            density = tank.density_t_m3 and f"{tank.density_t_m3:g} t/m³"
            words.append(", ".join(each for each in (f"tank {tank.tank}", mass, density) if each))
    for row in (each for each in form.rows("weights") if each.has("mass_t")):
        aboard, mass_t = Weight.model_validate_json(row.raw("weight")), row.amount("mass_t")
        if mass_t:
            change["weights"].append(aboard.model_copy(update={"mass_t": mass_t}))
        else:
            change["remove_weights"].append(aboard.name)
        words.append(f"{aboard.name}, {mass_t:g} t")
    if not words:
        raise InputError("nothing is filled in.")
    return [_entry(form, change, f"Stores: {'; '.join(words)}")]


def _tank(row: Fields) -> TankEntry | None:
    given = row.amounts("mass_t")
    if row.has("density"):
        given["density_t_m3"] = in_t_m3(row.number("density"))
    if not given:
        return None
    with row.blaming("density" if given.get("mass_t", 0) >= 0 else "mass_t"):
        return TankEntry.model_validate(given | {"tank": row.choice("tank", tuple(row.ship.tanks))})


def _entry(form: Fields, change: dict[str, Any], text: str) -> Entry:
    request = EnterLoading.model_validate({"time": form.time, "operator": form.operator} | change)
    return Entry(ENTER_LOADING, request, text)


def _hold(row: Fields) -> HoldEntry | None:
    given: dict[str, object] = {
        **row.amounts("mass_t"),
        **row.numbers("stowage_factor_m3_t", "repose_deg"),
    }
    given |= {"cargo": row.text("cargo")} if row.has("cargo") else {}
    given |= _KINDS[row.choice("kind", tuple(_KINDS))] if row.has("kind") else {}
    if not given:
        return None
    with row.blaming("mass_t"):
        return HoldEntry.model_validate(given | {"hold": row.choice("hold", row.ship.hold_ids)})


def _hold_words(entry: HoldEntry, kind: str) -> str:
    mass = entry.mass_t is not None and f"{entry.mass_t:g} t"
    factor = entry.stowage_factor_m3_t and f"{entry.stowage_factor_m3_t:g} m³/t"
    heap = entry.repose_deg is not None and (
        f"heaped at {entry.repose_deg:g}°" if entry.repose_deg else "level"
    )
    said = (mass, entry.cargo, factor, kind, heap)
    return f"hold {entry.hold}, " + ", ".join(each for each in said if each)


FORMS = Forms(
    asks=(ENTER_LOADING,), by_name={"loading": loading, "weight": weight, "stores": stores}
)
