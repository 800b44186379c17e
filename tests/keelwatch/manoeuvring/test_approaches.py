import math

import numpy as np
import pytest

from keelwatch.instruments.units import KNOT_M_S
from keelwatch.manoeuvring.hazards import Hazard
from keelwatch.manoeuvring.motion import Weather, angle_rad, vector, wrapped
from keelwatch.manoeuvring.plan import Plan
from keelwatch.manoeuvring.simulation import simulate, start_at
from tests.support.approach_trial import VESSEL, Trial, grid, paper_starts, pursuit_errors

POINT, MMG = VESSEL.model("kinematic"), VESSEL.model("mmg")


def test_ideal_pursuit_meets_the_closed_forms():
    assert max(pursuit_errors()) < 0.001


def test_the_papers_four_starts_end_as_in_its_table():
    outcome = paper_starts()
    headings_deg = np.degrees(outcome.heading_rad) % 360
    assert outcome.arrived.all()
    assert (np.abs(headings_deg - [176, 195, 207, 174]) <= [15, 15, 25, 15]).all()


def test_constant_lead_runs_in_on_a_logarithmic_spiral():
    plan = Plan("lead", 0.0, 2.0, lead_rad=math.radians(30))
    outcome = simulate(plan, POINT, start_at(POINT, 0, 1000, 0, 2.0), Weather())
    assert outcome.time_s == pytest.approx(950 / (2 * math.cos(math.radians(30))), rel=1e-3)
    swing_rad = math.tan(math.radians(30)) * math.log(1000 / 50)
    assert outcome.heading_rad == pytest.approx(math.radians(30) - swing_rad, rel=1e-3)


def test_proportional_navigation_sheds_its_lead_as_the_closed_form():
    """sin(lead) goes with the range to the power N - 1."""
    start = start_at(POINT, 350, 1000, 30, 2.0)
    track = simulate(Plan("proportional", 0.0, 2.0), POINT, start, Weather(), keep_track=True).track
    bow_m = track.bow_m[:150, 0]
    legs_m, middles_m = np.diff(bow_m), (bow_m[1:] + bow_m[:-1]) / 2
    lead_rad = wrapped(angle_rad(legs_m) - angle_rad(-middles_m))
    expected = math.sin(math.radians(40)) * (np.abs(middles_m) / 1000) ** 2
    assert np.sin(lead_rad) == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("set_deg", [180, 73])  # the first arrives on 000°
def test_line_brings_the_ship_in_from_the_whole_grid(set_deg):
    assert grid("line", set_deg).succeeded(0.3).mean() >= 0.98


def test_line_brings_the_ship_in_with_no_current():
    bearings_deg = np.arange(0, 360, 45)
    start = start_at(MMG, bearings_deg, 1500, bearings_deg, 2.0)
    assert simulate(Plan("line", 0.0, 2.0), MMG, start, Weather()).succeeded(0.3).all()


@pytest.mark.parametrize("law", ["line", "pursuit", "paper", "lead", "proportional"])
@pytest.mark.parametrize("model", [POINT, MMG], ids=["kinematic", "mmg"])
def test_a_current_faster_than_the_ship_ends_without_an_arrival(law, model):
    speed_m_s, bearings_deg = 2 * KNOT_M_S, np.array([180, 90, 225])
    start = start_at(model, bearings_deg, 1000, bearings_deg, speed_m_s)
    weather = Weather(vector(np.array([2, 3, 3]) * KNOT_M_S, 0))
    outcome = simulate(Plan(law, math.pi, speed_m_s), model, start, weather, step_lengths=0.15)
    assert not outcome.arrived.any()
    assert np.isfinite(outcome[:5]).all()


def test_a_ship_fares_the_same_alone_as_in_a_batch():
    def run(bearings_deg):
        start = start_at(MMG, bearings_deg, 900, bearings_deg, 2.0)
        weather = Weather(0.8 + 0j, 5j, 0.5j)
        return simulate(Plan("line", math.pi, 2.0), MMG, start, weather, step_lengths=0.15)

    alone, together = run(np.array([170])), run(np.array([170, 20]))
    assert np.array(together[:5])[:, 0] == pytest.approx(np.array(alone[:5])[:, 0])


def test_the_estimates_settle_on_the_true_current_and_wind():
    trial = Trial(100, seed=3)
    errors_m_s = np.abs(trial.at_start.current_m_s - trial.weather.current_m_s)
    assert np.percentile(errors_m_s, 95) < 2 * trial.at_start.current_error_m_s.mean() < 0.1
    assert np.percentile(np.abs(trial.at_start.wind_m_s - trial.weather.wind_m_s), 95) < 1.5


def test_the_distance_to_a_hazard():
    ell = Hazard("L", (0j, 100 + 0j, 100 + 40j, 40 + 40j, 40 + 100j, 100j))
    places_m = np.array([20 + 20j, 70 + 80j, -30 - 40j, 20 + 99j, -10 + 40j])
    assert ell.distance_m(places_m) == pytest.approx([0, 30, 50, 0, 10])
    assert Hazard("O", (10j,), 20).distance_m(np.array([10j, 50 + 10j])) == pytest.approx([-20, 30])
