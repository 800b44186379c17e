"""Reaching the Keelwatch that is running.

Calculations share their modules with live commands, so the bus is imported only when it is used.
"""

import getpass
import logging
import os
import shlex
import sys
from collections.abc import Awaitable, Callable
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from keelwatch.errors import InputError
from keelwatch_cli.options import find_ship
from keelwatch_cli.output import warn
from keelwatch_contracts.base import M, R, Request, Topic
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.data_folder import DataFolder, Running

if TYPE_CHECKING:
    from keelwatch_contracts.readings import Preview
    from keelwatch_runtime.bus import Bus

T = TypeVar("T")
_NEXT_MESSAGE_REAL_S = 5.0


def find_running(data: Path | None) -> Running:
    """From the data folder; or, where there is none, from KEELWATCH_NATS and KEELWATCH_SHIP."""
    url, name = os.environ.get("KEELWATCH_NATS"), os.environ.get("KEELWATCH_SHIP")
    if data or not (url and name):
        return DataFolder(data).running()
    from keelwatch_runtime.plugins import needed_services

    ship = find_ship(name)
    services = tuple(needed_services(ship))
    return Running(nats_url=url, ship_id=ship.id, ship_folder=ship.folder, services=services)


def with_bus(running: Running, job: Callable[["Bus"], Awaitable[T]]) -> T:
    import asyncio

    from keelwatch_runtime.bus import Bus, BusError

    async def connected() -> T:
        async with await Bus.connect(running.nats_url, running.ship_id, "cli", 3) as bus:
            return await job(bus)

    logging.disable(logging.WARNING)  # the one message below says it all
    try:
        return asyncio.run(connected())
    except BusError as error:
        raise InputError(f"{error}. Is Keelwatch running?") from error


def next_message(running: Running, topic: Topic[M], if_silent: str) -> M:
    from keelwatch_runtime.onlooker import wait_until

    async def listen(bus: "Bus") -> M:
        heard: list[M] = []
        await bus.subscribe(topic, heard.append)
        if not await wait_until(lambda: heard, _NEXT_MESSAGE_REAL_S):
            raise InputError(f"{if_silent}. See 'keelwatch status'.")
        return heard[-1]

    return with_bus(running, listen)


def ask(running: Running, request: Request[M, R], message: M, timeout_s: float = 10) -> R:
    """Send a request. A refusal is an `InputError`."""
    reply = with_bus(running, lambda bus: bus.request(request, message, timeout_s))
    if reply.refusal:
        raise InputError(reply.refusal)
    return reply


def send_entry(
    running: Running, request: Request[M, R], message: M, *, confirmed: bool = False
) -> None:
    warn(journal_entry(running, request, message, confirmed=confirmed))


def journal_entry(
    running: Running, request: Request[M, R], message: M, *, confirmed: bool = False
) -> list[str]:
    """Send it, and return the warnings. The journal keeps the command as it was typed."""
    from keelwatch_runtime.entry_journal import Entry, as_confirmed, make_entry

    entry = Entry(request, message, _as_typed())
    entry = as_confirmed(entry) if confirmed else entry
    clock = Clock.from_environment()
    return with_bus(running, lambda bus: make_entry(bus, clock, entry, operator()))


def preview_entry(running: Running, request: Request[M, R], message: M) -> "Preview":
    """What it would change. A refusal is an `InputError`."""
    from keelwatch_runtime.entry_journal import Entry, preview_entries

    entries, clock = [Entry(request, message, _as_typed())], Clock.from_environment()
    preview, _ = with_bus(running, lambda bus: preview_entries(bus, clock, entries))
    if preview.refusal:
        raise InputError(preview.refusal)
    return preview


def _as_typed() -> str:
    return os.fsencode(shlex.join(["keelwatch", *sys.argv[1:]])).decode(errors="replace")


def ship_time() -> datetime:
    return Clock.from_environment().now()


def operator() -> str:
    """Who is at the keyboard, for the journal."""
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return f"user {os.getuid()}"
