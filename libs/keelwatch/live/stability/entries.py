"""Checks a change to what the crew has entered, and applies it."""

import re
from collections.abc import Mapping
from datetime import datetime, timedelta

from keelwatch.errors import InputError, suggest
from keelwatch.settings import repeated, validate
from keelwatch.stability import Booklet, Bulk, Liquid, Loading, Stow, Weight
from keelwatch.stability.loading import SEA_WATER_T_M3, usual_density_t_m3
from keelwatch.stability.masses import check_on_board
from keelwatch_contracts import stability as wire
from keelwatch_contracts.stability import LoadingChange, LoadingEntries, StoredHold, StoredTank

_MOST_WEIGHTS = 500
_MOST_RATE = 100_000.0  # m³ or t an hour
_PASSAGE_OUT = timedelta(hours=12)
_WATER = re.compile(r"\s*(sea |fresh |salt )?(water|ballast|water ballast|ballast water)\s*", re.I)


def changed(
    booklet: Booklet,
    entries: LoadingEntries,
    change: LoadingChange,
    densities_t_m3: Mapping[str, float],
    now: datetime,
) -> LoadingEntries:
    """The new entries. Any fault refuses the whole change. The densities are volume-calc's."""
    for kind, names in (
        ("weight", [weight.name for weight in change.weights]),
        ("hold", [entry.hold for entry in change.holds]),
        ("tank", [entry.tank for entry in change.tanks]),
    ):
        if twice := repeated(names):
            raise InputError(f"{kind} '{twice}' comes twice. Give it once, or under two names.")
    holds, tanks, weights = dict(entries.holds), dict(entries.tanks), entries.weights
    if change.replace:
        holds = {id: StoredHold(mass_t=0.0, entered=now) for id in booklet.holds}
        tanks, weights = {id: StoredTank(volume_m3=0.0) for id in booklet.tanks}, ()
    for hold in change.holds:
        holds[hold.hold] = _hold(booklet, holds.get(hold.hold, StoredHold()), hold, now)
    for tank in change.tanks:
        old = tanks.get(tank.tank, StoredTank())
        tanks[tank.tank] = _tank(booklet, old, tank, densities_t_m3.get(tank.tank))
    port, port_until = _port(entries, change, now)
    return LoadingEntries(
        time=now,
        operator=change.operator if isinstance(change, wire.EnterLoading) else entries.operator,
        mode=change.mode or entries.mode,
        weights=_weights(booklet, weights, change),
        holds=holds,
        tanks=tanks,
        drafts=entries.drafts,
        zone=change.zone or entries.zone,
        ice=entries.ice if change.ice is None else change.ice,
        port=port,
        port_until=port_until,
    )


def port_in_force(entries: LoadingEntries, now: datetime) -> wire.Port:
    """A harbour's limits last for the passage out, and no longer."""
    return wire.Port() if entries.port_until and now >= entries.port_until else entries.port


def _port(
    entries: LoadingEntries, change: LoadingChange, now: datetime
) -> tuple[wire.Port, datetime | None]:
    """The last harbour's depth must never pass for the next one's."""
    port, until = entries.port, entries.port_until
    if change.clear_port or (until and (change.mode == "harbour" or change.port)):
        port, until = wire.Port(), None
    if (entries.mode, change.mode) == ("harbour", "sea"):
        until = now + _PASSAGE_OUT
    if change.port:
        port = port.model_copy(update=change.port.model_dump(exclude_none=True))
    return port, until


def check_rates(booklet: Booklet, entries: LoadingEntries, what_if: wire.WhatIf) -> None:
    """Refuse a what-if's rate that is impossible, or is for a space that cannot take one."""
    for id, rate in (*what_if.tank_rates_m3_h.items(), *what_if.hold_rates_t_h.items()):
        if abs(rate) > _MOST_RATE:
            raise InputError(f"a rate of {rate:g} for '{id}' is impossible. Check its unit.")
    for id in what_if.tank_rates_m3_h:
        booklet.ship.tank(id)
    for id, rate_t_h in what_if.hold_rates_t_h.items():
        _check_hold(booklet, id)
        if rate_t_h and entries.holds.get(id, StoredHold()).stowage_factor_m3_t is None:
            raise InputError(f"hold '{id}' has no stowage factor. Give it, in m³/t.")


def _check_hold(booklet: Booklet, id: str) -> None:
    if id not in booklet.holds:
        raise InputError(f"ship.toml has no hold '{id}'. {suggest(id, booklet.holds)}")


def _weights(
    booklet: Booklet, old: tuple[wire.Weight, ...], change: LoadingChange
) -> tuple[wire.Weight, ...]:
    weights = {weight.name: weight for weight in old}
    for name in change.remove_weights:
        if weights.pop(name, None) is None:
            raise InputError(f"there is no weight '{name}'. {suggest(name, weights)}")
    for weight in change.weights:
        checked = validate(weight.model_dump(), Weight, f"weight {weight.name!r}")
        check_on_board(checked, booklet.ship.particulars)
        weights[checked.name] = weight.model_copy(update={"name": checked.name})
    if len(weights) > _MOST_WEIGHTS:
        raise InputError(f"more than {_MOST_WEIGHTS} weights. Enter small ones together.")
    return tuple(weights.values())


def _hold(booklet: Booklet, old: StoredHold, entry: wire.HoldEntry, now: datetime) -> StoredHold:
    _check_hold(booklet, entry.hold)
    update = entry.model_dump(exclude={"hold"}, exclude_none=True)
    if entry.mass_t is not None:
        update |= {"entered": now, "moving": False}
    if entry.mass_t == 0 and entry.target_t is None and old.mass_t:
        update["target_t"] = None  # the cargo that was planned has come and gone
    new = old.model_copy(update=update | _stow(old, entry))
    stow = Stow(new.grain, new.liquid, new.repose_deg)
    booklet.stowage.check(Loading(stows={entry.hold: stow}))
    if most_t := max(new.mass_t or 0.0, new.target_t or 0.0):
        if new.stowage_factor_m3_t is None:
            raise InputError(f"hold '{entry.hold}' has no stowage factor. Give it, in m³/t.")
        bulk = Bulk(most_t, new.stowage_factor_m3_t)
        booklet.stowage.check(Loading(holds={entry.hold: bulk}, stows={entry.hold: stow}))
    return new


def _stow(old: StoredHold, entry: wire.HoldEntry) -> dict[str, object]:
    """What was said of the last cargo is not carried over to a new one."""
    is_renamed = bool(entry.cargo and old.cargo) and entry.cargo != old.cargo
    is_refilled = not old.mass_t and entry.stowage_factor_m3_t not in (
        None,
        old.stowage_factor_m3_t,
    )
    kept = StoredHold() if is_renamed or is_refilled else old
    is_solid = entry.grain is not None or bool(entry.repose_deg)
    liquid = entry.liquid
    if liquid is None:
        liquid = not is_solid and (kept.liquid or bool(_WATER.fullmatch(entry.cargo or "")))
    if liquid != kept.liquid:
        kept = StoredHold()
    # Once the hold is empty, "not grain" must be said again. "Grain" is the safe side, and stays.
    grain = kept.grain or None if entry.mass_t == 0 and old.mass_t else kept.grain
    stow: dict[str, object] = {
        "liquid": liquid,
        "grain": grain if entry.grain is None else entry.grain,
        "repose_deg": kept.repose_deg if entry.repose_deg is None else entry.repose_deg or None,
    }
    if liquid != old.liquid and entry.stowage_factor_m3_t is None:
        stow["stowage_factor_m3_t"] = 1 / SEA_WATER_T_M3 if liquid else None
    if liquid != old.liquid and entry.cargo is None:
        stow["cargo"] = None
    return stow


def _tank(
    booklet: Booklet, old: StoredTank, entry: wire.TankEntry, measured_t_m3: float | None
) -> StoredTank:
    id, usual_t_m3 = entry.tank, usual_density_t_m3(booklet.ship.tank(entry.tank))
    given = [each for each in (entry.mass_t, entry.volume_m3, entry.fill_pct) if each is not None]
    if len(given) > 1:
        raise InputError(f"tank '{id}': give only one of its mass, its volume and its fill.")
    new = old.model_copy(
        update=entry.model_dump(include={"density_t_m3", "free_surface"}, exclude_none=True)
    )
    if entry.free_surface or entry.shift or entry.free_surface_tm is not None:
        new = new.model_copy(update=entry.model_dump(include={"shift", "free_surface_tm"}))
    if not given:
        return new
    if not given[0]:
        return new.model_copy(update={"volume_m3": 0.0})
    density_t_m3 = entry.density_t_m3 or measured_t_m3 or old.density_t_m3 or usual_t_m3
    if density_t_m3 is None:
        raise InputError(f"tank '{id}' has no density. Give it, in t/m³.")
    volume_m3 = entry.volume_m3 or (entry.fill_pct or 0) * booklet.tanks[id].capacity_m3 / 100
    liquid = Liquid(entry.mass_t or volume_m3 * density_t_m3, density_t_m3)
    booklet.stowage.check(Loading(tanks={id: liquid}))
    update = {"volume_m3": liquid.mass_t / density_t_m3, "density_t_m3": density_t_m3}
    return new.model_copy(update=update)
