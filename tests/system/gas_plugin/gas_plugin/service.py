from gas_plugin.messages import ASK_PEAK, GAS, SIGNAL, Gas, Peak
from keelwatch.live.signals import Signals
from keelwatch_contracts.readings import READINGS
from keelwatch_runtime.service import Access, Service


class GasWatch(Service):
    title = "gas watch"
    access = Access(listens=(READINGS,), publishes=(GAS,), answers=(ASK_PEAK,))

    async def start(self):
        self._signals, self._peak_ppm = Signals(self.clock), None
        await self.subscribe(READINGS, self._on_readings)
        await self.answer(ASK_PEAK, self._tell_peak)
        self.every(1.0, self._publish)

    async def _on_readings(self, message):
        self._signals.add(message)

    async def _publish(self):
        if (ppm := self._signals.value(SIGNAL)) is not None:
            self._peak_ppm = max(ppm, self._peak_ppm or 0.0)
        await self.bus.publish(GAS, Gas(time=self.clock.now(), ppm=ppm))

    async def _tell_peak(self, _):
        return Peak(time=self.clock.now(), ppm=self._peak_ppm)
