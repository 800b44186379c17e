import pytest

from keelwatch_contracts.own_alarms import OWN_ALARMS, OwnAlarm, OwnAlarms
from keelwatch_services.sensor_ingest.rules.own_alarms import OfficersAlarms
from tests.support.bench import GONE, PRESENT, SILENT, UNSURE, Bench, tank


class Officer:
    def __init__(self, ship, signal, side, limit):
        self.bench, self.signal, self.side = Bench(OfficersAlarms, ship), signal, side
        self.code = f"own-alarm-{side}"
        self.set(limit)

    def set(self, limit, removed=False):
        now = self.bench.clock.now()
        alarm = OwnAlarm(
            signal=self.signal, side=self.side, limit=limit, operator="Mate", since=now
        )
        lists = {"alarms": (), "removed" if removed else "alarms": (alarm,)}
        return self.bench.hear(OWN_ALARMS, OwnAlarms(time=now, **lists))

    def finds(self):
        return self.bench.each_second()(self.code)

    def at_level(self, sounding_m, **fields):
        """The barge's tank holds 200 m³ to the metre, and its ullages are from 11 m."""
        self.bench.tanks(tank("A", 10 * sounding_m, sounding_m=sounding_m, **fields))
        return self.finds()

    def reading(self, value, source="gauging"):
        self.bench.read({self.signal: value}, source)
        return self.finds()


@pytest.mark.parametrize(
    ("quantity", "side", "limit", "soundings_m"),
    [
        ("sounding", "high", 6, (6, 5.999, 5.95, 5.949)),
        ("sounding", "low", 6, (6, 6.001, 6.05, 6.051)),
        ("ullage", "low", 2, (9, 8.999, 8.95, 8.949)),
        ("ullage", "high", 2, (9, 9.001, 9.05, 9.051)),
        ("fill", "high", 80, (8, 7.999, 7.95, 7.949)),
        ("fill", "low", 80, (8, 8.001, 8.05, 8.051)),
        ("sounding", "high", 0.04, (0.04, 0.039, 0.02, 0.019)),
        ("fill", "low", 99.6, (9.96, 9.961, 9.98, 9.981)),
    ],
)
def test_a_level_alarms_at_its_limit_and_clears_past_its_deadband(
    ship, quantity, side, limit, soundings_m
):
    officer = Officer(ship, f"tank.A.{quantity}", side, limit)
    assert [officer.at_level(m) for m in soundings_m] == [PRESENT, UNSURE, UNSURE, GONE]


@pytest.mark.parametrize(
    ("signal", "side", "limit", "values"),
    [
        ("manifold.M1.pressure", "high", 600, (600, 599.9, 570, 569.9)),
        ("tank.A.pressure", "low", -10, (-10, -9.99, -9.5, -9.49)),
        ("inert_gas.pressure", "low", 2, (2, 2.01, 2.2, 2.21)),
        ("tank.A.temperature", "high", 50, (50, 49.9, 49, 48.9)),
        ("tank.A.temperature_2", "low", 40, (40, 40.1, 41, 41.1)),
    ],
)
def test_so_does_a_pressure_or_a_temperature(ship, signal, side, limit, values):
    officer = Officer(ship, signal, side, limit)
    assert [officer.reading(value) for value in values] == [PRESENT, UNSURE, UNSURE, GONE]


def test_it_is_said_in_plain_words(ship):
    officer = Officer(ship, "tank.A.ullage", "low", 2)
    officer.at_level(9.1)
    text = officer.bench.each_second().text("own-alarm-low", "tank A ullage")
    assert text == "Tank A ullage is 1.90 m (low limit 2 m, set by Mate)"


@pytest.mark.parametrize(("side", "limit"), [("high", 60), ("low", 40)])
def test_a_tanks_temperature_is_that_of_its_worst_sensor_in_the_liquid(ship, side, limit):
    officer = Officer(ship, "tank.A.temperature", side, limit)
    assert officer.at_level(5, temperature_c=50, temperature_range_c=(40, 60)) == PRESENT
    assert officer.at_level(5, temperature_c=50, temperature_range_c=(42, 58)) == GONE


def test_losing_the_hot_sensor_clears_nothing_even_before_the_tank_calculation_knows(ship):
    officer = Officer(ship, "tank.A.temperature", "high", 60)
    for hot_c in (65, None):
        officer.bench.read({"tank.A.temperature_1": hot_c, "tank.A.temperature_2": 40})
        assert officer.at_level(9, temperature_c=52, temperature_range_c=(40, 65)) == PRESENT
    assert officer.at_level(9, temperature_c=40, temperature_range_c=(40, 40)) == UNSURE


def test_a_lost_or_doubted_level_clears_nothing_and_a_doubted_one_may_raise(ship):
    officer = Officer(ship, "tank.A.fill", "high", 80)
    assert officer.at_level(9, level_doubt="it jumped") == PRESENT
    assert officer.at_level(0, level_doubt="it jumped") == SILENT
    assert officer.at_level(5) == GONE
    officer.bench.after(5)
    assert officer.finds() == SILENT


def test_another_instrument_does_not_clear_for_a_lost_one_but_a_reading_by_hand_does(ship):
    officer = Officer(ship, "tank.A.pressure", "high", 10)
    officer.reading(3, "second")
    assert officer.reading(12) == PRESENT
    officer.bench.after(5)
    assert officer.finds() == SILENT
    assert officer.reading(3, "second") == UNSURE
    officer.bench.after(5)
    assert officer.reading(3, "manual") == GONE


@pytest.mark.parametrize(
    ("side", "wave_m", "mean_m3", "verdict"),
    [
        ("high", 6.4, 1160, GONE),  # a crest
        ("high", 5.7, 1200, PRESENT),
        ("high", 5.7, 1195, UNSURE),  # a trough
        ("low", 5.6, 1240, GONE),
        ("low", 6.3, 1200, PRESENT),
        ("low", 6.3, 1205, UNSURE),
    ],
)
def test_waves_neither_raise_nor_clear_it(ship, side, wave_m, mean_m3, verdict):
    officer = Officer(ship, "tank.A.sounding", side, 6)
    waves = {"slosh_m3": 120, "steady_volume_m3": mean_m3, "sure_volume_m3": mean_m3}
    assert officer.at_level(wave_m, **waves) == verdict


def test_before_the_waves_have_a_mean_only_a_level_beyond_their_reach_alarms(ship):
    officer = Officer(ship, "tank.A.sounding", "low", 6)
    assert [officer.at_level(m, slosh_m3=120) for m in (5.4, 5.41, 9)] == [PRESENT, SILENT, SILENT]


def test_a_limit_moved_a_little_ends_the_alarm_so_that_it_can_sound_again(ship):
    officer = Officer(ship, "manifold.M1.pressure", "high", 600)
    assert officer.reading(605) == PRESENT
    officer.set(610)
    assert [officer.reading(value) for value in (605, 610, 605)] == [GONE, PRESENT, UNSURE]


def test_one_that_is_removed_or_whose_tank_has_left_the_ship_ends(ship):
    officer = Officer(ship, "tank.A.pressure", "high", 10)
    assert officer.set(10)(officer.code) == SILENT
    assert officer.set(10, removed=True)(officer.code, "tank A pressure") == GONE
    assert officer.reading(20) == SILENT
    assert Officer(ship, "tank.Z.fill", "low", 10).set(10)("own-alarm-low", "tank Z fill") == GONE


def test_a_reading_by_hand_beside_the_instrument_raises_it_too(ship):
    officer = Officer(ship, "tank.A.pressure", "high", 10)
    officer.bench.by_hand(officer.signal, 11, gauged=6)
    assert [officer.reading(kpa) for kpa in (6, 4)] == [PRESENT, GONE]
