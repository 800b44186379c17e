"""What each NATS user may do. A service's rights follow from its `Access`, and nothing else."""

from typing import Any

from keelwatch_contracts.alarms import ALARM_EVENTS, journal_stream
from keelwatch_contracts.bridge import ENTRY_EVENTS, entry_stream
from keelwatch_contracts.health import HEARTBEATS
from keelwatch_runtime.leaf import uplink_subjects
from keelwatch_runtime.service import Access

_API = "$JS.API"
_UPLINK = "fleet-uplink"
_LONGEST_ANSWER = "10m"


def service_permissions(ship_id: str, name: str, access: Access) -> dict[str, Any]:
    publish = [HEARTBEATS.of(name).subject(ship_id)]
    publish += [each.subject(ship_id) for each in access.publishes]
    publish += [each.subject(ship_id) for each in access.asks]
    for document in access.reads:
        publish += _reading(f"KV_{document.bucket(ship_id)}")
    for document in access.keeps:
        bucket = document.bucket(ship_id)
        publish += [*_making(f"KV_{bucket}"), f"$KV.{bucket}.>"]
    if access.journal == "reads":
        publish += _reading(journal_stream(ship_id))
    elif access.journal == "writes":
        publish += [*_making(journal_stream(ship_id)), ALARM_EVENTS.subject(ship_id)]
    for own in access.streams:
        stream = f"keelwatch_{ship_id}_{own}"
        publish += [*_making(stream), *_consuming(stream), f"{_API}.STREAM.UPDATE.{stream}"]
    if name == _UPLINK:
        publish += uplink_subjects()
    subscribe = [f"_INBOX.{name}.>"]
    subscribe += [each.subject(ship_id) for each in access.listens]
    subscribe += [each.subject(ship_id) for each in access.answers]
    answers = {"allow_responses": {"max": 1, "expires": _LONGEST_ANSWER}} if access.answers else {}
    return _allowing(publish, subscribe) | answers


def crew_permissions(ship_id: str, name: str) -> dict[str, Any]:
    """The command line sees all, and gives and journals orders. It sends and erases no state."""
    publish = [f"keelwatch.{ship_id}.request.>", *_reading("*"), *_consuming("*")]
    publish += [f"{_API}.STREAM.NAMES", f"{_API}.STREAM.SNAPSHOT.*", "$JS.SNAPSHOT.ACK.>"]
    publish += [*_making(entry_stream(ship_id)), ENTRY_EVENTS.subject(ship_id)]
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


def _making(stream: str) -> list[str]:
    return [*_reading(stream), f"{_API}.STREAM.CREATE.{stream}"]


def _consuming(stream: str) -> list[str]:
    """Not for every reader: a consumer can be told to deliver to another service's subject."""
    return [
        f"{_API}.CONSUMER.*.{stream}",
        f"{_API}.CONSUMER.*.{stream}.>",
        f"{_API}.CONSUMER.MSG.NEXT.{stream}.>",
        f"$JS.ACK.{stream}.>",
        f"$JS.FC.{stream}.>",
    ]
