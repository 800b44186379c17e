"""A crew that does what the cure says, late. It knows the message, and nothing of its making."""

from collections.abc import Callable
from typing import Literal

from keelwatch_contracts.stability import Cure

Space = tuple[str, str]  # "tank" or "hold", and its id
_LATE_S = 120.0


class LateCrew:
    """It acts two minutes after it has read a cure, or two minutes after the cure's time limit."""

    def __init__(self, after: Literal["reading", "time limit"], tell: Callable[[str], None]):
        self._after, self._tell = after, tell
        self._in_hand: Cure | None = None
        self._due_s = self._busy_until_s = 0.0
        self.followed: list[Cure] = []

    @property
    def is_idle(self) -> bool:
        return self._in_hand is None

    def read(self, cure: Cure | None, time_s: float) -> None:
        """Once it has set about a cure, it reads no other until that is done."""
        if time_s < self._busy_until_s or (self._in_hand and time_s >= self._due_s):
            return
        if cure and cure.orders:
            self._in_hand = cure
            self._due_s = time_s + (cure.within_s if self._after == "time limit" else 0.0)

    def work(self, rates_t_h: dict[Space, float], time_s: float) -> bool:
        """Changes the rates when the time has come, and says whether it did."""
        if not (cure := self._in_hand) or time_s < self._due_s + _LATE_S:
            return False
        self._tell(f"The crew acts, two minutes late. {'. '.join(o.text for o in cure.orders)}.")
        for order in cure.orders:
            for flow in order.stops:
                rates_t_h.pop((flow.kind, flow.id), None)
            rates_t_h |= {(flow.kind, flow.id): flow.rate_t_h for flow in order.starts}
        self.followed.append(cure)
        self._in_hand, self._busy_until_s = None, time_s + 30  # the gauges have yet to show it
        return True
