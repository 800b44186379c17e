"""NATS in terms of the contracts. Its errors are translated here, and nowhere else."""

import asyncio
import logging
import re
import uuid
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, Self
from urllib.parse import unquote, urlsplit

import nats.errors
from nats.aio.client import Client
from nats.aio.msg import Msg
from nats.aio.subscription import Subscription
from nats.js.errors import NotFoundError
from pydantic import ValidationError

from keelwatch_contracts.base import Document, M, Message, R, Request, Topic, first_fault
from keelwatch_runtime.cancellation import cancellable, end_if_cancelled

_log = logging.getLogger(__name__)
_KEY = "current"
_VERSIONS_KEPT = 5
_STORE_TIMEOUT_S = 2.0
_LARGEST_MESSAGE_BYTES = 1 << 20  # the server's default, which messages are sized for
_HEADER_BYTES = 256


class BusError(Exception):
    """The bus or its store did not do what was asked. Trying again later may work."""


@contextmanager
def translated(doing: str) -> Iterator[None]:
    """Turn whatever nats-py raises into a `BusError`."""
    try:
        with cancellable():
            yield
    except nats.errors.NoRespondersError as error:
        raise BusError(f"{doing}: no service answers. Try again, or call the engineer") from error
    except (nats.errors.Error, OSError) as error:
        raise BusError(f"{doing}: {str(error) or 'timed out'}") from error


def redacted(url: str) -> str:
    """A server's address without its password."""
    return re.sub(r"(^|//)[^/]*@", r"\1", url)


def _credentials(url: str) -> tuple[str | None, str | None]:
    """The user and password in an address. Unlike other clients, nats-py leaves %40 as it is."""
    with suppress(ValueError):
        parts = urlsplit(url if "://" in url else f"nats://{url}")
        if parts.username and parts.password:
            return unquote(parts.username), unquote(parts.password)
    return None, None


class Bus:
    """One ship's subjects on one connection, which mends itself when it breaks."""

    def __init__(self, client: Client, ship_id: str) -> None:
        self.client, self.ship_id = client, ship_id
        self.jetstream = client.jetstream(timeout=_STORE_TIMEOUT_S)
        self.malformed = 0
        self.problems: dict[str, str] = {}  # why something of this user's does not get through
        self.on_publish: Callable[[Topic[Any], Message], None] = lambda topic, message: None
        self._buckets: set[str] = set()

    @classmethod
    async def connect(cls, url: str, ship_id: str, name: str, timeout_s: float | None = 5) -> Self:
        """Connect as `name`. With no time-out, wait for the server however long it takes."""
        reason = ""
        bus = cls(client := Client(), ship_id)
        user, password = _credentials(url)
        # A ship's server lets each user hear only the replies under its own name.
        inbox = user if user and re.fullmatch(r"[\w.-]+", user) else name

        async def note(error: Exception) -> None:
            nonlocal reason
            end_if_cancelled()
            if isinstance(error, ConnectionResetError) and "Authorization" in reason:
                return  # the server hangs up on a wrong password, at times before it has said why
            if (text := str(error) or type(error).__name__) != reason:
                _log.warning("bus: %s", text)
            reason = text
            # A server that has restarted refuses the reply to a request from before: no fault.
            if "permissions violation" in text and 'publish to "_inbox.' not in text.lower():
                refused = text.removeprefix("nats: ")
                bus.problems["access"] = f"NATS refused what its `access` lacks: {refused}"

        try:
            # With endless reconnection, nats-py also retries a wrong password for ever.
            async with asyncio.timeout(timeout_s):
                await client.connect(
                    url,
                    name=name,
                    user=user,
                    password=password,
                    inbox_prefix=f"_INBOX.{inbox}",
                    error_cb=note,
                    max_reconnect_attempts=-1,
                    reconnect_time_wait=0.25,  # type: ignore[arg-type]
                    ping_interval=2,
                )
        except (nats.errors.Error, OSError) as error:
            raise BusError(f"cannot reach NATS at {redacted(url)}: {reason or error}") from error
        return bus

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    @property
    def is_connected(self) -> bool:
        return self.client.is_connected

    @property
    def reconnections(self) -> int:
        return self.client.stats["reconnects"]

    def fits(self, data: bytes) -> bool:
        """nats-py does not count headers. The server does, and then hangs up for good."""
        return len(data) + _HEADER_BYTES <= self.client.max_payload

    async def close(self) -> None:
        with suppress(nats.errors.Error, OSError):
            await self.client.close()

    async def flush(self, timeout_s: int = 10) -> None:
        """Returns once the server has seen all that was sent, subscriptions too."""
        for _ in range(2):  # nats-py's ping overtakes what it has yet to write
            await self.client.flush(timeout_s)

    async def publish(self, topic: Topic[M], message: M) -> None:
        """Send state. While the link is down it is dropped, lest it arrive later as news."""
        if not self.is_connected:
            return
        if self.fits(data := encode(message)):
            self.problems.pop(topic.name, None)
            await self.client.publish(topic.subject(self.ship_id), data)
            self.on_publish(topic, message)
        else:
            self.problems[topic.name] = f"its '{topic.name}' message is too large for NATS"

    async def subscribe(self, topic: Topic[M], handler: Callable[[M], object]) -> Subscription:
        """Hand each well-formed message straight to `handler`. Services use their inbox instead."""

        async def receive(raw: Msg) -> None:
            if (message := self.decode(topic.message, raw.data)) is not None:
                handler(message)

        return await self.listen(topic.subject(self.ship_id), receive)

    async def listen(self, subject: str, receive: Callable[[Msg], Awaitable[None]]) -> Subscription:
        return await self.client.subscribe(subject, cb=receive)

    def decode(self, model: type[M], data: bytes) -> M | None:
        """The message, or None if it is malformed. That is counted, and stops nothing."""
        try:
            return model.model_validate_json(data)
        except ValidationError as error:
            self.malformed += 1
            if self.malformed.bit_count() == 1:  # ever more seldom, so that a flood fills no disk
                _log.warning("malformed %s: %s", model.__name__, first_fault(error))
            return None

    @contextmanager
    def asking(self, doing: str) -> Iterator[None]:
        """As `translated`. With the link down, nats-py would keep an order and send it later."""
        if not self.is_connected:
            raise BusError(f"{doing}: NATS is out of reach")
        with translated(doing):
            yield

    async def request(self, request: Request[M, R], message: M, timeout_s: float = 10) -> R:
        with self.asking(request.name):
            subject = request.subject(self.ship_id)
            raw = await self.client.request(subject, encode(message), timeout_s)
        if (reply := self.decode(request.reply, raw.data)) is None:
            raise BusError(f"{request.name}: the reply cannot be read")
        return reply

    async def check_server(self) -> None:
        """Whether an outside server can do all that a ship needs."""
        if self.client.max_payload < _LARGEST_MESSAGE_BYTES:
            raise BusError(f"the server's max_payload is {self.client.max_payload}, and needs 1MB")
        with self.asking("JetStream"):
            await self.jetstream.account_info()

    async def load(self, document: Document[M]) -> M | None:
        """The stored message, or None if there has never been one."""
        with self.asking(f"reading the stored {document.name}"):
            try:
                bucket = await self.jetstream.key_value(document.bucket(self.ship_id))
                entry = await bucket.get(_KEY)
            except NotFoundError:
                return None
        try:
            return document.message.model_validate_json(entry.value or b"")
        except ValidationError as error:
            raise UnreadableError(
                f"the stored {document.name} cannot be read ({first_fault(error)})"
            ) from error

    async def save(self, document: Document[M], message: M) -> None:
        """Returns once the server has stored the message."""
        name = document.bucket(self.ship_id)
        with self.asking(f"storing the {document.name}"):
            # Forgotten on failure, in case the server has lost the bucket.
            if name not in self._buckets:
                await self._open_bucket(name)
            self._buckets.discard(name)
            try:
                await self.store(f"$KV.{name}.{_KEY}", encode(message), uuid.uuid4().hex)
            except TimeoutError as error:
                raise BusError(
                    f"storing the {document.name}: the server did not confirm it. "
                    "Check its disk, and then do this again"
                ) from error
            self._buckets.add(name)

    async def store(self, subject: str, data: bytes, message_id: str) -> None:
        """Append to a stream. A write that times out may have been stored: the id finds out."""
        if not self.fits(data):
            raise nats.errors.MaxPayloadError
        headers = {"Nats-Msg-Id": message_id}
        try:
            await self.jetstream.publish(subject, data, headers=headers)
        except TimeoutError:
            if not self.is_connected:
                raise
            await self.jetstream.publish(subject, data, headers=headers)

    async def _open_bucket(self, name: str) -> None:
        try:
            await self.jetstream.key_value(name)
        except NotFoundError:
            await self.jetstream.create_key_value(bucket=name, history=_VERSIONS_KEPT)


class UnreadableError(BusError):
    """What is stored is damaged, or was written by a later release."""


def encode(message: Message) -> bytes:
    return message.__pydantic_serializer__.to_json(message)
