"""The forms for readings by hand and for the officer's own alarms. It has no tab."""

from pathlib import Path
from typing import Any

from keelwatch.instruments.signals import in_words
from keelwatch.live.own_alarms import alarm_in_words, watchable
from keelwatch.ship import Ship
from keelwatch_contracts.own_alarms import OWN_ALARMS, OwnAlarms
from keelwatch_contracts.readings import SOURCES, Sources
from keelwatch_runtime.view import Channel, Parts, View


def _entries(message: Sources) -> Parts:
    if message.entries is None:
        return {}
    standing = [
        entry.model_dump(mode="json", include={"signal", "value", "operator", "entered"})
        | {"words": in_words(entry.signal)}
        for entry in message.entries
        if entry.age_s < entry.valid_for_s
    ]
    return {"entries": standing}


def _own_alarms(message: OwnAlarms) -> Parts:
    return {
        "own-alarms": [
            each.model_dump(mode="json")
            | {"words": alarm_in_words(each.signal, each.side, each.limit)}
            for each in message.alarms
        ]
    }


def _describe(ship: Ship) -> dict[str, Any]:
    """The choices of the form for an own alarm, each with its words."""
    places, quantities = {}, {}
    for name, ((group, owner, quantity, kind), _) in watchable(ship).items():
        place = f"{group.replace('_', ' ').capitalize()} {owner or ''}".strip()
        places[name.rpartition(".")[0]] = place
        quantities[quantity] = f"{quantity.replace('_', ' sensor ').capitalize()}, {kind.symbol}"
    return {"own_alarms": {"places": [*places.items()], "quantities": [*quantities.items()]}}


VIEW = View(
    None,
    Path(__file__).parent,
    channels=(Channel(SOURCES, _entries), Channel(OWN_ALARMS, _own_alarms)),
    describe=_describe,
)
