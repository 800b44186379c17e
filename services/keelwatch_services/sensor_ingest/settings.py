"""Reading sensors.toml."""

from typing import Any

from keelwatch.errors import InputError
from keelwatch.instruments.signals import check_signal
from keelwatch.settings import Format, Settings, read_optional_settings, repeated, validate
from keelwatch.ship import Ship
from keelwatch_contracts.readings import MANUAL_SOURCE
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.plugins import load_plugin, plugin_names
from keelwatch_services.sensor_ingest.driver import Driver


class _SensorsFile(Settings):
    format: Format = 1
    sources: tuple[dict[str, Any], ...] = ()


def load_drivers(ship: Ship, clock: Clock) -> list[Driver[Any]]:
    """A driver for each source, checked against the ship and not yet connected."""
    path = ship.folder / "sensors.toml"
    drivers = []
    for number, source in enumerate(read_optional_settings(path, _SensorsFile).sources, 1):
        label = f"'{source['id']}'" if "id" in source else f"number {number}"
        drivers.append(_driver(source, f"{path}, source {label}", ship, clock))
    if twice := repeated([MANUAL_SOURCE, *(driver.settings.id for driver in drivers)]):
        raise InputError(f"{path}: the source id '{twice}' is taken. Give each source its own.")
    return drivers


def _driver(source: dict[str, Any], where: str, ship: Ship, clock: Clock) -> Driver[Any]:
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
        for signal in driver.signals():
            check_signal(ship, signal)
    except InputError as error:
        raise InputError(f"{where}: {error}") from error
    return driver
