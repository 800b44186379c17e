"""The cure of the live condition. It is worked out apart, and shown only while it still fits."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from keelwatch.cure import Cure, Work, find_cure
from keelwatch.cure.work import Key, least_rate_m3_h
from keelwatch.limits import UNEXPLAINED_LIST
from keelwatch.live.clock import ShipClock
from keelwatch.live.stability.messages import loading_of
from keelwatch.live.stability.outlook import rates_of, targets_of
from keelwatch.live.stability.settings import StabilitySettings
from keelwatch.stability import Booklet
from keelwatch.stability.forecast import BySpace
from keelwatch_contracts import stability as wire
from keelwatch_contracts.tanks import CargoPlan

_VALID_FOR_S, _AGAIN_S = 30.0, 10.0
_STEADY_S = 10.0  # after a valve has moved, a gauged rate needs so long to settle
_LONGEST_WAIT_S = 30.0  # for rates that never settle
_OTHER_RATE = 0.25  # of a rate
_TRICKLE = 0.03  # of all the flows together: a slow one comes and goes in its gauge's noise
_OTHER_MASS = 0.02  # of a space's capacity, beside what its rate explains
_MORE_TIME_S = 300.0  # a time limit is put back only by more than this, so that it counts down
_FORGOTTEN_S = 120.0  # without trouble for so long, the last cure is not taken up again
_GIVEN = {"mode", "zone", "ice", "port", "weights"}


class Seen(NamedTuple):
    """A live condition that can be trusted, and has a limit in trouble."""

    at_s: float
    message: wire.Stability
    stops_t: BySpace
    list_is_explained: bool
    grades: dict[Key, str]


class CureAdviser:
    """`with_cure` takes no time. The work that `job` gives may be done in another thread."""

    def __init__(self, booklet: Booklet, settings: StabilitySettings, clock: ShipClock) -> None:
        self._booklet, self._settings, self._clock = booklet, settings, clock
        self._grades: dict[Key, str] = {}
        self._seen: Seen | None = None
        self._steady_since: Seen | None = None
        self._solved: Seen | None = None
        self._cure: Cure | None = None  # for `_solved`
        self._standing: Cure | None = None  # the last that there was, in this trouble
        self._due_s = self._trouble_s = self._waits_until_s = 0.0

    def hear_plan(self, plan: CargoPlan) -> None:
        self._grades = {("tank", t.tank): f"{t.grade} {t.density_kg_m3}" for t in plan.tanks}

    def with_cure(
        self, message: wire.Stability, measured_list_deg: float | None, stops_t: BySpace
    ) -> wire.Stability:
        """The live message, with the cure if there is one for it."""
        now_s, now = self._clock.monotonic_s(), message.now
        unexplained_deg = None
        if now and now.heel_deg is not None and measured_list_deg is not None:
            unexplained_deg = abs(measured_list_deg - now.heel_deg)
        is_adrift = unexplained_deg is not None and UNEXPLAINED_LIST.is_broken_by(unexplained_deg)
        if message.problems or message.unexplained_list or is_adrift or not _in_trouble(message):
            self._seen = self._steady_since = self._solved = None
            if now_s > self._trouble_s + _FORGOTTEN_S:
                self._standing = None
            return message
        self._trouble_s = now_s
        cargoes: dict[Key, str] = {("hold", h.id): h.cargo for h in message.holds if h.cargo}
        grades = self._grades | cargoes
        self._seen = seen = Seen(now_s, message, stops_t, unexplained_deg is not None, grades)
        if not (self._steady_since and self._flows_alike(self._steady_since, seen)):
            last = self._steady_since
            if last is None or now_s - last.at_s > 2 * _STEADY_S:
                self._waits_until_s = now_s + _LONGEST_WAIT_S
            self._steady_since = seen
        solved, cure = self._solved, self._cure
        if not (solved and cure and self._still_fits(solved, seen)):
            return message
        cure = replace(cure, within_s=max(self._due_s - now_s, 0.0))
        return message.model_copy(update={"cure": _cure_part(cure)})

    @property
    def is_wanted(self) -> bool:
        return self._seen is not None

    def job(self) -> tuple[Seen, Callable[[], Cure | None]] | None:
        """What is to be worked out now, if anything. Give its result to `finish`."""
        seen, solved, since = self._seen, self._solved, self._steady_since
        if not (seen and since):
            return None
        if solved and seen.at_s - solved.at_s < _AGAIN_S and self._still_fits(solved, seen):
            return None
        is_steady = seen.at_s >= min(since.at_s + _STEADY_S, self._waits_until_s)
        if not (is_steady or (solved and self._cure)):
            return None
        booklet, settings, standing = self._booklet, self._settings, self._standing

        def solve() -> Cure | None:
            horizon_s, step_s = 60 * settings.horizon_min, 60 * settings.step_min
            cure = find_cure(booklet, _work(seen), horizon_s, step_s, standing)
            # While a rate settles, what is left of the last cure may stand. No new one is begun.
            return cure if is_steady or (cure and _goes_on(standing, cure)) else None

        return seen, solve

    def finish(self, seen: Seen, cure: Cure | None) -> None:
        self._solved, self._cure = seen, cure
        if cure:
            due_s = seen.at_s + cure.within_s
            if _goes_on(self._standing, cure) and due_s < self._due_s + _MORE_TIME_S:
                due_s = min(due_s, self._due_s)
            self._standing, self._due_s = cure, due_s

    def _still_fits(self, then: Seen, now: Seen) -> bool:
        before, after, age_s = then.message, now.message, now.at_s - then.at_s
        if (
            age_s > self._clock.patience_s(_VALID_FOR_S)
            or (then.list_is_explained, then.grades) != (now.list_is_explained, now.grades)
            or any(getattr(before, name) != getattr(after, name) for name in _GIVEN)
            or abs(before.water_density_t_m3 - after.water_density_t_m3) > 0.002
            or _failing(after) - _failing(before)
            or not self._flows_alike(then, now)
        ):
            return False
        return all(
            abs(b.mass_t - a.mass_t - a.rate_t_h * age_s / 3600) <= _OTHER_MASS * a.full_t
            and (a.target_t is None) == (b.target_t is None)
            and abs((a.target_t or 0.0) - (b.target_t or 0.0)) <= _OTHER_MASS * a.full_t
            for a, b in zip(self._contents(before), self._contents(after), strict=True)
        )

    def _flows_alike(self, then: Seen, now: Seen) -> bool:
        before, after = self._contents(then.message), self._contents(now.message)
        trickle_t_h = _TRICKLE * sum(abs(each.rate_t_h) for each in before)
        return all(
            abs(a.rate_t_h - b.rate_t_h)
            <= max(_OTHER_RATE * abs(a.rate_t_h), a.least_t_h, trickle_t_h)
            for a, b in zip(before, after, strict=True)
        )

    def _contents(self, message: wire.Stability) -> list["_Contents"]:
        tanks, holds = self._booklet.tanks, self._booklet.holds
        spaces: list[tuple[wire.TankContents | wire.HoldContents, float, float]]
        spaces = [(t, tanks[t.id].capacity_m3, t.density_t_m3 or 1.0) for t in message.tanks]
        spaces += [
            (h, holds[h.id].capacity_m3, 1 / (h.stowage_factor_m3_t or 1.0)) for h in message.holds
        ]
        return [
            _Contents(
                each.mass_t or 0.0,
                each.rate_t_h,
                each.target_t,
                capacity_m3 * density_t_m3,
                least_rate_m3_h(capacity_m3) * density_t_m3,
            )
            for each, capacity_m3, density_t_m3 in spaces
        ]


class _Contents(NamedTuple):
    mass_t: float
    rate_t_h: float
    target_t: float | None
    full_t: float
    least_t_h: float


def _failing(message: wire.Stability) -> set[str]:
    return {c.code for c in (message.now.criteria if message.now else ()) if c.status == "fail"}


def _in_trouble(message: wire.Stability) -> bool:
    ahead = message.forecast
    return bool(ahead and (ahead.verdict == "fails" or ahead.problems))


def _goes_on(standing: Cure | None, cure: Cure) -> bool:
    """Whether a cure is what is left of the last."""
    if standing is None or standing.action != cure.action:
        return False
    return {order.text for order in cure.orders} <= {order.text for order in standing.orders}


def _work(seen: Seen) -> Work:
    """A tank with no gauge is never opened, since nothing would show what goes into it."""
    message = seen.message
    return Work(
        loading_of(message),
        rates_of(message),
        targets_of(message),
        seen.stops_t,
        seen.grades,
        fixed_tanks=[tank.id for tank in message.tanks if tank.source != "measured"],
        list_is_explained=seen.list_is_explained,
    )


def _cure_part(cure: Cure) -> wire.Cure:
    orders = tuple(
        wire.CureOrder(
            text=order.text,
            stops=tuple(wire.CureFlow(**flow._asdict()) for flow in order.stops),
            starts=tuple(wire.CureFlow(**flow._asdict()) for flow in order.starts),
        )
        for order in cure.orders
    )
    return wire.Cure(
        action=cure.action, codes=cure.codes, orders=orders, within_s=cure.within_s, text=cure.text
    )
