"""The health of the services themselves."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from keelwatch.ship import Ship
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.health import HEARTBEATS, SILENCE_REAL_S, Heartbeat
from keelwatch_runtime.plugins import needed_services
from keelwatch_services.alarm_logic.picture import Picture
from keelwatch_services.alarm_logic.rule import AlarmKind, Finding, Rule

DEAD = AlarmKind(
    "service-dead",
    Priority.ALARM,
    "A service has stopped, or is stuck. What it works out is not being watched.",
    "Keep the watch by hand. Run 'keelwatch status', and read the service's log.",
)
RESTARTED = AlarmKind(
    "service-restarted",
    Priority.WARNING,
    "A service has restarted. Its rates and trends begin afresh.",
    "If nobody restarted it, read its log.",
    off_delay_s=60,
)
DEGRADED = AlarmKind(
    "service-degraded",
    Priority.WARNING,
    "A service runs, but reports a fault.",
    "Mend what the alarm names.",
    on_delay_s=3,
)
OVERLOADED = AlarmKind(
    "service-overloaded",
    Priority.WARNING,
    "A service cannot keep up, and is dropping old readings.",
    "Look for an instrument that floods the bus, or other load on the server.",
    off_delay_s=30,
)

_START_REAL_S = 15.0


@dataclass
class _Heard:
    heartbeat: Heartbeat | None = None
    due_s: float = math.inf


class Services(Rule):
    kinds = (DEAD, RESTARTED, DEGRADED, OVERLOADED)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._heard = {name: _Heard() for name in needed_services(ship)}
        self.on(HEARTBEATS, self._on_heartbeat)

    def _on_heartbeat(self, beat: Heartbeat) -> Iterator[Finding]:
        name = beat.service
        heard = self._heard.setdefault(name, _Heard())
        last, heard.heartbeat, heard.due_s = heard.heartbeat, beat, self._after_s(SILENCE_REAL_S)
        restarted = last is not None and last.instance != beat.instance
        shed = beat.shed - (last.shed if last and not restarted else 0)
        yield DEAD.gone(name)
        yield RESTARTED.judge(name, present=restarted, gone=True, text=f"{name} has restarted")
        text = f"{name}: {'; '.join(beat.problems)}"
        yield DEGRADED.judge(name, present=bool(beat.problems), gone=True, text=text)
        text = f"{name} has dropped {beat.shed} messages"
        yield OVERLOADED.judge(name, present=last is not None and shed > 0, gone=True, text=text)

    def each_second(self) -> Iterator[Finding]:
        for name, heard in self._heard.items():
            heard.due_s = min(heard.due_s, self._after_s(_START_REAL_S))
            if self.picture.clock.monotonic_s() > heard.due_s:
                yield DEAD.present(name, f"{name} is not running")

    def _after_s(self, real_s: float) -> float:
        return self.picture.clock.monotonic_s() + real_s * self.picture.clock.speed
