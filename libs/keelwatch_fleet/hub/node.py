"""One node of the hub, and the files that it runs from."""

import fcntl
import json
import secrets
import socket
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from keelwatch.errors import InputError
from keelwatch_fleet.hub import layout
from keelwatch_fleet.hub.certificates import node_certificate
from keelwatch_fleet.hub.folder import HubFolder, address
from keelwatch_fleet.hub.members import Members
from keelwatch_fleet.hub.office import Login
from keelwatch_fleet.leaf import trust
from keelwatch_runtime.data_folder import write_private
from keelwatch_runtime.server import find_server


class HubNode:
    """Its certificate and its steward's password are made afresh at each start."""

    def __init__(self, hub: HubFolder, number: int) -> None:
        if not 1 <= number <= len(hub.nodes):
            raise InputError(f"--node {number}: give a number from 1 to {len(hub.nodes)}.")
        self.hub, self.name = hub, f"node-{number}"
        self.folder = hub.path / self.name
        self.first_members = hub.members()
        self._index, self._password = number - 1, secrets.token_hex(24)
        self._settings_file, self._restart_file = self.folder / "nats.conf", self.folder / "restart"

    @contextmanager
    def claimed(self) -> Iterator[None]:
        """Keep a second run of this node out. The lock ends with the process, however it ends."""
        with ExitStack() as stack:
            try:
                self.folder.mkdir(mode=0o700, exist_ok=True)
                lock = stack.enter_context((self.folder / "lock").open("w"))
                fcntl.lockf(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError as error:
                raise InputError(f"{self.folder} is running already. Stop it first.") from error
            except OSError as error:
                raise InputError(f"{self.folder}: {error.strerror}. Check the folder.") from error
            yield

    def prepare(self) -> list[str]:
        """Write the files, and give the command that runs the server."""
        self._check_ports()
        host = self.hub.nodes[self._index].host
        pem = node_certificate(host, self.hub.authority_file, self.hub.key_file)
        write_private(self.folder / layout.CERTIFICATE_FILE, pem.certificate)
        write_private(self.folder / layout.KEY_FILE, pem.key)
        self.configure(self.first_members)
        command = [find_server(), "--config", str(self._settings_file)]
        check = subprocess.run([*command, "-t"], capture_output=True, text=True)
        if check.returncode:
            raise InputError(f"{check.stderr.strip()}. Check hub.toml.")
        return command

    def configure(self, members: Members) -> None:
        hub = self.hub
        settings = layout.server_settings(
            hub.nodes, self._index, members, self.folder, hub.authority_file, self._password
        )
        write_private(self._settings_file, json.dumps(settings, indent=1, ensure_ascii=False))

    def ask_for_restart(self) -> None:
        self._restart_file.touch()

    def needs_restart(self) -> bool:
        """True once, each time that the steward has asked."""
        is_asked = self._restart_file.exists()
        self._restart_file.unlink(missing_ok=True)
        return is_asked

    def steward_login(self, account: str) -> Login:
        node = self.hub.nodes[self._index]
        here = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(node.interface, node.interface)
        servers = [f"tls://{address(here, node.office_port)}"]
        tls = trust(self.hub.authority_file, "Restore it from a copy.")
        return Login(servers, layout.steward_login(account), self._password, tls, node.host)

    def _check_ports(self) -> None:
        """The server itself would only say so in its log, and be restarted for ever."""
        node = self.hub.nodes[self._index]
        family = socket.AF_INET6 if ":" in node.interface else socket.AF_INET
        ports = [node.ships_port, node.office_port, node.cluster_port]
        for port in ports if len(self.hub.nodes) > 1 else ports[:2]:
            try:
                socket.create_server((node.interface, port), family=family).close()
            except OSError as error:
                raise InputError(
                    f"{self.name} cannot listen: {error.strerror or error}. "
                    "Change hub.toml, or give --node N for this computer's node."
                ) from error
