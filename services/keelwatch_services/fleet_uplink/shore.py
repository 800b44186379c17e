"""The ship's stream at the hub, as it is seen through the link."""

import base64
import logging
from collections.abc import Mapping
from typing import Any

from keelwatch_contracts.base import M, Topic
from keelwatch_fleet.leaf import LINK_PREFIX, receipt_subject
from keelwatch_runtime.bus import Bus, BusError, UnreadableError, encode
from keelwatch_runtime.jetstream_api import RefusedError, call

_log = logging.getLogger(__name__)
_FIRST_TIMEOUT_S, _LONGEST_TIMEOUT_S = 4.0, 30.0  # by then, NATS has dropped the link
_LONGER, _SHORTER = 1.5, 0.9
_WRONG_LAST_SEQUENCE, _NO_MESSAGE = (10071, 10164), 10037


class Shore:
    """While the link is down, every call fails at once and costs nothing."""

    def __init__(self, bus: Bus) -> None:
        self.is_up = False
        self.sent_bytes = 0
        self._bus = bus
        self._timeout_s = _FIRST_TIMEOUT_S

    async def send(self, topic: Topic[M], message: M) -> None:
        await self._store(topic, message, None)

    async def append(self, topic: Topic[M], message: M, after: int, id: str) -> int | None:
        """Store `message` if the topic's last is still number `after`, and give its own number.

        None means that the hub has moved on, as when a send timed out and was stored all the same.
        """
        headers = {"Nats-Expected-Last-Subject-Sequence": str(after), "Nats-Msg-Id": id}
        try:
            answer = await self._store(topic, message, headers)
        except RefusedError as error:
            if error.number in _WRONG_LAST_SEQUENCE:
                return None
            raise
        return None if answer.get("duplicate") else int(answer["seq"])

    async def read(self, topic: Topic[M], start: int | None = None) -> tuple[int, M] | None:
        """The topic's last message and its number, or else its first from number `start` on."""
        subject = topic.subject(self._bus.ship_id)
        which = {"seq": start, "next_by_subj": subject} if start else {"last_by_subj": subject}
        try:
            stored = (await self._call(receipt_subject(self._bus.ship_id), which, None))["message"]
        except RefusedError as error:
            if error.number == _NO_MESSAGE:
                return None
            raise
        message = self._bus.decode(topic.message, base64.b64decode(stored.get("data", "")))
        if message is None:
            raise UnreadableError(f"the hub's {topic.name} cannot be read. Upgrade Keelwatch")
        return stored["seq"], message

    async def _store(
        self, topic: Topic[M], message: M, headers: dict[str, str] | None
    ) -> dict[str, Any]:
        data = encode(message)
        answer = await self._call(topic.subject(self._bus.ship_id), data, headers)
        self.sent_bytes += len(data)
        if not self.is_up:
            _log.info("the link is up")
        self.is_up = True
        return answer

    async def _call(
        self, subject: str, body: Mapping[str, Any] | bytes, headers: dict[str, str] | None
    ) -> dict[str, Any]:
        subject, timeout_s = f"{LINK_PREFIX}.{subject}", self._timeout_s
        try:
            answer = await call(self._bus.client, subject, body, timeout_s, headers)
        except RefusedError:
            raise
        except BusError as error:
            if self.is_up:
                _log.warning("the link is down")
            self.is_up = False
            # On a choked link, sending again at the same pace would only choke it further.
            longer_s = min(_LONGER * timeout_s, _LONGEST_TIMEOUT_S)
            is_slow = isinstance(error.__cause__, TimeoutError)
            self._timeout_s = longer_s if is_slow else _FIRST_TIMEOUT_S
            raise
        self._timeout_s = max(_SHORTER * self._timeout_s, _FIRST_TIMEOUT_S)
        return answer
