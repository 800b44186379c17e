import pytest

from keelwatch_contracts.stability import STABILITY, HoldContents, Stability
from keelwatch_services.liquefaction_watch.rules.ingress import Ingress
from tests.support.bench import GONE, PRESENT, SILENT, UNSURE, Bench, partly
from tests.support.list_rig import booklet

PRE, MAIN = "hold-water-pre-alarm", "hold-water-main-alarm"
LOW, HIGH = "hold.3.water_low", "hold.3.water_high"
BOTH = pytest.mark.parametrize(("signal", "code"), [(LOW, PRE), (HIGH, MAIN)])


@pytest.fixture
def bench():
    return Bench(Ingress, booklet().ship)


@BOTH
def test_each_detector_raises_its_own_alarm_at_once_and_names_the_hold(bench, signal, code):
    found = bench.read({signal: 0.5})
    assert found.findings.keys() == {(code, "3")}
    assert (found(code), found.text(code)[:6]) == (PRESENT, "Hold 3")
    assert bench.read({signal: 0.49})(code) is GONE


@BOTH
@pytest.mark.parametrize(("mass_t", "is_empty"), [(0.9, True), (1, False), (None, False)])
def test_only_a_hold_known_to_be_empty_gets_that_advice(bench, signal, code, mass_t, is_empty):
    holds = (partly(HoldContents, id="3", mass_t=mass_t),)
    bench.hear(STABILITY, partly(Stability, valid_for_s=10, holds=holds))
    kind = next(kind for kind in Ingress.kinds if kind.code == code)
    advice = bench.read({signal: 1}).finding(code).advice or kind.advice
    assert ("Stop ballasting" in advice, "liquefy" in advice) == (is_empty, not is_empty)


@BOTH
def test_a_detector_that_falls_silent_clears_nothing(bench, signal, code):
    assert bench.each_second()(code) is SILENT
    bench.read({signal: 1})
    assert bench.after(5).each_second()(code) is UNSURE
    assert bench.read({signal: None})(code) is UNSURE
    assert bench.read({signal: 0}, "manual")(code) is UNSURE
    assert bench.read({signal: 0}, "spare")(code) is UNSURE
    assert bench.read({signal: 0})(code) is GONE


def test_of_two_detectors_the_wet_one_counts(bench):
    bench.read({LOW: 0})
    assert bench.read({LOW: 1}, "spare")(PRE) is PRESENT


def test_an_entry_by_hand_gives_way_to_the_detector(bench):
    assert [bench.read({LOW: 1}, "manual")(PRE), bench.read({LOW: 0})(PRE)] == [PRESENT, GONE]
