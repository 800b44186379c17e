"""The hub folder: its nodes, its authority and its members."""

import fcntl
import ipaddress
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Self

import tomlkit
from pydantic import AfterValidator, Field, ValidationError, model_validator

from keelwatch.errors import InputError
from keelwatch.settings import Format, Settings, read_settings, repeated, validate
from keelwatch.text import read_text
from keelwatch_contracts.base import first_fault
from keelwatch_fleet.hub.members import Kind, Members
from keelwatch_fleet.hub.office import LOGIN_FILE, office_login
from keelwatch_fleet.leaf import AUTHORITY_FILE, PASSWORD_FILE, SETTINGS_FILE
from keelwatch_runtime.data_folder import write_private

OWN_USER = "monitor"  # whose login is in the hub folder itself
_PORTS = {"ships_port": 7422, "office_port": 4222, "cluster_port": 6222}


def _host(text: str) -> str:
    try:
        return str(ipaddress.ip_address(text))
    except ValueError:
        if re.fullmatch(r"[A-Za-z0-9]([A-Za-z0-9.-]{0,251}[A-Za-z0-9])?", text):
            return text
    raise ValueError(f"'{text}' is no host name or address. Write it like hub.example.com")


def address(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


Host = Annotated[str, AfterValidator(_host)]
Port = Annotated[int, Field(gt=0, lt=65536)]


class Node(Settings):
    host: Host  # as ships, the office and the other nodes know it
    listen: Host | None = None
    ships_port: Port
    office_port: Port
    cluster_port: Port

    @property
    def interface(self) -> str:
        """Every one, unless it is set, or the host is this computer's loopback."""
        if self.host == "localhost":
            return self.listen or "127.0.0.1"
        is_loopback = re.fullmatch(r"127(\.\d+){3}|::1", self.host)
        return self.listen or (self.host if is_loopback else "0.0.0.0")


class HubSettings(Settings):
    format: Format
    nodes: tuple[Node, ...]

    @model_validator(mode="after")
    def _can_agree(self) -> Self:
        if len(self.nodes) not in (1, 3):
            raise ValueError(f"a hub has one node or three, not {len(self.nodes)}")
        used = [address(node.host, getattr(node, key)) for node in self.nodes for key in _PORTS]
        if twice := repeated(used):
            raise ValueError(f"{twice} is used twice. Give each its own port")
        return self


class HubFolder:
    def __init__(self, path: Path) -> None:
        self.path = path.resolve()
        self.authority_file, self.key_file = self.path / AUTHORITY_FILE, self.path / "fleet-ca.key"
        self._settings_file, self._members_file = self.path / "hub.toml", self.path / "members.json"

    def create(self, nodes: Sequence[str]) -> None:
        """Each node is HOST, or HOST,SHIPS_PORT,OFFICE_PORT,CLUSTER_PORT."""
        from keelwatch_fleet.hub.certificates import new_authority

        if self._settings_file.exists() or self.key_file.exists():
            raise InputError(f"{self.path} is a hub already. Give a new folder.")
        settings = {"format": 1, "nodes": [_node(nodes, index) for index in range(len(nodes))]}
        validate(settings, HubSettings, "--node")
        _make_folder(self.path)
        authority = new_authority()
        write_private(self.key_file, authority.key)
        _write_public(self.authority_file, authority.certificate)
        write_private(self._members_file, Members().model_dump_json())
        _write_public(self._settings_file, tomlkit.dumps(settings))
        self.add("user", OWN_USER, self.path)

    @cached_property
    def nodes(self) -> tuple[Node, ...]:
        if not self._settings_file.is_file():
            raise InputError(f"{self.path}: no hub.toml there. Make one: keelwatch fleet init")
        return read_settings(self._settings_file, HubSettings).nodes

    def members(self) -> Members:
        _ = self.nodes  # the better message, if this is no hub at all
        try:
            return Members.model_validate_json(read_text(self._members_file))
        except ValidationError as error:
            raise InputError(
                f"{self._members_file}: {first_fault(error)}. Restore it from a copy."
            ) from error

    def add(self, kind: Kind, name: str, out: Path, replace: bool = False) -> list[Path]:
        """Admit a ship or an office user, and write the files that they need into `out`."""
        with self._locked():
            members, password = self.members().admitting(kind, name, replace)
            settings_file = out / (SETTINGS_FILE if kind == "ship" else LOGIN_FILE)
            if settings_file.exists() and not replace:
                raise InputError(f"{settings_file} exists. Give another --out, or --replace.")
            _make_folder(out)
            write = self._write_ship if kind == "ship" else self._write_user
            written = write(settings_file, name, password)
            _write_public(out / AUTHORITY_FILE, read_text(self.authority_file))
            self._save(members)
        return [*written, out / AUTHORITY_FILE]

    def revoke(self, kind: Kind, name: str) -> None:
        with self._locked():
            self._save(self.members().revoking(kind, name))

    def merge(self, theirs: Members) -> None:
        with self._locked():
            ours = self.members()
            if (merged := ours.merged(theirs)) != ours:
                self._save(merged)

    def _write_ship(self, path: Path, ship_id: str, password: str) -> list[Path]:
        hubs = [address(node.host, node.ships_port) for node in self.nodes]
        settings = {"format": 1, "ship": ship_id, "hubs": hubs, "summary_interval_s": 60}
        write_private(path.with_name(PASSWORD_FILE), password + "\n")
        _write_public(path, tomlkit.dumps(settings))
        return [path, path.with_name(PASSWORD_FILE)]

    def _write_user(self, path: Path, name: str, password: str) -> list[Path]:
        servers = [f"tls://{address(node.host, node.office_port)}" for node in self.nodes]
        login = {"servers": servers, "user": office_login(name), "password": password}
        write_private(path, tomlkit.dumps({"format": 1, "connect": login}))
        return [path]

    def _save(self, members: Members) -> None:
        write_private(self._members_file, members.model_dump_json(indent=1))

    @contextmanager
    def _locked(self) -> Iterator[None]:
        _ = self.nodes
        with self._settings_file.open("rb") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield


def _node(texts: Sequence[str], index: int) -> dict[str, Any]:
    host, *ports = texts[index].split(",")
    if not ports:
        twins = texts[:index].count(host)  # three nodes on one computer, for a trial
        return {"host": host} | {key: port + twins for key, port in _PORTS.items()}
    if len(ports) != len(_PORTS) or not all(port.isdecimal() for port in ports):
        raise InputError(f"--node {texts[index]}: write HOST, or HOST,7422,4222,6222.")
    return {"host": host} | dict(zip(_PORTS, map(int, ports), strict=True))


def _make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Give another folder.") from error


def _write_public(path: Path, text: str) -> None:
    write_private(path, text)
    path.chmod(0o644)
