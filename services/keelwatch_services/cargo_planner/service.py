"""cargo-planner."""

import asyncio

from keelwatch.doubts import named
from keelwatch.errors import InputError
from keelwatch.live.last_refusal import LastRefusal
from keelwatch.live.tanker.messages import densities_lacking, order_of
from keelwatch.live.tanker.progress import Change, ProgressTracker, known_loading
from keelwatch.ship import Ship
from keelwatch.stability import has_booklet, load_booklet
from keelwatch_contracts import cargo
from keelwatch_contracts.base import Message, Reply
from keelwatch_contracts.cargo import AcceptedTankerPlan, TankerPlan, TankerPlanReply
from keelwatch_contracts.stability import STABILITY, WHAT_IF, Stability, WhatIf
from keelwatch_contracts.tanks import PLAN, SET_PLAN, CargoPlan
from keelwatch_runtime.bus import BusError
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.service import Access, Service
from keelwatch_services.cargo_planner import worker

_PERIOD_S, _LEAST_PERIOD_REAL_S, _PLANS_EVERY_REAL_S, _LOOK_REAL_S = 2.0, 0.4, 3.0, 0.5
_REPLAN_AFTER_S, _REPLAN_EVERY_S = 30.0, 300.0


class CargoPlanner(Service):
    """It proposes, and replans by itself after a deviation. Only the crew accepts a plan."""

    title = "cargo planner"
    access = Access(
        listens=(STABILITY, PLAN),
        publishes=(cargo.TANKER_PLANS, cargo.CARGO_PROGRESS),
        answers=(
            *(cargo.PLAN_CARGO, cargo.REPLAN_CARGO, cargo.ACCEPT_TANKER_PLAN),
            *(cargo.BEGIN_NEXT_PORT, cargo.END_TANKER_PLAN, cargo.SHOW_TANKER_PLANS),
        ),
        asks=(SET_PLAN, WHAT_IF),
        keeps=(cargo.ACCEPTED_TANKER_PLAN,),
    )

    def __init__(self, name: str, ship: Ship, clock: Clock) -> None:
        super().__init__(name, ship, clock)
        self._tracker = ProgressTracker(load_booklet(ship), clock)
        self._is_astray = False  # as of the last progress
        self._proposal: TankerPlan | None = None
        self._no_stow: LastRefusal[cargo.NoStow] = LastRefusal(clock)

    @classmethod
    def needed(cls, ship: Ship) -> bool:
        return has_booklet(ship) and any(tank.use == "cargo" for tank in ship.tanks.values())

    async def start(self) -> None:
        self._planning, self._storing = asyncio.Lock(), asyncio.Lock()
        await self.restore(cargo.ACCEPTED_TANKER_PLAN, self._tracker.adopt)
        await self.subscribe(STABILITY, self._on_stability)
        await self.subscribe(PLAN, self._on_targets)
        await self.answer(cargo.PLAN_CARGO, self._plan)
        await self.answer(cargo.REPLAN_CARGO, self._replan)
        await self.answer(cargo.ACCEPT_TANKER_PLAN, self._accept)
        await self.answer(cargo.BEGIN_NEXT_PORT, self._begin_next_port)
        await self.answer(cargo.END_TANKER_PLAN, self._end)
        await self.answer(cargo.SHOW_TANKER_PLANS, self._show)
        self.every(max(_PERIOD_S, _LEAST_PERIOD_REAL_S * self.clock.speed), self._publish_progress)
        self.every(_PLANS_EVERY_REAL_S * self.clock.speed, self._publish_plans)
        self.spawn(self._follow_the_stages())
        self.spawn(self._replan_after_deviations())

    async def _on_stability(self, message: Stability) -> None:
        self._tracker.hear(message)

    async def _on_targets(self, plan: CargoPlan) -> None:
        self._tracker.hear_targets(plan)

    def _plans(self) -> cargo.TankerPlans:
        return cargo.TankerPlans(
            time=self.clock.now(),
            accepted=self._tracker.accepted,
            proposal=self._proposal,
            no_stow=self._no_stow.reason,
            planning=self._planning.locked(),
        )

    async def _publish_progress(self) -> None:
        progress = self._tracker.progress()
        self._is_astray = bool(progress.step and (progress.deviations or progress.breach_ahead))
        await self.bus.publish(cargo.CARGO_PROGRESS, progress)

    async def _publish_plans(self) -> None:
        if self._tracker.restored:  # or "no plan" would be a guess
            await self.bus.publish(cargo.TANKER_PLANS, self._plans())

    async def _show(self, _: Message) -> cargo.TankerPlansReply:
        return cargo.TankerPlansReply(time=self.clock.now(), plans=self._plans())

    async def _aboard(self, order: cargo.CargoOrder) -> Stability:
        """Cargo that was loaded with no plan has no density yet, so it gets the order's."""
        message = self._tracker.stability
        if message and (tanks := densities_lacking(self.ship, order, message)):
            reply = await self.bus.request(WHAT_IF, WhatIf(time=self.clock.now(), tanks=tanks))
            message = reply.stability or message
        known_loading(message)
        assert message
        return message

    async def _plan(self, request: cargo.PlanCargo) -> TankerPlanReply:
        order_of(request.order)
        return await self._propose(request.order, None, 0)

    async def _replan(self, _: Message | None = None) -> TankerPlanReply:
        accepted, plan = self._tracker.in_use()
        if accepted.phase == "sailed":
            raise InputError("the work in this port is over. Begin at the next port first.")
        return await self._propose(plan.order, plan, accepted.port)

    async def _propose(
        self, order: cargo.CargoOrder, previous: TankerPlan | None, port: int
    ) -> TankerPlanReply:
        async with self._planning:
            job = worker.Job(
                folder=self.ship.folder,
                time=self.clock.now(),
                order=order,
                aboard=await self._aboard(order),
                previous=previous,
                port=port,
            )
            self._no_stow.put(None)
            await self._publish_plans()
            reply = await worker.run(job)
        now = self._tracker.accepted
        if previous and not (now and now.plan is previous and now.port == port):
            raise InputError("the accepted plan was changed meanwhile. Ask again.")
        if not reply.refusal:
            self._proposal = reply.plan
            self._no_stow.put(reply.no_stow)
        await self._publish_plans()
        return reply

    async def _accept(self, request: cargo.AcceptTankerPlan) -> Reply:
        if (plan := self._proposal) is None or request.plan_id != plan.id:
            instead = f"It is now '{plan.id}': look at it first" if plan else "Ask for a plan"
            raise InputError(f"'{request.plan_id}' is not the proposal. {instead}.")
        aboard = await self._aboard(plan.order)
        if objection := self._tracker.objection(plan, plan.first_port, aboard):
            raise InputError(f"{objection}. Ask for the plan again.")
        return await self._begin(plan, plan.first_port, request.operator, aboard)

    async def _begin_next_port(self, request: cargo.OfficersWord) -> Reply:
        """Only on the officer's word: targets for a discharge would hide a leak on passage."""
        accepted, plan = self._tracker.in_use()
        if (port := accepted.port + 1) == len(plan.calls):
            raise InputError("this is the last port of the plan. Ask for a new plan.")
        if accepted.phase == "working" and self._tracker.has_cargo_to_work():
            raise InputError(
                f"the cargo work at {plan.calls[accepted.port].port} is not complete. "
                "Finish it, or ask for a new plan."
            )
        aboard = await self._aboard(plan.order)
        # It is no refusal, as only a port that has been begun can be planned again.
        objection = self._tracker.objection(plan, port, aboard)
        return await self._begin(plan, port, request.operator, aboard, *filter(None, [objection]))

    async def _begin(
        self, plan: TankerPlan, port: int, operator: str, aboard: Stability, *warnings: str
    ) -> Reply:
        async with self._storing:
            warnings += await self._make(self._tracker.beginning(plan, port, operator, aboard))
        await self._drop_proposal()
        return Reply(time=self.clock.now(), warnings=warnings)

    async def _end(self, request: cargo.OfficersWord) -> Reply:
        now, warnings = self.clock.now(), ["The tanks keep their targets until others are set."]
        async with self._storing:
            if waiting := self._tracker.waiting_tanks():
                warnings.append(f"Set a target before you work {named('tank', waiting)}.")
            ended = AcceptedTankerPlan(time=now, operator=request.operator, plan=None)
            await self._make(Change(None, ended))
        await self._drop_proposal()
        return Reply(time=now, warnings=tuple(warnings))

    async def _make(self, change: Change) -> tuple[str, ...]:
        """Gives the warnings."""
        warnings = change.warnings
        if change.targets:
            if refusal := (reply := await self.bus.request(SET_PLAN, change.targets)).refusal:
                raise InputError(refusal)
            self._tracker.hear_targets(change.targets)
            warnings += reply.warnings
        await self.bus.save(cargo.ACCEPTED_TANKER_PLAN, change.accepted)
        self._tracker.adopt(change.accepted)
        await self._publish_progress()
        return warnings

    async def _drop_proposal(self) -> None:
        self._proposal = None
        self._no_stow.put(None)
        await self._publish_plans()

    async def _follow_the_stages(self) -> None:
        while True:
            await asyncio.sleep(_LOOK_REAL_S)
            async with self._storing:
                try:
                    if change := self._tracker.next_stage():
                        await self._make(change)
                    self.problems.pop("targets", None)
                except (BusError, InputError) as error:
                    self.problems["targets"] = f"the next step's targets are not set: {error}"

    async def _replan_after_deviations(self) -> None:
        due_s = 0.0
        while True:
            await asyncio.sleep(_LOOK_REAL_S)
            self._no_stow.follow(self._is_astray)
            if not self._is_astray:
                due_s = self.clock.monotonic_s() + _REPLAN_AFTER_S
            elif self.clock.monotonic_s() >= due_s and not self._planning.locked():
                try:
                    refusal = None if self._proposal_fits() else (await self._replan()).refusal
                except (BusError, InputError) as error:
                    refusal = str(error)
                if refusal and self._is_astray:
                    self._proposal = None
                    self._no_stow.put(cargo.NoStow(code="input", reason=refusal))
                due_s = self.clock.monotonic_s() + _REPLAN_EVERY_S

    def _proposal_fits(self) -> bool:
        plan, tracker = self._proposal, self._tracker
        return bool(plan and not tracker.objection(plan, plan.first_port, tracker.stability))
