"""The state of every alarm, by IMO resolution MSC.302(87). It does no I/O."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from keelwatch.errors import InputError
from keelwatch_contracts.alarms import Alarm, Alarms, Change, Priority, State
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.rule import AlarmKind, Finding, Presence
from keelwatch_services.alarm_logic.delays import Delay

Key = tuple[str, str]  # code and subject

_SILENCE_S = 30.0
_REPEAT_WARNING_S = 240.0
_FLOOD_COUNT, _FLOOD_S = 10, 600.0
_UNWATCHED_S = 60.0
_NARROWS_AFTER_S = 60.0  # or a signal that comes and goes would sound its alarm each time
_MOST_IN_MESSAGE = 1000  # the most urgent; all of them might pass the server's limit of 1 MB
_SOUNDING = (State.UNACKNOWLEDGED, State.SILENCED)


class AlarmStates:
    """Holds the alarms that are not normal, and calls `record` at each change."""

    def __init__(
        self,
        kinds: Mapping[str, AlarmKind],
        clock: Clock,
        record: Callable[[Change, Alarm, str | None], None],
    ) -> None:
        self.alarms: dict[Key, Alarm] = {}
        self._kinds, self._clock, self._record = kinds, clock, record
        self._delays: dict[Key, Delay] = {}
        self._changed_s: dict[Key, float] = {}
        self._raised_s: deque[float] = deque(maxlen=_FLOOD_COUNT + 1)

    def adopt(self, stored: Iterable[Alarm]) -> None:
        """Take back the alarms from before a restart."""
        for alarm in stored:
            key = alarm.code, alarm.subject
            if key not in self.alarms:
                self.alarms[key], self._changed_s[key] = alarm, self._clock.monotonic_s()

    def weigh(self, finding: Finding) -> None:
        key = finding.code, finding.subject
        if delay := self._delays.get(key):
            delay.update(finding, self._clock.monotonic_s())
        elif finding.verdict is Presence.PRESENT or key in self.alarms:
            delay = Delay(self._kinds[finding.code], finding, self._clock.monotonic_s())
            self._delays[key] = delay
        else:
            return
        self._settle(key, delay)

    def tick(self) -> None:
        now_s = self._clock.monotonic_s()
        for key, delay in list(self._delays.items()):
            delay.advance(now_s)
            self._settle(key, delay)
        for key, alarm in list(self.alarms.items()):
            waited_s = now_s - self._changed_s[key]
            if alarm.state is State.SILENCED and waited_s >= _SILENCE_S:
                self._change(alarm, "unsilenced", state=State.UNACKNOWLEDGED)
            elif (
                alarm.state is State.UNACKNOWLEDGED
                and alarm.priority is Priority.WARNING
                and waited_s >= _REPEAT_WARNING_S
            ):
                self._change(alarm, "repeated", repeats=alarm.repeats + 1)

    def acknowledge(self, key: Key, operator: str) -> None:
        alarm = self._find(key)
        if alarm.state is not State.ACKNOWLEDGED:
            state = State.ACKNOWLEDGED if alarm.active else State.NORMAL
            self._change(alarm, "acknowledged", operator, state=state)

    def silence(self, key: Key | None, operator: str) -> None:
        for alarm in [self._find(key)] if key else list(self.alarms.values()):
            if alarm.state is State.UNACKNOWLEDGED:
                self._change(alarm, "silenced", operator, state=State.SILENCED)

    def reset(self, key: Key, operator: str) -> None:
        """End a latched alarm whose cause has gone, or one that nothing watches any longer."""
        alarm, delay = self._find(key), self._delays.get(key)
        if alarm.state is not State.ACKNOWLEDGED:
            raise InputError("acknowledge this alarm first.")
        unwatched_s = self._clock.monotonic_s() - self._changed_s[key]
        if not (delay.clears if delay else unwatched_s >= _UNWATCHED_S):
            raise InputError("this alarm stays until the instruments show that its cause has gone.")
        self._change(alarm, "reset", operator, state=State.NORMAL, active=False)

    def message(self) -> Alarms:
        urgency = list(Priority).index
        alarms = sorted(
            self.alarms.values(),
            key=lambda alarm: (
                alarm.state not in _SOUNDING,
                not alarm.active,
                urgency(alarm.priority),
                not (alarm.code in self._kinds and self._kinds[alarm.code].urgent),
                -alarm.raised.timestamp(),
            ),
        )
        summary = dict.fromkeys(self._kinds, False)
        summary |= {alarm.code: True for alarm in alarms if alarm.active}
        flood = (
            len(self._raised_s) > _FLOOD_COUNT
            and self._clock.monotonic_s() - self._raised_s[0] < _FLOOD_S
        )
        listed = tuple(alarms[:_MOST_IN_MESSAGE])
        return Alarms(time=self._clock.now(), alarms=listed, summary=summary, flood=flood)

    def _settle(self, key: Key, delay: Delay) -> None:
        alarm, finding = self.alarms.get(key), delay.finding
        if alarm is None or not alarm.active:
            if delay.raises:
                self._raise(finding)
            elif delay.is_idle:
                del self._delays[key]
        elif finding.verdict is Presence.GONE:
            if delay.clears and not alarm.latching:
                state = State.RECTIFIED if alarm.state in _SOUNDING else State.NORMAL
                self._change(alarm, "cleared", state=state, active=False)
        elif finding.extent > alarm.extent:
            state = _alerting_state(alarm.priority)
            words = self._words(finding)
            self._change(alarm, "worsened", state=state, extent=finding.extent, **words)
        elif finding.verdict is Presence.PRESENT:
            narrows = self._clock.monotonic_s() - self._changed_s[key] >= _NARROWS_AFTER_S
            extent = finding.extent if narrows else alarm.extent
            new = {**self._words(finding), "extent": extent}
            if any(getattr(alarm, field) != value for field, value in new.items()):
                self.alarms[key] = alarm.model_copy(update=new)

    def _words(self, finding: Finding) -> dict[str, Any]:
        return {"text": finding.text, "advice": finding.advice or self._kinds[finding.code].advice}

    def _raise(self, finding: Finding) -> None:
        kind = self._kinds[finding.code]
        alarm = Alarm(
            code=kind.code,
            subject=finding.subject,
            priority=kind.priority,
            state=_alerting_state(kind.priority),
            active=True,
            text=finding.text,
            advice=finding.advice or kind.advice,
            raised=self._clock.now(),
            extent=finding.extent,
            latching=kind.latching,
        )
        if kind.priority is not Priority.CAUTION:
            self._raised_s.append(self._clock.monotonic_s())
        self._change(alarm, "raised")

    def _change(
        self, alarm: Alarm, change: Change, operator: str | None = None, **new: Any
    ) -> None:
        alarm, key = alarm.model_copy(update=new), (alarm.code, alarm.subject)
        if alarm.state is State.NORMAL:
            del self.alarms[key], self._changed_s[key]
        else:
            self.alarms[key], self._changed_s[key] = alarm, self._clock.monotonic_s()
        self._record(change, alarm, operator)

    def _find(self, key: Key) -> Alarm:
        if key not in self.alarms:
            raise InputError(f"there is no alarm {key[0]} on '{key[1]}'. It may have ended.")
        return self.alarms[key]


def _alerting_state(priority: Priority) -> State:
    """A caution is silent, and needs no acknowledgement."""
    return State.ACKNOWLEDGED if priority is Priority.CAUTION else State.UNACKNOWLEDGED
