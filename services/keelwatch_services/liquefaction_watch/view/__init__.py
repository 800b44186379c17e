"""The List tab."""

from pathlib import Path

from keelwatch_contracts.liquefaction import LIQUEFACTION
from keelwatch_runtime.view import Channel, View, plain

VIEW = View(
    "List",
    Path(__file__).parent,
    service="liquefaction-watch",
    channels=(Channel(LIQUEFACTION, lambda message: {"liquefaction": plain(message)}),),
    place=lambda ship: 40,
)
