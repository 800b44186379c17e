from gas_plugin.messages import SIGNAL
from keelwatch_contracts.readings import Reading
from keelwatch_runtime.driver import Driver, SourceSettings


class SnifferSettings(SourceSettings):
    ppm: float  # a real driver would take its device's address here


class Sniffer(Driver[SnifferSettings]):
    settings_model = SnifferSettings

    def signals(self):
        return [SIGNAL]

    async def run(self, sink):
        while True:
            await sink.report([Reading(signal=SIGNAL, value=self.settings.ppm)])
            await self.clock.sleep(self.settings.period_s)
