"""The state of every alarm, by IMO resolution MSC.302(87). It does no I/O."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from keelwatch.errors import InputError
from keelwatch_contracts.alarms import Alarm, Alarms, Change, Priority, Shelving, State
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.rule import AlarmKind, Finding, Presence
from keelwatch_services.alarm_logic import shelves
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
    """Holds the alarms that are not normal, and calls `record` at each change.

    A shelved alarm goes on being raised and cleared, but as one that is already acknowledged.
    """

    def __init__(
        self,
        kinds: Mapping[str, AlarmKind],
        clock: Clock,
        record: Callable[[Change, Alarm, str | None], None],
    ) -> None:
        self.alarms: dict[Key, Alarm] = {}
        self._kinds, self._clock, self._record = kinds, clock, record
        self._never_shelved = tuple(
            code for code, kind in kinds.items() if not shelves.may_be_shelved(kind)
        )
        self._shelved: dict[Key, Alarm] = {}  # as at their last change, which may be to normal
        self._shown_by: dict[Key, Finding] = {}  # the last that found each alarm present
        self._delays: dict[Key, Delay] = {}
        self._changed_s: dict[Key, float] = {}
        self._raised_s: deque[float] = deque(maxlen=_FLOOD_COUNT + 1)

    def adopt(self, stored: Iterable[Alarm]) -> None:
        """Take back the alarms from before a restart."""
        for alarm in stored:
            key = alarm.code, alarm.subject
            if key not in self.alarms and key not in self._shelved:
                self._put(shelves.restored(alarm, self._clock))

    def to_store(self) -> list[Alarm]:
        """All that are not normal, or are shelved."""
        alarms = (self._shelved | self.alarms).values()
        return [shelves.recounted(alarm, self._clock) for alarm in alarms]

    @property
    def has_shelved(self) -> bool:
        return bool(self._shelved)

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
        for key, alarm in list(self._shelved.items()):
            if alarm.shelf and shelves.left_s(alarm.shelf, self._clock) <= 0:
                self._end_shelf(key, "expired")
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

    def shelve(
        self, key: Key, operator: str, reason: str, for_s: float, seen: str | None = None
    ) -> None:
        alarm = self.alarms.get(key) or self._shelved.get(key) or self._find(key)
        if not shelves.may_be_shelved(alarm):
            raise InputError(
                "an emergency, or a fault of Keelwatch itself, cannot be shelved. Acknowledge it."
            )
        if seen and not set(shelves.causes_in(alarm.text)) <= set(shelves.causes_in(seen)):
            raise InputError(f"not shelved, since the alarm has changed. It now says: {alarm.text}")
        if alarm.shelf:
            causes = alarm.shelf.causes
        elif finding := self._shown_by.get(key):
            causes = _causes(finding)
        else:
            causes = shelves.causes_in(alarm.text)
        shelf = shelves.new_shelf(operator, reason, for_s, causes, self._clock)
        state = State.ACKNOWLEDGED if alarm.active else State.NORMAL
        self._change(alarm, "acknowledged", operator, state=state, shelf=shelf, shelving="shelved")

    def unshelve(self, key: Key, operator: str) -> None:
        if key not in self._shelved:
            raise InputError(f"no alarm {key[0]} on '{key[1]}' is shelved. Its time may be up.")
        self._end_shelf(key, "unshelved", operator)

    def message(self) -> Alarms:
        urgency = list(Priority).index
        known = self.to_store()
        alarms = sorted(
            (alarm for alarm in known if alarm.state is not State.NORMAL),
            key=lambda alarm: (
                alarm.shelf is not None,
                alarm.state not in _SOUNDING,
                not alarm.active,
                urgency(alarm.priority),
                self._rank(alarm.code),
                -alarm.raised.timestamp(),
            ),
        )
        summary = dict.fromkeys(self._kinds, False)
        summary |= {alarm.code: True for alarm in alarms if alarm.active}
        flood = (
            len(self._raised_s) > _FLOOD_COUNT
            and self._clock.monotonic_s() - self._raised_s[0] < _FLOOD_S
        )
        return Alarms(
            time=self._clock.now(),
            alarms=tuple(alarms[:_MOST_IN_MESSAGE]),
            summary=summary,
            flood=flood,
            shelved=tuple(alarm for alarm in known if alarm.shelf),
            never_shelved=self._never_shelved,
        )

    def _rank(self, code: str) -> int:
        """Within its priority."""
        kind = self._kinds.get(code)
        return 0 if kind and kind.urgent else 1 if kind and kind.pressing else 2

    def _end_shelf(self, key: Key, why: Shelving, operator: str | None = None) -> None:
        alarm, delay = self.alarms.get(key) or self._shelved[key], self._delays.get(key)
        if alarm.active and not (delay and delay.clears):
            state = _alerting_state(alarm.priority)
            self._change(alarm, "unsilenced", operator, state=state, shelf=None, shelving=why)
        else:  # its cause has gone, though one that latches still waits for its reset
            change: Change = "acknowledged" if alarm.active else "cleared"
            self._change(alarm, change, operator, shelf=None, shelving=why)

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
        elif finding.extent > alarm.extent or _outgrows_shelf(finding, alarm):
            self._shown_by[key] = finding
            self._change(
                alarm,
                "worsened",
                state=_alerting_state(alarm.priority),
                extent=finding.extent,
                shelf=None,
                shelving="outgrown" if alarm.shelf else None,
                **self._words(finding),
            )
        elif finding.verdict is Presence.PRESENT:
            self._shown_by[key] = finding
            narrows = self._clock.monotonic_s() - self._changed_s[key] >= _NARROWS_AFTER_S
            extent = finding.extent if narrows else alarm.extent
            new = {**self._words(finding), "extent": extent}
            if any(getattr(alarm, field) != value for field, value in new.items()):
                self.alarms[key] = alarm.model_copy(update=new)

    def _words(self, finding: Finding) -> dict[str, Any]:
        advice = finding.advice or self._kinds[finding.code].advice
        return {"text": finding.text, "advice": advice, "about": finding.about}

    def _raise(self, finding: Finding) -> None:
        kind, key = self._kinds[finding.code], (finding.code, finding.subject)
        self._shown_by[key] = finding
        alarm = Alarm(
            code=kind.code,
            subject=finding.subject,
            priority=kind.priority,
            state=_alerting_state(kind.priority),
            active=True,
            raised=self._clock.now(),
            extent=finding.extent,
            latching=kind.latching,
            **self._words(finding),
        )
        shelved = self._shelved.get(key)
        if shelved and not _outgrows_shelf(finding, shelved):
            self._change(alarm, "raised", state=State.ACKNOWLEDGED, shelf=shelved.shelf)
            return
        if kind.priority is not Priority.CAUTION:
            self._raised_s.append(self._clock.monotonic_s())
        self._change(alarm, "raised", shelving="outgrown" if shelved else None)

    def _change(
        self, alarm: Alarm, change: Change, operator: str | None = None, **new: Any
    ) -> None:
        alarm = shelves.recounted(alarm.model_copy(update={"shelving": None} | new), self._clock)
        self._put(alarm)
        self._record(change, alarm, operator)

    def _put(self, alarm: Alarm) -> None:
        key = alarm.code, alarm.subject
        if alarm.state is State.NORMAL:
            for kept in (self.alarms, self._changed_s, self._shown_by):
                kept.pop(key, None)
        else:
            self.alarms[key], self._changed_s[key] = alarm, self._clock.monotonic_s()
        if alarm.shelf:
            self._shelved[key] = alarm
        else:
            self._shelved.pop(key, None)

    def _find(self, key: Key) -> Alarm:
        if key not in self.alarms:
            raise InputError(f"there is no alarm {key[0]} on '{key[1]}'. It may have ended.")
        return self.alarms[key]


def _causes(finding: Finding) -> tuple[str, ...]:
    return finding.causes or shelves.causes_in(finding.text)


def _outgrows_shelf(finding: Finding, alarm: Alarm) -> bool:
    """Whether it shows more than the officer shelved, or something else."""
    if alarm.shelf is None or finding.verdict is not Presence.PRESENT:
        return False
    return finding.extent > alarm.extent or not set(_causes(finding)) <= set(alarm.shelf.causes)


def _alerting_state(priority: Priority) -> State:
    """A caution is silent, and needs no acknowledgement."""
    return State.ACKNOWLEDGED if priority is Priority.CAUTION else State.UNACKNOWLEDGED
