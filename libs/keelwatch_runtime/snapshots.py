"""Copying JetStream's streams and buckets out of a running server, and into an empty one."""

import asyncio
from typing import IO, Any

from nats.aio.msg import Msg

from keelwatch_runtime.bus import Bus, BusError, translated
from keelwatch_runtime.jetstream_api import RefusedError, call

_API = "$JS.API.STREAM"
_CHUNK_BYTES = 1 << 17
_TIMEOUT_S = 60.0


async def stream_names(bus: Bus) -> list[str]:
    """Buckets first. Copied in this order, the journal is never behind the stored alarms."""
    names: list[str] = (await _ask(bus, "listing streams", f"{_API}.NAMES", {}))["streams"] or []
    return sorted(names, key=lambda name: (not name.startswith("KV_"), name))


async def snapshot(bus: Bus, stream: str, file: IO[bytes]) -> dict[str, Any]:
    """Write a stream, as of one moment, to `file`. Returns what `restore` needs beside that."""
    chunks: asyncio.Queue[Msg] = asyncio.Queue()
    with translated(f"copying {stream}"):
        inbox = bus.client.new_inbox()
        subscription = await bus.client.subscribe(inbox, cb=chunks.put)
        request = {"deliver_subject": inbox, "chunk_size": _CHUNK_BYTES, "jsck": True}
        reply = await _ask(bus, f"copying {stream}", f"{_API}.SNAPSHOT.{stream}", request)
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
    doing = f"restoring {stream}"
    subject = (await _ask(bus, doing, f"{_API}.RESTORE.{stream}", description))["deliver_subject"]
    with translated(doing):
        while chunk := file.read(_CHUNK_BYTES):
            await bus.client.request(subject, chunk, _TIMEOUT_S)
    state = (await _ask(bus, doing, subject, b""))["state"]
    if state["last_seq"] < description["state"]["last_seq"]:
        raise BusError(f"{doing}: its last messages are missing")


async def _ask(bus: Bus, doing: str, subject: str, body: dict[str, Any] | bytes) -> dict[str, Any]:
    try:
        return await call(bus.client, subject, body, _TIMEOUT_S)
    except RefusedError as error:
        raise BusError(f"{doing}: {error}") from error
