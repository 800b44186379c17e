"""Keeps a running node in step with the members, and the nodes in step with each other.

No message passes through it. Ships report and the office reads while it is away.
"""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable, Set
from typing import Any

from nats.aio.client import Client
from nats.aio.msg import Msg

from keelwatch.errors import InputError
from keelwatch_contracts.fleet import FLEET_STREAM
from keelwatch_fleet.hub import layout
from keelwatch_fleet.hub.members import Members
from keelwatch_fleet.hub.node import HubNode
from keelwatch_fleet.hub.office import revoked_ids, ship_ids
from keelwatch_fleet.hub.sources import SourceWatch
from keelwatch_fleet.leaf import ship_login
from keelwatch_runtime.bus import BusError, translated
from keelwatch_runtime.jetstream_api import RefusedError, call

_log = logging.getLogger(__name__)
_DIGESTS, _MEMBERS = "keelwatch.members.digest", "keelwatch.members.all"
_PERIOD_S, _SOURCES_PERIOD_S = 0.5, 1.0
_ELECTION_S, _RELOAD_TIMEOUT_S = 30.0, 60.0
_NAME_IN_USE = 10058


class Steward:
    def __init__(self, node: HubNode, system: Client, office: Client) -> None:
        self._node, self._system, self._office = node, system, office
        self._replicas = len(node.hub.nodes)
        self._loaded = node.first_members
        self._streams_made_for: tuple[Members, int] | None = None
        self._digests: dict[str, bytes] = {}  # of what each node has loaded

    async def run(self) -> None:
        await self._system.subscribe(f"{_DIGESTS}.*", cb=self._hear_digest)
        await self._system.subscribe(_MEMBERS, cb=self._hear_members)
        # Apart, so that a cluster with no leader cannot hold up a revocation.
        async with asyncio.TaskGroup() as jobs:
            jobs.create_task(self._keep(self._load_members))
            jobs.create_task(self._keep(self._make_streams))
            if self._replicas > 1:
                sources = SourceWatch(self._office, self._node.name)
                jobs.create_task(self._keep(sources.check, _SOURCES_PERIOD_S))

    async def _keep(self, job: Callable[[], Awaitable[None]], period_s: float = _PERIOD_S) -> None:
        trouble = None
        while not (self._system.is_closed or self._office.is_closed):
            try:
                await job()
                trouble = None
            except (BusError, InputError) as error:
                if str(error) != trouble:
                    _log.warning("will try again: %s", error)
                trouble = str(error)
            await asyncio.sleep(period_s)
        raise BusError("the connection has closed")

    async def _hear_digest(self, raw: Msg) -> None:
        self._digests[raw.subject.rpartition(".")[2]] = raw.data
        if raw.data != self._loaded.digest():
            await self._system.publish(_MEMBERS, self._loaded.model_dump_json().encode())

    async def _hear_members(self, raw: Msg) -> None:
        self._node.hub.merge(Members.model_validate_json(raw.data))

    async def _load_members(self) -> None:
        members = self._node.hub.members()
        if members != self._loaded:
            self._node.configure(members)
            await self._ask_server("RELOAD", {})
            # A reload drops office users who have lost their password, but not ships.
            ended = self._loaded.current("ship").items() - members.current("ship").items()
            for ship_id, _ in ended:
                await self._disconnect(ship_id)
            # Nodes within reach make no stream for a new ship until this one has sent its digest.
            if await self._is_late_for(members.ships.keys() - self._loaded.ships.keys()):
                self._node.ask_for_restart()
            self._loaded = members
            _log.info("loaded", extra={"ships": len(members.current("ship"))})
        if self._replicas > 1 and self._system.is_connected:
            with translated("telling the other nodes"):
                await self._system.publish(f"{_DIGESTS}.{self._node.name}", members.digest())

    async def _is_late_for(self, new_ships: Set[str]) -> bool:
        """A node that was away has ignored all that it was told of accounts that it lacked."""
        if self._replicas == 1 or not new_ships:
            return False
        # During an election nobody answers. Nodes that all restarted then would lose their quorum.
        deadline_s = time.monotonic() + _ELECTION_S
        while time.monotonic() < deadline_s:
            try:
                return bool(new_ships & ship_ids(await self._fleet_stream()))
            except BusError:
                await asyncio.sleep(_PERIOD_S)
        return True

    async def _disconnect(self, ship_id: str) -> None:
        answer = await self._ask_server("LEAFZ", {"account": ship_login(ship_id)})
        for leaf in answer["data"]["leafs"] or ():
            await self._ask_server("KICK", {"cid": leaf["id"]})

    async def _ask_server(self, what: str, body: dict[str, Any]) -> dict[str, Any]:
        subject = f"$SYS.REQ.SERVER.{(await self._server_state())['server']['id']}.{what}"
        return await call(self._system, subject, body, _RELOAD_TIMEOUT_S)

    async def _server_state(self) -> dict[str, Any]:
        return await call(self._system, "$SYS.REQ.SERVER.PING", {"server_name": self._node.name})

    async def _others_agree(self, members: Members) -> bool:
        """Whether each node within reach has loaded the same accounts."""
        routes = (await self._server_state())["statsz"].get("routes", ())
        return all(self._digests.get(route.get("name")) == members.digest() for route in routes)

    async def _fleet_stream(self) -> dict[str, Any]:
        try:
            return dict((await call(self._office, f"$JS.API.STREAM.INFO.{FLEET_STREAM}"))["config"])
        except RefusedError as error:
            if error.not_found:
                return {}
            raise

    async def _make_streams(self) -> None:
        """A ship's stream comes first: a source that finds none waits long to try again."""
        members, connection = self._loaded, self._office.stats["reconnects"]
        if self._streams_made_for == (members, connection) or not await self._others_agree(members):
            return
        found = await self._fleet_stream()
        for ship_id in sorted(members.ships.keys() - ship_ids(found)):
            await self._make_ship_stream(ship_id)
        revoked = members.ships.keys() - members.current("ship").keys()
        # With those that another node has heard of first, since a source must never be dropped.
        everyone = members.ships.keys() | ship_ids(found)
        wanted = layout.fleet_stream_settings(everyone, revoked, self._replicas)
        if not found or (everyone, revoked) != (ship_ids(found), revoked_ids(found)):
            action = "UPDATE" if found else "CREATE"
            await call(self._office, f"$JS.API.STREAM.{action}.{FLEET_STREAM}", wanted)
        else:
            self._streams_made_for = members, connection

    async def _make_ship_stream(self, ship_id: str) -> None:
        settings = layout.ship_stream_settings(ship_id, self._replicas)
        subject = f"{layout.ship_api(ship_id)}.STREAM.CREATE.{settings['name']}"
        try:
            await call(self._office, subject, settings)
        except RefusedError as error:
            if error.number != _NAME_IN_USE:
                raise


async def run_steward(node: HubNode) -> None:
    async with (
        node.steward_login(layout.SYSTEM).connected() as system,
        node.steward_login(layout.OFFICE).connected() as office,
    ):
        await Steward(node, system, office).run()
