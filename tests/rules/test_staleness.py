"""What a rule looks up reads as unknown from the moment that it expires."""

import pytest

from keelwatch.live.latest import Latest
from keelwatch.live.signals import Signals
from keelwatch.live.tanks.states import TankStates
from keelwatch_contracts.readings import WITHDRAWN, Reading, Readings
from keelwatch_contracts.tanks import Tanks
from tests.support.bench import partly, tank
from tests.support.clock import HandClock

HEEL = "hull.heel"


@pytest.fixture
def clock():
    return HandClock()


@pytest.fixture
def signals(clock):
    return Signals(clock)


def say(signals, value, source="gyro", valid_for_s=5, **fields):
    readings = (
        Reading(signal="from.a.later.release", value=1),
        Reading(signal=HEEL, value=value, **fields),
    )
    keys = {"source": source, "valid_for_s": valid_for_s, "sampled_s": 0}
    return signals.add(partly(Readings, readings=readings, **keys))


def test_a_value_lives_for_its_time_and_no_longer(clock):
    latest = Latest(clock.monotonic_s)
    latest.put("heard", 5)
    clock.advance(4.75)
    clock.step_wall_clock(3600)
    assert (latest.get(), latest.fresh()) == ("heard", ["heard"])
    clock.advance(0.25)
    assert (latest.get(), latest.fresh(), latest.last(), latest.all()) == (
        None,
        [],
        "heard",
        ["heard"],
    )
    latest.forget()
    assert latest.last() is None


def test_a_reading_expires_and_says_how_long_ago(signals, clock):
    assert signals.why_missing(HEEL).endswith(": no reading")
    say(signals, 2, "old", valid_for_s=1)
    assert say(signals, 3) == [("hull", None)]
    clock.advance(4.75)
    assert signals.value(HEEL) == signals.sample(HEEL).value == 3
    assert signals.why_missing(HEEL).endswith("no new reading for 0 s")
    clock.advance(20.25)
    assert signals.value(HEEL) is signals.sample(HEEL) is None
    assert signals.why_missing("hull.trim", HEEL).endswith("no new reading for 20 s")
    assert "trim" in signals.why_missing("hull.trim", "hull.pitch").lower()


@pytest.mark.parametrize(
    ("value", "problem", "said"),
    [(None, None, "no value"), (3, "bad checksum", "bad checksum"), (500, None, "500")],
)
def test_a_bad_reading_ends_the_good_one_before_it_at_once(signals, value, problem, said):
    say(signals, 3)
    say(signals, value, problem=problem)
    assert (signals.value(HEEL), signals.heard_of(HEEL)) == (None, True)
    assert said in signals.why_missing(HEEL)


def test_an_instrument_goes_before_an_entry_by_hand_for_as_long_as_it_speaks(signals, clock):
    say(signals, 1, "manual", valid_for_s=60)
    say(signals, 2)
    assert [sample.value for sample in signals.samples(HEEL)] == [2]
    clock.advance(5)
    assert signals.value(HEEL) == 1


def test_a_withdrawn_entry_leaves_no_trace_and_spares_the_rest(signals):
    say(signals, 1, "manual")
    say(signals, None, "manual", problem=WITHDRAWN)
    assert not signals.heard_of(HEEL)
    say(signals, 2)
    say(signals, None, "manual", problem=WITHDRAWN)
    assert signals.value(HEEL) == 2


def test_a_withdrawal_does_not_hide_the_readings_after_it(signals):
    readings = (
        Reading(signal=HEEL, value=None, problem=WITHDRAWN),
        Reading(signal="hull.trim", value=1),
    )
    signals.add(partly(Readings, readings=readings, source="manual", valid_for_s=5, sampled_s=0))
    assert signals.value("hull.trim") == 1


def test_a_tank_with_no_news_is_unknown_and_has_no_volume(ship, clock):
    tanks = TankStates(ship, clock)
    tanks.add(
        partly(
            Tanks,
            valid_for_s=5,
            trim_m=0,
            heel_deg=0,
            tanks=(tank("of another ship", 1), tank("A", 50)),
        )
    )
    assert [each.fill_pct for each in tanks.all()] == [50, None, None, None]
    clock.advance(5)
    assert (tanks["A"].quality, tanks["A"].volume_m3) == ("unknown", None)
