import math
from dataclasses import replace

import numpy as np
import pytest

from keelwatch.manoeuvring.mmg import Hull, hull_in_ballast, resistance_at_scale
from keelwatch.manoeuvring.models import SteeringGear
from keelwatch.manoeuvring.motion import HelmOrder, Weather, under_way, vector
from keelwatch.manoeuvring.settings import default_vessel
from keelwatch.manoeuvring.weather import Windage, wave_drift, wind_load
from tests.support.esso import Esso
from tests.support.kvlcc2 import PUBLISHED
from tests.support.sea_trials import turning_circles, zigzag_overshoots_deg

VESSEL = default_vessel()


@pytest.mark.parametrize("case", PUBLISHED.values(), ids=PUBLISHED)
def test_kvlcc2_turns_and_zigzags_as_published(case):
    model, speed_m_s, zigzags = case["model"], case["speed_m_s"], case["zigzags"]
    turns = turning_circles(model, speed_m_s, np.array([35.0, -35.0]))
    assert np.array(turns) / model.length_m == pytest.approx(np.array(case["turns"]), rel=0.05)
    ours = zigzag_overshoots_deg(model, speed_m_s, np.array(list(zigzags), float))
    for found, published in zip(ours, zigzags.values(), strict=True):
        assert found[: len(published)] == pytest.approx(published, abs=2)
    assert resistance_at_scale(model.length_m, speed_m_s) == pytest.approx(model.resistance, 0.01)


def test_nomoto_answers_a_step_of_rudder_as_its_closed_form():
    model = replace(VESSEL.model("nomoto"), gear=SteeringGear(rate_rad_s=99))
    motion, order = under_way(0j, 0.0, 2.0), HelmOrder(*np.array([[0.0], [0.2], [2.0], [2.0]]))
    for _ in range(1200):
        motion = model.step(motion, order, Weather(), 0.1)
    gain, lag_s = 0.9 * 2 / 150, 0.8 * 150 / 2
    expected = gain * 0.2 * (120 - lag_s * (1 - math.exp(-120 / lag_s)))
    assert motion.heading_rad == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize(
    ("rudder", "ordered", "seconds", "then"),
    [(0, 0.9, 5, 0), (0, 1.1, 5, 1.1), (0, 20, 2, 5.4), (5, -20, 1, 2.3), (30, 90, 60, 35)],
)
def test_the_steering_gear_has_a_dead_band_a_rate_and_stops(rudder, ordered, seconds, then):
    found = SteeringGear().follow(np.radians([rudder]), np.radians([ordered]), seconds)
    assert np.degrees(found) == pytest.approx(then)


@pytest.mark.parametrize("off_bow_deg", [0, 30, 90, -60, 135, 180])
def test_wind_load_is_blendermanns(off_bow_deg):
    g, q = math.radians(abs(off_bow_deg)), 0.5 * 1.224 * 12**2
    along = 0.9 if abs(off_bow_deg) <= 90 else 0.55
    den = 1 - 0.2 * (1 - along * 400 / (1000 * 0.7)) * math.sin(2 * g) ** 2
    sway = -math.copysign(q * 1000 * 0.7 * math.sin(g) / den, off_bow_deg)
    expected = (
        -q * 400 * along * math.cos(g) / den,
        sway,
        sway * 156 * (-10 / 156 - 0.18 * (g - math.pi / 2)),
    )
    found = wind_load(Windage(400, 1000, -10, 156, 0.9), -vector(12, off_bow_deg))
    assert found == pytest.approx(expected, rel=1e-6, abs=1e-3)


def test_wave_drift_in_head_and_beam_seas():
    surge_n, sway_n = wave_drift(150, 27, np.array([-2, 2j]))
    pressure = 1025 * 9.81 * 2**2 / 16
    assert surge_n == pytest.approx([-pressure * 27 * math.sqrt(27 / 30), 0])
    assert sway_n == pytest.approx([0, pressure * 150])


def test_the_ship_holds_the_speed_that_its_engine_is_set_for():
    rates = VESSEL.model().accelerations(under_way(0j, 1.0, np.array([0.7, 4.0])), Weather())
    assert np.array(rates) == pytest.approx(0, abs=1e-12)


def test_the_ship_steers_on_a_kick_from_rest_and_not_while_going_astern():
    model, stopped = VESSEL.model(), under_way(0j, 0.0, 0.0)

    def rates(motion, rudder_rad, engine_m_s):
        orders = {"rudder_rad": np.array([rudder_rad]), "engine_m_s": np.array([engine_m_s])}
        return np.ravel(model.accelerations(motion._replace(**orders), Weather()))

    assert rates(stopped, 0.6, 3)[2] > 0 > rates(stopped, -0.6, 3)[2]
    moving = under_way(0j, 0.0, 1.0)
    assert rates(moving, 0.6, -3) == pytest.approx(rates(moving, -0.6, -3))
    assert rates(moving, 0, -3)[0] < rates(moving, 0, 0)[0] < 0


BALLAST = {"draft_m": 6.0, "windage": {"condition": "ballast", "side_m2": 1600}}


def test_in_ballast_the_ship_keeps_its_speed_stops_sooner_and_is_steadier_on_its_course():
    loaded, light = VESSEL.model(), default_vessel(**BALLAST).model()
    steady = under_way(0j, 0.0, 2.0)
    assert np.array(light.accelerations(steady, Weather())) == pytest.approx(0, abs=1e-12)
    # The same propeller pulls a ship of 6 / 9.75 of the mass.
    at_rest = under_way(0j, 0.0, 0.0)._replace(engine_m_s=np.array([-3.0]))
    pulls = [each.accelerations(at_rest, Weather())[0] for each in (loaded, light)]
    assert 1.2 < pulls[1] / pulls[0] < 9.75 / 6
    overshoots = [zigzag_overshoots_deg(each, 7.5, np.array([10.0])) for each in (loaded, light)]
    assert (overshoots[1] < overshoots[0]).all()


def test_at_the_loaded_draft_on_an_even_keel_the_hull_in_ballast_is_the_loaded_one():
    assert hull_in_ballast(320, 20.8, 0.0) == pytest.approx(Hull())


def test_the_second_tanker_makes_its_published_speed_at_80_rpm():
    ship, motion = Esso(304.8, Weather(0j, 0j, 0j), 50, 0, 0), under_way(0j, 0.0, 7.0)
    for _ in range(600):
        motion = ship.step(motion, 0.0, 8.23, 10.0)
        motion = motion._replace(sway_m_s=np.zeros(1), yaw_rad_s=np.zeros(1))
    assert motion.surge_m_s == pytest.approx(8.23, abs=0.02)
