"""Plugins, found through entry points. The built-in ones register as any other would."""

import os
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Generic, NamedTuple, TypeVar

from keelwatch.errors import InputError, suggest
from keelwatch.ship import Ship
from keelwatch_runtime.service import Service

T = TypeVar("T")
DESK_VARIABLE = "KEELWATCH_DESK"


class Installed(NamedTuple, Generic[T]):
    plugins: list[tuple[str, T]]  # each with the name of its entry point
    faults: list[str]  # of those that were left out


class MissingService(Service):
    """A faulty plugin must not keep the rest of the watch from starting, nor go unnoticed."""

    fault = ""

    async def start(self) -> None:
        self.problems["plugin"] = self.fault


def plugin_names(kind: str) -> list[str]:
    """The installed plugins of a kind, such as "service", "rule" or "view"."""
    return sorted(_entry_points(kind))


def load_plugin(kind: str, name: str, base: type[T]) -> type[T]:
    """A plugin that is a class: a service, a driver or a rule."""
    plugin = _load(kind, name)
    if not (isinstance(plugin, type) and issubclass(plugin, base)):
        raise InputError(f"the {kind} '{name}' must be a subclass of {base.__name__}.")
    return plugin


def installed(kind: str, base: type[T]) -> Installed[T]:
    """All the views, forms, reports or metrics. An entry point names one, or a tuple of them.

    One that is faulty is left out, since no alarm should be lost for the sake of a display.
    """
    found = Installed[T]([], [])
    for name in plugin_names(kind):
        try:
            plugin = _load(kind, name)
        except InputError as error:
            found.faults.append(str(error))
            continue
        for each in plugin if isinstance(plugin, tuple) else (plugin,):
            if isinstance(each, base):
                found.plugins.append((name, each))
            else:
                found.faults.append(f"the {kind} '{name}' must be a {base.__name__}.")
    return found


def load_service(name: str) -> type[Service]:
    """For another package's service that cannot be loaded, a stand-in that reports just that."""
    try:
        return load_plugin("service", name, Service)  # type: ignore[type-abstract]
    except InputError as error:
        point = _entry_points("service").get(name)
        if point is None or point.module.startswith("keelwatch_services."):
            raise
        return type("Missing", (MissingService,), {"fault": str(error)})


def needed_services(ship: Ship) -> list[str]:
    """The services that should be running: those in KEELWATCH_SERVICES, or all with work to do."""
    if listed := os.environ.get("KEELWATCH_SERVICES"):
        return listed.replace(",", " ").split()
    return [name for name in plugin_names("service") if load_service(name).needed(ship)]


def is_desk() -> bool:
    """Whether this is `keelwatch desk`, which only plans, and watches no ship."""
    return os.environ.get(DESK_VARIABLE) == "1"


def _load(kind: str, name: str) -> object:
    points = _entry_points(kind)
    if name not in points:
        raise InputError(f"there is no {kind} '{name}'. {suggest(name, sorted(points))}")
    try:
        return points[name].load()
    except Exception as error:
        raise InputError(
            f"the {kind} '{name}' cannot be loaded from {points[name].value}: {error}. "
            "Reinstall or remove its package."
        ) from error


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
