import asyncio
import json
import tracemalloc
from contextlib import aclosing
from datetime import UTC, datetime

from nats.aio.client import Client

from keelwatch_contracts.tanks import TANKS, Tanks, TankState
from keelwatch_runtime.bus import Bus, encode
from keelwatch_runtime.clock import Clock
from keelwatch_services.bridge_display.feed import Feed
from keelwatch_services.volume_calc.view import VIEW

CHANNEL = next(each for each in VIEW.channels if each.topic == TANKS)


def levels(valid_for_s=600, **fills_pct):
    tanks = [
        TankState(id=id, quality="good", capacity_m3=100, fill_pct=fill_pct)
        for id, fill_pct in fills_pct.items()
    ]
    now = datetime.now(UTC)
    return encode(Tanks(time=now, valid_for_s=valid_for_s, trim_m=0, heel_deg=0, tanks=tanks))


def new_feed():
    return Feed(Clock(), Bus(Client(), "ship").decode)


async def fills(frames):
    parts = json.loads(await anext(frames))["parts"]
    return {name: part["fill_pct"] for name, part in parts.items() if name.startswith("tank:")}


def test_nothing_is_decoded_while_no_browser_asks():
    decoded = []
    feed = Feed(Clock(), lambda model, data: decoded.append(data))

    feed.hear(CHANNEL, levels(A=1))

    assert decoded == []


async def test_a_browser_gets_everything_and_then_only_what_has_changed():
    feed = new_feed()
    feed.hear(CHANNEL, levels(A=1))
    feed.hear(CHANNEL, levels(B=2))
    async with aclosing(feed.frames()) as frames:
        assert await fills(frames) == {"tank:A": 1, "tank:B": 2}
        feed.hear(CHANNEL, levels(A=1, B=3))
        assert await fills(frames) == {"tank:B": 3}
        assert await fills(frames) == {}


async def test_a_slow_browser_costs_no_memory_and_gets_the_latest():
    feed = new_feed()
    async with aclosing(feed.frames()) as frames:
        await anext(frames)
        tracemalloc.start()
        for fill_pct in range(2001):
            feed.hear(CHANNEL, levels(A=fill_pct))
        held_bytes = tracemalloc.get_traced_memory()[0]
        tracemalloc.stop()

        assert held_bytes < 2000 * len(levels(A=1)) / 3
        assert await fills(frames) == {"tank:A": 2000}


async def test_a_malformed_message_does_not_freshen_a_stale_value():
    feed = new_feed()
    feed.hear(CHANNEL, levels(valid_for_s=1e-9, A=1))
    feed.hear(CHANNEL, b'{"version": 2}')
    async with aclosing(feed.frames()) as frames:
        assert "tank:A" in json.loads(await anext(frames))["stale"]


async def test_what_is_no_longer_heard_is_not_shown_to_the_next_browser():
    feed = new_feed()
    coming = asyncio.create_task(feed.until(watched=True))
    feed.hear(CHANNEL, levels(A=1))
    async with aclosing(feed.frames()) as frames:
        await anext(frames)
        await coming
        going = asyncio.create_task(feed.until(watched=False))
        feed.hear(CHANNEL, levels(B=2))
    await going

    feed.forget(CHANNEL)

    async with aclosing(feed.frames()) as frames:
        assert await fills(frames) == {}
