"""Runs the rules over what arrives, and gives their findings to the alarm states. No I/O."""

import logging
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from keelwatch.errors import InputError
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import Alarm, Change, Priority
from keelwatch_contracts.base import Message, Topic
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.plugins import load_plugin, plugin_names
from keelwatch_runtime.rule import AlarmKind, Finding, Picture, Rule, Tracker
from keelwatch_services.alarm_logic.settings import read_alarm_settings
from keelwatch_services.alarm_logic.states import AlarmStates

_log = logging.getLogger(__name__)
_Handler = Callable[[Any], Iterable[Finding]]

RULE_FAILED = AlarmKind(
    "rule-failed",
    Priority.ALARM,
    "An alarm rule has a fault, so its alarms may not come. The other rules still work.",
    "Keep that watch by hand, and call the engineer.",
    off_delay_s=60,
)
STORE_FAILED = AlarmKind(
    "alarm-store-failed",
    Priority.WARNING,
    "Alarms still sound, but are not stored. A restart would lose them.",
    "Ask the engineer to check the server's disk. Do not restart Keelwatch until this clears.",
    on_delay_s=3,
)


def installed_rules() -> dict[str, type[Rule]]:
    """Those that can be loaded."""
    return _load_rules()[0]


def _load_rules() -> tuple[dict[str, type[Rule]], dict[str, str]]:
    """By name: the rules, and why each of the others cannot be loaded."""
    rules, faults = {}, {}
    for name in plugin_names("rule"):
        try:
            rules[name] = load_plugin("rule", name, Rule)
        except InputError as error:
            faults[name] = repr(error.__cause__) if error.__cause__ else str(error)
    return rules, faults


def alarm_kinds(rules: Iterable[type[Rule]]) -> dict[str, AlarmKind]:
    kinds: dict[str, AlarmKind] = {}
    for kind in (*(kind for rule in rules for kind in rule.kinds), RULE_FAILED, STORE_FAILED):
        if kind.code in kinds:
            raise InputError(f"two rules raise '{kind.code}'. Remove one of their packages.")
        kinds[kind.code] = kind
    return kinds


class RuleRunner:
    def __init__(
        self, ship: Ship, clock: Clock, record: Callable[[Change, Alarm, str | None], None]
    ) -> None:
        plugins, self._faults = _load_rules()
        kinds = alarm_kinds(plugins.values())
        kinds, settings = read_alarm_settings(ship, plugins, kinds, all_loaded=not self._faults)
        self.states = AlarmStates(kinds, clock, record)
        picture = Picture(ship, clock, settings)
        picture.alarms = self.states.alarms
        self._rules: dict[str, Rule] = {}
        for name, plugin in plugins.items():
            try:
                self._rules[name] = plugin(ship, picture)
            except InputError:
                raise  # the ship's files are at fault, and whoever starts the watch is told where
            except Exception as error:  # noqa: BLE001 - one rule must not silence the others
                _log.exception("the rule '%s' failed to start", name)
                self._faults[name] = repr(error)
        self._trackers = picture.trackers
        self._handlers: dict[Topic[Any], list[tuple[str, _Handler]]] = {
            topic: [] for topic in self._trackers
        }
        for name, rule in self._rules.items():
            for topic, handler in rule.handlers:
                self._handlers.setdefault(topic, []).append((name, handler))

    @property
    def topics(self) -> list[Topic[Any]]:
        return list(self._handlers)

    def hear(self, topic: Topic[Any], message: Message) -> None:
        for tracker in self._trackers.get(topic, {}).values():
            self._run(type(tracker).__name__, partial(_track, tracker, message))
        for name, handler in self._handlers.get(topic, ()):
            self._run(name, partial(handler, message))

    def each_second(self) -> None:
        for code, name in list(self.states.alarms):
            if code == RULE_FAILED.code:  # it is raised again at once if the fault is still there
                self.states.weigh(RULE_FAILED.gone(name))
        for name, rule in self._rules.items():
            self._run(name, rule.each_second)
        for name, fault in self._faults.items():
            self._failed(name, fault)

    def _run(self, name: str, findings: Callable[[], Iterable[Finding]]) -> None:
        try:
            for finding in findings():
                self.states.weigh(finding)
        except Exception as error:  # noqa: BLE001 - one rule must not silence the others
            if (RULE_FAILED.code, name) not in self.states.alarms:
                _log.exception("the rule '%s' failed", name)
            self._failed(name, repr(error))

    def _failed(self, name: str, fault: str) -> None:
        text = f"The alarm rule '{name}' has failed, so its alarms may not come"
        self.states.weigh(RULE_FAILED.present(name, f"{text}. For the engineer: {fault}"))


def _track(tracker: Tracker, message: Message) -> Iterable[Finding]:
    """A plugin's tracker can fail as its rule can, and is run in the same guard."""
    tracker.add(message)
    return ()
