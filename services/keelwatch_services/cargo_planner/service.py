"""cargo-planner."""

import asyncio

from keelwatch.errors import InputError
from keelwatch.live.latest import Latest
from keelwatch.live.tanker.following import Follower, Standing, aboard_t
from keelwatch.live.tanker.messages import order_of
from keelwatch.ship import Ship
from keelwatch.stability import has_booklet
from keelwatch_contracts import cargo
from keelwatch_contracts.base import Message, Reply
from keelwatch_contracts.cargo import AcceptedTankerPlan, TankerPlan, TankerPlanReply
from keelwatch_contracts.stability import STABILITY, Stability
from keelwatch_contracts.tanks import SET_PLAN, SET_TARGETS, CargoPlan, SetTargets
from keelwatch_runtime.bus import BusError
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.service import Access, Service
from keelwatch_services.cargo_planner import worker

_PERIOD_S, _LEAST_PERIOD_REAL_S, _PLANS_EVERY_REAL_S, _LOOK_REAL_S = 2.0, 0.4, 3.0, 0.5
_PERIODS_VALID = 5
_REPLAN_AFTER_S, _REPLAN_EVERY_S = 30.0, 300.0


class CargoPlanner(Service):
    """It proposes, and replans by itself after a deviation. Only the crew accepts a plan."""

    title = "cargo planner"
    access = Access(
        listens=(STABILITY,),
        publishes=(cargo.TANKER_PLANS, cargo.CARGO_PROGRESS),
        answers=(
            *(cargo.PLAN_CARGO, cargo.REPLAN_CARGO, cargo.ACCEPT_TANKER_PLAN),
            *(cargo.BEGIN_NEXT_PORT, cargo.END_TANKER_PLAN, cargo.SHOW_TANKER_PLANS),
        ),
        asks=(SET_PLAN, SET_TARGETS),
        keeps=(cargo.ACCEPTED_TANKER_PLAN,),
    )

    def __init__(self, name: str, ship: Ship, clock: Clock) -> None:
        super().__init__(name, ship, clock)
        self._stability: Latest[Stability] = Latest(clock.monotonic_s)
        self._period_s = max(_PERIOD_S, _LEAST_PERIOD_REAL_S * clock.speed)
        self._restored = False
        self._accepted: AcceptedTankerPlan | None = None
        self._follower: Follower | None = None
        self._proposal: TankerPlan | None = None
        self._no_stow: cargo.NoStow | None = None

    @classmethod
    def needed(cls, ship: Ship) -> bool:
        return has_booklet(ship) and any(tank.use == "cargo" for tank in ship.tanks.values())

    async def start(self) -> None:
        self._planning, self._storing = asyncio.Lock(), asyncio.Lock()
        await self.restore(cargo.ACCEPTED_TANKER_PLAN, self._adopt)
        await self.subscribe(STABILITY, self._on_stability)
        await self.answer(cargo.PLAN_CARGO, self._plan)
        await self.answer(cargo.REPLAN_CARGO, self._replan)
        await self.answer(cargo.ACCEPT_TANKER_PLAN, self._accept)
        await self.answer(cargo.BEGIN_NEXT_PORT, self._begin_next_port)
        await self.answer(cargo.END_TANKER_PLAN, self._end)
        await self.answer(cargo.SHOW_TANKER_PLANS, self._show)
        self.every(self._period_s, self._publish_progress)
        self.every(_PLANS_EVERY_REAL_S * self.clock.speed, self._publish_plans)
        self.spawn(self._follow_the_steps())
        self.spawn(self._replan_after_deviations())

    async def _on_stability(self, message: Stability) -> None:
        self._stability.put(message, message.valid_for_s)

    def _adopt(self, accepted: AcceptedTankerPlan | None) -> None:
        self._restored, self._accepted, self._follower = True, accepted, None
        self.problems.pop("plan", None)
        try:
            if accepted and accepted.plan:
                self._follower = Follower(self.ship, accepted.plan, accepted.port)
        except InputError as error:
            self.problems["plan"] = f"{error} Make a new cargo plan"

    def _standing(self, follower: Follower) -> Standing:
        return follower.locate(aboard_t(self.ship, self._stability.get()))

    def _progress(self) -> cargo.CargoProgress:
        now, valid_for_s = self.clock.now(), _PERIODS_VALID * self._period_s
        progress = cargo.CargoProgress(time=now, valid_for_s=valid_for_s, state="unknown")
        plan = self._accepted.plan if self._accepted else None
        if self._restored and plan is None:
            return progress.model_copy(update={"state": "no plan"})
        if plan is None or self._follower is None:
            return progress.model_copy(update={"problems": tuple(self.problems.values())})
        try:
            at = self._standing(self._follower)
        except InputError as error:
            return progress.model_copy(update={"plan_id": plan.id, "problems": (str(error),)})
        state = "complete" if at.is_complete else "off plan" if at.deviations else "on plan"
        found = {
            "state": state,
            "plan_id": plan.id,
            "step": at.step + 1,
            "time_left_s": at.time_left_s,
            "deviations": at.deviations,
            "stops": self._follower.stops(at.step) if state == "on plan" else (),
        }
        return progress.model_copy(update=found)

    def _plans(self) -> cargo.TankerPlans:
        return cargo.TankerPlans(
            time=self.clock.now(),
            accepted=self._accepted,
            proposal=self._proposal,
            no_stow=self._no_stow,
            planning=self._planning.locked(),
        )

    async def _publish_progress(self) -> None:
        await self.bus.publish(cargo.CARGO_PROGRESS, self._progress())

    async def _publish_plans(self) -> None:
        if self._restored:  # or "no plan" would be a guess
            await self.bus.publish(cargo.TANKER_PLANS, self._plans())

    async def _show(self, _: Message) -> cargo.TankerPlansReply:
        return cargo.TankerPlansReply(time=self.clock.now(), plans=self._plans())

    async def _plan(self, request: cargo.PlanCargo) -> TankerPlanReply:
        order_of(request.order)
        return await self._propose(request.order, None, 0)

    async def _replan(self, _: Message | None = None) -> TankerPlanReply:
        accepted, plan = self._in_use()
        return await self._propose(plan.order, plan, accepted.port)

    def _in_use(self) -> tuple[AcceptedTankerPlan, TankerPlan]:
        if self._accepted is None or self._accepted.plan is None:
            raise InputError("no plan is in use. Ask for a new plan.")
        return self._accepted, self._accepted.plan

    async def _propose(
        self, order: cargo.CargoOrder, previous: TankerPlan | None, port: int
    ) -> TankerPlanReply:
        async with self._planning:
            aboard_t(self.ship, aboard := self._stability.get())
            assert aboard
            await self._publish_plans()
            job = worker.Job(
                folder=self.ship.folder,
                time=self.clock.now(),
                order=order,
                aboard=aboard,
                previous=previous,
                port=port,
            )
            reply = await worker.run(job)
        now = self._accepted
        if previous and not (now and now.plan is previous and now.port == port):
            raise InputError("the accepted plan was changed meanwhile. Ask again.")
        if not reply.refusal:
            self._proposal, self._no_stow = reply.plan, reply.no_stow
        await self._publish_plans()
        return reply

    async def _accept(self, request: cargo.AcceptTankerPlan) -> Reply:
        if (plan := self._proposal) is None or request.plan_id != plan.id:
            instead = f"It is now '{plan.id}': look at it first" if plan else "Ask for a plan"
            raise InputError(f"'{request.plan_id}' is not the proposal. {instead}.")
        if off := self._standing(Follower(self.ship, plan, plan.first_port)).deviations:
            raise InputError(f"the proposal is out of date. {off[0]}. Ask for it again.")
        return await self._begin(plan, plan.first_port, request.operator)

    async def _begin_next_port(self, request: cargo.OfficersWord) -> Reply:
        """Only on the officer's word: targets for a discharge would hide a leak on passage."""
        accepted, plan = self._in_use()
        if accepted.port + 1 == len(plan.calls):
            raise InputError("this is the last port of the plan. Ask for a new plan.")
        if off := self._standing(Follower(self.ship, plan, accepted.port + 1)).deviations:
            port = plan.calls[accepted.port + 1].port
            off = (f"The ship is not as planned for {port}. {off[0]}.",)
        reply = await self._begin(plan, accepted.port + 1, request.operator)
        return reply.model_copy(update={"warnings": (*off, *reply.warnings)})

    async def _begin(self, plan: TankerPlan, port: int, operator: str) -> Reply:
        follower, now = Follower(self.ship, plan, port), self.clock.now()
        name, tanks = f"Plan {plan.id}, {plan.calls[port].port}", tuple(follower.cargo_targets())
        async with self._storing:
            targets = CargoPlan(time=now, name=name, operator=operator, tanks=tanks)
            if refusal := (reply := await self.bus.request(SET_PLAN, targets)).refusal:
                raise InputError(refusal)
            await self._set_ballast(follower, 0, operator)
            await self._keep(AcceptedTankerPlan(time=now, operator=operator, plan=plan, port=port))
        await self._drop_proposal()
        return Reply(time=now, warnings=reply.warnings)

    async def _set_ballast(self, follower: Follower, step: int, operator: str) -> None:
        tanks = tuple(id for id, tank in self.ship.tanks.items() if tank.use == "ballast")
        targets = tuple(follower.ballast_targets(step))
        order = SetTargets(time=self.clock.now(), operator=operator, tanks=tanks, targets=targets)
        if refusal := (await self.bus.request(SET_TARGETS, order)).refusal:
            raise InputError(refusal)

    async def _end(self, request: cargo.OfficersWord) -> Reply:
        now = self.clock.now()
        async with self._storing:
            await self._keep(AcceptedTankerPlan(time=now, operator=request.operator, plan=None))
        await self._drop_proposal()
        return Reply(time=now, warnings=("The tanks keep their targets until others are set.",))

    async def _keep(self, accepted: AcceptedTankerPlan) -> None:
        await self.bus.save(cargo.ACCEPTED_TANKER_PLAN, accepted)
        self._adopt(accepted)
        await self._publish_progress()

    async def _drop_proposal(self) -> None:
        self._proposal = self._no_stow = None
        await self._publish_plans()

    async def _follow_the_steps(self) -> None:
        """Targets are sent only where the plan changes them, so an officer's own are kept."""
        while True:
            await asyncio.sleep(_LOOK_REAL_S)
            async with self._storing:
                progress, accepted, follower = self._progress(), self._accepted, self._follower
                step = (progress.step or 1) - 1
                if accepted and follower and progress.state == "on plan" and step > accepted.step:
                    before, now = (list(follower.ballast_targets(n)) for n in (accepted.step, step))
                    try:
                        if before != now:
                            await self._set_ballast(follower, step, accepted.operator)
                        await self._keep(accepted.model_copy(update={"step": step}))
                        self.problems.pop("targets", None)
                    except (BusError, InputError) as error:
                        self.problems["targets"] = f"the next step's targets are not set: {error}"

    async def _replan_after_deviations(self) -> None:
        due_s = 0.0
        while True:
            await asyncio.sleep(_LOOK_REAL_S)
            if self._progress().state != "off plan":
                due_s = self.clock.monotonic_s() + _REPLAN_AFTER_S
            elif self.clock.monotonic_s() >= due_s and not self._planning.locked():
                try:
                    refusal = None if self._proposal_fits() else (await self._replan()).refusal
                except InputError as error:
                    refusal = str(error)
                if refusal and self._progress().state == "off plan":
                    self._proposal, self._no_stow = None, cargo.NoStow(code="input", reason=refusal)
                due_s = self.clock.monotonic_s() + _REPLAN_EVERY_S

    def _proposal_fits(self) -> bool:
        if (plan := self._proposal) is None:
            return False
        return not self._standing(Follower(self.ship, plan, plan.first_port)).deviations
