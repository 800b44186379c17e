"""Where the page is served, and under which names."""

import ipaddress
import os
import socket
from contextlib import suppress
from dataclasses import dataclass
from typing import Self
from urllib.parse import urlsplit

from keelwatch.errors import InputError

_VARIABLE, NAMES_VARIABLE = "KEELWATCH_BRIDGE_ADDRESS", "KEELWATCH_BRIDGE_NAMES"
_USUAL_PORT = 8080
_LOOPBACK_OF = {"0.0.0.0": "127.0.0.1", "::": "::1"}


@dataclass(frozen=True)
class Address:
    host: str = "127.0.0.1"
    port: int | None = None  # None: any that is free
    names: frozenset[str] = frozenset({"localhost"})

    @classmethod
    def from_environment(cls) -> Self:
        host, port = cls.host, None
        if text := os.environ.get(_VARIABLE):
            try:
                parts = urlsplit(f"//{text.strip()}")
                host, port = parts.hostname or "", parts.port
            except ValueError:
                port = None
            if not host or port is None:
                raise InputError(f"{_VARIABLE} is '{text}'. Write HOST:PORT, like 0.0.0.0:8080.")
        names = {"localhost", host, socket.gethostname()}
        names.add(urlsplit(os.environ.get("KEELWATCH_PAGE_URL", "")).hostname or host)
        names.update(os.environ.get(NAMES_VARIABLE, "").replace(",", " ").split())
        return cls(host, port or None, frozenset(name.lower() for name in names))

    @property
    def is_loopback(self) -> bool:
        """Whether only this computer can reach the page."""
        return self.host in ("localhost", *_LOOPBACK_OF.values())

    def listen(self, last_port: int | None) -> socket.socket:
        """With no port set, the last one is tried first, so that open pages find it again."""
        family = socket.AF_INET6 if ":" in self.host else socket.AF_INET
        for port in () if self.port else filter(None, (last_port, _USUAL_PORT)):
            with suppress(OSError):
                return socket.create_server((self.host, port), family=family)
        try:
            return socket.create_server((self.host, self.port or 0), family=family)
        except OSError as error:
            raise InputError(
                f"cannot serve the bridge page on {self.host}:{self.port or 0}: {error.strerror}. "
                f"Set {_VARIABLE} to another address."
            ) from error

    def url(self, port: int) -> str:
        host = _LOOPBACK_OF.get(self.host, self.host)
        return f"http://{f'[{host}]' if ':' in host else host}:{port}/"

    def answers_to(self, host_header: str) -> bool:
        """Another site can point a name of its own at this server, but not a bare address."""
        try:
            name = urlsplit(f"//{host_header}").hostname or ""
            return name in self.names or bool(ipaddress.ip_address(name))
        except ValueError:
            return False
