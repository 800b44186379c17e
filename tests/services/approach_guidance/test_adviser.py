"""The pilot and the alarm rule on a hand clock, fed with the demo's NMEA sentences."""

import shutil

import pytest

from keelwatch.errors import InputError
from keelwatch.instruments.nmea_framing import parse_sentence
from keelwatch.instruments.nmea_sentences import Decoder
from keelwatch.instruments.units import KNOT_M_S
from keelwatch.live.approach.adviser import ApproachAdviser
from keelwatch.live.approach.site import lay_out
from keelwatch.live.signals import Signals
from keelwatch.manoeuvring.settings import read_vessel
from keelwatch.positions import LatLon, displaced
from keelwatch.ship import load_ship
from keelwatch_contracts.approach import GUIDANCE, Guidance, Hazard, Position, StoredApproach
from keelwatch_contracts.readings import Reading, Readings
from keelwatch_services.alarm_logic.runner import RuleRunner
from keelwatch_services.approach_guidance.service import ApproachGuidance
from keelwatch_sim.catalogue import SHIPS
from keelwatch_sim.scenarios.offshore_approach import OffshoreApproach
from tests.support.clock import HandClock

SHIP = load_ship(SHIPS / "demo-shuttle-tanker")
VESSEL = read_vessel(SHIP)
POINT = OffshoreApproach.point


def place(east_m, north_m):
    return Position(**displaced(POINT, east_m, north_m)._asdict())


class Bridge:
    """The ship is to arrive on 005°, against 1.6 kn of current."""

    def __init__(self, start=(5, 600, 5, 1.3), at=POINT, **approach):
        keys = {"start": start, "point": at, "gyro_fails_s": (-1, -1)}
        self.sea = type("Sea", (OffshoreApproach,), keys)(SHIP, lambda _: None)
        self.clock, self.raised = HandClock(), []
        self.signals = Signals(self.clock)
        self.runner = RuleRunner(SHIP, self.clock, self._record)
        self.site = lay_out(self.sea.approach(self.clock).model_copy(update=approach), VESSEL)
        self.restart(StoredApproach(time=self.clock.now(), approach=self.site.approach))
        self.overrides = {"sea.wave_height": 0.7, "sea.wave_from": 345}  # None silences a signal

    def restart(self, stored):
        self.pilot = ApproachAdviser(self.site, VESSEL, self.signals, self.clock, stored)

    def run(self, seconds, obey=True, step_s=2):
        self.sea.step_s = step_s
        for _ in range(0, seconds, step_s):
            self.clock.advance(step_s)
            self.sea.time_s += step_s
            self.sea.advance()
            self._read()
            self.guidance = self.pilot.guide()
            self.runner.hear(GUIDANCE, self.guidance)
            self.runner.states.tick()
            if obey:
                self.sea.hear(self.guidance)
        return self.guidance

    def predicted(self, settle_s=62):
        self.run(settle_s)
        self.pilot.outlook = self.pilot.forecast()()
        return self.run(16)

    def active(self):
        return {code for (code, _), alarm in self.runner.states.alarms.items() if alarm.active}

    def enter(self, values):
        readings = [Reading(signal=name, value=value) for name, value in values.items()]
        now, now_s = self.clock.now(), self.clock.monotonic_s()
        self.signals.add(
            Readings(time=now, source="manual", valid_for_s=600, sampled_s=now_s, readings=readings)
        )

    def _read(self):
        values = {}
        for line in self.sea.sentences():
            values |= Decoder().decode(parse_sentence(line)).values
        readings = [
            Reading(signal=name, value=value)
            for name, value in (values | self.overrides).items()
            if value is not None
        ]
        now, now_s = self.clock.now(), self.clock.monotonic_s()
        self.signals.add(
            Readings(time=now, source="nav", valid_for_s=5, sampled_s=now_s, readings=readings)
        )

    def _record(self, change, alarm, _):
        if change == "raised":
            self.raised.append(alarm.code)


def test_the_ship_is_brought_in_through_north_and_across_the_180th_meridian():
    bridge = Bridge(start=(345, 620, 345, 1.3), at=LatLon(-16.5, 179.999))
    assert bridge.sea._position(bridge.sea.motion.position_m.item()).longitude_deg < -179.99
    first = bridge.predicted()
    assert (first.verdict, first.reasons, first.quality) == ("go", (), "good")
    assert first.cross_track_m > 100
    assert first.current.speed_m_s == pytest.approx(1.6 * KNOT_M_S, abs=0.03)
    assert first.current.set_deg == pytest.approx(189, abs=2)
    assert (first.wind.from_deg, first.wind.speed_m_s) == pytest.approx((345, 6), rel=0.03)
    while not bridge.sea.arrival and bridge.sea.time_s < 4000:
        bridge.run(20)
    heading_deg, speed_m_s = bridge.sea.arrival
    assert abs((heading_deg - 5 + 180) % 360 - 180) < 10
    assert speed_m_s < 0.3
    assert bridge.sea.time_s - 78 == pytest.approx(first.time_to_go_s, rel=0.1)
    last = bridge.predicted(300)
    assert (last.stage, last.verdict, last.time_to_go_s) == ("arrived", "go", 0)
    assert (last.range_m < 50, last.holding.lost_in_s) == (True, None)
    assert (last.crew_delay_s, last.crew_follows) == (pytest.approx(15, abs=4), "course")
    assert bridge.raised == []


def test_ranges_are_from_the_bow_and_not_the_antenna():
    guidance = Bridge(start=(95, 300, 5, 0.8)).run(2)
    assert guidance.range_m == pytest.approx(300, abs=2)
    assert guidance.cross_track_m == pytest.approx(-300, abs=2)
    assert guidance.bearing_deg == pytest.approx(95, abs=0.5)


@pytest.mark.parametrize(
    ("signals", "rate", "what", "after_s"),
    [
        (("nav.latitude", "nav.longitude"), {"nav.speed": 1.0, "nav.course": 5}, "position", 40),
        (("nav.heading",), {"nav.rate_of_turn": 10}, "heading", 30),  # 5° at 10° a minute
    ],
)
def test_a_frozen_instrument_counts_as_lost_until_it_moves_again(signals, rate, what, after_s):
    bridge = Bridge()
    bridge.run(20)
    usual = bridge.overrides
    bridge.overrides = usual | rate | {name: bridge.signals.value(name) for name in signals}
    assert bridge.run(after_s - 4).advice
    frozen = bridge.run(10)
    assert (frozen.advice, frozen.verdict, frozen.lost) == (None, "no-go", (what,))
    assert frozen.reasons[0].startswith(f"No {what}: it does not change")
    assert f"approach-{what}-lost" in bridge.active()
    bridge.overrides = usual
    assert bridge.run(4).advice


@pytest.mark.parametrize(
    ("signal", "what"),
    [("nav.longitude", "position"), ("nav.heading", "heading"), ("nav.water_speed", "speed")],
)
def test_stale_input_withdraws_the_advice_and_clears_no_alarm(signal, what):
    bridge = Bridge(start=(5, 300, 5, 3.0))
    assert bridge.predicted(2).prediction
    assert "approach-too-fast" in bridge.active()
    bridge.overrides[signal] = None
    stale = bridge.run(20)
    assert (stale.advice, stale.prediction, stale.range_m, stale.ship) == (None,) * 4
    assert (stale.verdict, stale.quality, stale.lost) == ("no-go", "unknown", (what,))
    assert stale.reasons[0].startswith(f"No {what}: no new reading for")
    assert {"approach-too-fast", f"approach-{what}-lost"} <= bridge.active()
    del bridge.overrides[signal]
    assert bridge.run(8).advice
    assert f"approach-{what}-lost" not in bridge.active()


@pytest.mark.parametrize(
    ("signal", "value", "what"),
    [
        ("nav.latitude", 59.494, "position"),
        ("nav.heading", 5, "heading"),
        ("nav.water_speed", 1.3, "speed"),
    ],
)
def test_an_entry_by_hand_does_not_stand_in_for_a_lost_instrument(signal, value, what):
    bridge = Bridge()
    bridge.run(4)
    bridge.overrides[signal] = None
    bridge.enter({signal: value})
    guidance = bridge.run(8)
    assert (guidance.verdict, guidance.advice) == ("no-go", None)
    assert "by hand" in guidance.reasons[0]
    assert bridge.active() == {f"approach-{what}-lost"}


def test_a_position_that_leaps_out_of_reach_is_lost():
    bridge = Bridge()
    bridge.run(4)
    bridge.overrides["nav.latitude"] = 0
    assert bridge.run(4).advice is None
    assert bridge.active() == {"approach-position-lost"}


def test_at_the_point_too_high_a_sea_is_no_go():
    bridge = Bridge(start=(5, 40, 5, 0.82))
    bridge.overrides["sea.wave_height"] = 5
    guidance = bridge.run(4)
    assert (guidance.stage, guidance.verdict) == ("arrived", "no-go")
    assert "above sea state 5" in guidance.reasons[0]


@pytest.mark.parametrize(
    ("overrides", "verdict", "reason"),
    [
        ({"sea.wave_height": None}, "caution", "Enter the wave height"),
        ({"wind.apparent_speed": None}, "caution", "wind is not known"),
        ({"nav.rudder": None}, "caution", "rudder angle"),
        ({"sea.wave_height": 30}, "no-go", "above sea state 5"),
        ({"sea.wave_height": 2.2, "sea.wave_from": 190}, "no-go", "against the current"),
        ({"sea.wave_height": 2.0, "sea.wave_from": 95}, "no-go", "The ship will"),
        ({"wind.apparent_speed": 100, "wind.apparent_angle": 90}, "no-go", "miss the point"),
    ],
)
def test_weather_that_is_bad_or_unknown_is_never_go(overrides, verdict, reason):
    bridge = Bridge()
    bridge.overrides |= overrides
    guidance = bridge.predicted()
    assert (guidance.verdict, reason in " ".join(guidance.reasons)) == (verdict, True)


@pytest.mark.parametrize(
    "absurd", [{"nav.rate_of_turn": 280}, {"nav.water_speed": -30}, {"nav.water_speed_across": 30}]
)
def test_an_instrument_that_is_absurd_but_in_range_is_never_go(absurd):
    bridge = Bridge()
    bridge.overrides |= absurd
    assert bridge.predicted().verdict != "go"


def test_gnss_positions_a_gyro_and_a_plain_log_are_enough():
    bridge = Bridge()
    bridge.overrides |= dict.fromkeys(("nav.speed", "nav.rate_of_turn", "nav.water_speed_across"))
    guidance = bridge.predicted(120)
    assert guidance.verdict == "go"
    assert guidance.current.speed_m_s == pytest.approx(1.6 * KNOT_M_S, abs=0.05)


@pytest.mark.parametrize(
    ("approach", "reason"),
    [
        ({"speed_m_s": 5 * KNOT_M_S}, "outside 1.5 to 4 kn"),
        ({"speed_m_s": 1.5 * KNOT_M_S}, "too low for a current of 1.6 kn"),
        ({"law": "pursuit"}, "3 times from a mile down-current"),
    ],
)
def test_the_papers_envelope(approach, reason):
    guidance = Bridge(**approach).run(20)
    assert (guidance.verdict, reason in " ".join(guidance.reasons)) == ("no-go", True)


def test_a_pursuit_is_judged_by_where_it_began_even_after_a_restart():
    bridge = Bridge(start=(5, 1900, 5, 2.0), law="pursuit")
    assert bridge.run(100).range_m < 1852
    bridge.restart(StoredApproach.model_validate_json(bridge.pilot.stored().model_dump_json()))
    guidance = bridge.predicted()
    assert guidance.verdict == "caution"
    assert "does not reduce speed" in " ".join(guidance.reasons)


def test_a_miss_is_predicted_and_an_old_prediction_is_dropped():
    bridge = Bridge(speed_m_s=1.5 * KNOT_M_S)
    guidance = bridge.predicted()
    assert (guidance.prediction.arrives, guidance.time_to_go_s) == (False, None)
    assert bridge.run(60).prediction is None
    assert bridge.active() == {"approach-miss-predicted"}


@pytest.mark.parametrize(
    ("points", "radius_m", "verdict", "alarms"),
    [
        ([(-25, -300)], 5, "no-go", {"approach-hazard"}),
        ([(-200, -300), (200, -300), (0, -301)], 0, "no-go", {"approach-hazard"}),
        ([(30, -300)], 10, "caution", set()),
    ],
)
def test_hazards_on_and_near_the_track(points, radius_m, verdict, alarms):
    wreck = Hazard(name="Wreck", points=[place(*each) for each in points], radius_m=radius_m)
    bridge = Bridge(hazards=(wreck,))
    guidance = bridge.predicted()
    assert (guidance.verdict, bridge.active()) == (verdict, alarms)
    assert "Wreck" in guidance.reasons[0]


def test_askew_near_the_end_alarms_until_the_approach_is_ended():
    nearly = Bridge(start=(5, 140, 357, 0.9))
    nearly.run(10, obey=False)
    assert nearly.active() == set()
    bridge = Bridge(start=(5, 140, 350, 0.9))
    bridge.run(10, obey=False)
    assert bridge.active() == {"approach-heading-off"}
    for _ in range(5):
        bridge.clock.advance(1)
        bridge.runner.hear(
            GUIDANCE, Guidance(time=bridge.clock.now(), valid_for_s=5, approach=None)
        )
        bridge.runner.states.tick()
    assert bridge.active() == set()


def test_after_a_miss_the_ship_is_backed_off_even_over_a_restart_and_then_sent_round_again():
    bridge = Bridge(start=(80, 100, 5, 1.5))
    bridge.restart(bridge.pilot.stored().model_copy(update={"side": 0, "engine_starts": 3}))
    first = bridge.run(2)
    assert (first.verdict, first.stage, first.advice.engine_order) == ("no-go", None, "Half astern")
    assert "approach-abort" in bridge.active()
    bridge.restart(StoredApproach.model_validate_json(bridge.pilot.stored().model_dump_json()))
    again = bridge.run(2)
    assert (again.abort, again.advice.starts_left) == (first.abort, 8)
    while bridge.guidance.abort and bridge.sea.time_s < 1500:
        bridge.run(20, step_s=4)
    assert (bridge.guidance.stage, bridge.guidance.advice.starts_left) == ("run-down", 7)


@pytest.mark.parametrize("jump", [{"nav.latitude": 59.49}, {"nav.heading": 90}])
def test_a_jump_of_an_instrument_ends_a_go(jump):
    bridge = Bridge()
    assert bridge.predicted().verdict == "go"
    bridge.overrides |= jump
    guidance = bridge.run(2)
    assert (guidance.verdict != "go", guidance.prediction) == (True, None)


def test_a_point_in_the_wrong_hemisphere_gets_no_advice():
    wrong = Position(latitude_deg=59.5, longitude_deg=-2.0)
    guidance = Bridge(terminal=wrong, hazards=()).run(2)
    assert (guidance.verdict, guidance.advice) == ("no-go", None)
    assert "122 miles off" in guidance.reasons[0]


@pytest.mark.parametrize(
    ("approach", "why"),
    [
        ({"terminal": None}, "give the point"),
        ({"hose_length_m": None}, "give the point"),
        ({"hose_length_m": -5}, "hose's length"),
        ({"hose_bearing_deg": 400}, "hose's bearing"),
        ({"speed_m_s": 0}, "the speed"),
        ({"point": place(0, 300)}, "hose ends 300 m from the point"),
        ({"point": place(0, 0), "hose_length_m": None, "hose_bearing_deg": 5}, "bears 185°"),
        ({"hazards": (Hazard(name="X", points=(place(0, 9),)),)}, "give it a radius"),
        ({"hazards": (Hazard(name="X", points=(place(0, 9e4),), radius_m=9),)}, "49 miles"),
    ],
)
def test_an_approach_that_makes_no_sense_is_refused(approach, why):
    with pytest.raises(InputError, match=why):
        Bridge(**approach)


@pytest.mark.parametrize(
    ("old", "new", "why"),
    [
        ("x_m = 22.0", "x_m = -53.0", "antenna, x_m.*aft perpendicular"),
        ("bow_x_m = 153.0", "bow_x_m = 78.0", "bow_x_m.*aft perpendicular"),
        ("y_m = 4.0", "y_m = 40.0", "outside the ship"),
        ("speed_kn", "speed_kt", "Did you mean 'speed_kn'"),
        ("format = 1", "format = 2", "Upgrade"),
        ("[-10, -7, -4.5, 0,", "[0,", "telegraph_kn.*astern"),
        ("4.5, 7, 10]", "35, 55, 80]", "telegraph_kn.*not in rpm"),
        ("engine_starts = 12", "engine_starts = 2", "engine_starts"),
    ],
)
def test_faults_in_approach_toml_are_named(tmp_path, old, new, why):
    path = shutil.copytree(SHIP.folder, tmp_path / "ship") / "approach.toml"
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=why):
        read_vessel(load_ship(path.parent))
    path.unlink()
    assert not ApproachGuidance.needed(load_ship(path.parent))
