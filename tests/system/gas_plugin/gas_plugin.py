"""A third party's package: a driver, a service and rules."""

from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.base import Message, Topic
from keelwatch_contracts.readings import READINGS, Reading
from keelwatch_runtime.service import Access, Service
from keelwatch_services.alarm_logic.rule import AlarmKind, Rule
from keelwatch_services.sensor_ingest.driver import Driver, SourceSettings


class Gas(Message):
    ppm: float


GAS = Topic("gas", Gas)
GAS_HIGH = AlarmKind("gas-high", Priority.ALARM, "H2S in the pump room.", "Leave it.")


class SnifferSettings(SourceSettings):
    ppm: float


class Sniffer(Driver[SnifferSettings]):
    settings_model = SnifferSettings

    def signals(self):
        return ["custom.h2s"]

    async def run(self, sink):
        while True:
            await sink.report([Reading(signal="custom.h2s", value=self.settings.ppm)])
            await self.clock.sleep(self.settings.period_s)


class GasWatch(Service):
    access = Access(listens=(READINGS,), publishes=(GAS,))

    async def start(self):
        await self.subscribe(READINGS, self.on_readings)

    async def on_readings(self, message):
        for reading in message.readings:
            if reading.signal == "custom.h2s" and reading.value is not None:
                await self.bus.publish(GAS, Gas(time=self.clock.now(), ppm=reading.value))


class GasRule(Rule):
    kinds = (GAS_HIGH,)

    def __init__(self, ship, picture):
        super().__init__(ship, picture)
        self.on(GAS, self.on_gas)

    def on_gas(self, gas):
        text = f"{gas.ppm:g} ppm"
        yield GAS_HIGH.judge("pump room", present=gas.ppm >= 10, gone=gas.ppm < 5, text=text)


class BrokenRule(Rule):
    """Shows that one rule's fault is an alarm, and silences no other."""

    def each_second(self):
        yield 1 / 0
