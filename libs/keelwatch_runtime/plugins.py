"""Plugins, found through entry points. The built-in ones register as any other would."""

import os
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import TypeVar

from keelwatch.errors import InputError, suggest
from keelwatch.ship import Ship
from keelwatch_runtime.service import Service

T = TypeVar("T")


def plugin_names(kind: str) -> list[str]:
    """The installed plugins of a kind: "service", "driver" or "rule"."""
    return sorted(_entry_points(kind))


def load_plugin(kind: str, name: str, base: type[T]) -> type[T]:
    points = _entry_points(kind)
    if name not in points:
        raise InputError(f"there is no {kind} '{name}'. {suggest(name, sorted(points))}")
    try:
        plugin = points[name].load()
    except Exception as error:
        raise InputError(
            f"the {kind} '{name}' cannot be loaded from {points[name].value}: {error}. "
            "Reinstall or remove its package."
        ) from error
    if not (isinstance(plugin, type) and issubclass(plugin, base)):
        raise InputError(f"the {kind} '{name}' must be a subclass of {base.__name__}.")
    return plugin


def load_service(name: str) -> type[Service]:
    return load_plugin("service", name, Service)  # type: ignore[type-abstract]


def needed_services(ship: Ship) -> list[str]:
    """The services that should be running: those in KEELWATCH_SERVICES, or all with work to do."""
    if listed := os.environ.get("KEELWATCH_SERVICES"):
        return listed.replace(",", " ").split()
    return [name for name in plugin_names("service") if load_service(name).needed(ship)]


@cache
def _entry_points(kind: str) -> dict[str, EntryPoint]:
    points: dict[str, EntryPoint] = {}
    for point in entry_points(group=f"keelwatch.{kind}s"):
        if points.setdefault(point.name, point).value != point.value:
            raise InputError(
                f"two packages give a {kind} '{point.name}': {points[point.name].value} and "
                f"{point.value}. Remove one."
            )
    return points
