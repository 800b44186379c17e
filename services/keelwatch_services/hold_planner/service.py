"""hold-planner."""

import asyncio
from contextlib import suppress

from keelwatch.errors import InputError
from keelwatch.live.holds.messages import arrival_of
from keelwatch.live.holds.progress import ProgressTracker
from keelwatch.live.last_refusal import LastRefusal
from keelwatch.live.papers.cargo_stops import cleared_order
from keelwatch.ship import Ship
from keelwatch.stability import has_booklet, load_booklet
from keelwatch.stability.hold_limits import read_hold_limits
from keelwatch_contracts.base import Reply
from keelwatch_contracts.holds import (
    ACCEPT_HOLD_PLAN,
    ACCEPTED_HOLD_PLAN,
    END_HOLD_PLAN,
    HOLD_PLANS,
    HOLD_PROGRESS,
    PLAN_HOLDS,
    REPLAN_HOLDS,
    SHOW_HOLDS,
    AcceptedPlan,
    AcceptHoldPlan,
    Arrival,
    EndHoldPlan,
    HoldPlan,
    HoldPlans,
    NoPlan,
    Order,
    PlanHolds,
    PlanReply,
    Progress,
    ReplanHolds,
    ShowHolds,
    ShowHoldsReply,
)
from keelwatch_contracts.papers import STORED_PAPERS
from keelwatch_contracts.stability import ENTER_LOADING, STABILITY, EnterLoading, Stability
from keelwatch_runtime.bus import BusError
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.service import Access, Service
from keelwatch_services.hold_planner import worker

_PERIOD_S, _LEAST_PERIOD_REAL_S = 2.0, 0.4
_PLANS_EVERY_REAL_S = 3.0
_LOOK_REAL_S = 0.5
_REPLAN_AFTER_S, _REPLAN_EVERY_S, _RETRY_S = 30.0, 120.0, 900.0


class HoldPlanner(Service):
    """It proposes, and replans by itself after a deviation. Only the crew accepts a plan."""

    title = "hold planner"
    access = Access(
        listens=(STABILITY,),
        publishes=(HOLD_PLANS, HOLD_PROGRESS),
        answers=(PLAN_HOLDS, REPLAN_HOLDS, ACCEPT_HOLD_PLAN, END_HOLD_PLAN, SHOW_HOLDS),
        asks=(ENTER_LOADING,),
        keeps=(ACCEPTED_HOLD_PLAN,),
        reads=(STORED_PAPERS,),
    )

    def __init__(self, name: str, ship: Ship, clock: Clock) -> None:
        super().__init__(name, ship, clock)
        booklet = load_booklet(ship)
        self._tracker = ProgressTracker(booklet, read_hold_limits(booklet), clock)
        self._proposal: HoldPlan | None = None
        self._no_plan: LastRefusal[NoPlan] = LastRefusal(clock)

    @classmethod
    def needed(cls, ship: Ship) -> bool:
        return has_booklet(ship) and bool(ship.particulars.holds)

    async def start(self) -> None:
        self._planning, self._storing = asyncio.Lock(), asyncio.Lock()
        await self.restore(ACCEPTED_HOLD_PLAN, self._tracker.adopt)
        await self.subscribe(STABILITY, self._on_stability)
        await self.answer(PLAN_HOLDS, self._plan)
        await self.answer(REPLAN_HOLDS, self._replan)
        await self.answer(ACCEPT_HOLD_PLAN, self._accept)
        await self.answer(END_HOLD_PLAN, self._end)
        await self.answer(SHOW_HOLDS, self._show)
        self.every(max(_PERIOD_S, _LEAST_PERIOD_REAL_S * self.clock.speed), self._publish_progress)
        self.every(_PLANS_EVERY_REAL_S * self.clock.speed, self._publish_plans)
        self.spawn(self._replan_after_deviations())
        self.spawn(self._note_completion())
        self.spawn(self._hand_over_ballast_holds())

    async def _on_stability(self, message: Stability) -> None:
        self._tracker.hear(message)

    def _progress(self) -> Progress:
        proposal_id = self._proposal.id if self._proposal else None
        return self._tracker.progress().model_copy(update={"proposal_id": proposal_id})

    def _plans(self) -> HoldPlans:
        return HoldPlans(
            time=self.clock.now(),
            accepted=self._tracker.accepted,
            proposal=self._proposal,
            no_plan=self._no_plan.reason,
            planning=self._planning.locked(),
        )

    async def _publish_progress(self) -> None:
        await self.bus.publish(HOLD_PROGRESS, self._progress())

    async def _publish_plans(self) -> None:
        if self._tracker.restored:  # or "no plan" would be a guess
            await self.bus.publish(HOLD_PLANS, self._plans())

    async def _show(self, _: ShowHolds) -> ShowHoldsReply:
        return ShowHoldsReply(time=self.clock.now(), plans=self._plans(), progress=self._progress())

    async def _plan(self, request: PlanHolds) -> PlanReply:
        return await self._propose(self._tracker.with_grades(request.order), request.arrival)

    async def _replan(self, request: ReplanHolds) -> PlanReply:
        accepted, notes = self._tracker.accepted, []
        if accepted is None or accepted.plan is None or accepted.completed:
            raise InputError("no plan is in use. Ask for a new plan.")
        order = accepted.plan.order
        changes = request.model_dump(exclude={"time", "version"}, exclude_none=True)
        changes["fixed_tanks"] = tuple(dict.fromkeys(order.fixed_tanks + request.fixed_tanks))
        if request.pump_rate_m3_h is None and (seen_m3_h := self._tracker.slow_pumps_m3_h):
            changes["pump_rate_m3_h"] = seen_m3_h
            notes.append(f"The ballast pumps were seen to do {seen_m3_h:,.0f} m³/h, which is used.")
        return await self._propose(order.model_copy(update=changes), None, accepted, *notes)

    async def _propose(
        self,
        order: Order,
        arrival: Arrival | None,
        rest_of: AcceptedPlan | None = None,
        *notes: str,
    ) -> PlanReply:
        order = cleared_order(order, await self.bus.load(STORED_PAPERS))
        async with self._planning:
            if arrival is None:
                arrival, heard = arrival_of(self._tracker.aboard()), self._tracker.stability
                doubts = heard.problems if heard else ()
                notes += tuple(f"What is on board is in doubt: {each}." for each in doubts)
            self._no_plan.put(None)
            await self._publish_plans()
            job = worker.Job(
                folder=self.ship.folder,
                time=self.clock.now(),
                order=order,
                arrival=arrival,
                previous=rest_of.plan if rest_of else None,
                notes=notes,
            )
            reply = await worker.run(job)
        if rest_of and rest_of is not self._tracker.accepted:
            refusal = "the accepted plan was changed meanwhile. Ask again."
            reply = PlanReply(time=self.clock.now(), refusal=refusal)
        if not reply.refusal:
            self._proposal = reply.plan
            self._no_plan.put(reply.no_plan)
        await self._publish_plans()
        return reply

    async def _accept(self, request: AcceptHoldPlan) -> Reply:
        plan = request.plan or self._proposal
        if plan is None or (request.plan is None and request.plan_id != plan.id):
            instead = f"It is now '{plan.id}': look at it first" if plan else "Ask for a plan"
            raise InputError(f"'{request.plan_id}' is not the proposal. {instead}.")
        cleared_order(plan.order, await self.bus.load(STORED_PAPERS))  # it may have rained since
        async with self._storing:
            holds, warnings = self._tracker.admit(plan)
            now, operator = self.clock.now(), request.operator
            entry = EnterLoading(time=now, operator=operator, holds=holds)
            if refusal := (await self.bus.request(ENTER_LOADING, entry)).refusal:
                raise InputError(refusal)
            await self._keep(AcceptedPlan(time=now, operator=operator, plan=plan))
        return Reply(time=self.clock.now(), warnings=tuple(warnings))

    async def _end(self, request: EndHoldPlan) -> Reply:
        async with self._storing:
            await self._keep(
                AcceptedPlan(time=self.clock.now(), operator=request.operator, plan=None)
            )
        return Reply(time=self.clock.now())

    async def _keep(self, accepted: AcceptedPlan) -> None:
        await self.bus.save(ACCEPTED_HOLD_PLAN, accepted)
        self._tracker.adopt(accepted)
        if not accepted.completed:  # the next job may have been proposed already
            self._proposal = None
            self._no_plan.put(None)
        await self._publish_plans()
        await self._publish_progress()

    async def _note_completion(self) -> None:
        """From then on, ballast is the crew's to move."""
        while True:
            await asyncio.sleep(_LOOK_REAL_S)
            async with self._storing:
                try:
                    if (accepted := self._tracker.accepted) and self._tracker.is_complete:
                        now = self.clock.now()
                        await self._keep(accepted.model_copy(update={"completed": now}))
                    self.problems.pop("store", None)
                except BusError as error:
                    self.problems["store"] = str(error)

    async def _hand_over_ballast_holds(self) -> None:
        """Or the first tonnes of cargo in such a hold would be taken for water."""
        while True:
            await asyncio.sleep(_LOOK_REAL_S)
            if (accepted := self._tracker.accepted) and (holds := self._tracker.emptied_holds()):
                entry = EnterLoading(time=self.clock.now(), operator=accepted.operator, holds=holds)
                with suppress(BusError):  # it is tried again
                    await self.bus.request(ENTER_LOADING, entry)

    async def _replan_after_deviations(self) -> None:
        due_s = 0.0
        while True:
            await asyncio.sleep(_LOOK_REAL_S)
            standing, now_s = self._tracker.standing, self.clock.monotonic_s()
            self._no_plan.follow(is_astray := bool(standing and not standing.is_on_plan))
            if not is_astray:
                due_s = now_s + _REPLAN_AFTER_S
            elif now_s >= due_s and not self._planning.locked() and not self._proposal_fits():
                try:
                    reply = await self._replan(ReplanHolds(time=self.clock.now()))
                except (InputError, BusError) as error:
                    reply = PlanReply(time=self.clock.now(), refusal=str(error))
                if (
                    reply.refusal
                    and self._tracker.standing
                    and not self._tracker.standing.is_on_plan
                ):
                    self._proposal = None
                    self._no_plan.put(NoPlan(limit="input", reason=reply.refusal))
                due_s = self.clock.monotonic_s() + (_RETRY_S if reply.no_plan else _REPLAN_EVERY_S)

    def _proposal_fits(self) -> bool:
        with suppress(InputError):
            if self._proposal:
                return (
                    self._tracker.follower(self._proposal).locate(self._tracker.aboard()).is_on_plan
                )
        return False
