import math
import re

import pytest

from keelwatch.ship import load_ship
from keelwatch_contracts.liquefaction import LIQUEFACTION, Liquefaction, Listing, Tiers
from keelwatch_contracts.readings import SOURCES, ManualEntry, Sources, SourceStatus
from keelwatch_contracts.stability import STABILITY, Condition, Stability, Weight
from keelwatch_services.liquefaction_watch.rules.lists import Lists
from tests.support.bench import GONE, PRESENT, SILENT, UNSURE, Bench, partly
from tests.support.booklets import write_box
from tests.support.list_rig import rolling

HIGH, MUSTER, LOST = "list-high", "list-muster", "inclinometer-lost"


class Watch(Bench):
    def __init__(self, ship):
        super().__init__(Lists, ship)
        self.time_s, self.raised = 0, set()

    def run(self, seconds, heel, beside=lambda time_s: None):
        for _ in range(seconds):
            beside(self.time_s)
            self.read({"hull.heel": heel(self.time_s)}, "clino")
            found = self.after(1).each_second()
            self.raised |= {f.code for f in found.findings.values() if f.verdict is PRESENT}
            self.time_s += 1
        return found

    def enter(self, list_deg):
        self.read({"hull.heel": list_deg}, "manual")
        return self.each_second()

    def calculate(self, gm_m, heel_deg=0.0, **fields):
        now = None if gm_m is None else partly(Condition, gm_m=gm_m, heel_deg=heel_deg)
        self.hear(STABILITY, partly(Stability, valid_for_s=10, now=now, **fields))
        return self


@pytest.fixture
def watch(ship):
    return Watch(ship)


@pytest.fixture
def bulker(tmp_path):
    return Watch(load_ship(write_box(tmp_path)))


def flicker(heel_deg):
    return lambda time_s: heel_deg + 0.1 * (time_s % 3 - 1)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(("code", "tier_deg"), [(HIGH, 5), (MUSTER, 10)])
def test_a_tier_comes_at_its_angle_and_goes_a_quarter_under_it(watch, code, tier_deg, side):
    lists_deg = tier_deg - 0.04, tier_deg - 0.06, 0.75 * tier_deg, 0.75 * tier_deg - 0.01
    assert [watch.enter(side * deg)(code) for deg in lists_deg] == [PRESENT, UNSURE, UNSURE, GONE]


def test_the_muster_sounds_again_at_each_further_five_degrees(watch):
    assert [watch.enter(-deg).extent(MUSTER) for deg in (10, 14.9, 15, 20)] == [0, 0, 1, 2]


def test_a_list_under_rolling_alarms_and_nothing_speaks_of_bulk_cargo(watch):
    found = watch.run(200, rolling(-10.5, 8))
    assert watch.raised == {HIGH, MUSTER}
    assert found.text(MUSTER) == "Mean list 10.5° to port. The limit is 10°"
    for finding in map(found.finding, (HIGH, MUSTER)):
        assert finding.advice.startswith("Stop cargo and ballast")
        assert not re.search("hold|liquef|critical|flow back", finding.text + finding.advice)
    assert "Muster" in found.finding(MUSTER).advice


@pytest.mark.parametrize(("list_deg", "roll_deg"), [(2, 0.02), (-3, 5), (2, 15)])
@pytest.mark.parametrize("period_s", [8, 14, 25])
def test_ordinary_list_and_rolling_are_quiet(watch, list_deg, roll_deg, period_s):
    watch.run(300, rolling(list_deg, roll_deg, period_s))
    assert watch.raised == set()


@pytest.mark.parametrize(
    ("gm_m", "problems", "words"),
    [
        (0.3, (), None),
        (0.29, (), "GM is only 0.29 m"),
        (-0.2, ("no level",), "GM is only -0.20 m"),
        (2.0, ("no level",), "GM is not known"),
        (None, (), "GM is not known"),
    ],
)
def test_a_low_or_unknown_gm_adds_the_advice_for_a_loll(watch, gm_m, problems, words):
    advice = watch.calculate(gm_m, problems=problems).enter(6).finding(HIGH).advice
    assert ("loll" in advice, "Never put ballast or move cargo" in advice) == (bool(words),) * 2
    assert (words or "") in advice


def test_an_ample_gm_expires_and_a_low_one_stands_until_a_trusted_one_is_ample(watch):
    def advice():
        return watch.enter(6).finding(HIGH).advice

    watch.calculate(2).after(11)
    assert "GM is not known" in advice()
    watch.calculate(0.1).calculate(2, problems=("no level",)).after(11)
    assert "GM is only 0.10 m" in advice()
    watch.calculate(2)
    assert "loll" not in advice()


def test_a_ship_with_no_inclinometer_does_not_miss_one(watch):
    assert [watch.after(3600).each_second()(LOST), watch.enter(6)(LOST)] == [SILENT, SILENT]


@pytest.mark.parametrize(("settled", "found"), [(True, PRESENT), (False, SILENT)])
def test_an_inclinometer_that_is_expected_and_never_heard_is_lost(watch, settled, found):
    status = SourceStatus(id="clino", settled=settled, lost={"hull.heel": "no reading"})
    watch.hear(SOURCES, partly(Sources, sources=(status,), entries=()))
    assert watch.each_second()(LOST) is found


def test_a_silent_inclinometer_is_lost_until_it_is_back_and_clears_nothing(watch):
    watch.run(60, flicker(0))
    found = watch.after(5).each_second()
    assert (found(LOST), found(HIGH), found(MUSTER)) == (PRESENT, UNSURE, UNSURE)
    assert watch.run(1, flicker(0))(LOST) is GONE


def test_after_a_restart_an_inclinometer_must_move_to_count_as_sound(watch):
    assert [watch.run(100, flicker(0))(LOST), watch.run(1, flicker(1))(LOST)] == [SILENT, GONE]


def test_a_list_entered_beside_an_inclinometer_raises_its_tiers(watch):
    watch.run(60, flicker(0))
    entry = partly(ManualEntry, signal="hull.heel", value=11, superseded=True)
    watch.hear(SOURCES, partly(Sources, sources=(), entries=(entry,)))
    assert watch.each_second()(MUSTER) is PRESENT


def test_an_inclinometer_that_sticks_in_a_seaway_is_lost_until_it_moves(watch):
    watch.run(200, rolling(0, 6))
    assert watch.run(25, flicker(0.5))(LOST) is GONE
    found = watch.run(600, flicker(0.5))
    assert (found(LOST), found.extent(LOST), found(HIGH)) == (PRESENT, 1, UNSURE)
    assert "(clino) is stuck at 0." in found.text(LOST)
    assert watch.run(12, flicker(2))(LOST) is GONE


def test_a_frozen_inclinometer_is_not_cured_by_a_flicker(watch):
    watch.run(100, rolling(0, 6))
    watch.run(200, lambda _: 0.5)
    assert watch.run(200, flicker(0.5))(LOST) is PRESENT


def test_a_ship_that_comes_into_calm_water_keeps_its_inclinometer(watch):
    watch.run(900, lambda t: round(rolling(0, 10 * math.exp(-t / 40))(t) + flicker(0)(t), 1))
    assert watch.raised == set()


@pytest.mark.parametrize(
    ("heel_deg", "source", "found"),
    [(2.2, "drafts", PRESENT), (1.9, "drafts", SILENT), (9, "manual", SILENT)],
)
def test_draft_gauges_that_show_a_new_heel_expose_a_stuck_one(watch, heel_deg, source, found):
    def drafts(time_s):
        rise_m = 10 * math.tan(math.radians(heel_deg)) * (time_s > 20)  # the barge is 20 m wide
        watch.read({"hull.draft_port": 6 - rise_m, "hull.draft_starboard": 6 + rise_m}, source)

    assert watch.run(60, flicker(0), drafts)(LOST) is found


def test_draft_gauges_that_come_to_agree_expose_nothing(watch):
    def drafts(time_s):
        watch.read({"hull.draft_port": 6, "hull.draft_starboard": 6 + (time_s > 5)}, "drafts")

    watch.run(90, flicker(2.9), drafts)
    assert watch.raised == set()


@pytest.mark.parametrize(
    ("gm_m", "heel_deg", "entered", "found"),
    [
        (2, 3.2, False, PRESENT),
        (2, 2.9, False, SILENT),
        (2, 9, True, SILENT),
        (0.2, 9, False, SILENT),
    ],
)
def test_a_calculated_heel_exposes_a_stuck_one_if_gauges_moved_it(
    watch, gm_m, heel_deg, entered, found
):
    def calculation(time_s):
        weights = (partly(Weight, name="Stores"),) if entered and time_s > 20 else ()
        watch.calculate(gm_m, heel_deg * (time_s > 20), weights=weights)

    assert watch.run(60, flicker(0), calculation)(LOST) is found


def test_one_of_two_that_sticks_is_named_and_the_other_still_gives_the_list(watch):
    def spare(heel):
        return lambda time_s: watch.read({"hull.heel": heel(time_s)}, "spare")

    found = watch.run(200, flicker(0), spare(rolling(0, 5)))
    assert (found(LOST), found.extent(LOST), found(HIGH)) == (PRESENT, 0, GONE)
    assert re.search(r"\(clino\) is stuck .* other inclinometer \(spare\)", found.text(LOST))
    assert found.finding(LOST).advice.startswith("Compare")
    assert watch.run(200, flicker(0), spare(rolling(6, 5)))(HIGH) is PRESENT


def test_an_inclinometer_in_doubt_still_counts_if_its_list_is_the_greater(watch):
    found = watch.run(200, flicker(6), lambda t: watch.read({"hull.heel": rolling()(t)}, "spare"))
    assert (found(LOST), found(HIGH)) == (PRESENT, PRESENT)


def hear_service(bench, mean_deg, **fields):
    tiers = Tiers(warning_deg=2, alarm_deg=5, muster_deg=10, emergency_deg=20, roll_deg=20)
    listing = Listing(source="clino", mean_deg=mean_deg, unexplained_deg=mean_deg)
    keys = {"valid_for_s": 5, "settled": True, "tiers": tiers, "listing": listing}
    return bench.hear(LIQUEFACTION, partly(Liquefaction, **keys | fields))


def test_with_holds_it_speaks_only_while_the_list_watch_is_silent_and_clears_nothing(bulker):
    hear_service(bulker, 0)
    assert bulker.enter(16).findings == {}
    found = bulker.after(5).enter(16)
    assert (found(HIGH), found(MUSTER), found.extent(MUSTER)) == (PRESENT, PRESENT, 0)
    assert "the cargo may flow back" in found.finding(HIGH).advice
    assert bulker.enter(0).findings == {}


@pytest.mark.parametrize(("gm_m", "loll"), [(0.29, True), (0.3, False), (None, False)])
def test_with_holds_a_low_gm_adds_the_advice_for_a_loll(bulker, gm_m, loll):
    found = hear_service(bulker.calculate(gm_m), 21)
    for code in ("list-unexplained", HIGH, MUSTER, "list-critical"):
        advice = found.finding(code).advice
        assert ("Never ballast against" in advice, "loll" in advice) == (True, loll)
