"""The demo bulk carrier, plans for it, and the way to their audit."""

import shutil
from dataclasses import replace
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from keelwatch.bulk.form import write_steps
from keelwatch.bulk.order import Order, Parcel
from keelwatch.bulk.planner import plan_holds
from keelwatch.live.holds.messages import reply_of
from keelwatch.ship import load_ship
from keelwatch.stability import Bulk, Stow, load_booklet, read_condition
from keelwatch.stability.hold_limits import read_hold_limits
from keelwatch_sim.catalogue import SHIPS
from tests.support import hold_audit

FOLDER = SHIPS / "demo-bulk-carrier"


@cache
def carrier():
    """The ship's booklet, its hold limits, and its condition in ballast."""
    booklet = load_booklet(load_ship(FOLDER))
    return booklet, read_hold_limits(booklet), read_condition(booklet, "ballast-departure")


def parcel(mass_t, factor_m3_t, name="Cargo", **keys):
    return Parcel(name=name, mass_t=mass_t, stowage_factor_m3_t=factor_m3_t, **keys)


def planned(*parcels, arrival=None, **keys):
    booklet, limits, in_ballast = carrier()
    order = Order(parcels=parcels, **{"loader_rate_t_h": 3000} | keys)
    return plan_holds(booklet, limits, arrival or in_ballast, order)


@cache
def ore_plan():
    return planned(parcel(40_000, 0.45, "Iron ore"), stress_limit_pct=90)


def with_fuel_to_port(mass_t=904.0):
    """In ballast, with so much in the port fuel tank and none in the starboard one."""
    start = carrier()[2]
    tanks = {id: liquid for id, liquid in start.tanks.items() if id != "FOS"}
    return replace(start, tanks=tanks | {"FOP": tanks["FOP"]._replace(mass_t=mass_t)})


@cache
def two_loader_plan():
    """Two grades, on a ship that has a list at the start."""
    coal, ore = parcel(24_000, 1.1, "Coal", holds=tuple("246")), parcel(30_000, 0.45, "Ore")
    return planned(coal, ore, loaders=2, arrival=with_fuel_to_port())


@cache
def heavy_ballast_plan():
    """Hold 4 is full of water at the start, and takes coal."""
    booklet, _, start = carrier()
    water = Bulk(round(1.025 * booklet.holds["4"].capacity_m3), 1 / 1.025)
    start = replace(start, holds={"4": water}, stows={"4": Stow(liquid=True)})
    return planned(parcel(30_000, 1.1, "Coal", holds=tuple("246")), arrival=start)


def between(start, end, cargo_share, ballast_share=None):
    def mixed(before, after, share):
        return {
            id: each._replace(mass_t=each.mass_t + share * (after[id].mass_t - each.mass_t))
            for id, each in before.items()
        }

    ballast_share = cargo_share if ballast_share is None else ballast_share
    holds = mixed(start.holds, end.holds, cargo_share)
    return replace(start, holds=holds, tanks=mixed(start.tanks, end.tanks, ballast_share))


def audit(plan, booklet=None, skip=0):
    """Assert all that a plan promises. `skip` steps may start outside the limits."""
    assert breaches_of(plan, booklet or carrier()[0], skip) == []


def breaches_of(plan, booklet, skip=0):
    """The audit is given only what a user gets: the plan as JSON, and its condition files."""
    printed = reply_of(plan, datetime(2026, 1, 1, tzinfo=UTC)).plan.model_dump(mode="json")
    with TemporaryDirectory() as folder:
        write_steps(plan, Path(folder))
        return list(hold_audit.breaches(booklet, printed, Path(folder), skip))


def with_limits(reference, name, folder):
    """A copy of Sofia or the Handysize that names its least GM, and Sofia's grain moments."""
    shutil.copytree(reference / name, folder, copy_function=shutil.copyfile)
    folder.chmod(0o755)
    text = (folder / "ship.toml").read_text()
    if "least_gm" not in text:
        text = text.replace("[tables]\n", '[tables]\nleast_gm = "least_gm.csv"\n')
    for table in (reference / f"{name}-limits").glob("*.csv"):
        shutil.copyfile(table, folder / table.name)
        line = f'table = "holds/{table.stem.rpartition("_")[2]}.csv"\n'
        grain = f'grain = {{ table = "{table.name}", includes_factor = true }}\n'
        text = text.replace(line, line + grain)
    (folder / "ship.toml").write_text(text)
    return load_booklet(load_ship(folder))
