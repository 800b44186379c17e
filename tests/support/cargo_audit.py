"""An audit of tanker plans. It imports nothing of `keelwatch.tanker` or `keelwatch.planning`.

It reads a plan's JSON and its condition files. Each loading gets the verdict of `keelwatch
condition`. The moments between the files, the voyage, the ports' limits, the quantities and the
rules of the stow are worked out here, from the order.
"""

from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from keelwatch.stability import Port, read_condition
from keelwatch.stability.rules import judge
from keelwatch.tanks.petroleum import vcf
from tests.support.hold_audit import afloat

UPRIGHT_DEG, WORKING_LIST_DEG = 0.25, 1.0


def breaches(booklet, plan, folder, model=None):
    """Each promise that the plan does not keep, in words. With a `model`, damage counts too."""
    order, left = plan["order"], None
    yield from _stow(booklet, plan)
    for number, (port, call) in enumerate(zip(order["ports"], plan["ports"], strict=True)):
        own = folder / f"port-{number + 1}" if number else folder
        steps = [read_condition(booklet, path) for path in sorted(own.glob("step-*.toml"))]
        departure = read_condition(booklet, own / "departure.toml")
        found = [*_in_port(booklet, order, port, call, steps)]
        found += _departure(booklet, plan, number, steps, departure)
        if left and _differ(left, steps[0]):
            found.append("the work does not start from the arrival")
        if later := order["ports"][number + 1 :]:
            left = read_condition(booklet, own / "arrival.toml")
            found += _passage(booklet, order, later[0], departure, left)
            found += _damage(model, departure, left) if model else ()
        yield from (f"{port['name']}: {each}" for each in found)


def _mass_t(loading, id):
    return loading.tanks[id].mass_t if id in loading.tanks else 0.0


def _differ(one, other, uses=None):
    ids = {*one.tanks, *other.tanks} if uses is None else uses
    return any(abs(_mass_t(one, id) - _mass_t(other, id)) > 0.01 for id in ids)


def _ids(booklet, *uses):
    return [tank.id for tank in booklet.ship.particulars.tanks if tank.use in uses]


def _at(port, loading, mode):
    keys = ("water_depth_m", "under_keel_m", "max_draft_m", "max_air_draft_m")
    density = port["water_density_t_m3"] or 1.025
    limits = Port(**{key: port[key] for key in keys})
    return replace(loading, mode=mode, water_density_t_m3=density, port=limits)


def _broken(booklet, order, loading, most_list_deg=None):
    series = afloat(booklet, loading)
    checks = judge(series)
    for check in checks.values():
        if check.failed.any():
            yield check.criterion(int(check.failed.argmax())).text
    if series.doubted.any():
        yield series.doubts(int(series.doubted.argmax()))[0]
    for code in ("shear", "bending"):
        if checks[code].values.max() > order["stress_limit_pct"] + 0.05:
            yield f"{code} is over the order's limit"
    if most_list_deg and np.abs(series.heel_deg).max() > most_list_deg:
        yield f"a list of {np.abs(series.heel_deg).max():.2f}°"


def _between(start, end, shares):
    """`shares` gives each tank the share of its change that is done, at each moment."""
    tanks = {
        id: liquid._replace(
            mass_t=_mass_t(start, id) + shares(id) * (_mass_t(end, id) - _mass_t(start, id))
        )
        for id, liquid in {**start.tanks, **end.tanks}.items()
    }
    return replace(start, tanks=tanks)


def _in_port(booklet, order, port, call, steps):
    ballast, finished_h, elapsed_h = _ids(booklet, "ballast"), [], 0.0
    for number, (step, ends) in enumerate(zip(call["steps"], pairwise(steps), strict=True), 1):
        (start, end), hours = ends, step["duration_h"]
        moved_m3 = {
            id: abs(_mass_t(end, id) - _mass_t(start, id)) / liquid.density_t_m3
            for id, liquid in {**start.tanks, **end.tanks}.items()
        }
        pumped_m3 = sum(moved_m3.get(id, 0) for id in ballast)
        found = []
        for what, m3, most_m3_h in (
            ("cargo", sum(moved_m3.values()) - pumped_m3, port["cargo_rate_m3_h"]),
            ("ballast", pumped_m3, order["ballast_rate_m3_h"]),
        ):
            if most_m3_h and m3 > 1.001 * most_m3_h * hours:
                found.append(f"the {what} runs too fast")
        printed = {each["tank"]: each["rate_m3_h"] for each in step["cargo"] + step["ballast"]}
        if any(abs(abs(printed.get(id, 0)) * hours - m3) > 0.1 for id, m3 in moved_m3.items()):
            found.append("its rates do not give its condition")
        elapsed_h += hours
        done = [
            id
            for id in _ids(booklet, "cargo", "slop")
            if moved_m3.get(id, 0) > 1e-3 and abs(_mass_t(end, id) - _mass_t(steps[-1], id)) < 1e-3
        ]
        finished_h += [elapsed_h] * len(done)
        if any(moved_m3[id] > 0.1501 * booklet.tanks[id].capacity_m3 * hours for id in done):
            found.append("a tank is finished at more than its topping-off rate")
        # Evenly; and with the pumps at their full rate, so that the ballast ends early.
        even = np.linspace(0, 1, 13)
        pumps_h = pumped_m3 / order["ballast_rate_m3_h"] if order["ballast_rate_m3_h"] else hours
        early = np.minimum(even * hours / max(pumps_h, 1e-9), 1)
        shares = {True: np.append(even, early), False: np.append(even, even)}
        moments = _between(start, end, lambda id, shares=shares: shares[id in ballast])
        found += _broken(booklet, order, _at(port, moments, "harbour"), WORKING_LIST_DEG + 0.05)
        yield from (f"step {number}: {each}" for each in found)
    if np.diff(finished_h).min(initial=1) * 3600 < 299.9:
        yield "two tanks finish within five minutes"


def _departure(booklet, plan, number, steps, departure):
    order = plan["order"]
    names = [port["name"] for port in order["ports"]]
    start, last_step = steps[0], steps[-1]
    if _differ(departure, last_step) or departure.mode != "sea":
        yield "the departure is not the last step, at sea"
    for asked, stowed in zip(order["parcels"], plan["parcels"], strict=True):
        first = names.index(asked["load_port"] or names[0])
        aboard = first <= number < names.index(asked["discharge_port"] or names[-1])

        def density(id, asked=asked):
            return start.tanks[id].density_t_m3 if asked["on_board"] else _density(asked)

        for id, mass_t in stowed["tanks"].items():
            if abs(_mass_t(departure, id) - mass_t * aboard) > 0.01:
                yield f"tank {id} does not have its cargo on departure"
            elif aboard and abs(departure.tanks[id].density_t_m3 - density(id)) > 1e-5:
                yield f"tank {id} has the wrong density"
    leaving = _at(order["ports"][number], departure, "sea")
    yield from (f"departure: {each}" for each in _broken(booklet, order, leaving, UPRIGHT_DEG))


def _passage(booklet, order, port, departure, arrival):
    if _differ(departure, arrival, _ids(booklet, "cargo", "slop", "ballast")):
        yield "cargo or ballast changes on passage"
    fuel = _ids(booklet, "fuel")
    aboard_t, left_t = (sum(_mass_t(each, id) for id in fuel) for each in (departure, arrival))
    used_t = port["fuel_used_t"]
    used_t = 0.9 * aboard_t if used_t is None and len(order["ports"]) == 2 else used_t
    if used_t is not None and abs(aboard_t - left_t - used_t) > 0.1:
        yield "the arrival is not the departure less what is consumed"
    passage = _between(departure, arrival, lambda _: np.linspace(0, 1, 11))
    passage = replace(passage, water_density_t_m3=1.025, port=Port())
    yield from (f"on passage: {each}" for each in _broken(booklet, order, passage))
    yield from (f"arrival: {each}" for each in _broken(booklet, order, _at(port, arrival, "sea")))


def _damage(model, *loadings):
    from keelwatch.damage import assess_damage

    results = (assess_damage(model, loading) for loading in loadings)
    return [result.criterion.text for result in results if result.verdict == "fails"]


def _density(parcel, key="temperature_c"):
    temperature_c = next(c for c in (parcel[key], parcel["temperature_c"], 15) if c is not None)
    standard = parcel["density_t_m3"]
    if temperature_c == 15:
        return standard
    return standard * vcf(parcel["group"], 1000 * standard, temperature_c)


def _stow(booklet, plan):
    order, tanks = plan["order"], {each["name"]: each["tanks"] for each in plan["parcels"]}
    used = [id for own in tanks.values() for id in own]
    if len(used) > len(set(used)):
        yield "two parcels share a tank"
    for parcel in (each for each in order["parcels"] if not each["on_board"]):
        name, own = parcel["name"], tanks[parcel["name"]]
        ordered_t = parcel["mass_t"] or (parcel["volume_m3"] or 0) * parcel["density_t_m3"]
        either_t = ordered_t * parcel["tolerance_pct"] / 100 + 0.05
        if ordered_t and abs(sum(own.values()) - ordered_t) > either_t:
            yield f"{sum(own.values()):.1f} t of {name} is not what was ordered"
        for id, mass_t in own.items():
            warm_m3 = mass_t / _density(parcel, "max_temperature_c")
            if warm_m3 > 0.98 * booklet.tanks[id].capacity_m3 + 1e-3:
                yield f"tank {id} is over 98 % when warm"
            barred = parcel["barred_tanks"] + order["barred_tanks"]
            if id in barred or id not in (parcel["tanks"] or own):
                yield f"tank {id} may not take {name}"
        for other in parcel["not_beside"]:
            for a, b in product(*([booklet.tanks[id] for id in tanks[n]] for n in (name, other))):
                if a.x_aft_m <= b.x_fore_m and b.x_aft_m <= a.x_fore_m:  # there is no centre tank
                    yield f"{name} in {a.id} touches {other} in {b.id}"
    for line in booklet.ship.particulars.cargo_system.segregations:
        grades = {
            p["grade"] or p["name"] for p in order["parcels"] if {*tanks[p["name"]]} & {*line}
        }
        if len(grades) > 1:
            yield f"two grades share the line of {line[0]}"
