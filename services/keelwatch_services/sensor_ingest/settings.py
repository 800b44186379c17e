"""Reading sensors.toml."""

from typing import Any

from keelwatch.errors import InputError
from keelwatch.instruments.signals import check_signal
from keelwatch.settings import (
    Format,
    Settings,
    SettingsError,
    read_optional_settings,
    repeated,
    validate,
)
from keelwatch.ship import Ship
from keelwatch_contracts.readings import MANUAL_SOURCE
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.driver import Driver
from keelwatch_runtime.plugins import load_plugin, plugin_names

MAX_SOURCES, MAX_SIGNALS = 100, 5000  # the status of them all must fit in one message
_MOST_PROBLEMS = 20


class _SensorsFile(Settings):
    format: Format = 1
    sources: tuple[dict[str, Any], ...] = ()


def load_drivers(ship: Ship, clock: Clock) -> list[Driver[Any]]:
    """A driver for each source, checked against the ship and not yet connected."""
    drivers, problems = read_sources(ship, clock)
    if problems:
        raise SettingsError(*problems)
    return drivers


def read_sources(ship: Ship, clock: Clock) -> tuple[list[Driver[Any]], list[str]]:
    """The drivers that can be built, and every problem."""
    path = ship.folder / "sensors.toml"
    sources = read_optional_settings(path, _SensorsFile).sources
    if len(sources) > MAX_SOURCES:
        raise InputError(
            f"{path}: more than {MAX_SOURCES} sources, which is the limit. Remove some."
        )
    drivers, problems = [], list[str]()
    for number, source in enumerate(sources, 1):
        label = f"'{source['id']}'" if "id" in source else f"number {number}"
        try:
            drivers.append(make_driver(source, f"{path}, source {label}", ship, clock))
        except InputError as error:
            problems += error.problems if isinstance(error, SettingsError) else [str(error)]
    if twice := repeated([MANUAL_SOURCE, *(driver.settings.id for driver in drivers)]):
        problems.append(f"{path}: the source id '{twice}' is taken. Give each source its own.")
    if twice := repeated([device for driver in drivers if (device := serial_device(driver))]):
        problems.append(f"{path}: two sources use {twice}, which only one can open. Join them.")
    if sum(len(driver.signals()) for driver in drivers) > MAX_SIGNALS:
        problems.append(
            f"{path}: more than {MAX_SIGNALS:,} signals, which is the limit. Remove some."
        )
    return drivers, problems


def serial_device(driver: Driver[Any]) -> str | None:
    return getattr(driver.settings, "device", None)


def make_driver(source: dict[str, Any], where: str, ship: Ship, clock: Clock) -> Driver[Any]:
    if "driver" not in source:
        choices = ", ".join(plugin_names("driver"))
        raise InputError(f"{where}: 'driver' is missing. Add one of: {choices}.")
    try:
        plugin = load_plugin("driver", str(source["driver"]), Driver)  # type: ignore[type-abstract]
    except InputError as error:
        raise InputError(f"{where}: {error}") from error
    settings = validate(source, plugin.settings_model, where)
    try:
        driver = plugin(settings, ship, clock)
    except InputError as error:
        raise InputError(f"{where}: {error}") from error
    problems = []
    for signal in driver.signals()[:MAX_SIGNALS]:
        try:
            check_signal(ship, signal)
        except InputError as error:
            problems.append(f"{where}: {error}")
            if len(problems) == _MOST_PROBLEMS:
                break
    if problems:
        raise SettingsError(*problems)
    return driver
