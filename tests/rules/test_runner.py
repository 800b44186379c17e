import pytest

from keelwatch.errors import InputError
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.health import HEARTBEATS
from keelwatch_contracts.readings import READINGS, Reading, Readings
from keelwatch_contracts.tanks import TANKS, Tanks
from keelwatch_runtime.rule import AlarmKind, Rule
from keelwatch_services.alarm_logic import runner
from keelwatch_services.volume_calc.rules.fill import Fill
from keelwatch_services.volume_calc.rules.idle_tanks import IdleTanks
from tests.support.bench import partly, tank
from tests.support.clock import HandClock
from tests.support.ships import barge


class Brittle(Rule):
    kinds = (AlarmKind("listing", Priority.WARNING, "", ""),)

    def each_second(self):
        yield self.kinds[0].present("ship", f"{1 / self.signals.value('hull.heel')}")


class Stillborn(Brittle):
    def __init__(self, ship, picture):
        raise KeyError("limit")


@pytest.fixture
def start(monkeypatch, request):
    rules = {"brittle": Brittle, "fill": Fill, "idle-tanks": IdleTanks}
    rules |= getattr(request, "param", {})

    def load(_, name, __):
        if rules[name] is None:
            raise InputError("it cannot be loaded")
        return rules[name]

    monkeypatch.setattr(runner, "plugin_names", lambda _: list(rules))
    monkeypatch.setattr(runner, "load_plugin", load)
    return lambda ship, clock: runner.RuleRunner(ship, clock, lambda *_: None)


def active(running):
    return {key for key, alarm in running.states.alarms.items() if alarm.active}


def overfill(running, fill_pct=99):
    running.hear(
        TANKS, partly(Tanks, valid_for_s=5, trim_m=0, heel_deg=0, tanks=(tank("A", fill_pct),))
    )


def test_a_rule_that_fails_is_an_alarm_logged_once_and_the_others_go_on(start, ship, caplog):
    running = start(ship, clock := HandClock())
    overfill(running)
    for _ in range(2):
        running.each_second()
    assert active(running) == {("rule-failed", "brittle"), ("tank-fill-98", "A")}
    assert len(caplog.records) == 1
    heel = (Reading(signal="hull.heel", value=2),)
    running.hear(READINGS, partly(Readings, source="g", valid_for_s=99, sampled_s=0, readings=heel))
    for _ in range(2):
        running.each_second()
        clock.advance(60)
    assert active(running) == {("listing", "ship"), ("tank-fill-98", "A")}


@pytest.mark.parametrize("start", [{"brittle": None}, {"brittle": Stillborn}], indirect=True)
def test_a_rule_that_cannot_start_is_an_alarm_for_good_and_the_others_start(start, tmp_path):
    ship = barge(tmp_path)
    (tmp_path / "alarms.toml").write_text("[rules.brittle]\n[codes.listing]\non_delay_s = 1")
    running = start(ship, clock := HandClock())
    overfill(running)
    for _ in range(3):
        running.each_second()
        clock.advance(60)
    assert active(running) == {("rule-failed", "brittle"), ("tank-fill-98", "A")}


def test_a_tracker_that_fails_is_an_alarm_too(start, ship):
    running = start(ship, HandClock())
    running.hear(TANKS, None)
    assert ("rule-failed", "TankStates") in active(running)
    assert (READINGS in running.topics, HEARTBEATS in running.topics) == (True, False)


def test_two_rules_cannot_raise_one_code():
    with pytest.raises(InputError, match="two rules raise 'listing'"):
        runner.alarm_kinds([Brittle, Brittle])


def test_a_ship_may_set_its_own_delays(start, tmp_path):
    ship = barge(tmp_path)
    (tmp_path / "alarms.toml").write_text("[codes.tank-fill-95]\non_delay_s = 0")
    overfill(running := start(ship, HandClock()), 96)
    assert active(running) == {("tank-fill-95", "A")}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[rules.idle-tank]", "there is no rule 'idle-tank'. Did you mean 'idle-tanks'"),
        ("[rules.idle-tanks]\nrise_pct = 50", "rules.idle-tanks.*rise_pct"),
        ("[rules.idle-tanks]\nrise = 1", "rules.idle-tanks.*rise_pct"),
        ("[codes.tank-fill-96]", "there is no alarm 'tank-fill-96'"),
    ],
)
def test_a_setting_that_is_wrong_is_refused_with_its_place(start, tmp_path, text, words):
    ship = barge(tmp_path)
    (tmp_path / "alarms.toml").write_text(text)
    with pytest.raises(InputError, match=f"alarms.toml.*{words}"):
        start(ship, HandClock())
