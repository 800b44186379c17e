"""Gets the ships' messages flowing into the fleet's stream again, after a node has failed.

NATS does so by itself, but slowly. It takes 10 to 20 s to notice a dead source. And if it then asks
a stream that is still electing its leader, it waits 30 s for an answer and 10 s more to ask again.
A new leader of the fleet's stream asks every source at once.
"""

import asyncio
import logging
import math
import time
from typing import Any

from nats.aio.client import Client

from keelwatch_contracts.fleet import FLEET_STREAM, shore_stream
from keelwatch_fleet.hub.layout import ship_api
from keelwatch_fleet.hub.office import ship_of
from keelwatch_runtime.bus import BusError
from keelwatch_runtime.jetstream_api import call

_log = logging.getLogger(__name__)
_SILENT_NS = 3 * 10**9  # a source has a heartbeat each second
_NEVER_HEARD = -1
_ANSWER_S, _BETWEEN_HANDOVERS_S = 1.0, 30.0


class SourceWatch:
    """Each node has one. It acts only while its node leads the fleet's stream."""

    def __init__(self, office: Client, node_name: str) -> None:
        self._office, self._node_name = office, node_name
        self._suspects: set[str] = set()
        self._handed_over_s = -math.inf

    async def check(self) -> None:
        before, self._suspects = self._suspects, set()
        if time.monotonic() - self._handed_over_s < _BETWEEN_HANDOVERS_S:
            return
        self._suspects = await self._silent_ships()
        # Twice running, since one that is only being set up is silent too.
        stalled = self._suspects & before
        if stalled and all(await asyncio.gather(*map(self._has_leader, self._suspects))):
            _log.warning("handing over, to restart sources", extra={"stalled": len(stalled)})
            await call(self._office, f"$JS.API.STREAM.LEADER.STEPDOWN.{FLEET_STREAM}")
            self._handed_over_s = time.monotonic()

    async def _silent_ships(self) -> set[str]:
        stream = await self._info(f"$JS.API.STREAM.INFO.{FLEET_STREAM}")
        if _leader(stream) != self._node_name:
            return set()
        return {
            ship_of(source)
            for source in stream.get("sources", ())
            if source["active"] == _NEVER_HEARD or source["active"] > _SILENT_NS
        }

    async def _has_leader(self, ship_id: str) -> bool:
        subject = f"{ship_api(ship_id)}.STREAM.INFO.{shore_stream(ship_id)}"
        return _leader(await self._info(subject)) is not None

    async def _info(self, subject: str) -> dict[str, Any]:
        """Empty if the stream has yet to be made, or to elect a leader."""
        try:
            return await call(self._office, subject, timeout_s=_ANSWER_S)
        except BusError:
            return {}


def _leader(stream: dict[str, Any]) -> str | None:
    return stream.get("cluster", {}).get("leader") or None
