"""Copying JetStream's streams and buckets out of a running server, and into an empty one."""

import asyncio
import json
from typing import IO, Any

from nats.aio.msg import Msg

from keelwatch_runtime.bus import Bus, BusError, translated

_CHUNK_BYTES = 1 << 17
_TIMEOUT_S = 60.0


async def stream_names(bus: Bus) -> list[str]:
    """Buckets first. Copied in this order, the journal is never behind the stored alarms."""
    names: list[str] = (await _call(bus, "STREAM.NAMES", {}))["streams"] or []
    return sorted(names, key=lambda name: (not name.startswith("KV_"), name))


async def snapshot(bus: Bus, stream: str, file: IO[bytes]) -> dict[str, Any]:
    """Write a stream, as of one moment, to `file`. Returns what `restore` needs beside that."""
    chunks: asyncio.Queue[Msg] = asyncio.Queue()
    with translated(f"copying {stream}"):
        inbox = bus.client.new_inbox()
        subscription = await bus.client.subscribe(inbox, cb=chunks.put)
        request = {"deliver_subject": inbox, "chunk_size": _CHUNK_BYTES, "jsck": True}
        reply = await _call(bus, f"STREAM.SNAPSHOT.{stream}", request)
        while (chunk := await asyncio.wait_for(chunks.get(), _TIMEOUT_S)).data:
            file.write(chunk.data)
            if chunk.reply:
                await bus.client.publish(chunk.reply)
        await subscription.unsubscribe()
    if chunk.headers and not chunk.headers.get("Status", "2").startswith("2"):
        raise BusError(f"copying {stream}: {' '.join(chunk.headers.values())}")
    return {"config": reply["config"], "state": reply["state"]}


async def restore(bus: Bus, description: dict[str, Any], file: IO[bytes]) -> None:
    stream = description["config"]["name"]
    subject = (await _call(bus, f"STREAM.RESTORE.{stream}", description))["deliver_subject"]
    with translated(f"restoring {stream}"):
        while chunk := file.read(_CHUNK_BYTES):
            await bus.client.request(subject, chunk, _TIMEOUT_S)
        state = _read(stream, await bus.client.request(subject, b"", _TIMEOUT_S))["state"]
    if state["last_seq"] < description["state"]["last_seq"]:
        raise BusError(f"restoring {stream}: its last messages are missing")


async def _call(bus: Bus, what: str, request: dict[str, Any]) -> dict[str, Any]:
    with translated(what):
        reply = await bus.client.request(
            f"$JS.API.{what}", json.dumps(request).encode(), _TIMEOUT_S
        )
    return _read(what, reply)


def _read(what: str, raw: Msg) -> dict[str, Any]:
    reply: dict[str, Any] = json.loads(raw.data)
    if "error" in reply:
        raise BusError(f"{what}: {reply['error'].get('description')}")
    return reply
