"""Alarms as the panel knows them: by number, with a revision for each change. It does no I/O."""

import zlib
from collections.abc import Iterable
from datetime import datetime

from keelwatch.instruments.nmea_alerts import Alert, Command
from keelwatch_contracts.alarms import Alarm, State

Key = tuple[str, str]  # code and subject

_STATES = {
    State.UNACKNOWLEDGED: "V",
    State.SILENCED: "S",
    State.ACKNOWLEDGED: "A",
    State.RECTIFIED: "U",
    State.NORMAL: "N",
}
_FIRST_ID, _IDS, _INSTANCES = 100_000, 900_000, 999_999  # ids under 10,000 are the standard's


class Alerts:
    def __init__(self) -> None:
        self.current: dict[Key, Alert] = {}
        self._shown: dict[Key, tuple[object, ...]] = {}

    def follow(self, alarms: Iterable[Alarm], now: datetime) -> list[Alert]:
        """Take in all that are not normal. Returns what has changed, the most urgent first."""
        by_key = {(alarm.code, alarm.subject): alarm for alarm in alarms}
        changed = []
        for key, alarm in by_key.items():
            # The text is left out: it changes each second, and would fill a line of 4800 baud.
            standing = alarm.state, alarm.priority, alarm.raised, alarm.extent, alarm.repeats
            if self._shown.get(key) != (shown := (*standing, alarm.shelf is not None)):
                self._shown[key], self.current[key] = shown, self._alert(alarm, now)
                changed.append(self.current[key])
        for key in [key for key in self.current if key not in by_key]:
            del self._shown[key]
            last = self.current.pop(key)
            changed.append(last._replace(state="N", changed=now, revision=last.revision % 99 + 1))
        return changed

    def named_by(self, command: Command) -> list[Key]:
        return [
            key
            for key, alert in self.current.items()
            if command.id in (0, alert.id) and command.instance in (0, alert.instance)
        ]

    def _alert(self, alarm: Alarm, now: datetime) -> Alert:
        last = self.current.get((alarm.code, alarm.subject))
        id, instance = (last.id, last.instance) if last else self._numbers(alarm)
        return Alert(
            id=id,
            instance=instance,
            revision=last.revision % 99 + 1 if last else 1,
            escalation=(alarm.repeats - 1) % 9 + 1 if alarm.repeats else 0,
            priority=alarm.priority.value[0].upper(),
            state=_STATES[alarm.state],
            changed=now,
            title=f"{alarm.subject} {alarm.code}",
            # The standard has no state for it, so it goes as active and acknowledged.
            description=f"Shelved: {alarm.text}" if alarm.shelf else alarm.text,
        )

    def _numbers(self, alarm: Alarm) -> tuple[int, int]:
        """Made from the names, so that they are the same after a restart or an upgrade."""
        id = _FIRST_ID + zlib.crc32(alarm.code.encode()) % _IDS
        instance = zlib.crc32(alarm.subject.encode()) % _INSTANCES + 1
        taken = {alert.instance for alert in self.current.values() if alert.id == id}
        while instance in taken:
            instance = instance % _INSTANCES + 1
        return id, instance
