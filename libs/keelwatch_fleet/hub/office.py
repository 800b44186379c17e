"""Connecting to the hub from ashore."""

import asyncio
import logging
import ssl
from collections.abc import AsyncIterator, Mapping, Sequence
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, Self

import nats.errors
from nats.aio.client import Client
from pydantic import Field

from keelwatch.errors import InputError
from keelwatch.settings import Format, Settings, read_settings
from keelwatch_contracts.fleet import shore_stream
from keelwatch_fleet.leaf import AUTHORITY_FILE, trust
from keelwatch_runtime.bus import BusError
from keelwatch_runtime.cancellation import end_if_cancelled

LOGIN_FILE = "office.toml"
REVOKED_KEY = "keelwatch.revoked"  # in the fleet stream's metadata: ship ids, with spaces between
_GOODBYE_S = 1.0  # TLS would wait 30 s for a node that has lost its power

_log = logging.getLogger(__name__)


def office_login(name: str) -> str:
    return f"office-{name}"


def ship_of(source: Mapping[str, Any]) -> str:
    return str(source["name"]).removeprefix(shore_stream(""))


def ship_ids(fleet_stream: Mapping[str, Any]) -> set[str]:
    """Every ship that there has been, from the settings of the fleet's stream."""
    return set(map(ship_of, fleet_stream.get("sources", ())))


def revoked_ids(fleet_stream: Mapping[str, Any]) -> set[str]:
    return set(fleet_stream.get("metadata", {}).get(REVOKED_KEY, "").split())


class _Connect(Settings):
    """Named as nats-py names them."""

    servers: tuple[Annotated[str, Field(pattern=r"^tls://[^/@\s]+:\d{1,5}$")], ...] = Field(
        min_length=1
    )
    user: str
    password: str


class _LoginFile(Settings):
    format: Format
    connect: _Connect


@dataclass(frozen=True)
class Login:
    servers: Sequence[str]
    user: str
    password: str = field(repr=False)
    tls: ssl.SSLContext
    host: str | None = None  # in the certificate, if the servers are reached by another name

    @classmethod
    def read(cls, folder: Path) -> Self:
        """From the files of `keelwatch fleet add-user`. The hub folder has them too."""
        folder = folder.parent if folder.name == LOGIN_FILE else folder
        cure = "Give the hub folder, or the folder that 'keelwatch fleet add-user' wrote."
        if not (folder / LOGIN_FILE).is_file():
            raise InputError(f"{folder}: no {LOGIN_FILE} there. {cure}")
        file = read_settings(folder / LOGIN_FILE, _LoginFile).connect
        return cls(file.servers, file.user, file.password, trust(folder / AUTHORITY_FILE, cure))

    @asynccontextmanager
    async def connected(self, timeout_s: float | None = None) -> AsyncIterator[Client]:
        """With no time-out, wait for the hub however long it takes."""
        client, reason, logged = Client(), "", set[str]()

        async def note(error: Exception) -> None:
            nonlocal reason
            end_if_cancelled()
            if (reason := str(error) or type(error).__name__) not in logged:
                _log.warning("hub: %s", reason)
            logged.add(reason)

        async def note_return() -> None:
            logged.clear()

        try:
            async with asyncio.timeout(timeout_s):
                await client.connect(
                    list(self.servers),
                    user=self.user,
                    password=self.password,
                    tls=self.tls,
                    tls_hostname=self.host,
                    error_cb=note,
                    reconnected_cb=note_return,
                    max_reconnect_attempts=-1,
                    reconnect_time_wait=0.5,  # type: ignore[arg-type]
                    ping_interval=5,
                )
        except (nats.errors.Error, OSError) as error:
            where = ", ".join(self.servers)
            raise BusError(f"cannot reach the hub at {where}: {reason or error}") from error
        try:
            yield client
        finally:
            with suppress(nats.errors.Error, OSError):
                async with asyncio.timeout(_GOODBYE_S):
                    await client.close()
