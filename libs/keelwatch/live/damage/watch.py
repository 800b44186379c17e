"""What must be worked out for the loading that is heard, and the message that says how it stands.

It works nothing out itself: it hands out jobs, and is told their results.
"""

import re
from dataclasses import replace

from keelwatch.damage.rules import TITLES, exemption
from keelwatch.errors import InputError, suggest
from keelwatch.limits import LOAD_LINE
from keelwatch.live.clock import ShipClock
from keelwatch.live.damage import evidence, trials
from keelwatch.live.damage.results import Job, Result, bare, in_doubt
from keelwatch.live.latest import Latest
from keelwatch.live.stability.messages import loading_of
from keelwatch.live.stability.outlook import rates_of, targets_of
from keelwatch.ship import Ship
from keelwatch.stability import Booklet, Loading
from keelwatch.stability.damage_criterion import rule_of
from keelwatch.stability.forecast import BySpace, follow_plan
from keelwatch_contracts.damage import (
    Assessment,
    Damage,
    Flooding,
    FloodingMarks,
    MarkFlooded,
    Trial,
    TryCounterMeasure,
)
from keelwatch_contracts.stability import Stability

_VALID_FOR_S = 10.0
_UNHEARD = "the stability calculation gives no loading"
_FLOODED = "the ship is flooded already, and the rule's cases are for an intact ship"
_OVERLOADED = "with ballast as it goes now, the plan ends over the load line"
_UNREAD = "the marks of flooded spaces cannot be read from the store"
_ABOUT_TANKS = re.compile(r"tanks? (.+?): ")


def floodable_ids(ship: Ship) -> list[str]:
    """The tanks and holds that have a shape, and the other spaces."""
    particulars = ship.particulars
    shaped = [part.id for part in (*particulars.tanks, *particulars.holds) if part.shape]
    return [*shaped, *(space.id for space in particulars.spaces)]


class DamageWatch:
    def __init__(self, booklet: Booklet, clock: ShipClock) -> None:
        self._booklet, self._clock = booklet, clock
        self._heard: Latest[Stability] = Latest(clock.monotonic_s)
        self._marks: FloodingMarks | None = None  # until the stored ones have been read
        self._at_marking_pct: dict[str, float] | None = None  # of the tanks that no trial moves
        self._loading: Loading | None = None
        self._planned: Loading | None = None
        self._now, self._departure = Result(), Result()
        self._flooding, self._half_way, self._trial = Result(), Result(), Result()

    def hear(self, message: Stability) -> None:
        self._heard.put(message, message.valid_for_s)

    def marked(self, order: MarkFlooded) -> FloodingMarks:
        """What the marks would become. `adopt` makes it so."""
        known = floodable_ids(self._booklet.ship)
        for id in order.spaces:
            if id not in known:
                raise InputError(f"the ship's data has no shape of '{id}'. {suggest(id, known)}")
        spaces = tuple(id for id in known if id in order.spaces)
        return FloodingMarks(time=self._clock.now(), operator=order.operator, spaces=spaces)

    def with_trial(self, order: TryCounterMeasure) -> FloodingMarks:
        """Likewise, for a counter-measure."""
        if not (self._marks and self._marks.spaces):
            raise InputError("no space is marked as flooded. Mark the flooded spaces first.")
        for id in order.fills_pct:
            if id not in self._booklet.tanks:
                raise InputError(f"the ship has no tank '{id}'. {suggest(id, self._booklet.tanks)}")
            if id in self._marks.spaces:
                raise InputError(f"tank {id} is open to the sea. Choose an intact tank.")
        if message := self._heard.last():
            Job.of(
                self._booklet,
                trials.with_fills(self._booklet, loading_of(message), order.fills_pct),
            )
        return self._marks.model_copy(update={"fills_pct": order.fills_pct})

    def adopt(self, marks: FloodingMarks) -> None:
        """A result for other spaces, or for another trial, is never shown for these."""
        before, self._marks = self._marks, marks
        if not before or before.spaces != marks.spaces:
            self._flooding = Result()
        if not before or (before.time, before.spaces) != (marks.time, marks.spaces):
            self._at_marking_pct = None
        self._half_way, self._trial = Result(), Result()

    def routine_work(self) -> list[tuple[Result, Job]]:
        """The rule's cases that are due. They wait while the ship is flooded."""
        return _due(self._now, self._departure)

    def urgent_work(self) -> list[tuple[Result, Job]]:
        return _due(self._flooding, self._trial, self._half_way)

    def update(self) -> Damage:
        """Take in the latest loading. After this, work may be due."""
        message, marks = self._heard.get(), self._marks
        is_flooded = bool(marks and marks.spaces)
        faults: list[str] = []
        try:
            self._want(message if message and message.now and not is_flooded else None)
            if marks and marks.spaces:
                self._want_flooded(marks)
        except InputError as error:  # ship.toml has changed since the marks or entries were made
            faults.append(str(error))
        doubts = [_FLOODED] if is_flooded else _doubts(message) + ([] if marks else [_UNREAD])
        now = self._by_the_rule(self._now, self._loading, doubts)
        departure = None
        if (last := self._heard.last()) and targets_of(last) != BySpace():
            doubts = [*doubts, _OVERLOADED] if _ends_overloaded(last) else doubts
            departure = self._by_the_rule(self._departure, self._planned, doubts)
            if self._loading and not self._planned:  # the plan is done
                departure = now
        return Damage(
            time=self._clock.now(),
            valid_for_s=self._clock.patience_s(_VALID_FOR_S),
            rule=TITLES[rule_of(self._booklet.ship.particulars)],
            mode=message.mode if message else None,
            now=in_doubt(now, faults, now.doubts) if faults else now,
            departure=departure,
            flooding=self._shown_flooding(marks, faults) if marks and marks.spaces else None,
            is_flooding_known=marks is not None,
        )

    def _want(self, message: Stability | None) -> None:
        booklet = self._booklet
        self._loading = self._planned = self._now.wanted = self._departure.wanted = None
        if message is None or not message.settled:
            return
        self._loading = loading = replace(loading_of(message), sag_m=None)
        if plan := follow_plan(booklet, loading, rates_of(message), targets_of(message)):
            self._planned = replace(plan.series.loading_at(-1), mode="sea")
        for result, each in ((self._now, self._loading), (self._departure, self._planned)):
            if each and not exemption(booklet, each):
                result.wanted = Job.of(booklet, each)
        if _ends_overloaded(message):
            self._departure.wanted = None

    def _want_flooded(self, marks: FloodingMarks) -> None:
        """The last loading that was heard serves, however old: it is the best that there is."""
        self._flooding.wanted = self._half_way.wanted = self._trial.wanted = None
        if not (message := self._heard.last()):
            return
        booklet, loading = self._booklet, loading_of(message)
        self._flooding.wanted = Job.of(booklet, loading, marks.spaces)
        for result, share in ((self._half_way, 0.5), (self._trial, 1.0)) if marks.fills_pct else ():
            tried = trials.with_fills(booklet, loading, marks.fills_pct, share)
            result.wanted = Job.of(booklet, tried, marks.spaces)

    def _by_the_rule(
        self, result: Result, loading: Loading | None, doubts: list[str]
    ) -> Assessment:
        if loading and (reason := exemption(self._booklet, loading)):
            return in_doubt(bare("not required", reason), (), doubts)
        return result.shown(doubts if loading else doubts or [_UNHEARD])

    def _shown_flooding(self, marks: FloodingMarks, faults: list[str]) -> Flooding:
        doubts = [*faults, *_doubts(self._heard.get(), marks.spaces)]
        fills_pct = {}
        if now := self._flooding.wanted:
            fills_pct = trials.fills_of(self._booklet, now.loading)
            doubts += evidence.filling(self._unmoved_pct(marks, fills_pct), fills_pct)
        against = self._contradictions()
        outcome, trial = self._flooding.shown([*against, *doubts]), None
        if now and (tried := self._trial.wanted):
            half_way, end = self._half_way.shown(doubts), self._trial.shown(doubts)
            helps, text = trials.judge(outcome, half_way, end)
            if against:
                helps, text = None, "The ship does not lie as calculated. Do not start"
            elif trials.is_done(fills_pct, marks.fills_pct):
                helps, text = None, "The tanks are at these fills now"
            trial = Trial(
                fills_pct=marks.fills_pct,
                changes=trials.changes(now.loading, tried.loading, marks.fills_pct),
                half_way=half_way,
                end=end,
                helps=helps,
                text=text,
            )
        return Flooding(
            spaces=marks.spaces,
            operator=marks.operator,
            since=marks.time,
            outcome=outcome,
            fills_pct=fills_pct,
            trial=trial,
        )

    def _unmoved_pct(self, marks: FloodingMarks, now_pct: dict[str, float]) -> dict[str, float]:
        first_pct = now_pct if self._at_marking_pct is None else self._at_marking_pct
        self._at_marking_pct = {
            id: each for id, each in first_pct.items() if id not in marks.fills_pct
        }
        return self._at_marking_pct

    def _contradictions(self) -> list[str]:
        found, message = self._flooding.shown(()), self._heard.get()
        rest = found.cases[0].rest if found.cases else None
        return list(evidence.contradictions(message, rest)) if message and rest else []


def _ends_overloaded(message: Stability) -> bool:
    """As before deballasting has begun. That has its own alarm, and is no real departure."""
    return any(c.code == LOAD_LINE.code and c.status == "fail" for c in message.departure)


def _due(*results: Result) -> list[tuple[Result, Job]]:
    return [(result, job) for result in results if (job := result.due)]


def _doubts(message: Stability | None, flooded: tuple[str, ...] = ()) -> list[str]:
    """Flooding explains a list, deeper drafts, and a failed gauge in a flooded tank."""
    if message is None:
        return [_UNHEARD]
    if not flooded:
        unsettled = [] if message.settled else ["the stability calculation has only just started"]
        return [*message.problems, *filter(None, [message.unexplained_list]), *unsettled]
    drafts = {check.text for check in message.drafts}
    return [
        problem
        for problem in message.problems
        if problem not in drafts
        and not ((about := _ABOUT_TANKS.match(problem)) and {*about[1].split(", ")} <= {*flooded})
    ]
