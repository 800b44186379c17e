from pathlib import Path

from gas_plugin.messages import GAS
from keelwatch_runtime.view import Channel, View, plain

VIEW = View(
    "Gas",
    Path(__file__).parent,
    service="gas-watch",
    channels=(Channel(GAS, lambda message: {"gas": plain(message)}),),
)
