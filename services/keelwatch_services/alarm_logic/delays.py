"""On- and off-delays, which keep an alarm from chattering."""

from keelwatch_runtime.rule import AlarmKind, Finding, Presence


class Delay:
    """Follows the findings for one alarm.

    Time with the cause present counts up and time without it counts down. So a wave that crosses
    a limit raises nothing, while a noisy level that is mostly over it cannot keep resetting the
    count.
    """

    def __init__(self, kind: AlarmKind, finding: Finding, now_s: float) -> None:
        self.finding, self._kind = finding, kind
        self._count_s, self._counted_s = 0.0, now_s
        self._gone_since_s = self._found_s = now_s

    def update(self, finding: Finding, now_s: float) -> None:
        self.advance(now_s)
        if self.finding.verdict is not Presence.GONE:
            self._gone_since_s = now_s
        self.finding, self._found_s = finding, now_s

    def advance(self, now_s: float) -> None:
        step_s, self._counted_s = now_s - self._counted_s, now_s
        step_s = step_s if self.finding.verdict is Presence.PRESENT else -step_s
        self._count_s = min(max(self._count_s + step_s, 0.0), self._kind.on_delay_s)

    @property
    def raises(self) -> bool:
        """Time alone can raise an alarm: a sensor that dies above a limit still alarms."""
        return self.finding.verdict is Presence.PRESENT and self._count_s >= self._kind.on_delay_s

    @property
    def clears(self) -> bool:
        """Time alone cannot clear one: that takes good findings a whole off-delay apart."""
        return (
            self.finding.verdict is Presence.GONE
            and self._found_s - self._gone_since_s >= self._kind.off_delay_s
        )

    @property
    def is_idle(self) -> bool:
        return self.finding.verdict is not Presence.PRESENT and self._count_s == 0
