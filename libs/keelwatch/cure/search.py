"""The fewest orders that keep the limits, and the time by which they must be given.

A valve is open or shut, and each tank stops when it is full, so this is a choice among orders and
not among masses. Orders are added one at a time to the few sets that come nearest.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from keelwatch import limits, wording
from keelwatch.cure.orders import Order, carried_out, left_of, next_orders, stop_all
from keelwatch.cure.trial import TABLES, Trials
from keelwatch.cure.work import Spaces, Work
from keelwatch.stability import Booklet

Action = Literal["change", "stop", "carry-on"]
Orders = tuple[Order, ...]

LATE_S = 120.0  # how late a crew may be, beside the ship's own time to stop a flow
_MOST_ORDERS, _KEPT, _CONFIRMED = 4, 3, 4
_MOST_DELAYS = 40
# A new cure must hold for longer than the forecast looks, or the alarm would come straight back.
_OUTLASTS = 1.25
_OF_THE_LIST = (limits.LIST.code, limits.HEEL.code)


@dataclass(frozen=True)
class Cure:
    action: Action  # "stop" when no change keeps the limits; "carry-on" when none is needed
    codes: tuple[str, ...]  # of the limits that are broken or forecast
    orders: Orders
    within_s: float  # 0 is now. The time that a crew needs to act is already taken off
    is_exceeded: bool = False  # a limit is broken now
    at_sea: bool = False

    @property
    def text(self) -> str:
        """Such as 'Within 12 min: Stop deballasting D3P and D3S. Open 5P, then close 4P.'"""
        minutes = self.within_s // 60
        when = f"within {minutes:.0f} min" if minutes else "now"
        orders = ". ".join(order.text for order in self.orders)
        sentences = {
            "change": [f"{wording.capitalised(when)}: {orders}"],
            "stop": [f"{orders} {when}", "No smaller change was found that keeps the limits"],
            "carry-on": ["The present cargo and ballast work brings the ship within its limits"],
        }[self.action]
        if self.is_exceeded:
            sentences = [sentences[0], "Call the master"]
        if self.action == "stop" and {*self.codes} & {limits.GM.code, limits.GM_IN_PORT.code}:
            sentences.append("Do not ballast against a list")
        if self.at_sea and any(order.starts for order in self.orders):
            sentences.append("Damage stability is not checked for this change")
        return ". ".join(sentences) + "."


def find_cure(
    booklet: Booklet,
    work: Work,
    horizon_s: float = 3600.0,
    step_s: float = 60.0,
    standing: Cure | None = None,
) -> Cure | None:
    """What to do about the limits that are broken, or will be at the present rates.

    Args:
        booklet: From `load_booklet`.
        work: The loading and its rates, which must be trusted.
        horizon_s: How far the forecast looks. A cure keeps every limit for so long after it.
        step_s: The forecast's step.
        standing: The last cure. What is left of it is kept for as long as it still works.

    Returns:
        None if no limit is in trouble, if the ship is outside its tables now, or if nothing is
        running and no ballast would help.

    Raises:
        InputError: If the loading or a rate is impossible.
    """
    trials = Trials(Spaces(booklet, work), horizon_s, step_s)
    if not (trials.troubles and trials.spaces.keys) or TABLES in trials.broken:
        return None
    return _Search(trials).cure(standing)


class _Search:
    def __init__(self, trials: Trials) -> None:
        self._trials, self._spaces = trials, trials.spaces
        spaces, series = trials.spaces, trials.ahead.series
        self._stop_s = spaces.booklet.ship.particulars.loading.stop_time_s
        self._to_act_s = 0.0 if trials.broken else self._stop_s + LATE_S
        self._may_loll = bool(series.gm_m[0] < limits.LOLL_GM.value)
        self._at_sea = spaces.loading.mode == "sea"
        self._lists = any(code in _OF_THE_LIST for code in trials.troubles)
        # Bulk cargo that has shifted at sea may move again, even if the shift has been entered.
        may_shift = self._at_sea and series.carries_bulk
        self._may_correct_list = spaces.work.list_is_explained and not may_shift

    def cure(self, standing: Cure | None) -> Cure | None:
        has_list = any(code in self._trials.broken for code in _OF_THE_LIST)
        if self._may_loll or (has_list and not self._may_correct_list):
            return self._stop()
        if self._trials.broken and (cure := self._confirmed("carry-on", (), 0.0)):
            return cure
        if standing and standing.action == "change" and (cure := self._kept(standing)):
            return cure
        found = (self._confirmed("change", orders, self._to_act_s) for orders in self._candidates())
        return next(filter(None, found), None) or self._stop()

    def _kept(self, standing: Cure) -> Cure | None:
        """It runs down to "now", and gives way when there is only time to stop."""
        if standing.is_exceeded != bool(self._trials.broken):
            return None
        left = tuple(filter(None, (left_of(self._spaces, order) for order in standing.orders)))
        return self._confirmed("change", left, min(self._stop_s, self._to_act_s)) if left else None

    def _candidates(self) -> Iterator[Orders]:
        """Those that pass a quick look: the fewest orders first, and then the least upset."""
        trials, spaces = self._trials, self._spaces
        if trials.first_breach_s < self._to_act_s:
            return
        # With a limit exceeded, all work stops before any is begun.
        first = stop_all(spaces) if trials.broken else None
        nearest: list[Orders] = [(first,) if first else ()]
        for _ in range(_MOST_ORDERS):
            if not (sets := self._one_more(nearest)):
                return
            rates_t_h = np.array([carried_out(spaces, orders) for orders in sets])
            scores = trials.scores(rates_t_h, self._to_act_s, _OUTLASTS * trials.horizon_s)
            upsets = np.round([sum(order.upset for order in orders) for orders in sets], 6)
            ranks = np.lexsort((scores.nearest, upsets, scores.shortfall.round(6))).tolist()
            yield from (sets[at] for at in ranks[:_CONFIRMED] if not scores.shortfall[at])
            nearest = [sets[at] for at in ranks if scores.shortfall[at]][:_KEPT]

    def _one_more(self, nearest: Sequence[Orders]) -> list[Orders]:
        """Each outcome once. To stop all cargo is no cure, but what is left when there is none."""
        spaces, sets = self._spaces, dict[bytes, Orders]()
        must_run = not self._trials.broken and stop_all(spaces, cargo_only=True)
        for given in nearest:
            for order in next_orders(spaces, given, self._lists and self._may_correct_list):
                rates_t_h = carried_out(spaces, orders := (*given, order))
                if not must_run or spaces.ways(rates_t_h)[spaces.is_cargo].any():
                    sets.setdefault(rates_t_h.round().tobytes(), orders)
        return list(sets.values())

    def _stop(self) -> Cure | None:
        if not (everything := stop_all(self._spaces)):
            return None
        cargo = stop_all(self._spaces, cargo_only=True)
        for order in () if self._trials.broken else (cargo, everything):
            is_enough = order and (order is everything or not self._may_loll)
            if order and is_enough and (cure := self._confirmed("stop", (order,), self._to_act_s)):
                return cure
        return self._cure("stop", (everything,), 0.0)

    def _confirmed(self, action: Action, orders: Orders, least_s: float) -> Cure | None:
        """If the orders work when they take effect at any time from now until `least_s` or more."""
        trials, rates_t_h = self._trials, carried_out(self._spaces, orders)
        last_s = 0.0 if trials.broken else trials.first_breach_s
        if last_s < least_s:
            return None
        step_s = max(30.0, last_s / _MOST_DELAYS)
        delays_s = np.union1d(np.arange(0, last_s, step_s), [0.0, least_s])
        scores = trials.scores(rates_t_h, delays_s, trials.horizon_s)
        works = scores.shortfall == 0
        if any(order.one_sided for order in orders) or (action == "carry-on" and self._lists):
            works &= self._may_correct_list & (scores.least_gm_m >= limits.LOLL_GM.value)
        delays_s = delays_s[np.logical_and.accumulate(works) & (delays_s >= least_s)]
        if not len(delays_s) or not trials.is_borne_out(rates_t_h, 0.0):
            return None
        # The quick look can miss a corner, so the forecast may bear out only a shorter delay.
        for at in dict.fromkeys(max(len(delays_s) - back, 0) for back in (1, 2, 4, 8, 16, 64)):
            if not delays_s[at] or trials.is_borne_out(rates_t_h, delays_s[at]):
                return self._cure(action, orders, max(float(delays_s[at]) - self._to_act_s, 0.0))
        return None

    def _cure(self, action: Action, orders: Orders, within_s: float) -> Cure:
        trials = self._trials
        return Cure(action, trials.troubles, orders, within_s, bool(trials.broken), self._at_sea)
