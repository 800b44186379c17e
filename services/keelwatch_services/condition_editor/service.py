"""condition-editor."""

import asyncio
import hashlib
from contextlib import suppress
from dataclasses import replace
from functools import partial

from keelwatch.errors import InputError
from keelwatch.live.conditions import layout, saved, starts
from keelwatch.live.conditions.checking import CheckedPlan
from keelwatch.live.conditions.reading import Reading
from keelwatch.live.conditions.steps import check_steps
from keelwatch.live.damage.results import bare
from keelwatch.ship import Ship
from keelwatch.stability import Loading, Port, has_booklet, load_booklet
from keelwatch.stability.condition_file import condition_files, read_condition_file
from keelwatch_contracts import conditions as wire
from keelwatch_contracts.base import Message, Reply
from keelwatch_contracts.damage import Assessment
from keelwatch_contracts.stability import WHAT_IF, WhatIf
from keelwatch_contracts.tanks import STORED_PLAN
from keelwatch_runtime.bus import BusError, encode
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.plugins import needed_services
from keelwatch_runtime.service import Access, Service
from keelwatch_services.condition_editor import worker
from keelwatch_services.condition_editor.slow_work import SlowWork

_MOST_RECALLED = 64
_UNREAD = "the saved conditions cannot be read. Call the engineer."


class ConditionEditor(Service):
    """Answers for conditions on paper. It publishes nothing, so no plan can pass for the ship."""

    title = "condition editor"
    access = Access(
        answers=(
            *(wire.SHOW_LAYOUT, wire.CHECK_CONDITION, wire.WORK_OUT, wire.CHECK_STEPS, wire.RECALL),
            *(wire.LIST_CONDITIONS, wire.OPEN_CONDITION),
            *(wire.SAVE_CONDITION, wire.DELETE_CONDITION),
        ),
        asks=(WHAT_IF,),
        keeps=(wire.SAVED_CONDITIONS,),
        reads=(STORED_PLAN,),
    )

    def __init__(self, name: str, ship: Ship, clock: Clock) -> None:
        super().__init__(name, ship, clock)
        self._booklet = load_booklet(ship)
        self._layout: wire.Layout | None = None
        self._stored: wire.SavedConditions | None = None  # until the store has been read
        self._shown: dict[str, wire.Recalled] = {}  # lately, and so perhaps to be printed

    @classmethod
    def needed(cls, ship: Ship) -> bool:
        return has_booklet(ship)

    async def start(self) -> None:
        self._storing, self._slow = asyncio.Lock(), SlowWork()
        await self.restore(wire.SAVED_CONDITIONS, self._adopt)
        await self.answer(wire.SHOW_LAYOUT, self._show_layout)
        await self.answer(wire.CHECK_CONDITION, self._check)
        await self.answer(wire.WORK_OUT, self._work_out)
        await self.answer(wire.CHECK_STEPS, self._check_steps)
        await self.answer(wire.RECALL, self._recall)
        await self.answer(wire.LIST_CONDITIONS, self._list)
        await self.answer(wire.OPEN_CONDITION, self._open)
        await self.answer(wire.SAVE_CONDITION, self._save)
        await self.answer(wire.DELETE_CONDITION, self._delete)
        self.spawn(self._slow.keep_working())

    async def _show_layout(self, _: Message) -> wire.Layout:
        if self._layout is None:
            running = needed_services(self.ship)
            self._layout = wire.Layout(
                time=self.clock.now(),
                ship_id=self.ship.id,
                profile=await asyncio.to_thread(layout.profile, self.ship),
                compartments=tuple(layout.compartments(self._booklet)),
                floodable=tuple(layout.floodable(self.ship)),
                planners=tuple(p for p in ("cargo-planner", "hold-planner") if p in running),
                has_ship="stability-forecast" in running,
            )
        return self._layout

    async def _check(self, request: wire.CheckCondition) -> wire.CheckedCondition:
        now, plan = self.clock.now(), request.plan
        checked = CheckedPlan(self._booklet, plan, partial(self._damage_cases, plan))
        key = self._remember(wire.Recalled(time=now, plan=plan, damage=checked.damage))
        fields = {"time": now, "key": key} | checked.message_fields()
        return wire.CheckedCondition.model_validate(fields)

    def _damage_cases(self, plan: wire.PlannedCondition, loading: Loading) -> Assessment | None:
        key = _digest(repr(replace(loading, name="", port=Port())))  # which change no flooding
        result = self._ask(key, plan, wire.Task())
        if result and result.refusal:
            reason = f"the damage cases cannot be worked out: {result.refusal}"
            return bare("unknown", reason).model_copy(update={"faults": (reason,)})
        return result.damage if result else None

    async def _work_out(self, request: wire.WorkOut) -> wire.WorkedOut:
        Reading(self._booklet, request.plan).whole()
        key = _digest(request.model_dump_json(exclude={"time"}))
        if (result := self._ask(key, request.plan, request.task)) is None:
            return wire.WorkedOut(time=self.clock.now(), is_pending=True)
        return result.model_copy(update={"key": key if result.form else None, "form": None})

    def _ask(self, key: str, plan: wire.PlannedCondition, task: wire.Task) -> wire.WorkedOut | None:
        job = worker.Job(folder=self.ship.folder, time=self.clock.now(), plan=plan, task=task)
        return self._slow.ask(key, partial(worker.run, job))

    async def _check_steps(self, request: wire.CheckSteps) -> wire.CheckedSteps:
        steps = []
        for step in check_steps(self._booklet, request.proposal.steps):
            steps.append(step)
            await asyncio.sleep(0.001)  # a key press is answered between two steps
        key = self._remember(wire.Recalled(time=self.clock.now(), proposal=request.proposal))
        return wire.CheckedSteps(time=self.clock.now(), key=key, steps=tuple(steps))

    def _remember(self, shown: wire.Recalled) -> str:
        key = _digest(shown.model_dump_json(include={"plan", "proposal"}))
        self._shown.pop(key, None)
        self._shown[key] = shown
        if len(self._shown) > _MOST_RECALLED:
            del self._shown[next(iter(self._shown))]
        return key

    async def _recall(self, request: wire.Recall) -> wire.Recalled:
        if (result := self._slow.done(request.key)) and result.form:
            return wire.Recalled(time=self.clock.now(), form=result.form)
        if request.key not in self._shown:
            raise InputError("this is no longer at hand. Make it again on the Plan tab.")
        return self._shown[request.key]

    async def _list(self, _: Message) -> wire.ConditionList:
        listed = tuple(
            wire.ListedCondition(name=each.plan.name, **each.model_dump(exclude={"plan"}))
            for each in (self._stored.conditions if self._stored else ())
        )
        return wire.ConditionList(
            time=self.clock.now(),
            saved=listed,
            booklet=tuple(condition_files(self.ship)),
            warnings=() if self._stored else (_UNREAD,),
        )

    async def _open(self, request: wire.OpenCondition) -> wire.OpenedCondition:
        booklet, revision = self._booklet, None
        if request.source == "ship":
            plan = await self._as_the_ship_is()
        elif request.source == "empty":
            plan = starts.plan_of(booklet, Loading())
        elif request.source == "booklet" and (path := condition_files(self.ship).get(request.name)):
            plan = starts.plan_of(booklet, read_condition_file(booklet, path).loading)
        elif request.source == "saved" and (found := saved.find(self._saved(), request.name)):
            plan, revision = starts.completed(booklet, found.plan), found.revision
        else:
            raise InputError(f"there is no condition '{request.name}'. It may have been deleted.")
        return wire.OpenedCondition(time=self.clock.now(), plan=plan, revision=revision)

    async def _as_the_ship_is(self) -> wire.PlannedCondition:
        try:
            message = (await self.bus.request(WHAT_IF, WhatIf(time=self.clock.now()), 5)).stability
        except BusError:
            message = None
        if message is None:
            raise InputError("the ship's condition is not known. Try again, or call the engineer.")
        grades = {}
        with suppress(BusError):  # they are only names
            cargo_plan = await self.bus.load(STORED_PLAN)
            grades = {each.tank: each.grade[:80] for each in cargo_plan.tanks} if cargo_plan else {}
        return starts.plan_of_ship(self._booklet, message, grades)

    async def _save(self, request: wire.SaveCondition) -> Reply:
        async with self._storing:
            return await self._keep(saved.with_saved(self._saved(), request))

    async def _delete(self, request: wire.DeleteCondition) -> Reply:
        async with self._storing:
            return await self._keep(saved.without(self._saved(), request))

    async def _keep(self, conditions: wire.SavedConditions) -> Reply:
        if not self.bus.fits(encode(conditions)):
            raise InputError("there is no room for more conditions. Delete one first.")
        await self.bus.save(wire.SAVED_CONDITIONS, conditions)
        self._adopt(conditions)
        return Reply(time=self.clock.now())

    def _adopt(self, stored: wire.SavedConditions | None) -> None:
        self._stored = stored or wire.SavedConditions(time=self.clock.now())

    def _saved(self) -> wire.SavedConditions:
        """To save while the store is unread would wipe out all that is in it."""
        if self._stored is None:
            raise InputError(_UNREAD)
        return self._stored


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:20]
