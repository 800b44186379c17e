"""The box barge's hold 1 is 20 m long, 20 m wide and 10 m deep. Others are added to it."""

import numpy as np
import pytest
from pytest import approx

from keelwatch.liquefaction.assessment import liquid_case, worst_case
from keelwatch.liquefaction.critical import Righting
from keelwatch.liquefaction.holds import Cargo, Holds
from keelwatch.liquefaction.section import Section
from keelwatch.stability import Bulk, Loading, Stow
from tests.support.booklets import altered

HOLD = '[[holds]]\nid = "2"\nx_aft_m = 20\nx_fore_m = 30\n'
V = 'shape = { kind = "prism", section = [[0, 1], [8, 9], [-8, 9]] }\n'
HEELS_DEG = np.arange(0, 80.1, 0.5)
SHIP = Righting(HEELS_DEG, 2 * np.sin(np.radians(HEELS_DEG)), 10_000)


def cargoes(holds, **masses_t):
    return holds.cargoes(Loading(holds={id[1]: Bulk(t, 0.5) for id, t in masses_t.items()}))


def deep(hold, length_m):
    """20 m wide, and so deep that its surface meets neither the tank top nor the deck."""
    outline = [(-10, 0), (10, 0), (10, 200), (-10, 200)]
    section = Section(outline, length_m, 2000 * length_m, 1.0)
    return Cargo(hold, section, section.wedge, None)


def test_the_hold_with_the_widest_surface_comes_first_and_sweepings_do_not_count(tmp_path):
    holds = Holds(altered(tmp_path, more=HOLD + V + "permeability = 0.8").ship)
    wide, narrow = cargoes(holds, h2=256, h1=40)
    assert (wide.hold, wide.wedge, wide.assumption) == ("1", approx((20, 20, 0.5)), None)
    assert (narrow.wedge, narrow.section.depth_m) == (approx((8, 8, 0.5)), approx(4))
    assert [each.hold for each in cargoes(holds, h2=5.2, h1=39.9)] == ["2"]
    assert cargoes(holds, h2=5.1) == []


def test_a_hold_that_has_not_changed_is_not_worked_out_again(tmp_path):
    holds = Holds(altered(tmp_path).ship)
    assert cargoes(holds, h1=900)[0] is cargoes(holds, h1=900)[0]


def test_a_hold_with_only_a_table_is_taken_as_a_prism_with_the_tables_areas(tmp_path):
    table = [("sounding_m", "volume_m3"), (0, 0), (0.5, 50), (3, 400)]
    holds = Holds(altered(tmp_path, more=HOLD + 'table = "t.csv"', t=table).ship)
    (low,), (high,) = cargoes(holds, h2=50), cargoes(holds, h2=250)
    assert (low.wedge, low.section.depth_m) == (approx((10, 10, 0.5)), approx(0.25))
    assert (high.wedge, high.section.depth_m) == (approx((10, 14, 0.5)), approx(0.5 + 75 / 140))
    assert high.assumption == "a symmetrical prism, with its own area at each level"


@pytest.mark.parametrize(("mass_t", "inertia_m4"), [(250, 625), (800, 1975), (808, 1975)])
def test_a_tables_own_inertia_is_kept_at_the_cargos_surface(tmp_path, mass_t, inertia_m4):
    """It is read at the middle of the layer, of 10 m³, in which the surface lies."""
    table = [("sounding_m", "volume_m3", "inertia_m4"), (0, 0, 0), (2, 200, 1000), (4, 400, 2000)]
    holds = Holds(altered(tmp_path, more=HOLD + 'table = "t.csv"', t=table).ship)
    (cargo,) = cargoes(holds, h2=mass_t)
    assert cargo.wedge.free_surface_tm == approx(inertia_m4 / 0.5)
    assert cargo.assumption.startswith("a symmetrical prism")
    assert cargo.assumption.endswith("its table's inertia at the cargo's surface")


def test_a_table_that_prints_no_inertia_does_not_make_the_surface_vanish(tmp_path):
    table = [("sounding_m", "volume_m3", "inertia_m4"), (0, 0, 0), (2, 200, 0), (4, 400, 0)]
    holds = Holds(altered(tmp_path, more=HOLD + 'table = "t.csv"', t=table).ship)
    assert cargoes(holds, h2=250)[0].wedge == approx((10, 10, 0.5))


def test_a_hold_off_the_centreline_has_the_same_surface_and_a_full_one_still_has_one():
    for mass_t in (0.5, 0.8, 9):
        section = Section([(3, 1), (3.5, 1), (3.5, 1.4), (3, 1.4)], 2, mass_t, 0.5)
        assert section.wedge == approx((2, 0.5, 0.5))
    assert Section([(0, 1), (1, 2), (-1, 2)], 2, 9, 0.5).wedge == approx((2, 2, 0.5), rel=1e-4)


def test_an_uneven_hold_heels_the_ship_more_to_one_side():
    outline, heels_deg = [(0, 0), (8, 8), (0, 8)], np.array([30.0])
    section, mirrored = (Section([(s * y, z) for y, z in outline], 10, 160, 0.5) for s in (1, -1))
    to_port_tm, to_starboard_tm = (section.tabulated_moment_tm(s, heels_deg) for s in (-1, 1))
    assert to_port_tm == approx(mirrored.tabulated_moment_tm(1, heels_deg))
    assert 0 < to_port_tm < 0.9 * to_starboard_tm


def test_a_curve_to_port_takes_the_holds_lever_to_port():
    section = Section([(0, 0), (8, 8), (0, 8)], 10, 160, 0.5)
    loaded = [Cargo("1", section, section.wedge, None)]
    to_starboard, to_port = (
        liquid_case(SHIP._replace(to_port=p), loaded, 5) for p in (False, True)
    )
    assert 0 < to_port.section_lever_m[60] < 0.9 * to_starboard.section_lever_m[60]


def test_by_its_section_a_liquid_cargo_overtakes_gz_where_the_wall_sided_formula_does():
    # 2 = 1 + tan² θ / 2 with one of these holds liquid, and 2 = 1.5 (1 + tan² θ / 2) with both.
    one, both = (liquid_case(SHIP, [deep("1", 15), deep("2", 7.5)][:n], 5) for n in (1, 2))
    assert one.by_section.critical_angle_deg == approx(np.degrees(np.arctan(2**0.5)), abs=0.01)
    assert both.by_section.critical_angle_deg == approx(
        np.degrees(np.arctan((2 / 3) ** 0.5)), abs=0.01
    )
    assert (both.holds, both.gm_loss_m) == (("1", "2"), approx(1.5))
    tan = np.tan(np.radians(5))
    assert np.tan(np.radians(both.slid.rest_deg)) == approx(
        1.5 * tan / (2 - 0.75 * tan**2), rel=1e-3
    )


@pytest.mark.parametrize(
    ("wet", "worst"),
    [((), ("1",)), (("3",), ("1",)), (("2", "3"), ("2", "3")), (("1", "3"), ("1", "3"))],
)
def test_the_worst_case_is_the_wet_holds_together_or_any_one_hold(wet, worst):
    loaded = [deep("1", 15), deep("2", 12), deep("3", 6)]
    found = worst_case(SHIP, loaded, wet)
    expected = liquid_case(SHIP, [each for each in loaded if each.hold in worst], 0)
    assert found == (worst, expected.gm_loss_m, expected.by_wedge)


def test_the_real_section_counts_where_it_is_harsher_than_the_wedge():
    section = Section([(0, 0), (40, 40), (-40, 40)], 60, 6000, 1.0)  # it widens as it heels
    loaded = [Cargo("2", section, section.wedge, None)]
    case = liquid_case(stiff := SHIP._replace(gz_m=3 * SHIP.gz_m), loaded, 0)
    assert case.by_section.critical_angle_deg < case.by_wedge.critical_angle_deg
    assert worst_case(stiff, loaded).reserve == case.by_section


def test_ballast_in_a_hold_is_no_cargo(tmp_path):
    holds, water = Holds(altered(tmp_path).ship), {"1": Bulk(500, 1 / 1.025)}
    assert len(holds.cargoes(Loading(holds=water))) == 1
    assert holds.cargoes(Loading(holds=water, stows={"1": Stow(liquid=True)})) == []
