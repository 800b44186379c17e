"""The barge's tanks hold 200 m³ to the metre, are 10 m deep, and have ullages from 11 m."""

import pytest

from keelwatch.errors import InputError
from keelwatch.live.entry_preview import EntryPreviews
from keelwatch.live.hand_entries import Entries
from keelwatch.live.known_readings import KnownReadings
from keelwatch.live.own_alarms import warnings_for, with_order
from keelwatch.live.signals import Signals
from keelwatch.ship import load_ship
from keelwatch_contracts.own_alarms import OwnAlarms, SetOwnAlarm
from keelwatch_contracts.readings import EnterReading, Reading, Readings
from keelwatch_contracts.tanks import CargoPlan
from tests.support.bench import partly
from tests.support.clock import HandClock
from tests.support.rig import planned
from tests.support.ships import barge


class Crew:
    def __init__(self, ship):
        self.ship, self.clock = ship, HandClock()
        self.gauges, self.entries = Signals(self.clock), Entries(None, ship, self.clock)
        self.previews = EntryPreviews(ship, self.clock, self.gauges)
        self.own = OwnAlarms(time=self.clock.now(), alarms=())

    def gauge(self, values):
        readings = tuple(Reading(signal=name, value=value) for name, value in values.items())
        self.gauges.add(partly(Readings, source="g", valid_for_s=5, sampled_s=0, readings=readings))
        self.previews.note_gauges()

    def requests(self, values):
        now = self.clock.now()
        return [EnterReading(time=now, signal=s, value=v, operator="") for s, v in values.items()]

    def enter(self, values):
        for request in self.requests(values):
            self.entries.adopt(self.entries.with_entry(request, self.gauges))

    def preview(self, values):
        return self.previews.preview(self.entries, self.requests(values))

    def order(self, signal, **keys):
        order = SetOwnAlarm(time=self.clock.now(), operator="mate", signal=signal, **keys)
        self.own = with_order(self.ship, self.own, order, self.clock.now())
        known = KnownReadings(self.ship, self.gauges, self.entries.aged())
        return warnings_for(self.ship, self.own, signal, known)


@pytest.fixture
def crew(tmp_path):
    crew = Crew(barge(tmp_path))
    crew.gauge({"tank.A.sounding": 8, "tank.A.temperature_1": 30})
    return crew


def test_centimetres_of_water_typed_as_metres_show_the_cargo_lost_and_ask(crew):
    preview = crew.preview({"tank.A.ullage": 3.02, "tank.A.water": 5})
    assert preview.changes == (
        "Tank A ullage is 3.02 m (1596 m³) by hand, and 3.00 m (1600 m³) by its gauge, "
        "which stays in use",
        "Tank A free water is now 5.00 m. Water is 1000 m³ (was 0 m³), "
        "and cargo is 600 m³ (was 1600 m³)",
    )
    assert preview.questions == (
        "Free water of 5 m is 50 % of tank A. If you mean 5 cm, enter 0.05.",
    )
    assert crew.entries.aged() == ()


@pytest.mark.parametrize(
    ("before", "signal", "usual", "odd"),
    [
        ({}, "tank.A.water", 0.3, 0.31),
        ({"tank.A.water": 0.4}, "tank.A.water", 0.5, 0.51),
        ({"tank.A.water": 0.4}, "tank.A.water", 0.1, 0.09),
        ({}, "tank.A.ullage", 3.3, 3.31),
        ({}, "tank.A.temperature", 40, 40.1),
        ({}, "tank.B.temperature", 70, 86),
        ({"tank.B.temperature": 30}, "tank.B.temperature", 20, 19.9),
        ({}, "tank.B.sounding", 10, 10.01),
        ({"tank.B.ullage": 6}, "tank.B.sounding", 6, 6.01),
        ({"tank.B.water": 0.2}, "tank.B.sounding", 0.2, 0.19),
        ({}, "tank.B.density", 650, 649),
        ({}, "tank.W.density", 1035, 1036),
        ({"tank.B.density": 845}, "tank.B.density", 875, 876),
        ({}, "sea.density", 995, 994),
        ({"hull.draft_aft": 8}, "hull.draft_aft", 6, 5.99),
    ],
)
def test_an_entry_asks_only_when_it_is_far_from_what_is_known(crew, before, signal, usual, odd):
    crew.enter(before)
    previews = [crew.preview({signal: value}) for value in (usual, odd)]
    assert [(each.refusal, len(each.questions)) for each in previews] == [(None, 0), (None, 1)]


@pytest.mark.parametrize(("after_s", "usual_m"), [(900, 6), (86400, 5)])
def test_a_dip_is_held_against_a_gauge_that_has_failed(crew, after_s, usual_m):
    crew.clock.advance(after_s)
    assert not crew.preview({"tank.A.sounding": usual_m}).questions
    [question] = crew.preview({"tank.A.sounding": usual_m - 0.01}).questions
    assert "the gauge gave 1600 m³" in question


@pytest.mark.parametrize(
    ("drafts_m", "asked"),
    [
        ((5, 8), None),
        ((5, 8.1), "3.10 m by the stern"),
        ((8, 6.9), "1.10 m by the head"),
        ((6, 8, 7.3, 7.3), None),
        ((6, 8, 7, 8), "sag of 0.50 m"),
    ],
)
def test_drafts_are_judged_together(crew, drafts_m, asked):
    names = (f"hull.draft_{place}" for place in ("fore", "aft", "port", "starboard"))
    questions = crew.preview(dict(zip(names, drafts_m, strict=False))).questions
    assert [asked in each for each in questions] == ([True] if asked else [])


@pytest.mark.parametrize(
    ("values", "place", "cure"),
    [
        ({"tank.A.water": 9}, 0, "which is 8.00 m deep. If you mean 9 cm, enter 0.09"),
        ({"tank.B.sounding": 0.2, "tank.B.water": 0.21}, 1, "above the liquid"),
        ({"tank.A.sounding": 0.2, "tank.A.water": 0.21}, 1, "0.20 m deep"),
        ({"hull.draft_fore": 7, "hull.draft_aft": 12.1}, 1, "depth of 12 m"),
        ({"tank.A.oxygen": 5, "tank.A.sounding": 45}, 1, "unit"),
    ],
)
def test_the_impossible_is_refused_and_its_place_is_named(crew, values, place, cure):
    preview = crew.preview(values)
    assert (preview.refused, preview.changes) == (place, ())
    assert cure in preview.refusal


def test_each_kind_of_entry_says_what_it_changes(crew):
    crew.enter({"tank.B.sounding": 5, "tank.W.sounding": 5, "tank.A.water": 0.1})
    crew.previews.plan.add(partly(CargoPlan, time=None, tanks=(planned("B"),), targets=()))
    for values, said in [
        ({"tank.B.ullage": 5.5}, "The volume is 1100 m³ (was 1000 m³)"),
        ({"tank.W.density": 1010}, "The mass is 1010 t (was 1025 t)"),
        ({"tank.B.density": 945}, "The mass is 945 t (was 845 t)"),
        # A fuel oil of 845 kg/m³ expands by (186.97 / 845² + 0.4862 / 845) = 0.084 % for each °C.
        ({"tank.B.temperature": 30}, "The volume at 15 °C is 987 m³ (was 1000 m³)"),
        ({"tank.A.water": None}, "Water is 0 m³ (was 20 m³), and cargo is 1600 m³ (was 1580 m³)"),
        ({"hull.draft_fore": 6, "hull.draft_aft": 7}, "by the drafts is 1.00 m by the stern"),
    ]:
        assert crew.preview(values).changes[0].endswith(said)
    assert "845 kg/m³ by the cargo plan" in crew.preview({"tank.B.density": 945}).questions[0]


def test_an_own_alarm_warns_at_once_if_it_cannot_come_or_is_already_due(crew):
    assert crew.order("tank.A.fill", high=80.1, low=79.9) == []
    assert crew.order("tank.A.ullage", low=300, unit="cm") == [
        "tank A ullage is already 3.00 m, so the low alarm will sound"
    ]
    assert "already 30.0 °C" in crew.order("tank.A.temperature", high=25)[0]
    assert "no reading of tank B fill" in crew.order("tank.B.fill", high=50)[0]


@pytest.mark.parametrize(
    ("signal", "side", "at_the_end", "past_it", "words"),
    [
        ("tank.A.ullage", "low", 1, 0.9, "beyond the tank's top, at 1.00 m"),
        ("tank.A.pressure", "high", 14, 15, "beyond the ship's own high limit, at 14.0 kPa"),
        ("tank.A.pressure", "low", -3.5, -4, "beyond the ship's own low limit, at -3.5 kPa"),
        ("manifold.M1.pressure", "high", 1000, 1001, "own high limit, at 1000.0 kPa"),
    ],
)
def test_an_own_alarm_that_would_come_too_late_is_warned_of(
    crew, signal, side, at_the_end, past_it, words
):
    assert "too late" not in "".join(crew.order(signal, **{side: at_the_end}))
    assert words in "".join(crew.order(signal, **{side: past_it}))


def test_one_side_of_an_own_alarm_is_changed_or_removed_and_the_other_stays(crew):
    crew.order("tank.A.fill", high=90, low=10)
    crew.order("tank.A.fill", high=85)
    crew.order("tank.A.fill", remove=("low",))
    assert [(each.side, each.limit) for each in crew.own.alarms] == [("high", 85)]
    assert [each.side for each in crew.own.removed] == ["low"]
    crew.order("tank.A.fill", low=5)
    assert crew.own.removed == ()


@pytest.mark.parametrize(
    ("signal", "keys", "cure"),
    [
        ("tank.A.sounding", {"high": 10.01}, "from 0 to 10 m"),
        ("tank.A.ullage", {"low": 150}, "from 0 to 11 m"),
        ("tank.A.fill", {"high": 0}, "never clear"),
        ("tank.A.fill", {"high": 50, "low": 50}, "must be below"),
        ("tank.A.fill", {}, "give a high limit"),
        ("tank.A.fill", {"remove": ("high",)}, "no such alarm"),
        ("tank.A.pressure", {"high": 1, "unit": "m"}, "not a unit"),
        ("tank.AA.fill", {"high": 50}, "mean 'tank.A.fill'"),
        ("nav.speed", {"high": 5}, "no alarm can be set"),
    ],
)
def test_an_own_alarm_that_makes_no_sense_is_refused_with_the_cure(crew, signal, keys, cure):
    with pytest.raises(InputError, match=cure):
        crew.order(signal, **keys)


def test_a_holds_bilge_takes_an_own_alarm_and_centimetres_typed_as_metres_ask():
    crew = Crew(load_ship("demo-bulk-carrier"))
    crew.enter({"hold.1.bilge": 0.4})
    assert "already 0.40 m" in crew.order("hold.1.bilge", high=0.3)[0]
    assert crew.preview({"hold.1.bilge": 5}).questions
