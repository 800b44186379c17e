import csv
import math

import numpy as np
import pytest
import trimesh
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from keelwatch.errors import InputError
from keelwatch.hull.booklet import Grid, bonjean_sheet, heeled_sheets, hydrostatics
from keelwatch.hull.files import read_hull
from keelwatch.hull.floating import float_freely
from keelwatch.hull.immersion import immerse
from keelwatch.hull.mesh import Mesh, extrude
from keelwatch.hull.sections import section_areas_m2
from tests.support.meshes import particulars

BARGE = extrude([(-10, 0), (10, 0), (10, 12), (-10, 12)], 0, 100)
BM_M = 20**2 / (12 * 6)


def figures(mesh, lpp_m, draft_m, trim_m=0.0, density_t_m3=1.0):
    columns = hydrostatics(mesh, lpp_m, density_t_m3, trim_m, [draft_m])
    return {name: column[0] for name, column in columns.items()}


def test_a_box_barge_meets_its_closed_forms():
    assert figures(BARGE, 100, 6, density_t_m3=1.025) == pytest.approx(
        {
            "displacement_t": 12_300,
            "lcb_m": 50,
            "vcb_m": 3,
            "lcf_m": 50,
            "km_m": 3 + BM_M,
            "mct_tm_cm": 1.025 * 20 * 100**3 / 12 / (100 * 100),
            "tpc_t_cm": 20.5,
        }
    )


def test_trim_by_the_stern_moves_its_buoyancy_aft_and_up():
    found = figures(BARGE, 100, 6, trim_m=-2)
    assert found["displacement_t"] == pytest.approx(12_000)
    assert found["lcb_m"] == pytest.approx(50 - 2 * 100 / (12 * 6))
    assert found["vcb_m"] == pytest.approx(3 + 2**2 / (24 * 6))
    assert found["lcf_m"] == pytest.approx(50)


def test_the_gz_is_wall_sided_until_the_deck_edge_goes_under():
    heels_rad = np.radians(np.arange(-30, 31, 5))
    wall_sided_m = (3 + BM_M - 7 + BM_M * np.tan(heels_rad) ** 2 / 2) * np.sin(heels_rad)
    floating = float_freely(BARGE, 12_000, (50, 0, 7), np.degrees(heels_rad))
    assert floating.gz_m == pytest.approx(wall_sided_m, abs=1e-5)


def test_on_its_side_its_buoyancy_is_at_half_its_depth():
    assert float_freely(BARGE, 5000, (50, 0, 7), 90).gz_m == pytest.approx([6 - 7], abs=1e-5)


def test_with_g_off_centre_the_ship_heels_7_13_degrees():
    heel_deg = brentq(lambda deg: float_freely(BARGE, 12_000, (50, 0.2, 7), deg).gz_m[0], 0, 20)
    assert heel_deg == pytest.approx(7.13, abs=0.005)


def test_the_ship_trims_until_b_is_under_g():
    tan_trim = -0.02
    lcb_m, vcb_m = 50 + tan_trim * 100**2 / 72, 3 + (100 * tan_trim) ** 2 / 144
    planes = float_freely(BARGE, 12_000, (lcb_m - (7 - vcb_m) * tan_trim, 0, 7), 0).planes
    assert [planes.drafts_m(0)[0], planes.drafts_m(100)[0]] == pytest.approx([7, 5], abs=1e-4)


@given(st.floats(0.02, 0.97), st.floats(-0.08, 0.08))
def test_at_any_draft_and_heel_the_answer_floats_and_balances(share, offset):
    volume_m3, gravity_m = share * 24_000, np.array([50 + 100 * offset * (1 - share), 0, 6 * share])
    planes = float_freely(BARGE, volume_m3, gravity_m, range(0, 91, 10)).planes
    wet = immerse(BARGE, planes)
    assert wet.volume_m3 == pytest.approx(volume_m3, rel=1e-4)
    assert wet.volume_u_m4 / wet.volume_m3 == pytest.approx(gravity_m @ planes.axes()[0], abs=2e-3)


def test_a_load_that_would_sink_the_ship_is_refused():
    with pytest.raises(InputError, match="cannot displace 24001"):
        float_freely(BARGE, 24_001, (50, 0, 7), 0)


def test_a_sphere_floats_with_its_centre_as_metacentre():
    ball = trimesh.creation.icosphere(4, radius=5.0)
    mesh = Mesh(ball.vertices + np.array([5.0, 0, 5]), np.array(ball.faces))
    found = figures(mesh, 10, 3)
    assert found["displacement_t"] == pytest.approx(math.pi * 9 * (15 - 3) / 3, rel=5e-3)
    assert found["km_m"] == pytest.approx(5, abs=2e-3)
    assert section_areas_m2(mesh, 8, [5, 10]) == pytest.approx([8 * math.pi, 16 * math.pi], 5e-3)


def test_cross_curves_and_angles_of_a_barge():
    sheets = heeled_sheets(BARGE, particulars(), Grid([0.0], [6.0]), [(30, -10, 10)])
    row = dict(zip(sheets["cross_curves"].header, sheets["cross_curves"].rows[0], strict=True))
    heel_rad = math.radians(20)
    kn_m = (3 + BM_M * (1 + math.tan(heel_rad) ** 2 / 2)) * math.sin(heel_rad)
    assert (row["0"], row["20"]) == pytest.approx((0, kn_m), abs=1e-5)
    for key, freeboard_m in (("deck_edge_angles", 6), ("flooding_angles", 4)):
        angle_deg = math.degrees(math.atan(freeboard_m / 10))
        assert sheets[key].rows == [pytest.approx((0, 6, angle_deg), abs=0.1)]


def test_bonjean_areas_of_a_vee_reach_from_end_to_end():
    sheet = bonjean_sheet(extrude([(0, 0), (10, 12), (-10, 12)], 0, 100), particulars())
    drafts_m = np.array(sheet.header[1:], float)
    assert (drafts_m[0], drafts_m[-1], sheet.rows[0][0], sheet.rows[-1][0]) == (0, 12, 0, 100)
    for _, *areas_m2 in sheet.rows:
        assert areas_m2 == pytest.approx(drafts_m**2 * 10 / 12)


def test_dtmb_5415_gives_its_published_volume_and_gz(reference):
    mesh, _ = read_hull(reference / "hulls/dtmb5415.stl", particulars(142, 19.06, 10.98, 6.15))
    assert figures(mesh, 142, 6.15)["displacement_t"] == pytest.approx(8386.5, abs=0.1)
    _, *rows = csv.reader((reference / "hulls/dtmb5415_gz.csv").read_text().splitlines())
    heels_deg, gz_m = np.array(rows, float).T
    floating = float_freely(mesh, 8635 / 1.025, (71.67, 0, 7.555), heels_deg)
    assert floating.gz_m == pytest.approx(gz_m, abs=0.03)


@pytest.mark.parametrize("fair", [True, False])
def test_series_60_gives_its_block_coefficient_and_lcb(reference, fair):
    ship = particulars(130, 20, 12, 8)
    mesh, _ = read_hull(reference / "hulls/series60_cb080_offsets.csv", ship, fair=fair)
    found = figures(mesh, 130, 8)
    assert found["displacement_t"] / (130 * 20 * 8) == pytest.approx(0.80, rel=0.01)
    assert found["lcb_m"] > 65  # its stations run from the bow, which is the fuller end


def test_half_an_open_kvlcc2_is_mended_to_its_published_volume(reference):
    ship = particulars(320, 58, 30, 20.8)
    mesh, notes = read_hull(reference / "hulls/kvlcc2_half_open.stl", ship)
    assert figures(mesh, 320, 20.8)["displacement_t"] == pytest.approx(312_622, rel=0.01)
    for word in ("cracks", "mirrored", "deck, flat of bottom", "stops at 28.00 m"):
        assert word in " ".join(notes)
