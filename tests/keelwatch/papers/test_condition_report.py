from datetime import UTC, datetime

import pytest

from keelwatch.paperwork.condition import condition_report
from keelwatch.stability import Bulk, Liquid, Loading, Weight, assess
from tests.support.booklets import G, at_six_metres, box
from tests.support.papers import facts_of, rows_of

NOW = datetime(2026, 3, 1, tzinfo=UTC)
LOADING = Loading(
    {"MID": Liquid(1600, 0.8), "WING": Liquid(102.5, 1.025), "AFT": Liquid(0, 1.025)},
    {"1": Bulk(1000, 0.8)},
    (Weight(name="Stores", mass_t=50, lcg_m=10, vcg_m=13),),
    name="Trial",
)


@pytest.fixture(scope="module")
def booklet(tmp_path_factory):
    return box(tmp_path_factory.mktemp("box"))


def report(booklet, loading=LOADING, **more):
    return condition_report(booklet, loading, assess(booklet, loading), NOW, **more)


def test_each_space_has_its_fill_centres_and_free_surface_and_they_add_up(booklet):
    document = report(booklet)
    figures = ("Fill, %", "Mass, t", "LCG, m", "TCG, m", "VCG, m", "Free surface, t·m")
    for table, name, expected in (
        ("Cargo", "Tank MID", (50, 1600, 50, 0, 2.5, 0.8 * 20 * 20**3 / 12)),
        ("Ballast", "Tank WING", (25, 102.5, 70, 9, 1.25, 1.025 * 20 * 2**3 / 12)),
        ("Holds", "Hold 1", (20, 1000, 90, 0, 3, 0)),
    ):
        row = rows_of(document, table)[name]
        assert [row[each] for each in figures] == pytest.approx(expected, abs=1e-3)
    assert "Tank AFT" not in rows_of(document, "Ballast")
    whole = rows_of(document, "Weights")["Displacement"]
    moment_tm = 4100 * 7 + 1600 * 2.5 + 102.5 * 1.25 + 1000 * 3 + 50 * 13
    assert (whole["Mass, t"], whole["VCG, m"]) == pytest.approx((6852.5, moment_tm / 6852.5), 1e-4)


def test_strength_is_listed_by_frame_against_the_limit_on_its_own_side(booklet):
    # 1,600 t on the middle 20 m, borne evenly over 100 m: a sag of W (L - l) / 8.
    amidships = rows_of(report(booklet, Loading({"MID": Liquid(1600, 0.8)})), "Strength")[78]
    assert amidships["Bending moment, kN·m"] == pytest.approx(-1600 * G * 80 / 8, rel=1e-3)
    assert (amidships["From aft, m"], amidships["Limit, kN·m"]) == (50, -800_000)


def test_a_tank_that_is_not_known_is_in_no_total_and_leaves_no_result(booklet):
    document = report(booklet, at_six_metres(), withheld={("tank", "WING"): "in doubt"})
    assert set(rows_of(document, "Ballast")["Tank WING"].values()) == {"Tank WING", "in doubt"}
    assert rows_of(document, "Ballast")["Total"]["Mass, t"] == "unknown"
    assert rows_of(document, "Weights")["Displacement"]["Mass, t"] == "unknown"
    assert facts_of(document)["Verdict"] == "unknown"
    assert "GM, m" not in facts_of(document)
    assert not document.figures
