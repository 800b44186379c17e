"""The demo tanker, seeded orders for it, and an exhaustive search of small cases."""

import json
import shutil
from dataclasses import replace
from functools import cache
from itertools import product
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import numpy as np
from pydantic_core import to_json

from keelwatch.ship import load_ship
from keelwatch.stability import Liquid, Port, load_booklet, read_condition
from keelwatch.stability.rules import judge
from keelwatch.tanker import Order, plan_cargo
from keelwatch.tanker.form import write_conditions
from keelwatch_cli.commands.stow import as_dict
from tests.support import cargo_audit
from tests.support.hold_audit import afloat

CARGO = [f"{number}{side}" for number in (*"123456", "SL") for side in "PS"]


@cache
def tanker():
    booklet = load_booklet(load_ship("demo-tanker"))
    return booklet, read_condition(booklet, "ballast-departure")


def altered(folder, *changes, more=""):
    """The demo tanker, with each pair of texts exchanged in its ship.toml."""
    shutil.copytree(tanker()[0].ship.folder, folder / "ship")
    text = (path := folder / "ship/ship.toml").read_text()
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    path.write_text(text + more)
    return load_booklet(load_ship(path.parent))


def parcel(name, mass_t, density_t_m3=0.84, **more):
    quantity = {"mass_t": mass_t} if mass_t else {"most": True}
    return {"name": name, "density_t_m3": density_t_m3, **quantity, **more}


def planned(*parcels, booklet=None, damage=False, **keys):
    order = Order(parcels=parcels, **keys)
    return plan_cargo(booklet or tanker()[0], tanker()[1], order, damage)


def breaches_of(plan, booklet=None, model=None):
    with TemporaryDirectory() as folder:
        write_conditions(plan, Path(folder))
        printed = json.loads(to_json(as_dict(plan)))
        return list(cargo_audit.breaches(booklet or tanker()[0], printed, Path(folder), model))


def seeded_order(seed):
    """One to four grades, from a part cargo to more than fits, between two to four ports."""
    random = Random(f"tanker order {seed}")
    uniform, chance = random.uniform, lambda share: random.random() < share
    grades = 1 + seed % 4
    ports = [{"name": name} for name in "ABCD"[: random.choice((2, 2, 2, 3, 4)[: 1 + grades])]]
    for port in ports:
        port["cargo_rate_m3_h"] = random.randrange(1500, 4500, 100)
        port["water_density_t_m3"] = random.choice((1.025, 1.025, 1.015, 1.0))
        if chance(0.3):
            port[random.choice(("max_draft_m", "water_depth_m"))] = round(uniform(10.5, 14), 1)
    for port in ports[1:]:
        port["fuel_used_t"] = round(uniform(50, 450)) if chance(0.6) or ports[2:] else None
    weights, total_m3 = [uniform(1, 4) for _ in range(grades)], uniform(10_000, 52_000)
    parcels = []
    for number, weight in enumerate(weights):
        density, volume_m3 = round(uniform(0.7, 1.0), 4), total_m3 * weight / sum(weights)
        keys = parcel(f"Grade {number}", round(volume_m3 * density), density)
        if number == 0 and chance(0.2):
            keys = parcel(keys["name"], None, density)
        elif chance(0.2):
            keys |= {"mass_t": None, "volume_m3": round(volume_m3)}
        keys["temperature_c"] = round(uniform(5, 40))
        keys["max_temperature_c"] = keys["temperature_c"] + round(uniform(0, 20))
        keys["tolerance_pct"] = random.choice((0, 0, 0, 5, 10))
        first, last = sorted(random.sample(range(len(ports)), 2))
        keys |= {"load_port": ports[first]["name"], "discharge_port": ports[last]["name"]}
        if number == 1 and chance(0.2):
            keys["not_beside"] = ["Grade 0"]
        parcels.append(keys)
    return Order(
        parcels=parcels,
        ports=ports,
        barred_tanks=random.sample(CARGO, random.choice((0, 0, 0, 1, 2))),
        stress_limit_pct=random.choice((100, 100, 100, 90)),
        ballast_rate_m3_h=random.randrange(1000, 2500, 100),
    )


def small_case(seed):
    """Three pairs of tanks and the fore peak, with a draft or a stress limit, and two grades."""
    random = Random(f"small stow {seed}")
    pairs = sorted(random.sample("123456", 3))
    free = {f"{number}{side}" for number in pairs for side in "PS"} | {"FPT"}
    tanks = tanker()[0].ship.tanks
    parcels = [parcel("Most", None, round(random.uniform(0.72, 1.02), 3))]
    if seed % 2:
        parcels.append(parcel("Given", random.randrange(1000, 4500, 100), 0.8))
    return Order(
        parcels=parcels,
        ports=[{"name": "A", "max_draft_m": round(random.uniform(9, 12), 1)}, {"name": "B"}],
        barred_tanks=[id for id in tanks if id not in free],
        stress_limit_pct=random.choice((100, 100, 85)),
    )


def most_by_search(order, levels=25):
    """The most of a `small_case`'s first parcel, or 0. It shares no code with the planner.

    Every way to share the pairs is tried, at `levels` fills of each and five of the fore peak.
    """
    most, *given = order.parcels
    pairs = [n for n in "123456" if f"{n}P" not in order.barred_tanks]
    best_t = 0.0
    for owners in product(order.parcels, repeat=len(pairs)):
        if {each.name for each in owners} != {each.name for each in order.parcels}:
            continue
        rooms_t = [
            0.98 * tanker()[0].tanks[f"{n}P"].capacity_m3 * owner.density_t_m3
            for n, owner in zip(pairs, owners, strict=True)
        ]
        axes = [np.linspace(0, room_t, levels) for room_t in rooms_t]
        theirs = [at for at, owner in enumerate(owners) if owner is not most]
        if theirs:  # its last pair takes the rest of it
            axes[theirs[-1]] = np.zeros(1)
        rows_t = np.array([*product(*axes, np.linspace(0, 1623.2, 5))])
        if theirs:
            rows_t[:, theirs[-1]] = given[0].mass_t / 2 - rows_t[:, theirs].sum(axis=1)
        rows_t = rows_t[((rows_t[:, :3] >= 0) & (rows_t[:, :3] <= rooms_t)).all(axis=1)]
        totals_t = 2 * np.delete(rows_t[:, :3], theirs, axis=1).sum(axis=1)
        ranked = [at for at in np.argsort(-totals_t) if totals_t[at] > best_t]
        for first in range(0, len(ranked), 2000):
            some = np.array(ranked[first : first + 2000])
            if len(good := _passing(order, pairs, owners, rows_t[some])):
                best_t = totals_t[some[good]].max()
                break
    return best_t


def _passing(order, pairs, owners, rows_t):
    """The numbers of the rows that keep every limit, on departure and on arrival."""
    booklet, start = tanker()

    def series(rows, arrived):
        tanks = {
            id: each._replace(mass_t=each.mass_t * (0.1 if arrived and id[0] in "FG" else 1))
            for id, each in start.tanks.items()
        }
        tanks["FPT"] = Liquid(rows[:, 3], 1.025)
        for at, side in product(range(3), "PS"):
            tanks[pairs[at] + side] = Liquid(rows[:, at], owners[at].density_t_m3)
        port = Port(max_draft_m=None if arrived else order.ports[0].max_draft_m)
        return afloat(booklet, replace(start, tanks=tanks, port=port))

    leaving = series(rows_t, False)
    good = np.flatnonzero(
        (leaving.trim_m <= 0)
        & (leaving.trim_m >= -0.03 * 174)
        & (leaving.draft_aft_m <= order.ports[0].max_draft_m)
    )
    for arrived in (False, True):
        if len(good):
            checks = judge(found := series(rows_t[good], arrived))
            bad = np.any([check.failed for check in checks.values()], axis=0) | found.doubted
            for code in ("shear", "bending"):
                bad |= checks[code].values > order.stress_limit_pct
            good = good[~bad]
    return good
