"""alert-panel."""

import asyncio
import time
from contextlib import closing, suppress

from keelwatch.instruments.nmea_alerts import AlertTalker, Command, parse_command
from keelwatch.instruments.nmea_framing import LineSplitter, parse_sentence
from keelwatch.settings import read_settings
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import ALARM_COMMAND, ALARMS, Alarm, AlarmCommand, Alarms, State
from keelwatch_contracts.health import SILENCE_REAL_S
from keelwatch_runtime.bus import BusError
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.onlooker import alarm_logic_is_silent
from keelwatch_runtime.service import Access, Service, Wiring
from keelwatch_services.alert_panel.alerts import Alerts, Key
from keelwatch_services.alert_panel.port import FILE_NAME, PanelSettings

_HEARTBEAT_REAL_S, _LIST_REAL_S, _START_REAL_S = 5, 30, 10.0
_MOST_UNSENT_BYTES = 1 << 17
_OPERATOR = "alert panel"


class AlertPanel(Service):
    """Sends each change as ALF, the list as ALC and a heartbeat as HBT, and obeys ACN."""

    title = "link to the alert panel"
    access = Access(listens=(ALARMS,), asks=(ALARM_COMMAND,))

    def __init__(self, name: str, ship: Ship, clock: Clock) -> None:
        super().__init__(name, ship, clock)
        self._settings = settings = read_settings(ship.folder / FILE_NAME, PanelSettings)
        self.wiring = Wiring(devices=(settings.device,) if settings.device else ())
        self._talker = AlertTalker(settings.talker, settings.manufacturer)
        self._alerts = Alerts()
        self._alarms: tuple[Alarm, ...] = ()
        self._heard = False  # from alarm-logic, since this service started
        self._silence: Alarm | None = None  # the one alarm that alarm-logic cannot raise
        self._writer: asyncio.StreamWriter | None = None

    @classmethod
    def needed(cls, ship: Ship) -> bool:
        return (ship.folder / FILE_NAME).exists()

    async def start(self) -> None:
        self._due_s = time.monotonic() + _START_REAL_S
        await self.subscribe(ALARMS, self._on_alarms)
        self.every_real_second(self._mind_alarm_logic)
        self.every(_HEARTBEAT_REAL_S * self.clock.speed, self._send_heartbeat)
        self.every(_LIST_REAL_S * self.clock.speed, self._send_list)
        self.spawn(self._stay_connected())

    async def _on_alarms(self, message: Alarms) -> None:
        self._due_s = time.monotonic() + SILENCE_REAL_S
        self._alarms, self._silence = message.alarms, None
        self._send_changes()
        if not self._heard:
            self._heard = True
            await self._send_heartbeat()
            await self._send_list()

    async def _mind_alarm_logic(self) -> None:
        if self._silence is None and time.monotonic() > self._due_s:
            self._silence = alarm_logic_is_silent(self.clock.now())
            self._send_changes()

    def _send_changes(self) -> None:
        alarms = (*self._alarms, *filter(None, [self._silence]))
        for alert in self._alerts.follow(alarms, self.clock.now()):
            self._send(self._talker.alert(alert))

    async def _send_heartbeat(self) -> None:
        healthy = self._heard and self._silence is None
        self._send(self._talker.heartbeat(_HEARTBEAT_REAL_S, healthy=healthy))

    async def _send_list(self) -> None:
        if self._heard or self._silence:  # an empty list would clear the panel
            self._send(self._talker.alert_list(list(self._alerts.current.values())))

    def _send(self, data: bytes) -> None:
        if writer := self._writer:
            if writer.transport.get_write_buffer_size() > _MOST_UNSENT_BYTES:
                writer.transport.abort()  # all is sent afresh on reconnecting
            else:
                writer.write(data)

    async def _stay_connected(self) -> None:
        while True:
            try:
                reader, writer = await self._settings.open()
            except ConnectionError as error:
                self.problems["port"] = f"no alert panel: {error}"
            else:
                self.problems.pop("port", None)
                self._writer = writer
                with closing(writer), suppress(OSError):
                    await self._converse(reader)
                self._writer = None
                self.problems["port"] = f"the alert panel at {self._settings.place} was lost"
            await asyncio.sleep(1)

    async def _converse(self, reader: asyncio.StreamReader) -> None:
        await self._send_heartbeat()
        for alert in self._alerts.current.values():
            self._send(self._talker.alert(alert))
        await self._send_list()
        splitter = LineSplitter()
        while data := await reader.read(4096):
            for line in splitter.feed(data):
                try:
                    command = parse_command(parse_sentence(line))
                except ValueError:
                    continue  # a garbled line is no command
                if command:
                    await self._obey(command)

    async def _obey(self, command: Command) -> None:
        if command.manufacturer != self._settings.manufacturer and command.id:
            return  # it is for other equipment on the line
        keys = self._alerts.named_by(command)
        if command.letter == "Q":
            for key in keys:
                self._send(self._talker.alert(self._alerts.current[key]))
            return
        # Alarms are acknowledged one by one, so that none is passed over unread.
        names_one = command.instance > 0 and len(keys) == 1
        allowed = command.letter == "S" or (command.letter == "A" and names_one)
        if allowed and self._settings.accept_commands:
            outcomes = [await self._pass_on(command, key) for key in keys]
            if all(outcomes):
                return
        self._send(self._talker.refusal(command, self.clock.now()))

    async def _pass_on(self, command: Command, key: Key) -> bool:
        if self._silence:
            if command.letter != "A" or key != (self._silence.code, self._silence.subject):
                return False
            self._silence = self._silence.model_copy(update={"state": State.ACKNOWLEDGED})
            self._send_changes()
            return True
        order = AlarmCommand(
            time=self.clock.now(),
            action="acknowledge" if command.letter == "A" else "silence",
            code=key[0],
            subject=key[1],
            operator=_OPERATOR,
        )
        try:
            return (await self.bus.request(ALARM_COMMAND, order)).refusal is None
        except BusError:
            return False
