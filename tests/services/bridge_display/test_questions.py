"""How a view's questions are rationed."""

import asyncio
import time
from dataclasses import replace
from itertools import pairwise

from starlette.exceptions import HTTPException

from keelwatch.ship import load_ship
from keelwatch_contracts.base import Message
from keelwatch_contracts.stability import ENTER_LOADING, WHAT_IF
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.plugins import Installed
from keelwatch_services.bridge_display import contents
from keelwatch_services.bridge_display.questions import Question
from keelwatch_services.trend_keeper.view import VIEW
from keelwatch_sim.catalogue import SHIPS
from tests.support.server import connected, embedded_server


async def test_a_service_gets_one_at_a_time_with_a_rest_and_the_ninth_is_turned_away(tmp_path):
    heard_s = []

    async def answer(raw):
        heard_s.append(time.monotonic())
        await raw.respond(b"{}")

    async def ask(question):
        try:
            async with question.place_in_line():
                return await question.ask(Message(time=Clock().now()))
        except HTTPException as refusal:
            return refusal.status_code

    with embedded_server(tmp_path) as server:
        async with connected(server.url) as bus:
            await bus.listen(WHAT_IF.subject(bus.ship_id), answer)
            question = Question(bus, WHAT_IF)
            answers = await asyncio.gather(*(ask(question) for _ in range(12)))
            assert answers == [b"{}"] * 8 + [429] * 4
            assert await ask(question) == b"{}"
    assert min(later - earlier for earlier, later in pairwise(heard_s)) >= 0.019


def test_an_order_cannot_be_offered_as_a_question(monkeypatch):
    views = Installed([("trial", replace(VIEW, service=None, questions=(ENTER_LOADING,)))], [])
    monkeypatch.setattr(
        contents, "installed", lambda kind, _: views if kind == "view" else Installed([], [])
    )

    page = contents.PageContents(load_ship(SHIPS / "demo-tanker"), ())

    assert page.questions == {}
    assert "belongs in a form" in page.faults[0]
