"""What makes a ship's NATS server a leaf node of the fleet's hub.

The link ends in an account of its own, which holds nothing. The ship's account may send requests
into that account, and nothing leads the other way. So no subscription, order or reply subject from
ashore can reach the ship's readings, services or stores, whoever controls the hub.
"""

import codecs
import re
import ssl
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from keelwatch.errors import InputError
from keelwatch.settings import Format, Settings, read_settings
from keelwatch.ship import Ship
from keelwatch.text import read_text
from keelwatch_contracts.fleet import shore_stream, shore_subjects
from keelwatch_runtime.server import SHIP_ACCOUNT

LINK_ACCOUNT = "LINK"
SETTINGS_FILE, PASSWORD_FILE, AUTHORITY_FILE = "fleet.toml", "fleet.key", "fleet-ca.pem"
HUB_DOMAIN = "hub"
LINK_PREFIX = "link"  # in the ship's account, `link.X` is a request to X in the link's
HANDSHAKE_TIMEOUT_S = 20  # the default of 1 s is over before a satellite's handshake is

_ADDRESS = re.compile(r"([A-Za-z0-9]([A-Za-z0-9.-]*[A-Za-z0-9])?|\[[0-9A-Fa-f:]+\]):(\d{1,5})")
_CURE = "Copy it again from the files of 'keelwatch fleet add-ship'."


def _host_and_port(text: str) -> str:
    if not (found := _ADDRESS.fullmatch(text)) or not 0 < int(found[3]) < 65536:
        raise ValueError(f"'{text}' is not HOST:PORT. Write it like hub.example.com:7422")
    return text


class FleetSettings(Settings):
    """fleet.toml, as `keelwatch fleet add-ship` writes it."""

    format: Format
    ship: str
    hubs: tuple[Annotated[str, AfterValidator(_host_and_port)], ...] = Field(min_length=1)
    summary_interval_s: float = Field(default=60, ge=1, le=3600)


def in_fleet(ship: Ship) -> bool:
    return (ship.folder / SETTINGS_FILE).exists()


def read_fleet_settings(ship: Ship) -> FleetSettings:
    path = ship.folder / SETTINGS_FILE
    settings = read_settings(path, FleetSettings)
    if settings.ship != ship.id:
        raise InputError(
            f"{path}, ship: made for '{settings.ship}', but this ship is '{ship.id}'. "
            f"Ask the office for the files of 'keelwatch fleet add-ship HUB {ship.id}'."
        )
    return settings


def ship_login(ship_id: str) -> str:
    """The name of the ship's user and its account at the hub, and of its own JetStream domain."""
    return f"ship-{ship_id}"


def receipt_subject(ship_id: str, api: str = f"$JS.{HUB_DOMAIN}.API") -> str:
    """Where the ship asks the hub what has already arrived."""
    return f"{api}.STREAM.MSG.GET.{shore_stream(ship_id)}"


def with_leaf(
    server: dict[str, Any], ship: Ship, folder_seen_as: Path | None = None
) -> dict[str, Any]:
    """A server's configuration with the link added, or as it was if the ship is in no fleet.

    `server` has `jetstream`, and `accounts[SHIP_ACCOUNT]`. `folder_seen_as` is where the server
    finds the ship folder, if it runs in a container. The result holds the ship's password.
    """
    if not in_fleet(ship):
        return server
    settings, login = read_fleet_settings(ship), ship_login(ship.id)
    password = _read_password(ship.folder / PASSWORD_FILE)
    trust(ship.folder / AUTHORITY_FILE, _CURE)  # or NATS would refuse to start at all
    remote = {
        "urls": [f"tls://{login}:{password}@{hub}" for hub in settings.hubs],
        "account": LINK_ACCOUNT,
        "tls": {
            "ca_file": str((folder_seen_as or ship.folder.resolve()) / AUTHORITY_FILE),
            "handshake_first": True,
            "timeout": HANDSHAKE_TIMEOUT_S,
        },
        "first_info_timeout": f"{HANDSHAKE_TIMEOUT_S}s",
        "compression": "off",  # agreeing on it would delay the first alarm by a round trip
        "deny_imports": ["$JS.API.>", f"$JS.{login}.API.>", "$KV.>", "$OBJ.>", "$SYS.>"],
    }
    doors = [shore_subjects(ship.id), receipt_subject(ship.id)]
    imports = [
        {"service": {"account": LINK_ACCOUNT, "subject": door}, "to": f"{LINK_PREFIX}.{door}"}
        for door in doors
    ]
    accounts = {
        SHIP_ACCOUNT: server["accounts"][SHIP_ACCOUNT] | {"imports": imports},
        LINK_ACCOUNT: {"exports": [{"service": door} for door in doors]},
    }
    return server | {
        "server_name": login,  # by which the hub knows the ship's new connection from a dead one
        "ping_interval": "10s",  # a link that dies without a word is dialled again within 30 s
        "jetstream": server["jetstream"] | {"domain": login},
        "accounts": server["accounts"] | accounts,
        "leafnodes": {"remotes": [remote], "reconnect": "500ms", "dial_timeout": "3s"},
    }


def uplink_subjects() -> list[str]:
    """What fleet-uplink sends to, to reach the hub."""
    return [f"{LINK_PREFIX}.>"]


def trust(authority: Path, cure: str) -> ssl.SSLContext:
    """TLS that believes the fleet's own authority, and no other."""
    try:
        if authority.read_bytes().startswith(codecs.BOM_UTF8):  # which OpenSSL reads, and NATS not
            raise InputError(f"{authority}: an editor has put a byte order mark in it. {cure}")
        return ssl.create_default_context(cafile=authority)
    except OSError as error:
        raise InputError(f"{authority}: missing or damaged. {cure}") from error


def _read_password(path: Path) -> str:
    password = read_text(path).strip() if path.is_file() else ""
    if not re.fullmatch(r"[0-9a-f]{48}", password):
        raise InputError(f"{path}: missing or damaged. {_CURE}")
    return password
