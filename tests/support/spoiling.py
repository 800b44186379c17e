"""Good ships, spoiled at random in the ways that a yard's book gets misread."""

import csv
import math
import random
import shutil
from contextlib import contextmanager
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from keelwatch.commissioning.clean_tables import faults_in
from keelwatch.errors import InputError
from keelwatch.ship import load_ship
from keelwatch.stability import assess, load_booklet
from keelwatch.stability.approved import rerun_approved
from keelwatch.stability.condition_file import condition_files, read_condition_file
from keelwatch.tables.reader import read_table
from keelwatch.tables.soundings import read_sounding_table
from keelwatch.tables.tank.reader import read_tank

# IACS UR L5: a share of the figure and an amount, of which the greater is allowed.
_TOLERANCES = {
    "displacement_t": (0.02, 0),
    "lcg_m": (0.01, 0.5),
    **dict.fromkeys(("vcg_m", "gm_m", "draft_aft_m", "draft_fore_m"), (0.01, 0.05)),
    "heel_deg": (0, 1),
    **dict.fromkeys(("area_0_30_m_rad", "area_0_40_m_rad"), (0.05, 0.0012)),
    **dict.fromkeys(("flooding_angle_deg", "deck_edge_angle_deg", "wind-heel"), (0, 2)),
    **dict.fromkeys(("gz_m", "least-gm"), (0.05, 0.05)),
    **dict.fromkeys(("shear", "bending"), (0, 5)),
    "grain-heel": (0, 1),
    "volume": (0.02, 0),
}
_FEET = 1 / 0.3048
_WRONG_UNITS = {
    "displacement_t": (1 / 1.025, 9.81),
    "mct_tm_cm": (100, 9.81),
    "km_m": (_FEET,),
    "draft_m": (_FEET, 100),
    "x_m": (_FEET,),
    "angle_deg": (math.pi / 180,),
    "area_m2": (_FEET**2,),
    "mass_t": (9.81,),
    "grain_moment_m4": (_FEET**4,),
}


class Sheet:
    def __init__(self, path):
        self.path = path
        with path.open(encoding="utf-8") as file:
            self.header, *self.rows = csv.reader(file)

    def change(self, names, how):
        for at in (self.header.index(name) for name in names if name in self.header):
            for row in self.rows:
                row[at] = row[at] and f"{how(float(row[at])):.9g}"
        return self

    def swap(self, first, second):
        a, b = self.header.index(first), self.header.index(second)
        for row in self.rows:
            row[a], row[b] = row[b], row[a]
        return self

    def write(self):
        with self.path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([self.header, *self.rows])

    @property
    def numbered(self):
        return [name for name in self.header if name[0].isdigit()]


class Spoiler:
    """Each public method is one way. It returns the sheets that it has changed."""

    def __init__(self, ship, rng):
        self._ship, self._rng, particulars = ship, rng, ship.particulars
        self._parts = [p.table for p in (*particulars.tanks, *particulars.holds) if p.table]
        self._hull = particulars.tables.model_dump(
            exclude={"water_density_t_m3"}, exclude_none=True
        )
        self._hull["lightship"] = particulars.lightship.distribution
        self._hull |= {f"grain {h.id}": h.grain.table for h in particulars.holds[:1] if h.grain}

    def _tank(self):
        return Sheet(self._ship.path(self._rng.choice(self._parts)))

    def _table(self, *kinds):
        known = [kind for kind in kinds or self._hull if kind in self._hull]
        return Sheet(self._ship.path(self._hull[self._rng.choice(known)]))

    def spliced_pages(self):
        ours, theirs = self._tank(), self._tank()
        at = round(self._rng.uniform(0.3, 0.7) * len(ours.rows))
        later = [row for row in theirs.rows if float(row[0]) > float(ours.rows[at - 1][0])]
        if later and ours.header == theirs.header:
            ours.rows[at:] = later
        return [ours]

    def another_tanks_table(self):
        ours, theirs = self._tank(), self._tank()
        theirs.path = ours.path
        return [theirs]

    def missing_last_page(self):
        sheet = self._tank()
        del sheet.rows[max(round(self._rng.uniform(0.5, 0.9) * len(sheet.rows)), 2) :]
        return [sheet]

    def one_tcg_flipped(self):
        return [self._tank().change(["tcg_m"], lambda y: -y)]

    def every_tcg_flipped(self):
        return [Sheet(self._ship.path(f)).change(["tcg_m"], lambda y: -y) for f in self._parts]

    def tank_columns_swapped(self):
        sheet = self._tank()
        return [sheet.swap(*self._rng.sample([n for n in sheet.header[1:] if "@" not in n], 2))]

    def volume_unit(self):
        sheet, times = self._tank(), self._rng.choice((6.2898, 35.315, 1000, 10, 0.1))
        return [sheet.change([n for n in sheet.header if "volume" in n], lambda v: v * times)]

    def level_unit(self):
        times = self._rng.choice((100, 10, 0.1, _FEET))
        return [self._tank().change(["sounding_m", "ullage_m"], lambda h: h * times)]

    def lcg_from_midships(self):
        half_m = self._ship.particulars.lpp_m / 2
        return [self._tank().change(["lcg_m"], lambda x: x and x - half_m)]

    def slipped_decimal_point(self):
        sheet = self._rng.choice((self._tank, self._table))()
        row, at = self._rng.choice(sheet.rows), self._rng.randrange(1, len(sheet.header))
        row[at] = row[at] and f"{float(row[at]) * self._rng.choice((10, 0.1)):.9g}"
        return [sheet]

    def hull_columns_swapped(self):
        sheet = self._table("hydrostatics", "cross_curves", "windage", "strength_limits")
        return [sheet.swap(*self._rng.sample([n for n in sheet.header if n != "mode"], 2))]

    def hull_unit(self):
        sheet = self._table()
        choices = [([n], t) for n in sheet.header for t in _WRONG_UNITS.get(n, ())]
        choices += [(sheet.numbered, t) for t in (_FEET, 0.5) if sheet.numbered]
        if "mode" in sheet.header:
            choices += [(sheet.header[2:], t) for t in (9.81, 1 / 9.81)]
        names, times = self._rng.choice(choices)
        return [sheet.change(names, lambda value: value * times)]

    def trim_sign_flipped(self):
        return [self._table("hydrostatics", "cross_curves").change(["trim_m"], lambda t: -t)]

    def forward_sign_flipped(self):
        names = self._rng.choice((["lcb_m"], ["lcf_m"], ["lcb_m", "lcf_m"], ["x_m"]))
        sheet = self._table("bonjean" if "x_m" in names else "hydrostatics")
        return [sheet.change(names, lambda x: self._ship.particulars.lpp_m - x)]

    def trims_mixed_up(self):
        sheet = self._table("hydrostatics", "cross_curves")
        trims = sorted({float(row[0]) for row in sheet.rows})
        a, b = self._rng.sample(trims, 2)
        return [sheet.change(["trim_m"], lambda t: {a: b, b: a}.get(t, t))]

    def headings_shifted(self):
        sheet = self._table("cross_curves", "bonjean")
        at = sheet.header.index(self._rng.choice(sheet.numbered[:-1]))
        del sheet.header[at]
        sheet.rows = [row[:-1] for row in sheet.rows]
        return [sheet]

    def wrong_kind_of_table(self):
        ours, theirs = self._rng.choice(
            (("cross_curves", "bonjean"), ("deck_edge_angles", "flooding_angles"), ("gz", None))
        )
        if ours not in self._hull:  # GZ for an assumed KG, taken for KN
            sheet, kg_m = self._table("cross_curves"), self._ship.particulars.depth_m / 2
            for name in sheet.numbered:
                lever_m = kg_m * math.sin(math.radians(float(name)))
                sheet.change([name], lambda kn, lever_m=lever_m: kn - lever_m)
            return [sheet]
        sheet = self._table(theirs)
        sheet.path = self._ship.path(self._hull[ours])
        sheet.header = ["draft_m" if name == "x_m" else name for name in sheet.header]
        return [sheet]

    def missing_sheet(self):
        sheet = self._table("hydrostatics", "cross_curves", "strength_limits")
        if sheet.header[0] in ("trim_m", "mode"):
            lost = self._rng.choice(sorted({row[0] for row in sheet.rows}))
            sheet.rows = [row for row in sheet.rows if row[0] != lost]
        return [sheet]


WAYS = [name for name in vars(Spoiler) if not name.startswith("_")]


class Trial(NamedTuple):
    way: str
    file: str
    at_start: bool  # the watch refuses the table, or disproves it
    by_tables: bool  # or `ship check` finds a faulty cell or a missing page
    by_check: bool  # or an approved condition is no longer reached
    unreadable: bool = False  # so it gives no result at all


class GoodShip:
    """A copy, which is spoiled and made good again for each trial."""

    def __init__(self, source, folder):
        shutil.copytree(source, folder, copy_function=shutil.copyfile)
        self.folder, self.ship = folder, load_ship(folder)
        assert self.ship.proof.disproofs == self.ship.proof.cut_short == ()
        self._results = _results(self._booklet())
        self._missed = _approved_misses(self._booklet())

    def trial(self, way, rng):
        """None if the spoiling changes no result by more than its tolerance."""
        sheets = getattr(Spoiler(self.ship, rng), way)()
        path = sheets[0].path
        is_tank = path.parent.name in ("tanks", "holds") and "grain" not in path.name
        volumes = self._volumes(path, read_sounding_table(path)) if is_tank else None
        with _spoiled(sheets):
            file = str(path.relative_to(self.folder.parent))
            try:
                booklet = self._booklet()
            except InputError:
                return Trial(way, file, True, True, True, unreadable=True)
            try:
                if not (volumes and volumes()) and not _differ(self._results, _results(booklet)):
                    return None
            except InputError:
                pass  # a condition no longer fits into the ship
            proof = load_ship(self.folder).proof
            at_start = bool(proof.disproofs)
            by_tables = at_start or bool(proof.cut_short) or self._has_faulty_cell(path, is_tank)
            by_check = by_tables or _approved_misses(booklet) > self._missed
        return Trial(way, file, at_start, by_tables, by_check)

    def _volumes(self, path, good):
        """Whether the volume at some sounding has changed."""
        levels_m = [good.sounding_m(share * good.capacity_m3) for share in (0.25, 0.5, 0.75, 0.98)]

        def of(table):
            return {("volume", level_m): table.volume_m3(level_m) for level_m in levels_m}

        return lambda: _differ(of(good), of(read_sounding_table(path)))

    def _booklet(self):
        ship = load_ship(self.folder)
        vars(ship)["proof"] = SimpleNamespace(disproofs=(), of_booklet=())  # the figures alone
        return load_booklet(ship)

    def _has_faulty_cell(self, path, is_tank):
        try:
            return bool(
                read_tank(path).faults if is_tank else faults_in(read_table(path), path.stem)
            )
        except InputError:
            return True


def _results(booklet):
    results = {}
    for name, path in condition_files(booklet.ship).items():
        found = assess(booklet, read_condition_file(booklet, path)[0])
        results |= {(key, name): vars(found).get(key) for key in _TOLERANCES}
        for each in found.criteria:
            if each.code in _TOLERANCES:
                results[each.code, name] = each.limit if each.code == "least-gm" else each.value
        for deg in (10, 20, 30, 40):
            results["gz_m", name, deg] = np.interp(deg, found.gz.heel_deg, found.gz.gz_m)
    return results


def _approved_misses(booklet):
    try:
        reruns = rerun_approved(booklet)
    except InputError:
        return math.inf
    return sum(not each.within for rerun in reruns for each in rerun.differences)


def _differ(good, spoiled):
    """A figure that is no longer given is shown as not assessed, and misleads nobody."""
    for key, figure in good.items():
        share, amount = _TOLERANCES[key[0]]
        if None not in (figure, spoiled.get(key)) and abs(spoiled[key] - figure) > max(
            share * abs(figure), amount
        ):
            return True
    return False


@contextmanager
def _spoiled(sheets):
    kept = {sheet.path: sheet.path.read_bytes() for sheet in sheets}
    try:
        for sheet in sheets:
            sheet.write()
        yield
    finally:
        for path, data in kept.items():
            path.write_bytes(data)


def trials(ships, seed, count):
    """That many that change a result, taking the ways in turn."""
    rng, found = random.Random(seed), []
    while True:
        for way in WAYS:
            found += filter(None, [rng.choice(ships).trial(way, rng)])
            if len(found) == count:
                return found


def with_limits(reference, name, folder):
    """Sofia or the Handysize, with the least GM and the grain moments that are kept beside her."""
    ship = shutil.copytree(reference / name, folder / name, copy_function=shutil.copyfile)
    ship.chmod(0o755)
    text = (
        (ship / "ship.toml")
        .read_text()
        .replace("[tables]\n", '[tables]\nleast_gm = "least_gm.csv"\n')
    )
    for path in reference.glob(f"{name}-limits/*.csv"):
        shutil.copyfile(path, ship / path.name)
        line = f'table = "holds/{path.stem[-1]}.csv"\n'
        text = text.replace(
            line, f'{line}grain = {{ table = "{path.name}", includes_factor = true }}\n'
        )
    (ship / "ship.toml").write_text(text)
    return ship
