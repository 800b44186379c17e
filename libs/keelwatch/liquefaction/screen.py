"""Keeps readings that no ship could give out of the mean list.

A ship's heel bends, and a bad reading jumps. So each second is held against the straight line
through the two before it. After a surprise the seconds wait here, until their shape shows what it
was: a spike, a burst of bad readings, a step that stays, or the ship's own violent motion.
A gap is bridged smoothly, even to or from a bad reading, so its two ends are compared instead.
"""

from collections import deque
from collections.abc import Sequence
from statistics import fmean, median

from keelwatch.liquefaction.sampler import Second
from keelwatch.liquefaction.slow_swing import both_ways_deg
from keelwatch.liquefaction.stuck import is_flicker

_LEAST_JUMP_DEG, _USUAL_MARGIN = 4.0, 1.6
_FIRST_USUAL_DEG = 5.0  # until the ship's own rolling is known
_USUAL_KEPT = 0.99  # each second
_SHAPE_S = 8  # by when a swing has shown itself
_WAIT_S, _LONGEST_WAIT_S = 15, 30  # for a burst to end
_SPIKE_S = 3  # one bad second spoils the line for the next two
_EDGE_MEDIANS = 2.5  # a swing's surprises are all much alike
_EDGE_SWING_SHARE = 0.65  # and are less than this of the swing, down to a roll of 5.3 s
_MOST_NOISE_DEG = 24.0  # of surprise from a swing or from vibration
_ROLLING_DEG = 4.0  # from side to side: the ship cannot stop dead from that
_LIVELY_DEG, _STILL_DEG = 3.0, 0.11
_RECOVERY_S = 10
_TRUST_AGAIN_S = 150  # after a step
_MOST_LOST_S, _LOST_KEPT = 40.0, 0.99  # of about the last 100 s


class Screen:
    def __init__(self) -> None:
        self.is_spoilt = False  # bad readings have gone on, and are passed on as missed
        self.has_recovered = False  # from that. Start afresh, with a new screen
        self._passed_deg: deque[float] = deque(maxlen=_LONGEST_WAIT_S)
        self._good_deg: deque[float] = deque(maxlen=_LONGEST_WAIT_S)  # those not marked missed
        self._held: list[Second] = []
        self._held_gaps_s = 0
        self._surprises_deg: list[float] = []  # of those that are held
        self._line_deg: tuple[float, float] | None = None  # the last two seconds, as they came
        self._read_deg = 0.0  # the last second that was read, and not bridged
        self._was_gap = False
        self._edges_deg = deque([0.0], maxlen=_LONGEST_WAIT_S)  # of gaps and bursts, each second
        self.usual_deg = _FIRST_USUAL_DEG  # the greatest surprise that has lately passed
        self._lost_s = 0.0
        self._since_step_s = _TRUST_AGAIN_S
        self.dead_deg: float | None = (
            None  # the value at which it stopped, if that is what spoilt it
        )
        self._smooth_s = 0

    @property
    def is_faulty(self) -> bool:
        """Too few of the readings are good for the list to be known."""
        return self.is_spoilt or self._lost_s >= _MOST_LOST_S

    @property
    def has_jumped(self) -> bool:
        """Readings are waiting or spoilt, or have lately stepped to a new heel and stayed there."""
        return bool(self._held) or self.is_spoilt or self._since_step_s < _TRUST_AGAIN_S

    @property
    def edge_deg(self) -> float:
        """The greatest jump that may lately have been let through, seen or unseen."""
        return max(self.usual_deg, *self._edges_deg)

    def add(self, second: Second, is_bridged: bool = False) -> Sequence[Second]:
        """The seconds that can now be used, in order. Bad ones are replaced, and marked missed."""
        before_deg, last_deg = self._line_deg or (second.mean_deg, second.mean_deg)
        bend_deg = _surprise_deg(second, before_deg, last_deg)
        self._line_deg = last_deg, second.mean_deg
        is_gap = is_bridged and second.missed
        surprise_deg = max(bend_deg, self._follow_gap(second, is_gap))
        if not is_bridged and self._stands_still(before_deg, last_deg, second):
            second = second._replace(missed=True)
        self._since_step_s += 1
        self._lost_s *= _LOST_KEPT
        if self.is_spoilt:
            self._watch_for_recovery(second, surprise_deg)
            return [second._replace(missed=True)]
        if not self._held and surprise_deg <= self._jump_deg:
            self.usual_deg = max(_USUAL_KEPT * self.usual_deg, bend_deg)
            self._note_passed(second)
            return (second,)
        self._held.append(second)
        self._held_gaps_s += is_gap
        self._surprises_deg.append(surprise_deg)
        released = self._without_spike() if len(self._held) == _SPIKE_S else self._judged()
        for each in released:
            self._note_passed(each)
        if released:
            self._held, self._surprises_deg, self._held_gaps_s = [], [], 0
        return released

    def _note_passed(self, second: Second) -> None:
        self._passed_deg.append(second.mean_deg)
        if not second.missed:
            self._good_deg.append(second.mean_deg)

    @property
    def _jump_deg(self) -> float:
        return _LEAST_JUMP_DEG + _USUAL_MARGIN * self.usual_deg

    @property
    def _waited_s(self) -> int:
        """Gaps show nothing, so they do not count, unless they would hold a list back for long."""
        return len(self._held) - min(self._held_gaps_s, _LONGEST_WAIT_S)

    def _stands_still(self, before_deg: float, last_deg: float, second: Second) -> bool:
        """In lively rolling a wrong value can come and go with no great surprise, but shows so."""
        if self.usual_deg < _LIVELY_DEG:
            return False
        heels_deg = before_deg, last_deg, second.low_deg, second.high_deg
        return max(heels_deg) - min(heels_deg) <= _STILL_DEG and self._is_rolling

    def _follow_gap(self, second: Second, is_gap: bool) -> float:
        """How far the heel has moved across a gap. It is 0 if trusted rolling can explain that."""
        moved_deg = abs(second.mean_deg - self._read_deg) if is_gap or self._was_gap else 0.0
        self._edges_deg.append(moved_deg)
        self._was_gap = is_gap
        if not is_gap:
            self._read_deg = second.mean_deg
        if not moved_deg or self._held:
            return moved_deg
        swing_deg = max(self._good_deg, default=0.0) - min(self._good_deg, default=0.0)
        return moved_deg if moved_deg > swing_deg + _LEAST_JUMP_DEG else 0.0

    def _without_spike(self) -> list[Second]:
        if len(self._passed_deg) < 2:
            return []
        spike, after, last = self._held
        earlier_deg, before_deg = self._passed_deg[-2], self._passed_deg[-1]
        mended = _stand_in((before_deg + after.mean_deg) / 2)
        surprises_deg = (
            _surprise_deg(mended, earlier_deg, before_deg),
            _surprise_deg(after, before_deg, mended.mean_deg),
            _surprise_deg(last, mended.mean_deg, after.mean_deg),
        )
        if after.missed or max(surprises_deg) > min(self._jump_deg, self._surprises_deg[0] / 2):
            return []
        # The stand-in would also smooth a step, by halving it. Only a spike stands out from the
        # seconds after it as it does from those before.
        lines_deg = 2 * before_deg - earlier_deg, 2 * after.mean_deg - last.mean_deg
        height_deg = max(spike.high_deg - max(lines_deg), min(lines_deg) - spike.low_deg)
        if height_deg < self._surprises_deg[0] / 2:
            return []
        self._lost_s += 1
        return [mended, after, last]

    def _judged(self) -> list[Second]:
        """What to pass on for the held seconds, or nothing while that cannot be told."""
        held, surprises_deg = self._held, self._surprises_deg
        if self._waited_s >= _SHAPE_S and not self._has_edge():
            return self._accepted()
        if self._waited_s < _WAIT_S:
            return []
        bad_s = max(n for n, deg in enumerate(surprises_deg, 1) if deg > self._jump_deg)
        rest = held[bad_s:]
        is_dead = len(rest) >= _SPIKE_S and is_flicker(*_extremes_deg(rest)) and self._is_rolling
        if len(rest) >= _SPIKE_S and not is_dead:
            # A new heel may be a second burst, so it must stand for as long as a lone step.
            has_stood = len(rest) >= _WAIT_S - _SPIKE_S or self._waited_s >= _LONGEST_WAIT_S
            return self._mended(bad_s) if has_stood or not self._is_new_heel(rest) else []
        if self._waited_s < _LONGEST_WAIT_S:
            return []
        if not is_dead and max(surprises_deg) <= _MOST_NOISE_DEG:
            return self._accepted()
        self.is_spoilt, self.dead_deg = True, held[-1].mean_deg if is_dead else None
        return [second._replace(missed=True) for second in held]

    def _has_edge(self) -> bool:
        low_deg, high_deg = _extremes_deg(self._held)
        swing_deg = min(
            _EDGE_MEDIANS * median(self._surprises_deg), _EDGE_SWING_SHARE * (high_deg - low_deg)
        )
        return max(self._surprises_deg) > max(self._jump_deg, min(swing_deg, _MOST_NOISE_DEG))

    @property
    def _is_rolling(self) -> bool:
        return both_ways_deg(list(self._passed_deg)) >= _ROLLING_DEG

    def _accepted(self) -> list[Second]:
        self.usual_deg = max(self.usual_deg, *self._surprises_deg)
        return self._held

    def _mended(self, bad_s: int) -> list[Second]:
        """The last rolls' mean stands in for a burst, as a line might run from crest to crest."""
        self._lost_s += bad_s
        rest = self._held[bad_s:]
        self._edges_deg[-1] = max(self._surprises_deg)  # the rest may yet prove to be bad too
        is_step = bad_s <= _SPIKE_S  # one edge, so the readings have not come back
        if is_step or self._is_new_heel(rest):
            self._since_step_s = 0
        heel_deg = rest[0].mean_deg if is_step else fmean(self._passed_deg or [rest[0].mean_deg])
        return [_stand_in(heel_deg)] * bad_s + rest

    def _is_new_heel(self, seconds: Sequence[Second]) -> bool:
        """Whether they lie, on the whole, outside the rolling that came before."""
        if not self._good_deg:
            return False
        mean_deg = fmean(each.mean_deg for each in seconds)
        return max(mean_deg - max(self._good_deg), min(self._good_deg) - mean_deg) > _LEAST_JUMP_DEG

    def _watch_for_recovery(self, second: Second, surprise_deg: float) -> None:
        is_dead = self.dead_deg is not None and is_flicker(self.dead_deg, second.mean_deg)
        if surprise_deg > _MOST_NOISE_DEG:
            self._smooth_s = 0
        elif not is_dead:
            self._smooth_s += 1
        self.has_recovered = self._smooth_s >= _RECOVERY_S


def _surprise_deg(second: Second, before_deg: float, last_deg: float) -> float:
    expected_deg = 2 * last_deg - before_deg
    return max(second.high_deg - expected_deg, expected_deg - second.low_deg)


def _extremes_deg(seconds: Sequence[Second]) -> tuple[float, float]:
    return min(each.low_deg for each in seconds), max(each.high_deg for each in seconds)


def _stand_in(heel_deg: float) -> Second:
    return Second(heel_deg, heel_deg, heel_deg, missed=True)
