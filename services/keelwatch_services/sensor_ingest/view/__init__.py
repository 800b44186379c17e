"""The forms for readings taken by hand, and the entries that still stand. It has no tab."""

from pathlib import Path

from keelwatch.instruments.signals import in_words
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


VIEW = View(None, Path(__file__).parent, channels=(Channel(SOURCES, _entries),))
