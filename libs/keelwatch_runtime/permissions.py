"""What each NATS user may do. A service's rights follow from its `Access`, and nothing else."""

from typing import Any

from keelwatch_contracts.base import Document, Stream
from keelwatch_contracts.bridge import ENTRY_JOURNAL
from keelwatch_contracts.health import HEARTBEATS
from keelwatch_runtime.service import Access

_API = "$JS.API"
_LONGEST_ANSWER = "10m"


def service_permissions(ship_id: str, name: str, access: Access) -> dict[str, Any]:
    publish = [HEARTBEATS.of(name).subject(ship_id)]
    publish += [each.subject(ship_id) for each in access.publishes]
    publish += [each.subject(ship_id) for each in access.asks]
    for stored in access.reads:
        publish += _reading(_stream_name(ship_id, stored))
    for stored in access.keeps:
        publish += _keeping(ship_id, stored)
    publish += access.sends_to
    subscribe = [f"_INBOX.{name}.>"]
    subscribe += [each.subject(ship_id) for each in access.listens]
    subscribe += [each.subject(ship_id) for each in access.answers]
    answers = {"allow_responses": {"max": 1, "expires": _LONGEST_ANSWER}} if access.answers else {}
    return _allowing(publish, subscribe) | answers


def crew_permissions(ship_id: str, name: str) -> dict[str, Any]:
    """The command line sees all, and gives and journals orders. It sends and erases no state."""
    publish = [f"keelwatch.{ship_id}.request.>", *_reading("*"), *_consuming("*")]
    publish += [f"{_API}.STREAM.NAMES", f"{_API}.STREAM.SNAPSHOT.*", "$JS.SNAPSHOT.ACK.>"]
    publish += _keeping(ship_id, ENTRY_JOURNAL)
    return _allowing(publish, [f"_INBOX.{name}.>", f"keelwatch.{ship_id}.>"])


def _allowing(publish: list[str], subscribe: list[str]) -> dict[str, Any]:
    return {
        "publish": {"allow": sorted(set(publish))},
        "subscribe": {"allow": sorted(set(subscribe))},
    }


def _reading(stream: str) -> list[str]:
    return [
        f"{_API}.STREAM.INFO.{stream}",
        f"{_API}.STREAM.MSG.GET.{stream}",
        f"{_API}.DIRECT.GET.{stream}",
        f"{_API}.DIRECT.GET.{stream}.>",
    ]


def _keeping(ship_id: str, stored: Document[Any] | Stream[Any]) -> list[str]:
    stream = _stream_name(ship_id, stored)
    if isinstance(stored, Stream):
        subject = stored.topic.subject(ship_id)
    else:
        subject = f"$KV.{stored.bucket(ship_id)}.>"
    return [*_reading(stream), f"{_API}.STREAM.CREATE.{stream}", subject]


def _stream_name(ship_id: str, stored: Document[Any] | Stream[Any]) -> str:
    """A bucket is a stream too."""
    if isinstance(stored, Stream):
        return stored.full_name(ship_id)
    return f"KV_{stored.bucket(ship_id)}"


def _consuming(stream: str) -> list[str]:
    """Not for every reader: a consumer can be told to deliver to another service's subject."""
    return [
        f"{_API}.CONSUMER.*.{stream}",
        f"{_API}.CONSUMER.*.{stream}.>",
        f"{_API}.CONSUMER.MSG.NEXT.{stream}.>",
        f"$JS.ACK.{stream}.>",
        f"$JS.FC.{stream}.>",
    ]
