import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from keelwatch.errors import InputError
from keelwatch.liquefaction.assessment import liquid_case
from keelwatch.liquefaction.critical import Righting, critical_angle, heeling_lever_m
from keelwatch.liquefaction.gz_file import read_gz
from keelwatch.liquefaction.holds import Cargo, Holds
from keelwatch.liquefaction.section import Section
from keelwatch.liquefaction.wedge import Wedge
from keelwatch.ship import load_ship
from keelwatch.stability import Bulk, Loading
from keelwatch.tables.reader import read_table

SABLE_HOLD = Wedge(31, 28, 0.5)
BOX = [(-10, 0), (10, 0), (10, 12), (-10, 12)]
HOPPER = [(7, 0), (12, 4), (12, 12), (5, 16), (-5, 16), (-12, 12), (-12, 4), (-7, 0)]
HEELS_DEG = np.arange(0, 80.1, 0.5)


@pytest.fixture
def sable(reference):
    return Righting(*read_gz(reference / "figures/federal_sable_gz.csv"), 46963)


def sine(gm_m, flooding_deg=None):
    return Righting(HEELS_DEG, gm_m * np.sin(np.radians(HEELS_DEG)), 10_000, flooding_deg)


def test_federal_sable_has_the_papers_levers_and_angle(sable, reference):
    printed_m = read_table(reference / "figures/federal_sable_gz.csv").numbers("heeling_lever_m")
    levers_m = heeling_lever_m([SABLE_HOLD], 46963, sable.heel_deg)
    assert levers_m == pytest.approx(printed_m, rel=0.005)
    reserve = critical_angle(sable, [SABLE_HOLD])
    assert reserve.critical_angle_deg == pytest.approx(47, abs=0.5)
    assert reserve.safe_limit_deg == pytest.approx(23.5, abs=0.25)
    assert reserve.rest_deg == 0


def test_federal_sable_has_eleven_degrees_with_two_holds_and_none_with_three(sable):
    two, three = (critical_angle(sable, [SABLE_HOLD] * count) for count in (2, 3))
    assert two.critical_angle_deg == pytest.approx(11, abs=0.5)
    assert 0 < two.rest_deg < two.critical_angle_deg
    assert (three.critical_angle_deg, three.safe_limit_deg, three.rest_deg) == (0, 0, None)


@given(st.floats(0.5, 6), st.floats(0.2, 0.95))
def test_the_root_is_that_of_the_closed_form(gm_m, share):
    wedge = Wedge(share * gm_m * 10_000 * 12 / 20**3, 20, 1.0)

    def spare(angle):  # GM sin θ = (i ρ / W) tan θ √(1 + tan² θ / 4)
        return math.cos(angle) - share * math.sqrt(1 + math.tan(angle) ** 2 / 4)

    expected_deg = math.degrees(brentq(spare, 0, 1.57))
    assert critical_angle(sine(gm_m), [wedge]).critical_angle_deg == pytest.approx(
        expected_deg, abs=0.01
    )


def test_an_angle_under_one_degree_is_found_as_finely():
    wedge = Wedge(1, 20, 1.0)
    lever_m = wedge.heeling_moment_tm(np.array([0.6]))[0] / 1000
    ship = Righting(np.array([0, 0.1, 10]), np.array([0, lever_m, lever_m]), 1000)
    assert critical_angle(ship, [wedge]).critical_angle_deg == pytest.approx(0.6, abs=1e-6)


def test_only_the_last_crossing_counts():
    ship = Righting(np.arange(0.0, 41, 10), np.array([0, 1, -1, 1, -3.0]), 1000)
    assert critical_angle(ship, []).critical_angle_deg == pytest.approx(32.5)


def test_flooding_and_the_end_of_the_table_cap_the_angle():
    flooded, whole = critical_angle(sine(1, 33), []), critical_angle(sine(1), [])
    assert (flooded.critical_angle_deg, flooded.floods_first) == (33, True)
    assert (whole.critical_angle_deg, whole.beyond_curve) == (80, True)


def test_a_ship_that_floods_before_its_loll_has_no_reserve():
    ship = Righting(np.arange(0.0, 61, 20), np.array([0, -1, 1, -1.0]), 1000, 25)
    reserve = critical_angle(ship, [])
    assert (reserve.rest_deg, reserve.critical_angle_deg) == (pytest.approx(30), 0)


def test_a_deep_box_has_the_wall_sided_moment():
    angles_deg = np.array([1.0, 10, 25])
    angles = np.radians(angles_deg)
    expected_tm = 30 * 20**3 / 12 / 0.5 * np.sin(angles) * (1 + np.tan(angles) ** 2 / 2)
    assert Section(BOX, 30, 7200, 0.5).heeling_moment_tm(angles_deg) == pytest.approx(expected_tm)


@pytest.mark.parametrize("depth_m", [1, 11])
def test_past_the_tank_top_or_the_deck_a_triangle_moves(depth_m):
    # Cargo 1 m deep, or the 1 m of air above it, is a right triangle of 20 m² at 45°.
    leg_m = math.sqrt(40)
    expected_tm = 20 * 30 / 0.5 * ((10 - leg_m / 3) + (leg_m / 3 - 0.5)) / math.sqrt(2)
    section = Section(BOX[::-1], 30, depth_m * 20 * 30 / 0.5, 0.5)
    assert section.heeling_moment_tm(np.array([45.0])) == pytest.approx([expected_tm])
    assert section.depth_m == pytest.approx(depth_m)


@given(st.floats(0.1, 0.9))
def test_section_and_wedge_agree_at_small_angles(fill):
    section, small_deg = Section(HOPPER, 25, fill * 336 * 25 / 0.6, 0.6), np.array([0.2])
    assert section.heeling_moment_tm(small_deg) == pytest.approx(
        section.wedge.heeling_moment_tm(small_deg), rel=0.005
    )


@pytest.mark.parametrize("to_port", [False, True])
def test_cargo_that_has_slid_gives_the_list_of_a_shifted_weight(to_port):
    section = Section(BOX, 30, 7200, 0.5)
    loss_m, tan = 30 * 20**3 / 12 / 0.5 / 10_000, math.tan(math.radians(10))
    expected_deg = math.degrees(math.atan(loss_m * tan / (6 - loss_m * tan**2 / 2)))
    ship = sine(6)._replace(to_port=to_port)
    case = liquid_case(ship, [Cargo("1", section, section.wedge, None)], 10)
    assert case.slid.rest_deg == pytest.approx(expected_deg, abs=0.01)
    assert case.gm_loss_m == pytest.approx(loss_m)


def test_a_hold_with_only_a_table_keeps_that_tables_inertia(reference):
    holds = Holds(load_ship(reference / "sofia"))
    (cargo,) = holds.cargoes(Loading(holds={"1": Bulk(2247.536, 0.5), "2": Bulk(5, 0.5)}))
    assert cargo.wedge.free_surface_tm == pytest.approx(7358.939 / 0.5, rel=0.001)
    assert cargo.section.depth_m == pytest.approx(2.0, abs=0.01)
    assert "symmetrical prism" in cargo.assumption


def test_a_gz_file_as_people_save_it(tmp_path):
    path = tmp_path / "gz.csv"
    path.write_text("Heel (°);GZ (m)\r\n20;0,9\r\n-10;-0,4\r\n10;0,4\r\n10;0,4\r\n", "utf-8-sig")
    assert np.array(read_gz(path)).tolist() == [[0, 10, 20], [0, 0.4, 0.9]]


@pytest.mark.parametrize(
    ("rows", "words"),
    [("10,40\n20,90", "in metres"), ("10,1\n10,2\n20,3", "twice"), ("0.1,1\n0.5,2", "degrees")],
)
def test_a_gz_file_that_cannot_be_right_is_refused(tmp_path, rows, words):
    (tmp_path / "gz.csv").write_text(f"heel_deg,gz_m\n{rows}\n")
    with pytest.raises(InputError, match=words):
        read_gz(tmp_path / "gz.csv")


@pytest.mark.parametrize(
    ("good", "bad", "words"),
    [
        ("10,1\n180,0", "10,1\n181,0", "is no heel"),
        ("-180,0\n5,1\n10,2", "-181,0\n5,1\n10,2", "is no heel"),
        ("5,1\n10,-15", "5,1\n10,-15.1", "too long"),
        ("5,1\n10,2", "5,1\n9.9,2", "too short"),
        ("5,1\n10,2", "10,2", "too short"),
    ],
)
def test_a_gz_file_is_refused_only_once_it_is_impossible(tmp_path, good, bad, words):
    (path := tmp_path / "gz.csv").write_text(f"heel_deg,gz_m\n{good}\n")
    assert len(read_gz(path)[0]) == 3
    path.write_text(f"heel_deg,gz_m\n{bad}\n")
    with pytest.raises(InputError, match=words):
        read_gz(path)


def test_a_gz_files_own_lever_upright_is_kept_and_a_heeling_lever_is_passed_over(tmp_path):
    (tmp_path / "gz.csv").write_text("heeling lever,theta,gz corrected\n1,0,-0.1\n2,5,1\n3,10,2\n")
    assert np.array(read_gz(tmp_path / "gz.csv")).tolist() == [[0, 5, 10], [-0.1, 1, 2]]


def test_a_gz_file_with_two_curves_is_read_by_its_usual_heading(tmp_path):
    (tmp_path / "gz.csv").write_text("heel_deg,gz solid,gz_m\n5,3,1\n10,4,2\n")
    assert read_gz(tmp_path / "gz.csv")[1].tolist() == [0, 1, 2]


def curve(*gz_m, flooding_deg=None):
    return Righting(10.0 * np.arange(len(gz_m)), np.array(gz_m, float), 1000, flooding_deg)


@pytest.mark.parametrize(
    ("ship", "rest_deg", "critical_deg", "floods_first"),
    [
        (curve(0, 0, -1), None, 0, False),
        (curve(0.5, 1, -3), 0, 12.5, False),
        (curve(-1, 3, -3), 2.5, 15, False),
        (curve(0, 0, 1, -1), 10, 25, False),
        (curve(0, 1, -1, flooding_deg=15), 0, 15, False),
        (curve(0, 1, -1, flooding_deg=0.5), 0, 0.5, True),
        (curve(-1, 1, -1, flooding_deg=5), 5, 0, True),
        (curve(-1, 1, -1, flooding_deg=5.1), 5, 5.1, True),
        (curve(*[1] * 11), 0, 89.9, False),
    ],
)
def test_the_reserve_runs_from_the_rest_to_the_last_crossing_or_to_flooding(
    ship, rest_deg, critical_deg, floods_first
):
    reserve = critical_angle(ship, [])
    found = reserve.rest_deg, reserve.critical_angle_deg, reserve.safe_limit_deg
    assert found == pytest.approx((rest_deg, critical_deg, critical_deg / 2))
    assert (reserve.floods_first, reserve.beyond_curve) == (floods_first, critical_deg == 89.9)


@pytest.mark.parametrize(
    ("ship", "wedge", "words"),
    [
        (sine(1)._replace(displacement_t=0), SABLE_HOLD, "displacement should be from 1 to 1e.06"),
        (sine(1, math.nan), SABLE_HOLD, "flooding angle should be from -180 to 180°"),
        (sine(math.nan), SABLE_HOLD, "GZ curve needs"),
        (curve(0, 1, math.inf), SABLE_HOLD, "GZ curve needs"),
        (curve(1), SABLE_HOLD, "GZ curve needs"),
        (curve(0, 1, 2)._replace(heel_deg=np.array([0.0, 9, 9])), SABLE_HOLD, "GZ curve needs"),
        (curve(0, 1)._replace(gz_m=np.ones(3)), SABLE_HOLD, "GZ curve needs"),
        (curve(0, 1), Wedge(-31, 28, 0.5), "length of a hold should be from 0 to 500 m"),
        (curve(0, 1), Wedge(31, 2800, 0.5), "breadth of a hold should be from 0 to 500 m"),
        (curve(0, 1), Wedge(31, 28, 0), "stowage factor"),
    ],
)
def test_an_impossible_ship_or_hold_gives_no_angle(ship, wedge, words):
    with pytest.raises(InputError, match=words):
        critical_angle(ship, [wedge])
