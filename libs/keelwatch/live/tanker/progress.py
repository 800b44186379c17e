"""From what is on board and the accepted plan to the progress and the targets. It does no I/O."""

from dataclasses import replace
from typing import Any, NamedTuple

from keelwatch.doubts import named
from keelwatch.errors import InputError
from keelwatch.live.clock import ShipClock
from keelwatch.live.latest import Latest
from keelwatch.live.stability.messages import loading_of
from keelwatch.live.stability.outlook import rates_of
from keelwatch.live.tanker import targets
from keelwatch.live.tanker.following import Follower, Standing
from keelwatch.live.tanker.messages import order_of
from keelwatch.stability import Booklet, Loading
from keelwatch.tanker.rest import breach_ahead, order_from
from keelwatch_contracts.cargo import AcceptedTankerPlan, CargoPath, CargoProgress, TankerPlan
from keelwatch_contracts.stability import Stability
from keelwatch_contracts.tanks import CargoPlan

_VALID_FOR_S, _CHECKED_EVERY_S, _START_REAL_S = 10.0, 30.0, 15.0
_UNHEARD = "what is on board is not known: the stability calculation gives no result"
_UNREAD = "the accepted plan cannot be read from the store"


class Change(NamedTuple):
    """First the watch gets its targets, and then the rest is stored."""

    targets: CargoPlan | None
    accepted: AcceptedTankerPlan
    warnings: tuple[str, ...] = ()


def known_loading(message: Stability | None) -> Loading:
    """What is on board.

    Raises:
        InputError: If that is not known of every tank. One that is left out would read as empty.
    """
    if message is None:
        raise InputError(f"{_UNHEARD}. Try again, or call the engineer.")
    if unknown := [tank.id for tank in message.tanks if tank.source in ("none", "stale")]:
        raise InputError(
            f"the contents of {named('tank', unknown)} are not known. Enter a dip, or the density."
        )
    return replace(loading_of(message), name="Present condition")


class ProgressTracker:
    def __init__(self, booklet: Booklet, clock: ShipClock) -> None:
        self._booklet, self._clock = booklet, clock
        self.accepted: AcceptedTankerPlan | None = None
        self.restored = False
        self._follower: Follower | None = None
        self._misfit: str | None = None
        self._heard: Latest[Stability] = Latest(clock.monotonic_s)
        self._in_force: Latest[CargoPlan] = Latest(clock.monotonic_s)
        self._checked: Latest[tuple[object, str | None]] = Latest(clock.monotonic_s)
        self._settles_s = clock.monotonic_s() + _START_REAL_S * clock.speed

    def hear(self, message: Stability) -> None:
        self._heard.put(message, message.valid_for_s)

    def hear_targets(self, plan: CargoPlan) -> None:
        self._in_force.put(plan, self._clock.patience_s(_VALID_FOR_S))

    def adopt(self, accepted: AcceptedTankerPlan | None) -> None:
        self.restored, self.accepted = True, accepted
        self._follower = self._misfit = None
        try:
            if accepted and accepted.plan:
                self._follower = Follower(self._booklet.ship, accepted.plan, accepted.port)
        except InputError as error:
            self._misfit = f"{error} Make a new cargo plan"

    @property
    def stability(self) -> Stability | None:
        return self._heard.get()

    def in_use(self) -> tuple[AcceptedTankerPlan, TankerPlan]:
        if self.accepted is None or self.accepted.plan is None:
            raise InputError("no plan is in use. Ask for a new plan.")
        return self.accepted, self.accepted.plan

    def objection(self, plan: TankerPlan, port: int, aboard: Stability | None) -> str | None:
        """Why the ship cannot follow this plan from where it is."""
        follower, now = Follower(self._booklet.ship, plan, port), known_loading(aboard)
        if (standing := follower.locate(now)).deviations:
            return f"the ship's loading is not as in the plan. {standing.deviations[0]}"
        path = follower.path_ahead(now, standing, {}, {})
        breach = self._breach(follower, now, standing.step, path)
        return breach and f"with the ship and the port as they are now, the plan fails {breach}"

    def beginning(self, plan: TankerPlan, port: int, operator: str, aboard: Stability) -> Change:
        """For the work in one port."""
        if (in_force := self._in_force.get()) is None:
            raise InputError("the tank calculation is silent. Try again, or call the engineer.")
        follower, now = Follower(self._booklet.ship, plan, port), known_loading(aboard)
        due = targets.targets_due(follower, follower.locate(now), now, {})
        signed: dict[str, Any] = {"time": self._clock.now(), "operator": operator}
        warnings = [f"what is on board is in doubt: {each}" for each in aboard.problems]
        if aboard.mode == "sea":
            warnings.append("the sea limits are in use. Alongside, change to the harbour limits")
        return Change(
            targets.at_the_start(follower, in_force, now, due).model_copy(update=signed),
            AcceptedTankerPlan(plan=plan, port=port, given=tuple(due.values()), **signed),
            tuple(warnings),
        )

    def next_stage(self) -> Change | None:
        """What the work done so far calls for, if anything."""
        accepted, follower, message = self.accepted, self._follower, self.stability
        if not (accepted and follower and message) or accepted.phase == "sailed":
            return None
        if accepted.phase == "complete":
            sailed = accepted.model_copy(update={"phase": "sailed"})
            return Change(None, sailed) if message.mode == "sea" else None
        # A stale gauge's last reading will do, as the next tanks must not be left with no target.
        now, in_force = loading_of(message), self._in_force.get()
        if in_force is None or not now.tanks.keys() >= {*follower.worked}:
            return None
        if not message.problems and follower.is_complete(now, rates_of(message).tanks):
            return Change(None, accepted.model_copy(update={"phase": "complete"}))
        given, standing = self._given, follower.locate(now)
        # Noise at the end of a step must not swing a target to and fro.
        if standing.step < accepted.step:
            standing = standing._replace(step=accepted.step, share=0.0)
        if (due := targets.targets_due(follower, standing, now, given)) == given:
            return None
        changes = {"step": standing.step, "given": tuple(due.values())}
        return Change(targets.moved_on(in_force, given, due), accepted.model_copy(update=changes))

    def has_cargo_to_work(self) -> bool:
        """In the port that has been begun."""
        follower = self._follower
        return bool(follower and follower.at_end(known_loading(self.stability)).deviations)

    def waiting_tanks(self) -> list[str]:
        """The cargo tanks whose turn has not come."""
        idle = (id for id, target in self._given.items() if target.operation == "idle")
        return [id for id in idle if self._booklet.ship.tank(id).carries_cargo]

    def progress(self) -> CargoProgress:
        clock, accepted, follower = self._clock, self.accepted, self._follower
        plan = accepted.plan if accepted else None
        fields: dict[str, Any] = {"state": "unknown", "plan_id": plan.id if plan else None}
        if accepted and follower:
            if accepted.phase == "working":
                fields["final_m3"] = targets.final_m3(follower, self._given)
            try:
                fields |= self._follow(accepted, follower)
            except InputError as error:
                fields["problems"] = (str(error).rstrip("."),)
        elif self.restored and plan is None:
            fields["state"] = "no plan"
        else:
            fields["problems"] = (self._misfit or _UNREAD,)
        return CargoProgress(
            time=clock.now(),
            valid_for_s=clock.patience_s(_VALID_FOR_S),
            settled=clock.monotonic_s() >= self._settles_s,
            **fields,
        )

    @property
    def _given(self) -> targets.Targets:
        return {each.tank: each for each in self.accepted.given} if self.accepted else {}

    def _follow(self, accepted: AcceptedTankerPlan, follower: Follower) -> dict[str, Any]:
        now = known_loading(message := self.stability)
        assert message
        fields: dict[str, Any] = {"problems": message.problems}
        if accepted.phase == "working":
            standing, in_force = follower.locate(now), self._in_force.last()
            own_m3 = targets.own_m3(in_force, self._given) if in_force else {}
            path = follower.path_ahead(now, standing, rates_of(message).tanks, own_m3)
            stops = [stop for stop in follower.stops(standing.step) if stop.id not in own_m3]
            fields |= {
                "state": "on plan",
                "step": standing.step + 1,
                "time_left_s": path.waypoints[-1].in_s,
                "stops": () if standing.deviations else stops,
                "path": path,
            }
        else:
            standing, path, fields["state"] = follower.at_end(now), None, "complete"
        if standing.deviations:
            fields |= {"state": "off plan", "deviations": standing.deviations}
        # On passage the ship's own verdict has the sea limits. After the last port nothing is left.
        is_last = follower.call is follower.plan.calls[-1]
        if accepted.phase == "working" or (accepted.phase == "complete" and not is_last):
            fields["breach_ahead"] = self._watched_breach(follower, now, standing, path)
        return fields | {"off_share": standing.off_share}

    def _watched_breach(
        self, follower: Follower, now: Loading, standing: Standing, path: CargoPath | None
    ) -> str | None:
        """Worked out again at once when an entry changes, and else from time to time."""
        key = follower, now.port, now.zone, now.weights, now.ice, bool(standing.deviations)
        if (checked := self._checked.get()) is None or checked[0] != key:
            checked = key, self._breach(follower, now, standing.step, path)
            self._checked.put(checked, self._clock.patience_s(_CHECKED_EVERY_S))
        return checked[1]

    def _breach(
        self, follower: Follower, now: Loading, step: int, path: CargoPath | None
    ) -> str | None:
        plan, waypoints = follower.plan, path.waypoints if path else ()
        steps_t = {number: each.masses_t for number, each in enumerate(waypoints, step + 1)}
        later_t = [
            {each.tank: each.to_t for step in call.steps for each in step.cargo + step.ballast}
            for call in plan.calls[follower.port + 1 :]
        ]
        order = order_from(self._booklet, order_of(plan.order), follower.port, now)
        return breach_ahead(self._booklet, order, follower.with_densities(now), steps_t, later_t)
