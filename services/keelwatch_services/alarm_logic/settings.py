"""alarms.toml: a ship's own delays, and the settings of each rule."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from pydantic import Field

from keelwatch.errors import InputError, suggest
from keelwatch.settings import Format, Settings, read_optional_settings, validate
from keelwatch.ship import Ship
from keelwatch_runtime.rule import AlarmKind, Rule

FILE_NAME = "alarms.toml"


class _Delays(Settings):
    on_delay_s: float | None = Field(default=None, ge=0, le=600)
    off_delay_s: float | None = Field(default=None, ge=0, le=3600)


class _AlarmsFile(Settings):
    format: Format = 1
    codes: dict[str, _Delays] = Field(default_factory=dict)
    rules: dict[str, dict[str, Any]] = Field(default_factory=dict)


class AlarmSettings(NamedTuple):
    kinds: dict[str, AlarmKind]  # with the ship's own delays
    rules: dict[type[Rule], Settings]


def read_alarm_settings(
    ship: Ship,
    rules: Mapping[str, type[Rule]],
    kinds: Mapping[str, AlarmKind],
    *,
    all_loaded: bool = True,
) -> AlarmSettings:
    """Unless the rules are `all_loaded`, an unknown name may be that of one which is missing."""
    path = ship.folder / FILE_NAME
    file = read_optional_settings(path, _AlarmsFile)
    for what, given, known in (("alarm", file.codes, kinds), ("rule", file.rules, rules)):
        for name in sorted(given.keys() - known.keys()) if all_loaded else ():
            raise InputError(f"{path}: there is no {what} '{name}'. {suggest(name, known)}")
    delayed = {
        code: replace(kinds[code], **delays.model_dump(exclude_none=True))
        for code, delays in file.codes.items()
        if code in kinds
    }
    settings = {
        rule: validate(file.rules.get(name, {}), rule.settings_model, f"{path}, rules.{name}")
        for name, rule in rules.items()
    }
    return AlarmSettings({**kinds, **delayed}, settings)
