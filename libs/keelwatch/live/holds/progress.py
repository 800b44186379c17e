"""From what is on board and the accepted plan to the progress that is published. It does no I/O."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from keelwatch.bulk import hold_masses
from keelwatch.bulk.declarations import UNDECLARED
from keelwatch.bulk.order import Parcel
from keelwatch.bulk.plan import Plan
from keelwatch.bulk.progress import Follower, Standing
from keelwatch.errors import InputError
from keelwatch.live.clock import ShipClock
from keelwatch.live.holds.messages import plan_of
from keelwatch.live.latest import Latest
from keelwatch.live.stability.messages import loading_of
from keelwatch.stability import Booklet, Loading
from keelwatch.stability.arrays import Array
from keelwatch.stability.hold_limits import HoldLimits
from keelwatch.stability.loading import SOLID
from keelwatch_contracts.base import Quality
from keelwatch_contracts.holds import (
    AcceptedPlan,
    Deviation,
    HoldPlan,
    HoldProgress,
    MassCheck,
    Order,
    Progress,
    Stop,
)
from keelwatch_contracts.stability import HoldEntry, Stability

_VALID_FOR_S = 10.0
_START_REAL_S = 15.0
_PUMPS_TIMED_S = 1200.0
_NOISE = 0.003  # of a tank
_STOPPED = 0.1  # of the planned rate: pumps that do less are stopped, not slow
_NOTICED = 0.25  # of the tolerance for cargo: a smaller change of stores is the daily use
_UNHEARD = "what is on board is not known: the stability calculation gives no result"


class ProgressTracker:
    def __init__(self, booklet: Booklet, limits: HoldLimits, clock: ShipClock) -> None:
        self._booklet, self._limits, self._clock = booklet, limits, clock
        self.accepted: AcceptedPlan | None = None
        self.restored = False
        self.standing: Standing | None = None  # as of the last `progress`
        self.slow_pumps_m3_h: float | None = None  # what they did as the ship fell behind
        self._follower: Follower | None = None
        self._misfit: str | None = None
        self._heard: Latest[Stability] = Latest(clock.monotonic_s)
        self._ballast_m3: deque[tuple[float, Array]] = deque()
        self._settles_s: float | None = None
        self._in_port: tuple[object, str | None] = None, None
        self._worked: tuple[tuple[Loading, bool] | None, dict[str, Any]] = None, {}

    def hear(self, message: Stability) -> None:
        self._heard.put(message, message.valid_for_s)

    def adopt(self, accepted: AcceptedPlan | None) -> None:
        self.accepted, self.restored = accepted if accepted and accepted.plan else None, True
        self._follower = self._misfit = self.standing = self.slow_pumps_m3_h = None
        self._worked = None, {}
        self._ballast_m3.clear()
        try:
            self._follower = self.follower(accepted.plan) if accepted and accepted.plan else None
        except InputError as error:
            self._misfit = str(error)

    def follower(self, plan: HoldPlan) -> Follower:
        return Follower(self._booklet, self._limits, plan_of(plan))

    @property
    def stability(self) -> Stability | None:
        return self._heard.get()

    @property
    def is_complete(self) -> bool:
        """Whether the ship has reached the plan's end, by figures that are in no doubt."""
        standing, message = self.standing, self.stability
        return bool(standing and standing.is_complete and message and not message.problems)

    def aboard(self, assumed: Loading | None = None) -> Loading:
        """What is on board, if all of it is known. Holds never entered may be as `assumed`."""
        if (message := self.stability) is None:
            raise InputError(f"{_UNHEARD}. Try again, or call the engineer.")
        unknown = [f"tank {t.id}" for t in message.tanks if t.source in ("none", "stale")]
        unknown += [
            f"hold {hold.id}"
            for hold in message.holds
            if hold.source == "stale" or (hold.source == "none" and assumed is None)
        ]
        if unknown:
            more = f" and {len(unknown) - 5} more" if len(unknown) > 5 else ""
            raise InputError(
                f"the contents of {', '.join(unknown[:5])}{more} are not known. "
                "Enter a dip for each tank, and the tonnes for each hold."
            )
        loading = replace(loading_of(message), name="Present condition")
        unheard = [hold.id for hold in message.holds if hold.source == "none"]
        holds = {id: assumed.holds[id] for id in unheard if assumed and id in assumed.holds}
        stows = {id: assumed.stows[id] for id in holds if assumed and id in assumed.stows}
        return replace(loading, holds={**loading.holds, **holds}, stows={**loading.stows, **stows})

    def with_grades(self, order: Order) -> Order:
        """Each discharge that names no grade gets the name that was entered for its hold."""
        names = {hold.id: hold.cargo for hold in self.stability.holds} if self.stability else {}
        discharge = tuple(
            each.model_copy(update={"cargo": each.cargo or names.get(each.hold) or None})
            for each in order.discharge
        )
        return order.model_copy(update={"discharge": discharge})

    def admit(self, plan: HoldPlan) -> tuple[tuple[HoldEntry, ...], list[str]]:
        """Refuse a plan that the ship cannot follow from here. Gives hold entries and warnings."""
        follower = self.follower(plan)
        if breach := follower.verify():
            raise InputError(f"the plan breaks a limit {breach}. Make it again.")
        start = follower.plan.arrival
        now = self.aboard(assumed=start)
        # The order may have said that a hold's contents are water, where the entry did not.
        wet = [id for id in follower.plan.ballast_holds if now.holds.get(id) == start.holds[id]]
        now = replace(now, stows={**now.stows, **{id: start.stows[id] for id in wet}})
        standing = follower.locate(now)
        for deviation in (standing.cargo, standing.ballast):
            if deviation.matters:
                raise InputError(
                    f"the ship's loading is not as in the plan. {deviation.text}. Plan again."
                )
        if breach := follower.breach_of_port(now, standing.step):
            raise InputError(
                f"with the port's limits, its water and the {now.zone} zone that are entered, the "
                f"plan breaks a limit {breach}. Correct the entries, or plan again."
            )
        warnings = [note for note in plan.notes if note.startswith(UNDECLARED)]
        if breach := follower.breach_ahead(now, standing):
            warnings.append(f"with the present bunkers and stores, the plan fails {breach}")
        assert self.stability
        if self.stability.mode == "sea":
            warnings.append("the sea limits are in use. Alongside, change to the harbour limits")
        return tuple(_entries(follower.plan, self.stability)), warnings

    def emptied_holds(self) -> tuple[HoldEntry, ...]:
        """Entries that give each ballast hold its cargo, once its water is out."""
        message, accepted = self.stability, self.accepted
        if not (self._follower and message and accepted) or accepted.completed:
            return ()
        plan = self._follower.plan
        return tuple(
            HoldEntry(hold=hold.id, **_cargo_keys(parcel))
            for hold in message.holds
            if hold.liquid and hold.mass_t == 0 and (parcel := plan.parcel_in(hold.id))
        )

    def progress(self) -> Progress:
        clock, message, accepted = self._clock, self.stability, self.accepted
        if self._settles_s is None:
            self._settles_s = clock.monotonic_s() + _START_REAL_S * clock.speed
        problems = list(message.problems) if message else [_UNHEARD]
        problems += [] if self.restored else ["the accepted plan cannot be read from the store"]
        problems += [self._misfit] if self._misfit else []
        fields: dict[str, Any] = {
            "state": "unknown" if accepted or not self.restored else "no plan"
        }
        known = bool(message and message.now)
        if message and known:
            fields |= self._work(loading_of(message), _all_known(message))
        else:
            self.standing, self._worked = None, (None, {})
            if message:
                checks = hold_masses.mass_checks_at_any_draft(self._limits, loading_of(message))
                fields["masses"] = [MassCheck(**check._asdict()) for check in checks]
        return Progress(
            time=clock.now(),
            valid_for_s=clock.patience_s(_VALID_FOR_S),
            settled=clock.monotonic_s() >= self._settles_s,
            quality=(Quality.DEGRADED if problems else Quality.GOOD) if known else Quality.UNKNOWN,
            problems=tuple(problems),
            plan_id=accepted.plan.id if accepted and accepted.plan else None,
            **fields,
        )

    def _work(self, now: Loading, all_known: bool) -> dict[str, Any]:
        if (now, all_known) != self._worked[0]:
            checks = hold_masses.mass_checks(self._booklet, self._limits, now)
            fields: dict[str, Any] = {"masses": [MassCheck(**c._asdict()) for c in checks]}
            self.standing = None
            if self._follower and all_known:
                fields |= self._follow(self._follower, now)
            self._worked = (now, all_known), fields
        return self._worked[1]

    def _follow(self, follower: Follower, now: Loading) -> dict[str, Any]:
        assert self.accepted
        standing = follower.locate(now)
        masses_t, due_t, final_t = standing.masses_t, standing.due_t, follower.path_t[-1]
        left_t = follower.pours_left_t(standing)
        holds = [
            HoldProgress(
                hold=id,
                mass_t=masses_t[at],
                due_t=due_t[at],
                final_t=final_t[at],
                pour_left_t=left_t.get(id),
            )
            for at, id in enumerate(follower.layout.holds)
        ]
        fields: dict[str, Any] = {
            "holds": holds,
            "cargo_done_t": standing.cargo_done_t,
            "stops": [Stop(**stop._asdict()) for stop in follower.stops(standing)],
        }
        if self.accepted.completed:
            overrun = Deviation(subject="cargo", **follower.overrun(now)._asdict())
            return fields | {"state": "complete", "deviations": [overrun]}
        self.standing = standing
        self._time_pumps(follower, standing)
        begun = standing.step or standing.share > 0.01 or not standing.is_on_plan
        return fields | {
            "state": "complete" if standing.is_complete else "working" if begun else "waiting",
            "step": standing.step + 1,
            "step_done_pct": 100 * standing.share,
            "cargo_left_t": standing.cargo_left_t,
            "ballast_left_t": standing.ballast_left_t,
            "time_left_s": 3600 * standing.left_h,
            "deviations": [
                Deviation(subject="cargo", **standing.cargo._asdict()),
                Deviation(subject="ballast", **standing.ballast._asdict()),
            ],
            "breach_ahead": self._breach_ahead(follower, now, standing),
            "undeclared": _undeclared(follower, standing),
        }

    def _breach_ahead(self, follower: Follower, now: Loading, standing: Standing) -> str | None:
        """On the plan, only a change of the port, its water, the zone or the stores brings one."""
        if not standing.is_on_plan:
            return follower.breach_ahead(now, standing)
        stores = int(follower.stores_changed_t(now) / (_NOTICED * standing.cargo.tolerance_t))
        key = follower, now.port, now.zone, round(now.water_density_t_m3, 3), standing.step, stores
        if key != self._in_port[0]:
            found = follower.breach_ahead(now, standing) if stores else None
            found = found and f"{found}. This is with the present bunkers and stores"
            self._in_port = key, found or follower.breach_of_port(now, standing.step)
        return self._in_port[1]

    def _time_pumps(self, follower: Follower, standing: Standing) -> None:
        layout, history, now_s = follower.layout, self._ballast_m3, self._clock.monotonic_s()
        volumes_m3 = standing.masses_t[layout.ballast] / layout.densities_t_m3
        if standing.behind_t < standing.ballast.tolerance_t / 4:
            history.clear()  # only the time since the ship began to fall behind counts
        history.append((now_s, volumes_m3))
        while len(history) > 2 and history[1][0] < now_s - _PUMPS_TIMED_S:
            history.popleft()
        then_s, then_m3 = history[0]
        if standing.behind_t <= standing.ballast.tolerance_t:
            self.slow_pumps_m3_h = None
        elif self.slow_pumps_m3_h is None and now_s - then_s > _PUMPS_TIMED_S / 10:
            moved_m3 = np.abs(volumes_m3 - then_m3)
            moved_m3[moved_m3 < _NOISE * layout.volumes_m3[layout.ballast]] = 0
            seen_m3_h = round(3600 * float(moved_m3.sum()) / (now_s - then_s), -1)
            planned_m3_h = follower.plan.order.pump_rate_m3_h or 0.0
            if _STOPPED * planned_m3_h < seen_m3_h < planned_m3_h:
                self.slow_pumps_m3_h = seen_m3_h


def _undeclared(follower: Follower, standing: Standing) -> tuple[str, ...]:
    """The cargoes that may liquefy, have no declaration, and have begun to come aboard."""
    gained_t = standing.masses_t - follower.path_t[0]
    begun = (id for at, id in enumerate(follower.layout.holds) if gained_t[at] >= 1)
    parcels = filter(None, map(follower.plan.parcel_in, begun))
    return tuple({each.name: 0 for each in parcels if each.can_liquefy and not each.declaration})


def _all_known(message: Stability) -> bool:
    """A tank or hold that is not known would read as empty."""
    return all(each.mass_t is not None for part in (message.tanks, message.holds) for each in part)


def _entries(plan: Plan, message: Stability) -> Iterator[HoldEntry]:
    """Each hold gets its cargo's stowage factor, so that a tonnage alone is enough from now on."""
    contents = {hold.id: hold for hold in message.holds}
    for stow in plan.stows:
        start, there = plan.arrival.holds[stow.hold], contents[stow.hold]
        mass_t = start.mass_t if there.mass_t is None else None
        entry = HoldEntry(hold=stow.hold, mass_t=mass_t, cargo=stow.cargo)
        factor_m3_t = start.stowage_factor_m3_t if stow.cargo or start.mass_t else None
        if factor_m3_t is None and not there.mass_t and len(plan.order.parcels) == 1:
            factor_m3_t = plan.order.parcels[0].stowage_factor_m3_t  # for a pour that goes astray
        said: dict[str, Any] = {"stowage_factor_m3_t": factor_m3_t}
        is_water = plan.arrival.stows.get(stow.hold, SOLID).liquid
        if is_water and (there.liquid or there.mass_t in (None, start.mass_t)):
            said |= {"liquid": True, "cargo": None}
        elif parcel := plan.parcel_in(stow.hold):
            said = _cargo_keys(parcel)
        yield entry.model_copy(update=said)


def _cargo_keys(parcel: Parcel) -> dict[str, Any]:
    return {
        "cargo": parcel.name,
        "stowage_factor_m3_t": parcel.stowage_factor_m3_t,
        "liquid": False,
        "grain": parcel.stow.grain,
        "repose_deg": parcel.repose_deg or 0.0,
    }
