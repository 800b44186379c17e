"""A box barge, 100 m by 20 m by 12 m, whose tables have headings that say nothing."""

import random

import pytest

from keelwatch.commissioning.books.choices import Choices
from keelwatch.commissioning.books.reading import read_book
from keelwatch.commissioning.books.sources import open_sources
from keelwatch.commissioning.review.offers import offer
from keelwatch.ship import load_ship
from tests.support.booklets import write_box

LEVELS_M, DRAFTS_M = [n / 2 for n in range(21)], [1 + n / 2 for n in range(17)]
# 20 m long, 8 m broad and 10 m deep, on a floor 1 m above the keel.
TANK = {
    "volume m3": [160 * h for h in LEVELS_M],
    "lcg m": [30] * 21,
    "tcg m": [-5] * 21,
    "vcg m": [1 + h / 2 for h in LEVELS_M],
    "inertia m4": [853.3] * 21,
}
HULL = {
    "draft m": DRAFTS_M,
    "displacement t": [2050 * t for t in DRAFTS_M],
    "vcb m": [t / 2 for t in DRAFTS_M],
    "km m": [t / 2 + 400 / (12 * t) for t in DRAFTS_M],
    "mct": [170.83] * 17,
    "tpc": [20.5] * 17,
}
# The first two metres have their centre 2 m forward of that of all the later ones.
LCBS_M = [49 + 2 * min(2 / t, 1) for t in DRAFTS_M]
LCFS_M = [51 if t < 2 else 50 if t == 2 else 49 for t in DRAFTS_M]
TABLES = {
    "soundings in m": {"sounding m": LEVELS_M, **TANK},
    "soundings in cm": {"sounding cm": [100 * h for h in LEVELS_M], **TANK},
    "ullages in mm": {"ullage mm": [11_000 - 1000 * h for h in LEVELS_M], **TANK},
    "hydrostatics": {**HULL, "lcb m": LCBS_M, "lcf m": LCFS_M},
    "hydrostatics from midships": {
        **HULL,
        "lcb m": [x - 50 for x in LCBS_M],
        "lcf m": [x - 50 for x in LCFS_M],
    },
    "windage": {
        "draft m": DRAFTS_M,
        "area m2": [100 * (14 - t) for t in DRAFTS_M],
        "centroid m": [(14 + t) / 2 for t in DRAFTS_M],
    },
}


@pytest.fixture
def offered(tmp_path):
    write_box(tmp_path)

    def offered(by_heading):
        rows = (
            [f"{figure:.3f}" for figure in row] for row in zip(*by_heading.values(), strict=True)
        )
        path, ship = tmp_path / "book.txt", load_ship(tmp_path)
        path.write_text("".join(";".join(row) + "\n" for row in (by_heading, *rows)))
        [part] = read_book(open_sources([path]), Choices(), ship).parts
        return offer(part, ship.particulars)

    return offered


@pytest.mark.parametrize("name", TABLES)
def test_the_figures_show_what_each_column_is_in_any_order(offered, name):
    first, *others = TABLES[name]
    meanings = [first, *random.Random(name).sample(others, len(others))]
    by_heading = dict(zip("甲乙丙丁戊己庚辛", meanings, strict=False))
    found = offered({heading: TABLES[name][means] for heading, means in by_heading.items()})
    assert found.said["columns"] == by_heading


def test_a_column_that_fits_as_well_is_named_and_a_stated_unit_settles_it(offered):
    masses_t = [164 * h for h in LEVELS_M]
    figures = (LEVELS_M, masses_t, TANK["volume m3"], TANK["vcg m"])
    assert "also allow: “Q” is Volume" in offered(dict(zip("HWQZ", figures, strict=True))).words
    found = offered(dict(zip(("H", "W (t)", "Q", "Z"), figures, strict=True)))
    assert (found.said["columns"]["Q"], "also" in found.words) == ("volume m3", False)


def test_nothing_is_offered_that_the_proofs_rule_out(offered):
    too_fast = [1 + 2 * h for h in LEVELS_M]
    assert offered({"H": LEVELS_M, "Q": TANK["volume m3"], "Z": too_fast}) is None
