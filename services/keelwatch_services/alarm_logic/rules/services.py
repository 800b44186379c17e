"""The health of the services themselves."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from keelwatch.ship import Ship
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.health import HEARTBEATS, SILENCE_REAL_S, Heartbeat
from keelwatch_runtime.plugins import needed_services
from keelwatch_runtime.rule import AlarmKind, Finding, Picture, Rule

DEAD = AlarmKind(
    "service-dead",
    Priority.ALARM,
    "A service has stopped, or is stuck. What it calculates is not watched.",
    "Keep that watch by hand, and call the engineer.",
)
RESTARTED = AlarmKind(
    "service-restarted",
    Priority.WARNING,
    "A service has restarted. Its rates and trends start again.",
    "If nobody restarted it, tell the engineer.",
    off_delay_s=60,
)
DEGRADED = AlarmKind(
    "service-degraded",
    Priority.WARNING,
    "A service runs, but reports a fault.",
    "Repair the fault shown, or call the engineer.",
    on_delay_s=3,
)
OVERLOADED = AlarmKind(
    "service-overloaded",
    Priority.WARNING,
    "A service is overloaded, and drops old readings.",
    "Ask the engineer to look for an instrument that sends too much, or other load on the server.",
    off_delay_s=30,
)

_START_REAL_S = 15.0
_SELF, _STARTED_APART_REAL_S = "alarm-logic", 30.0


@dataclass
class _Heard:
    heartbeat: Heartbeat | None = None
    due_s: float = math.inf


class Services(Rule):
    kinds = (DEAD, RESTARTED, DEGRADED, OVERLOADED)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._heard = {name: _Heard() for name in needed_services(ship)}
        self._started_s = self.clock.monotonic_s()
        self.on(HEARTBEATS, self._on_heartbeat)

    def _on_heartbeat(self, beat: Heartbeat) -> Iterator[Finding]:
        name = beat.service
        heard = self._heard.setdefault(name, _Heard())
        last, heard.heartbeat, heard.due_s = heard.heartbeat, beat, self._after_s(SILENCE_REAL_S)
        restarted = last is not None and last.instance != beat.instance
        if last is None and name != _SELF and self._started_long_before(beat):
            text = "The alarm service has restarted. Its search for slow leaks starts again"
            yield RESTARTED.present(_SELF, text)
        shed = beat.shed - (last.shed if last and not restarted else 0)
        yield DEAD.gone(name)
        text = f"{_in_words(name, beat)} has restarted"
        yield RESTARTED.judge(name, present=restarted, gone=True, text=text)
        text = f"{_in_words(name, beat)} has a fault: {'; '.join(beat.problems)}"
        yield DEGRADED.judge(name, present=bool(beat.problems), gone=True, text=text)
        text = f"{_in_words(name, beat)} is overloaded, and has dropped {beat.shed} messages"
        yield OVERLOADED.judge(name, present=last is not None and shed > 0, gone=True, text=text)

    def each_second(self) -> Iterator[Finding]:
        for name, heard in self._heard.items():
            heard.due_s = min(heard.due_s, self._after_s(_START_REAL_S))
            if self.clock.monotonic_s() > heard.due_s:
                yield DEAD.present(name, f"{_in_words(name, heard.heartbeat)} is not running")

    def _started_long_before(self, beat: Heartbeat) -> bool:
        """This rule cannot see its own service restart, except by the age of the others."""
        own_real_s = (self.clock.monotonic_s() - self._started_s) / self.clock.speed
        return beat.running_real_s > own_real_s + _STARTED_APART_REAL_S

    def _after_s(self, real_s: float) -> float:
        return self.clock.monotonic_s() + real_s * self.clock.speed


def _in_words(name: str, beat: Heartbeat | None) -> str:
    """The job for the crew, and the service's name for the engineer."""
    return f"The {beat.title} ({name})" if beat and beat.title else f"The service {name}"
