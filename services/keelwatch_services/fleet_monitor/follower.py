"""Follows the fleet's stream. Whatever goes wrong, it begins again from each ship's last word."""

import asyncio
import logging
import time
from contextlib import suppress
from datetime import datetime

from nats.aio.client import Client
from nats.aio.msg import Msg

from keelwatch_contracts.fleet import FLEET_STREAM, shore_subjects
from keelwatch_fleet.hub.office import Login, revoked_ids, ship_ids
from keelwatch_runtime.bus import BusError, translated
from keelwatch_runtime.jetstream_api import call
from keelwatch_services.fleet_monitor.fleet import Fleet

_log = logging.getLogger(__name__)
_FETCH_MESSAGES, _FETCH_S = 200, 1.0
_CHECK_S, _ANSWER_S, _RETRY_S = 2.0, 3.0, 0.5
_FORGOTTEN_AFTER_NS = 30 * 10**9


async def follow(login: Login, fleet: Fleet, connect_timeout_s: float | None = None) -> None:
    """Keep `fleet` up to date, until cancelled."""
    trouble = None
    while True:
        # A new connection each time: the old one may be to a node that has lost its power.
        async with login.connected(connect_timeout_s) as client:
            connect_timeout_s = None
            try:
                await _follow_until_trouble(client, fleet)
            except BusError as error:
                if fleet.is_current or str(error) != trouble:
                    _log.warning("will begin again: %s", error)
                fleet.is_current, trouble = False, str(error)
        await asyncio.sleep(_RETRY_S)


async def _follow_until_trouble(client: Client, fleet: Fleet) -> None:
    await _read_roster(client, fleet)
    settings = {
        "deliver_policy": "last_per_subject",
        "filter_subject": shore_subjects("*"),
        "ack_policy": "none",
        "inactive_threshold": _FORGOTTEN_AFTER_NS,
        "mem_storage": True,
        "num_replicas": 1,
    }
    request = {"stream_name": FLEET_STREAM, "config": settings}
    made = await call(client, f"$JS.API.CONSUMER.CREATE.{FLEET_STREAM}", request, _ANSWER_S)
    consumer_info = f"$JS.API.CONSUMER.INFO.{FLEET_STREAM}.{made['name']}"
    fleet.is_current = not made["num_pending"]
    taken, checked_s = 0, time.monotonic()
    with translated("reading the fleet's stream"):
        reader = await client.jetstream().pull_subscribe_bind(made["name"], FLEET_STREAM)
        while True:
            with suppress(TimeoutError):
                taken = _take(await reader.fetch(_FETCH_MESSAGES, _FETCH_S), taken, fleet)
            if time.monotonic() - checked_s > _CHECK_S:
                # A pull that meets a restarted server is met with silence, not with an error.
                await call(client, consumer_info, timeout_s=_ANSWER_S)
                await _read_roster(client, fleet)
                checked_s = time.monotonic()


def _take(messages: list[Msg], taken: int, fleet: Fleet) -> int:
    for number, message in enumerate(messages, taken + 1):
        if message.metadata.sequence.consumer != number:
            raise BusError("a message was lost on its way from the hub")
        fleet.add(message.subject, message.data, message.metadata.timestamp.timestamp())
        fleet.is_current |= not message.metadata.num_pending
    return taken + len(messages)


async def _read_roster(client: Client, fleet: Fleet) -> None:
    stream = await call(client, f"$JS.API.STREAM.INFO.{FLEET_STREAM}", timeout_s=_ANSWER_S)
    ships = ship_ids(stream["config"]) - revoked_ids(stream["config"])
    fleet.set_roster(ships, datetime.fromisoformat(stream["ts"]).timestamp())
