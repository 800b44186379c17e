"""Storing the papers, publishing them, and passing on what the list watch must know."""

import asyncio
from collections.abc import Callable
from functools import partial
from typing import Any

from keelwatch.errors import InputError
from keelwatch.live.papers.cargo_stops import moisture_limits_pct, wetted_holds
from keelwatch.live.papers.keeper import Change, PaperKeeper
from keelwatch.live.papers.records import no_papers, with_changed, within_bounds
from keelwatch_contracts import papers as wire
from keelwatch_contracts.base import Message, Reply, Request
from keelwatch_contracts.liquefaction import MARK_HOLDS, MarkHolds
from keelwatch_contracts.papers import PAPERS, STORED_PAPERS, Papers, PapersState
from keelwatch_contracts.readings import Preview
from keelwatch_runtime.bus import BusError
from keelwatch_runtime.service import Service

_Enter = Callable[[PaperKeeper, Papers, Any], Change]
ENTRIES: dict[Request[Any, Reply], _Enter] = {
    wire.NAME_PORT_CALL: PaperKeeper.name_call,
    wire.REOPEN_PORT_CALL: PaperKeeper.reopen_call,
    wire.ENTER_ULLAGES: PaperKeeper.enter_ullages,
    wire.ENTER_SURVEY: PaperKeeper.enter_survey,
    wire.ENTER_SHORE_FIGURE: PaperKeeper.enter_shore_figure,
    wire.DECLARE_CARGO: PaperKeeper.declare,
    wire.LOG_OBSERVATION: PaperKeeper.observe,
    wire.ENTER_VOYAGE: PaperKeeper.enter_voyage,
    wire.WITHDRAW_RECORD: PaperKeeper.withdraw,
}
_PUBLISH_REAL_S, _VALID_REAL_S, _PASS_ON_REAL_S = 3.0, 10.0, 1.0


class PaperStore:
    """An entry is confirmed only once it is stored."""

    def __init__(self, service: Service, keeper: PaperKeeper) -> None:
        self._service, self._keeper, self._clock = service, keeper, service.clock
        self._papers: Papers | None = None  # until the store has been read
        self._worked_out: tuple[object, PapersState] | None = None
        self._limits_told_pct: dict[str, float] = {}

    async def start(self) -> None:
        service, self._storing = self._service, asyncio.Lock()
        await service.restore(STORED_PAPERS, self._adopt)
        for request, enter in ENTRIES.items():
            await service.answer(request, partial(self._enter, enter))
        await service.answer(wire.PREVIEW_ULLAGES, self._preview)
        await service.answer(wire.CHECK_ULLAGES, self._check)
        service.every(_PUBLISH_REAL_S * self._clock.speed, self._publish)
        if service.ship.particulars.holds:
            service.spawn(self._keep_list_watch_told())

    def _adopt(self, stored: Papers | None) -> None:
        self._papers = stored or no_papers(self._clock.now())

    def _stored(self) -> Papers:
        if self._papers is None:
            raise InputError("the stored papers cannot be read. Call the engineer.")
        return self._papers

    async def _preview(self, order: wire.EnterUllages) -> Preview:
        return self._keeper.preview_ullages(self._stored(), order)

    async def _check(self, _: Message) -> Reply:
        overtaken = self._keeper.overtaken(self._stored())
        return Reply(time=self._clock.now(), warnings=(overtaken,) if overtaken else ())

    async def _enter(self, enter: _Enter, order: wire.PaperEntry) -> Reply:
        async with self._storing:
            dated = order.model_copy(update={"time": self._clock.now()})
            papers, warnings = enter(self._keeper, self._stored(), dated)
            await self._store(papers)
        return Reply(time=self._clock.now(), warnings=tuple(warnings))

    async def _store(self, papers: Papers) -> None:
        papers = within_bounds(papers.model_copy(update={"time": self._clock.now()}))
        self._state(papers)  # what cannot be worked out must not be stored
        await self._service.bus.save(STORED_PAPERS, papers)
        self._papers = papers
        await self._publish()

    def _state(self, papers: Papers) -> PapersState:
        inputs = papers, self._keeper.parcels
        if self._worked_out is None or self._worked_out[0] != inputs:
            life = {"time": papers.time, "valid_for_s": _VALID_REAL_S * self._clock.speed}
            self._worked_out = inputs, PapersState.model_validate(life | self._keeper.state(papers))
        return self._worked_out[1]

    async def _publish(self) -> None:
        if self._papers:
            live = {"time": self._clock.now(), "overtaken": self._keeper.overtaken(self._papers)}
            state = self._state(self._papers).model_copy(update=live)
            await self._service.bus.publish(PAPERS, state)

    async def _keep_list_watch_told(self) -> None:
        problems = self._service.problems
        while True:
            await asyncio.sleep(_PASS_ON_REAL_S)
            try:
                await self._tell_list_watch()
                problems.pop("list watch", None)
            except (BusError, InputError) as error:
                problems["list watch"] = f"the list watch has not been told of the cargo: {error}"

    async def _tell_list_watch(self) -> None:
        """It is tried again until it is done, and then not again: the crew may mark a hold dry."""
        if self._papers is None:
            return
        state, live = self._state(self._papers), self._keeper.stability
        aboard = live.holds if live else ()
        for seen in state.call.observations:
            if wet := wetted_holds(seen, state.stops, aboard):
                why = "it was worked in rain" if seen.kind == "rain" else "a can test has failed"
                await self._mark(operator=seen.operator, wet=wet, reason=why)
                async with self._storing:
                    marked = (*seen.marked_wet, *wet)
                    await self._store(with_changed(self._papers, seen.id, marked_wet=marked))
        limits_pct = moisture_limits_pct(state.call, aboard)
        if limits_pct.items() - self._limits_told_pct.items():
            await self._mark(operator=self._service.title, tml_pct=limits_pct)
        self._limits_told_pct = limits_pct

    async def _mark(self, **fields: object) -> None:
        order = MarkHolds.model_validate(fields | {"time": self._clock.now()})
        if refusal := (await self._service.bus.request(MARK_HOLDS, order)).refusal:
            raise InputError(refusal)
