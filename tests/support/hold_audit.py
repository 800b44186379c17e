"""An audit of hold plans. It imports nothing of `keelwatch.bulk` or `keelwatch.planning`.

It reads a plan's JSON and its condition files. Each loading gets the verdict of `keelwatch
condition`. The moments between the files, the voyage, the port's limits and the hold masses are
worked out here, from the order and the ship's own files.
"""

import tomllib
from dataclasses import replace
from functools import cache
from itertools import pairwise, product

import numpy as np

from keelwatch.stability import Port, assess_many, read_condition
from keelwatch.stability.rules import judge

HALF_CM = 0.005
UPRIGHT_DEG = 0.25
HOW_THE_SHIP_LIES = ("trim", "list", "draft-fore", "propeller", "visibility")


def breaches(booklet, plan, folder, skip=0):
    """Each promise that the plan does not keep, in words."""
    order = plan["order"]
    steps = [read_condition(booklet, path) for path in sorted(folder.glob("step-*.toml"))]
    departure, arrival = (
        read_condition(booklet, folder / f"{name}.toml") for name in ("departure", "arrival")
    )
    for number, (step, ends) in enumerate(zip(plan["steps"], pairwise(steps), strict=True), 1):
        found = _in_step(booklet, order, step, *ends) if number > skip else ()
        yield from (f"step {number}: {each}" for each in found)
    yield from _cargo(plan, steps, departure)
    if _differ(departure, steps[-1]) or {departure.mode, arrival.mode} != {"sea"}:
        yield "the departure is not the last step, at sea"
    changes = {each["tank"]: each["to_t"] for each in plan["on_passage"]}
    ballast = {id: arrival.tanks.get(id) or departure.tanks[id] for id in changes}
    ballast = {id: liquid._replace(mass_t=changes[id]) for id, liquid in ballast.items()}
    passage = voyage(booklet, order, departure, np.linspace(0, 1, 11), ballast)
    for when, loading in passage.items():
        yield from (f"{when}: {each}" for each in _broken(booklet, order, loading))
    for loading in voyage(booklet, order, departure, (0.5, 1)).values() if changes else ():
        found = _broken(booklet, order, loading, but=HOW_THE_SHIP_LIES)
        yield from (f"if no ballast is changed on passage: {each}" for each in found)
    if _differ(arrival, passage["arrival"]):
        yield "arrival.toml is not the departure less what is consumed"
    yield from (f"arrival.toml: {each}" for each in _broken(booklet, order, arrival))
    yield from _sailing(booklet, order, departure, plan["notes"])


def voyage(booklet, order, departure, shares, ballast=None):
    """The loadings from the berth to the next port, where some tanks may have `ballast`."""
    asked, uses = order["voyage"], {tank.id: tank.use for tank in booklet.ship.particulars.tanks}

    def after(share):
        tanks = dict(departure.tanks)
        for use, key in (("fuel", "fuel_used_t"), ("fresh-water", "fresh_water_used_t")):
            ids = [id for id in tanks if uses[id] == use]
            aboard_t = sum(tanks[id].mass_t for id in ids)
            used = 0.9 if asked[key] is None else min(asked[key] / (aboard_t or 1), 1)
            for id in ids:
                tanks[id] = tanks[id]._replace(mass_t=tanks[id].mass_t * (1 - share * used))
        for id, end in (ballast or {}).items():
            start_t = _mass_t(departure.tanks, id)
            tanks[id] = end._replace(mass_t=start_t + share * (end.mass_t - start_t))
        return replace(departure, tanks=tanks, water_density_t_m3=1.025, port=Port())

    berth = Port(
        water_depth_m=order["berth_depth_m"],
        under_keel_m=order["under_keel_m"],
        max_draft_m=order["max_draft_m"],
    )
    there = {
        "water_density_t_m3": asked["water_density_t_m3"],
        "port": Port(max_draft_m=asked["max_draft_m"]),
        "zone": asked["zone"] or departure.zone,
    }
    return {
        "departure": replace(departure, port=berth),
        **{f"{share:.0%} of the voyage": after(share) for share in shares},
        "arrival": replace(after(1), **there),
    }


def afloat(booklet, loading):
    """The series of a loading whose masses may be arrays."""
    varied = [
        {id: np.maximum(each.mass_t, 0) for id, each in part.items() if np.ndim(each.mass_t)}
        for part in (loading.tanks, loading.holds)
    ]
    return assess_many(booklet, loading, tanks_t=varied[0], holds_t=varied[1])


def _differ(one, other):
    return any(
        abs(_mass_t(a, id) - _mass_t(b, id)) > 0.05
        for a, b in ((one.tanks, other.tanks), (one.holds, other.holds))
        for id in {*a, *b}
    )


def _pours(step):
    return [pour for pour in (step, step["second"]) if pour and pour["hold"]]


def _mass_t(part, id):
    return part[id].mass_t if id in part else 0.0


def _in_step(booklet, order, step, start, end):
    pours = {pour["hold"]: pour["mass_t"] for pour in _pours(step)}
    if len(pours) > order["loaders"]:
        yield "more pours than loaders"
    wet = {id for id, stow in start.stows.items() if stow.liquid}
    if wet & pours.keys() and order["parcels"]:
        yield "cargo goes into a hold with water in it"
        return
    tanks, holds = {**end.tanks, **start.tanks}, {**end.holds, **start.holds}
    pumped_m3 = sum(
        abs(_mass_t(end.tanks, id) - _mass_t(start.tanks, id)) / tanks[id].density_t_m3
        for id in tanks
    )
    for id in holds:
        change_t = _mass_t(end.holds, id) - _mass_t(start.holds, id)
        if id in wet and id not in pours:
            pumped_m3 += abs(change_t) * holds[id].stowage_factor_m3_t
        elif abs(change_t - pours.get(id, 0)) > 0.01:
            yield f"hold {id} changes by {change_t:.0f} t"
    pours_h = np.array([abs(mass_t) for mass_t in pours.values()]) / order["loader_rate_t_h"]
    pumps_h = pumped_m3 / order["pump_rate_m3_h"]
    if abs(step["duration_h"] - max([pumps_h, *pours_h])) > 1e-3:
        yield "its time is not that of its rates"
    *poured, pumped = _shares_done(pours_h, pumps_h)
    done = dict(zip(pours, poured, strict=True))

    def part_way(spaces, before, after, shares):
        return {
            id: each._replace(
                mass_t=_mass_t(before, id)
                + shares.get(id, pumped) * (_mass_t(after, id) - _mass_t(before, id))
            )
            for id, each in spaces.items()
        }

    moments = replace(
        start,
        tanks=part_way(tanks, start.tanks, end.tanks, {}),
        holds=part_way(holds, start.holds, end.holds, done),
        stows={**end.stows, **start.stows},
        port=Port(water_depth_m=order["berth_depth_m"], under_keel_m=order["under_keel_m"]),
    )
    yield from _broken(booklet, order, moments, hatches=pours)


def _shares_done(pours_h, pumps_h):
    """A row for each pour and one for the pumps, with a column for each moment."""
    needs_h, times = np.maximum([*pours_h, pumps_h], 1e-9), np.linspace(0, 1, 10)
    moments = [np.tile(times, (len(needs_h), 1))]
    moments.append(np.minimum(times * needs_h.max() / needs_h[:, None], 1))
    if len(pours_h) == 2:  # each loader at its own pace, and the ballast in step with the cargo
        paces = np.array([*product((0, 0.3, 0.7, 1), repeat=2)]).T
        moments.append(np.vstack([paces, pours_h @ paces / pours_h.sum()]))
    return np.hstack(moments)


def _broken(booklet, order, loading, hatches=(), but=()):
    series = afloat(booklet, loading)
    checks = judge(series)
    for check in checks.values():
        if check.failed.any() and check.code not in but:
            yield check.criterion(int(check.failed.argmax())).text
    if series.doubted.any():
        yield series.doubts(int(series.doubted.argmax()))[0]
    for code in ("shear", "bending"):
        if checks[code].values.max() > order["stress_limit_pct"] + 0.05:
            yield f"{code} is over the order's limit"
    ends_m = np.maximum(series.draft_aft_m, series.draft_fore_m)
    if loading.port.max_draft_m and ends_m.max() > loading.port.max_draft_m + HALF_CM:
        yield "too deep for the port"
    if depth_m := loading.port.water_depth_m:
        bilge_m = booklet.ship.particulars.breadth_m / 2 * np.sin(np.radians(series.heel_deg))
        if (depth_m - ends_m - np.abs(bilge_m)).min() < loading.port.under_keel_m - HALF_CM:
            yield "too little under the bilge"
    manual = _manual(booklet.ship.folder / "holds.toml")
    yield from _hold_masses(booklet, manual, loading, series)
    for hold in manual.get("holds", ()):
        if order["air_draft_m"] and hold["id"] in hatches and "hatch_top_m" in hold:
            air_m = hold["hatch_top_m"] - series.draft_at(_middle_m(booklet, [hold["id"]]))
            if air_m.max() > order["air_draft_m"] + HALF_CM:
                yield f"hatch {hold['id']} is too high"


def _hold_masses(booklet, manual, loading, series):
    bottoms = {hold["id"]: hold.get("double_bottom", ()) for hold in manual.get("holds", ())}
    for part in (*manual.get("holds", ()), *manual.get("pairs", ())):
        ids = part.get("holds") or [part["id"]]
        cargo_t = sum(_mass_t(loading.holds, id) for id in ids)
        tanks = {tank for id in ids for tank in bottoms.get(id, ())}
        total_t = cargo_t + sum(_mass_t(loading.tanks, tank) for tank in tanks)
        draft_m = series.draft_at(_middle_m(booklet, ids))
        over_t = [cargo_t - part.get("max_mass_t", np.inf)]
        if points := part.get(loading.mode) or part.get("sea"):
            drafts_m, most_t, least_t = (
                [point.get(key, 0) for point in points] for key in ("draft_m", "most_t", "least_t")
            )
            over_t.append(total_t - np.interp(draft_m, drafts_m, most_t))
            over_t.append(np.interp(draft_m, drafts_m, least_t) - total_t)
        if max(map(np.max, over_t)) > 1:
            yield f"the mass in {'+'.join(ids)} is outside holds.toml"


def _cargo(plan, steps, departure):
    order, pours = plan["order"], [pour for step in plan["steps"] for pour in _pours(step)]
    names = [parcel["name"] for parcel in order["parcels"]]
    for parcel in order["parcels"]:
        own = [pour for pour in pours if pour["cargo"] == parcel["name"]]
        if parcel["mass_t"] and abs(sum(pour["mass_t"] for pour in own) - parcel["mass_t"]) > 0.6:
            yield f"not all of {parcel['name']} is loaded"
        for hold in {pour["hold"] for pour in own}:
            if departure.holds[hold].stowage_factor_m3_t != parcel["stowage_factor_m3_t"]:
                yield f"hold {hold} has another cargo's stowage factor"
            if parcel["grain"] and not (hold in departure.stows and departure.stows[hold].grain):
                yield f"hold {hold} is not judged as grain"
    if names and len({(p["hold"], p["cargo"]) for p in pours}) > len({p["hold"] for p in pours}):
        yield "two grades share a hold"
    turns = [names.index(pour["cargo"]) for pour in pours] if names else []
    if turns != sorted(turns) and not order["any_order"]:
        yield "the grades are not loaded in their order"
    for stow in plan["stows"]:
        if abs(stow["mass_t"] - _mass_t(steps[-1].holds, stow["hold"])) > 0.01:
            yield f"hold {stow['hold']} does not end as the plan says"


def _sailing(booklet, order, departure, notes):
    series = afloat(booklet, departure)
    if order["trim_m"] is not None and abs(series.trim_m[0] - order["trim_m"]) > 0.0101:
        yield "the trim is not that of the order"
    if abs(series.heel_deg[0]) > UPRIGHT_DEG and not any("sails with a list" in n for n in notes):
        yield "the ship does not sail upright"


@cache
def _manual(path):
    return tomllib.loads(path.read_text()) if path.exists() else {}


def _middle_m(booklet, ids):
    holds = [booklet.holds[id] for id in ids]
    return (min(hold.x_aft_m for hold in holds) + max(hold.x_fore_m for hold in holds)) / 2
