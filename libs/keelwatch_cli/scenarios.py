"""The scenario that a command names."""

import pkgutil

from keelwatch.errors import InputError, suggest
from keelwatch_sim.catalogue import scenarios
from keelwatch_sim.scenario import Scenario

_FASTEST = 200


def find_scenario(name: str, speed: float | None = None) -> type[Scenario]:
    known = scenarios()
    if name not in known:
        raise InputError(f"there is no scenario '{name}'. {suggest(name, known)}")
    if speed is not None and not 0.1 <= speed <= _FASTEST:
        raise InputError(f"--speed must be from 0.1 to {_FASTEST}.")
    kind: type[Scenario] = pkgutil.resolve_name(known[name])
    return kind
