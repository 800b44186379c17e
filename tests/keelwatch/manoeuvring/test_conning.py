"""The orders, on a ship that shares no equations with the guidance, under a late crew."""

import numpy as np
import pytest

from keelwatch.instruments.units import KNOT_M_S
from keelwatch.manoeuvring.conning.engine import ring
from keelwatch.manoeuvring.conning.route import plan_route
from keelwatch.manoeuvring.conning.state import ROUTE, Engine
from keelwatch.manoeuvring.hazards import Hazard
from keelwatch.manoeuvring.settings import default_vessel
from tests.support.crew_trial import Fleet
from tests.support.crewed_sea import Sea

STEP_S, SHIPS = 4.0, 24
BY_RUDDER = np.arange(SHIPS) % 2 == 1


def sailed(sea, seconds=5200, **keys):
    fleet, conns = Fleet(sea, default_vessel(**keys)), []
    while sea.time_s < seconds and not fleet.has_ended:
        conns.append(fleet.sail(STEP_S, STEP_S).conn)
    return fleet, conns


@pytest.fixture(scope="module")
def approaches():
    """In a slight sea, with every order followed 20 s late."""
    sea = Sea(SHIPS, 5, BY_RUDDER, delay_s=20, waves_m=0.7, current_kn=1.5, range_m=1500)
    return sailed(sea)


def stood_s(values):
    """How long each order stood that was followed by another, for all ships together."""
    return np.concatenate([np.diff(np.flatnonzero(np.diff(each))) for each in values.T]) * STEP_S


def test_rudder_advice_that_is_followed_late_brings_the_ship_in(approaches):
    sea = approaches[0].sea
    assert sea.safe[BY_RUDDER].mean() >= 0.85
    assert not sea.touched.any()


def test_rudder_advice_that_is_followed_late_settles_on_a_straight_leg():
    keys = {"bearing_off_deg": 0, "heading_off_deg": 15, "range_m": 3000, "waves_m": 0}
    sea = Sea(6, 5, True, delay_s=30, **keys)
    fleet = Fleet(sea).sail(600, STEP_S)
    yaws_rad_s = [fleet.sail(STEP_S, STEP_S).sea.motion.yaw_rad_s for _ in range(75)]
    assert 60 * np.degrees(np.abs(yaws_rad_s)).max() < 10  # as steady as it must be to arrive


def test_a_helmsman_who_is_late_brings_the_ship_in(approaches):
    assert approaches[0].sea.safe[~BY_RUDDER].mean() > 0.9


def test_the_engine_is_worked_within_its_starts(approaches):
    fleet, _ = approaches
    assert np.median(fleet.starts) <= 8
    assert fleet.starts.max() <= 10


def test_two_starts_are_kept_for_an_abort_however_bad_the_weather():
    keys = {
        "bearing_off_deg": 0,
        "range_m": 700,
        "wind_off_deg": 110,
        "wind_m_s": 12,
        "waves_m": 1.5,
    }
    fleet, _ = sailed(Sea(6, 5, current_kn=0.5, **keys), 3000, engine_starts=5)
    assert fleet.aborted.all()
    assert fleet.starts.max() <= 3
    assert (fleet.sea.starts > fleet.starts).all()
    assert not fleet.sea.touched.any()


def test_each_order_is_one_that_people_give_and_stands_until_it_can_be_carried_out(approaches):
    fleet, conns = approaches
    calm = ~fleet.aborted & (fleet.conn.progress.phase < 3)
    course, rudder = (
        np.degrees([getattr(each, name).value[calm] for each in conns])
        for name in ("course_rad", "rudder_rad")
    )
    assert course == pytest.approx(course.round())
    assert set(rudder.round(6).ravel()) <= set(range(-35, 36, 5))
    assert stood_s(course).min() >= 30 - STEP_S / 2
    assert stood_s(rudder).min() >= 10 - STEP_S / 2
    assert stood_s(np.array([each.engine.step[calm] for each in conns])).min() >= 30 - STEP_S


def test_each_engine_order_is_announced_and_then_given():
    no, engine = np.array([False]), Engine(*np.array([[1], [99], [1], [0], [0]]))
    seen = []
    for wanted in [-1] + [1] * 19:  # the need passes as soon as it has been announced
        engine = ring(engine, np.array([wanted]), np.array([8]), no, no, 1.0)
        seen.append((engine.step.item(), engine.next_step.item()))
    assert seen == [(1, -1)] * 15 + [(-1, -1)] * 5
    assert engine.starts == 1


def test_the_ship_is_held_at_the_point_for_a_quarter_of_an_hour(approaches):
    assert approaches[0].sea.held.mean() >= 0.9


def test_the_crews_delay_and_what_it_follows_are_measured():
    delays_s, by_rudder = np.array([10, 24, 50] * 2), np.repeat([False, True], 3)
    sea = Sea(6, 5, by_rudder, delay_s=delays_s, bearing_off_deg=25, range_m=1200)
    meter = Fleet(sea).sail(1300).meter
    assert meter.measured.all()
    assert meter.crew.delay_s == pytest.approx(delays_s, abs=4)
    assert (meter.crew.by_rudder == by_rudder).all()


def test_a_thruster_or_a_tug_saves_starts():
    keys = {"bearing_off_deg": 0, "range_m": 900, "wind_m_s": 10, "waves_m": 0.8, "current_kn": 1}
    helps = {}, {"bow_thruster_t": 12}, {"tug_astern_t": 40}
    alone, *helped = (sailed(Sea(8, 5, **keys), 2600, **each)[0] for each in helps)
    for fleet in helped:
        assert fleet.starts.mean() < 0.7 * alone.starts.mean()
        assert not fleet.sea.touched.any()


def test_the_ship_goes_round_a_hazard_that_lies_in_its_way(approaches):
    fleet, conns = approaches
    assert (conns[0].progress.phase == ROUTE).sum() > SHIPS / 2
    assert fleet.sea.clearance_m.min() > 50


def test_a_route_goes_round_a_long_thin_hazard():
    boom = Hazard("Boom", (500 + 300j, 500 + 2500j, 501 + 2500j))
    route_m = np.array(plan_route(2500 + 1500j, -1 + 0j, 150, [boom]))
    legs_m = np.linspace(route_m[:-1], route_m[1:], 400)
    assert boom.distance_m(legs_m).min() > 300
    assert route_m[-1].real <= -1000


def test_the_telegraph_may_be_written_in_any_order_and_without_stop():
    telegraph = default_vessel(telegraph_kn=[9, 3.5, -6]).handling().telegraph
    assert [telegraph.speeds_m_s[step] / KNOT_M_S for step in (-1, 0, 1, 2)] == pytest.approx(
        [-6, 0, 3.5, 9]
    )
