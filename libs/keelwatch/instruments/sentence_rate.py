"""The limit on how fast one source may send."""

MAX_SENTENCES_PER_S = 1000  # a serial line at 38,400 baud carries about 100
_BURST_S = 5.0  # what has queued up behind a stalled link still passes


class SentenceRate:
    """Once a source floods, all of it is refused until it calms. So it goes stale, and alarms.

    To keep some sentences and drop others would lose a peak in silence.
    """

    def __init__(self) -> None:
        self._excess = 0.0
        self._last_s: float | None = None
        self._flooding = False

    def admits(self, count: int, now_s: float) -> bool:
        most = _BURST_S * MAX_SENTENCES_PER_S
        drained = (now_s - (now_s if self._last_s is None else self._last_s)) * MAX_SENTENCES_PER_S
        self._excess, self._last_s = max(self._excess - drained, 0) + count, now_s
        self._flooding = self._excess > (most / 2 if self._flooding else most)
        self._excess = min(self._excess, most)
        return not self._flooding
