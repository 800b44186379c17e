import pytest

from keelwatch.errors import InputError
from keelwatch.live.hand_entries import Entries
from keelwatch.live.signals import Signals
from keelwatch_contracts.readings import EnterReading, Reading, Readings
from tests.support.clock import HandClock
from tests.support.ships import barge


@pytest.fixture
def crew(tmp_path):
    class Crew:
        clock, ship = HandClock(), barge(tmp_path)
        gauges, entries = Signals(clock), Entries(None, ship, clock)

        def enter(self, signal, value, **keys):
            request = EnterReading(
                time=self.clock.now(), signal=signal, value=value, operator="", **keys
            )
            self.entries.adopt(stored := self.entries.with_entry(request, self.gauges))
            return stored

    return Crew()


def test_an_entry_ages_whatever_the_wall_clock_does_and_then_expires(crew):
    crew.enter("hull.draft_aft", 850, unit="cm", valid_for_s=600)
    crew.clock.advance(300)
    crew.clock.step_wall_clock(-3600)
    assert crew.entries.readings() == (Reading(signal="hull.draft_aft", value=8.5, age_s=300),)
    crew.clock.advance(300)
    assert crew.entries.readings()[0].value is None


def test_an_entry_keeps_its_age_over_a_restart(crew):
    stored = crew.enter("sea.density", 1.02, unit="t/m3")
    crew.clock.advance(500)
    assert Entries(stored, crew.ship, crew.clock).readings()[0].age_s == 500


def test_an_old_dip_does_not_return_when_the_gauge_that_replaced_it_fails(crew):
    crew.enter("tank.A.ullage", 8.0)
    reading = Reading(signal="tank.A.sounding", value=9.0)
    crew.gauges.add(
        Readings(time=crew.clock.now(), source="g", valid_for_s=5, sampled_s=0, readings=(reading,))
    )
    crew.entries.adopt(crew.entries.with_superseded(crew.gauges))
    crew.clock.advance(60)
    assert crew.entries.readings() == ()


@pytest.mark.parametrize(
    ("signal", "value", "cure"),
    [
        ("tank.AA.ullage", 1, "mean 'A'"),
        ("tank.A.sounding", 45, "unit"),
        ("sea.density", 1.025, "unit"),
    ],
)
def test_a_slip_is_refused_with_the_cure(crew, signal, value, cure):
    with pytest.raises(InputError, match=cure):
        crew.enter(signal, value)
