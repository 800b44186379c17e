"""Runs the rules over what arrives, and puts their findings on the board. It does no I/O."""

import logging
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from pydantic import Field

from keelwatch.errors import InputError, suggest
from keelwatch.settings import Format, Settings, read_optional_settings
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import Alarm, Change, Priority
from keelwatch_contracts.base import Message, Topic
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.plugins import load_plugin, plugin_names
from keelwatch_services.alarm_logic.board import Board
from keelwatch_services.alarm_logic.picture import Picture
from keelwatch_services.alarm_logic.rule import AlarmKind, Finding, Rule

_log = logging.getLogger(__name__)

RULE_FAILED = AlarmKind(
    "rule-failed",
    Priority.ALARM,
    "An alarm rule has a fault, so its alarms may not come. The other rules still work.",
    "Watch by hand what that rule watches, and report the log.",
    off_delay_s=60,
)
STORE_FAILED = AlarmKind(
    "alarm-store-failed",
    Priority.WARNING,
    "Alarms still sound, but are not being stored, and would not survive a restart.",
    "Check the server's disk and NATS. Do not restart Keelwatch until this clears.",
    on_delay_s=3,
)


class _Delays(Settings):
    on_delay_s: float | None = Field(default=None, ge=0, le=600)
    off_delay_s: float | None = Field(default=None, ge=0, le=3600)


class _AlarmsFile(Settings):
    format: Format = 1
    codes: dict[str, _Delays] = Field(default_factory=dict)


def installed_rules() -> dict[str, type[Rule]]:
    return {name: load_plugin("rule", name, Rule) for name in plugin_names("rule")}


def alarm_kinds(rules: Iterable[type[Rule]]) -> dict[str, AlarmKind]:
    kinds: dict[str, AlarmKind] = {}
    for kind in (*(kind for rule in rules for kind in rule.kinds), RULE_FAILED, STORE_FAILED):
        if kind.code in kinds:
            raise InputError(f"two rules raise '{kind.code}'. Remove one of their packages.")
        kinds[kind.code] = kind
    return kinds


class Judge:
    def __init__(
        self, ship: Ship, clock: Clock, record: Callable[[Change, Alarm, str | None], None]
    ) -> None:
        plugins = installed_rules()
        self.board = Board(_with_own_delays(alarm_kinds(plugins.values()), ship), clock, record)
        self._picture = Picture(ship, clock)
        self._rules = {name: plugin(ship, self._picture) for name, plugin in plugins.items()}
        self._handlers: dict[Topic[Any], list[tuple[str, Callable[[Any], Iterable[Finding]]]]] = (
            defaultdict(list, {topic: [] for topic in Picture.topics})
        )
        for name, rule in self._rules.items():
            for topic, handler in rule.handlers:
                self._handlers[topic].append((name, handler))

    @property
    def topics(self) -> list[Topic[Any]]:
        return list(self._handlers)

    def hear(self, topic: Topic[Any], message: Message) -> None:
        self._picture.add(message)
        for name, handler in self._handlers[topic]:
            self._run(name, partial(handler, message))

    def each_second(self) -> None:
        for name, rule in self._rules.items():
            self.board.weigh(RULE_FAILED.gone(name))
            self._run(name, rule.each_second)

    def _run(self, name: str, findings: Callable[[], Iterable[Finding]]) -> None:
        try:
            for finding in findings():
                self.board.weigh(finding)
        except Exception as error:  # noqa: BLE001 - one rule must not silence the others
            if (RULE_FAILED.code, name) not in self.board.alarms:
                _log.exception("the rule '%s' failed", name)
            self.board.weigh(RULE_FAILED.present(name, f"The rule '{name}' failed: {error!r}"))


def _with_own_delays(kinds: dict[str, AlarmKind], ship: Ship) -> dict[str, AlarmKind]:
    path = ship.folder / "alarms.toml"
    for code, delays in read_optional_settings(path, _AlarmsFile).codes.items():
        if code not in kinds:
            raise InputError(f"{path}: there is no alarm '{code}'. {suggest(code, kinds)}")
        kinds[code] = replace(kinds[code], **delays.model_dump(exclude_none=True))
    return kinds
