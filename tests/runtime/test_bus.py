"""Where nats-py or the server does not do what one would assume."""

import asyncio
from contextlib import asynccontextmanager
from urllib.parse import quote

import pytest

from keelwatch_contracts.base import Reply
from keelwatch_contracts.health import HEARTBEATS
from keelwatch_contracts.tanks import PLAN, SET_PLAN, STORED_PLAN, CargoPlan
from keelwatch_runtime.bus import BusError, encode
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.server import config_text, find_server, server_settings
from keelwatch_runtime.service import Service
from tests.support.peers import child, free_port
from tests.support.server import connected
from tests.support.ships import barge
from tests.support.system import PATIENCE_S, until

CLOCK = Clock()
LIMIT_BYTES = 4096
PASSWORD = "p@ss/word#1"


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    """An outside server, with a small limit and an awkward password."""
    folder, address = tmp_path_factory.mktemp("server"), f"127.0.0.1:{free_port()}"
    users = [{"user": "ship", "password": PASSWORD}]
    settings = server_settings(address, f"127.0.0.1:{free_port()}", folder, users)
    (folder / "nats.conf").write_text(config_text(settings | {"max_payload": LIMIT_BYTES}))
    with child(find_server(), "--config", folder / "nats.conf", "--log", folder / "log"):
        yield f"nats://ship:{quote(PASSWORD, safe='')}@{address}"


def plan(size_bytes=200):
    empty = CargoPlan(time=CLOCK.now().replace(microsecond=1), name="", operator="", tanks=())
    return empty.model_copy(update={"name": "x" * (size_bytes - len(encode(empty)))})


class Wordy(Service):
    async def start(self):
        await self.answer(SET_PLAN, self._reply)

    async def _reply(self, _):
        return Reply(time=CLOCK.now(), warnings=("x" * LIMIT_BYTES,))


@asynccontextmanager
async def wordy(url, folder):
    async with connected(url) as own, connected(url) as bus:
        beats = []
        await bus.subscribe(HEARTBEATS, beats.append)
        running = asyncio.create_task(Wordy("wordy", barge(folder), CLOCK).run(own, ""))
        try:
            await until(lambda: beats)
            yield own, bus, beats
        finally:
            running.cancel()


async def test_a_password_is_percent_decoded_and_a_small_limit_is_named(url):
    async with connected(url) as bus:
        with pytest.raises(BusError, match="max_payload is 4096"):
            await bus.check_server()


async def test_a_write_that_only_its_headers_make_too_large_spares_the_connection(url):
    async with connected(url) as bus:
        with pytest.raises(BusError, match="maximum payload"):
            await bus.save(STORED_PLAN, plan(LIMIT_BYTES - 1))
        await bus.save(STORED_PLAN, small := plan())
        assert await bus.load(STORED_PLAN) == small


async def test_state_too_large_to_send_shows_in_the_services_health_until_it_fits(url, tmp_path):
    async with wordy(url, tmp_path) as (own, _, beats):
        await own.publish(PLAN, plan(LIMIT_BYTES + 1))
        [problem] = await until(lambda: beats[-1].problems)
        assert "'cargo-plan' message is too large" in problem
        await own.publish(PLAN, plan())
        await until(lambda: not beats[-1].problems)


async def test_an_answer_too_large_to_send_is_a_refusal_and_not_a_silence(url, tmp_path):
    async with wordy(url, tmp_path) as (_, bus, _):
        assert "too large" in (await bus.request(SET_PLAN, plan())).refusal


@pytest.mark.parametrize("turns_later", range(4))
async def test_a_cancellation_that_comes_with_a_reply_is_not_lost(url, turns_later):
    async with connected(url) as bus:

        async def ask_for_ever():
            while True:
                await bus.request(SET_PLAN, plan())

        async def reply(raw):
            await bus.client.publish(raw.reply, encode(Reply(time=CLOCK.now())))

        async def cancel(_):
            for _ in range(turns_later):
                await asyncio.sleep(0)
            if not asking.cancelling():
                asking.cancel()

        await bus.listen(SET_PLAN.subject(bus.ship_id), reply)
        await bus.listen("_INBOX.ship.>", cancel)
        asking = asyncio.create_task(ask_for_ever())
        await asyncio.wait([asking], timeout=PATIENCE_S)
        assert asking.cancelled()
