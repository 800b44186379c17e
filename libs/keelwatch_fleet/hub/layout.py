"""The hub as NATS sees it: accounts, permissions and streams.

Each ship has an account with one stream, and can only add to it and read it back. The office's
account has one stream that sources from them all, and its users can only read that.
"""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from keelwatch_contracts.fleet import FLEET_STREAM, MOST_MESSAGE_BYTES, SHORE_TOPICS, shore_stream
from keelwatch_fleet.hub.folder import Node, address
from keelwatch_fleet.hub.members import Members
from keelwatch_fleet.hub.office import REVOKED_KEY, office_login
from keelwatch_fleet.leaf import HANDSHAKE_TIMEOUT_S, HUB_DOMAIN, receipt_subject, ship_login

OFFICE, SYSTEM = "OFFICE", "SYS"
CERTIFICATE_FILE, KEY_FILE = "node.pem", "node.key"

# Of each ship and subject. By count and not by age, so that a ship's last word is always kept.
_KEPT_FOR_SHIP, _KEPT_FOR_OFFICE = 1000, 7 * 1440
_MOST_READERS = 500
_SERVED_TO_OFFICE = ("CONSUMER.>", "STREAM.CREATE.*", "STREAM.INFO.*")  # source, and steward
_REPLIES = ("_INBOX.>", "_R_.>")  # the second, to a request that has crossed accounts
_READING = (
    "$JS.API.INFO",
    "$JS.API.STREAM.NAMES",
    f"$JS.API.STREAM.INFO.{FLEET_STREAM}",
    f"$JS.API.STREAM.MSG.GET.{FLEET_STREAM}",
    f"$JS.API.CONSUMER.CREATE.{FLEET_STREAM}",
    f"$JS.API.CONSUMER.CREATE.{FLEET_STREAM}.>",
    f"$JS.API.CONSUMER.DURABLE.CREATE.{FLEET_STREAM}.*",
    f"$JS.API.CONSUMER.INFO.{FLEET_STREAM}.*",
    f"$JS.API.CONSUMER.MSG.NEXT.{FLEET_STREAM}.*",
    "$JS.ACK.>",
)


def steward_login(account: str) -> str:
    return f"steward-{account.lower()}"


def ship_api(ship_id: str) -> str:
    """Where the office's account reaches JetStream in a ship's account at the hub."""
    return f"ships.{ship_id}.API"


def server_settings(
    nodes: Sequence[Node],
    index: int,
    members: Members,
    folder: Path,
    authority_file: Path,
    steward_password: str,
) -> dict[str, Any]:
    node = nodes[index]
    tls = {
        "cert_file": str(folder / CERTIFICATE_FILE),
        "key_file": str(folder / KEY_FILE),
        "timeout": HANDSHAKE_TIMEOUT_S,
    }
    settings: dict[str, Any] = {
        "server_name": folder.name,
        "listen": address(node.interface, node.office_port),
        "tls": tls,
        "authorization": {"timeout": HANDSHAKE_TIMEOUT_S},
        "leafnodes": {
            "listen": address(node.interface, node.ships_port),
            "tls": tls | {"handshake_first": True},
            "authorization": {"timeout": HANDSHAKE_TIMEOUT_S},
            "no_advertise": True,
            "compression": "off",
        },
        # A ship sends nothing again once it is confirmed, so confirmed must mean on the disk.
        "jetstream": {"store_dir": str(folder), "domain": HUB_DOMAIN, "sync_interval": "always"},
        "system_account": SYSTEM,
        "accounts": _accounts(members, steward_password),
        "log_file": str(folder / "nats.log"),
        "logfile_size_limit": 20_000_000,
        "logfile_max_num": 5,
    }
    if len(nodes) > 1:
        others = [*nodes[:index], *nodes[index + 1 :]]
        settings["cluster"] = {
            "name": HUB_DOMAIN,
            "listen": address(node.interface, node.cluster_port),
            "tls": tls | {"ca_file": str(authority_file)},  # each end must show a certificate
            "routes": [f"tls://{address(each.host, each.cluster_port)}" for each in others],
            "no_advertise": True,
            "ping_interval": "3s",  # by default, a node with no power is counted on for 90 s
        }
    return settings


def ship_stream_settings(ship_id: str, replicas: int) -> dict[str, Any]:
    return _stream(shore_stream(ship_id), _KEPT_FOR_SHIP, replicas) | {
        "subjects": _topics(ship_id),
        "max_msg_size": MOST_MESSAGE_BYTES,
    }


def fleet_stream_settings(
    ship_ids: Iterable[str], revoked: Iterable[str], replicas: int
) -> dict[str, Any]:
    sources = [
        {
            "name": shore_stream(ship_id),
            "external": {"api": ship_api(ship_id), "deliver": f"deliver.{ship_id}"},
        }
        for ship_id in sorted(ship_ids)
    ]
    return _stream(FLEET_STREAM, _KEPT_FOR_OFFICE, replicas) | {
        "subjects": ["unused"],  # with no sources and no subjects, it would listen on its name
        "sources": sources,
        "max_consumers": _MOST_READERS,
        "compression": "s2",
        "metadata": {REVOKED_KEY: " ".join(sorted(revoked))},
    }


def _topics(ship_id: str) -> list[str]:
    """Not a wildcard: retention is by subject, so new subjects would be new room."""
    return [topic.subject(ship_id) for topic in SHORE_TOPICS]


def _stream(name: str, kept: int, replicas: int) -> dict[str, Any]:
    return {
        "name": name,
        "num_replicas": replicas,
        "max_msgs_per_subject": kept,
        "deny_delete": True,
        "deny_purge": True,
    }


def _accounts(members: Members, steward_password: str) -> dict[str, Any]:
    def steward(account: str) -> dict[str, Any]:
        return {"user": steward_login(account), "password": steward_password}

    readers = [
        _user(office_login(name), password_hash, "STANDARD", _READING, ["_INBOX.>"])
        for name, password_hash in members.current("user").items()
    ]
    office = {
        "jetstream": "enabled",
        "users": [steward(OFFICE), *readers],
        "imports": [each for ship_id in sorted(members.ships) for each in _imports(ship_id)],
    }
    ships = {
        ship_login(ship_id): _ship_account(ship_id, member.password_hash)
        for ship_id, member in sorted(members.ships.items())
    }
    return {SYSTEM: {"users": [steward(SYSTEM)]}, OFFICE: office, **ships}


def _ship_account(ship_id: str, password_hash: str | None) -> dict[str, Any]:
    """A revoked ship keeps its account and its stream, in case it comes back."""
    services = [f"$JS.API.{each}" for each in _SERVED_TO_OFFICE] + _flow_control(ship_id)
    exports = [{"service": each} for each in services] + [{"stream": f"deliver.{ship_id}.>"}]
    account: dict[str, Any] = {
        "jetstream": "enabled",
        "exports": [each | {"accounts": [OFFICE]} for each in exports],
    }
    if password_hash:
        sends = [*_topics(ship_id), receipt_subject(ship_id), receipt_subject(ship_id, "$JS.API")]
        account["users"] = [_user(ship_login(ship_id), password_hash, "LEAFNODE", sends, _REPLIES)]
    return account


def _imports(ship_id: str) -> list[dict[str, Any]]:
    def at(subject: str) -> dict[str, str]:
        return {"account": ship_login(ship_id), "subject": subject}

    return [
        *(
            {"service": at(f"$JS.API.{each}"), "to": f"{ship_api(ship_id)}.{each}"}
            for each in _SERVED_TO_OFFICE
        ),
        *({"service": at(each)} for each in _flow_control(ship_id)),
        {"stream": at(f"deliver.{ship_id}.>")},
    ]


def _flow_control(ship_id: str) -> list[str]:
    """NATS has two forms of this subject. Without it a source stalls after a megabyte or two."""
    return [f"$JS.FC.{shore_stream(ship_id)}.*.*", f"$JS.FC.*.*.{shore_stream(ship_id)}.*.*"]


def _user(
    name: str, password_hash: str, connection: str, sends: Sequence[str], hears: Sequence[str]
) -> dict[str, Any]:
    return {
        "user": name,
        "password": password_hash,
        "allowed_connection_types": [connection],
        "permissions": {"publish": {"allow": sends}, "subscribe": {"allow": hears}},
    }
