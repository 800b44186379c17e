"""The forms for readings by hand, the instruments' health and own alarms. It has no tab."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from keelwatch.instruments.signals import Signal, in_words, parse_signal
from keelwatch.live.own_alarms import alarm_in_words, describe, watchable
from keelwatch.ship import Ship
from keelwatch_contracts.own_alarms import OWN_ALARMS, OwnAlarms
from keelwatch_contracts.readings import MANUAL_SOURCE, SOURCES, Sources
from keelwatch_runtime.view import Channel, Parts, View
from keelwatch_services.sensor_ingest.by_hand import by_hand


def _sources(message: Sources) -> Parts:
    health = [
        each.model_dump(include={"id", "settled", "problem", "rejected"})
        | {"lost": [f"{in_words(signal)}: {why}" for signal, why in each.lost.items()]}
        for each in message.sources
        if each.id != MANUAL_SOURCE
    ]
    return {"instruments": health} | _entries(message)


def _entries(message: Sources) -> Parts:
    if message.entries is None:
        return {}
    standing = [
        entry.model_dump(mode="json", include={"signal", "value", "operator", "entered"})
        | {"words": in_words(entry.signal), "unit": _symbol(entry.signal)}
        for entry in message.entries
        if entry.age_s < entry.valid_for_s
    ]
    return {"entries": standing}


def _own_alarms(message: OwnAlarms) -> Parts:
    return {
        "own-alarms": [
            each.model_dump(mode="json")
            | {"words": alarm_in_words(each.signal, each.side, each.limit)}
            | {"subject": describe(each.signal).words}
            for each in message.alarms
        ]
    }


def _symbol(signal: str) -> str:
    try:
        return parse_signal(signal).kind.symbol
    except ValueError:  # perhaps from a later release
        return ""


def _describe(ship: Ship) -> dict[str, Any]:
    own = {name: each[0] for name, each in watchable(ship).items()}
    typed = {name: parse_signal(name) for name in by_hand(ship)}
    return {"own_alarms": _choices(own), "by_hand": _choices(typed)}


def _choices(signals: Mapping[str, Signal]) -> dict[str, Any]:
    """For a form that asks where and what, each with its words. A quantity has its unit too."""
    places, quantities = {}, {}
    for name, (group, owner, quantity, kind) in signals.items():
        place = f"{group.replace('_', ' ').capitalize()} {owner or ''}".strip()
        places[name.rpartition(".")[0]] = place
        words = re.sub(r"_(?=\d)", " sensor ", quantity).replace("_", " ").capitalize()
        quantities[quantity] = quantity, words, kind.symbol
    return {"places": [*places.items()], "quantities": [*quantities.values()]}


VIEW = View(
    None,
    Path(__file__).parent,
    channels=(Channel(SOURCES, _sources), Channel(OWN_ALARMS, _own_alarms)),
    describe=_describe,
)
