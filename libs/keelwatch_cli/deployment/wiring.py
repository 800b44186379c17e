"""Which of the host's devices and ports each container is given, and what it cannot reach."""

import re
from collections.abc import Callable, Sequence
from ipaddress import ip_address
from os.path import normpath
from pathlib import Path

from keelwatch.errors import InputError
from keelwatch.ship import Ship
from keelwatch_cli.deployment.settings import Extras
from keelwatch_fleet.leaf import SETTINGS_FILE, in_fleet, read_fleet_settings
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.service import Wiring
from keelwatch_services.sensor_ingest.nmea import UdpSettings
from keelwatch_services.sensor_ingest.settings import load_drivers
from keelwatch_services.sensor_ingest.text import TextFileSettings

_DIALOUT = 20  # the group of serial ports on Debian and Ubuntu
_CONTAINERS_OWN = ("bin", "dev", "etc", "lib", "proc", "sbin", "sys", "usr")

Warn = Callable[[str], None]


def instruments_wiring(ship: Ship, named: Path, warn: Warn) -> Wiring:
    """What sensor-ingest needs. `named` is sensors.toml, as the user knows it."""
    devices, udp_ports = [], []
    for driver in load_drivers(ship, Clock()):
        source = driver.settings
        where = f"{named}, source '{source.id}'"
        if isinstance(source, UdpSettings):
            if source.multicast:
                raise InputError(
                    f"{where}: multicast does not reach a container. Have the gateway send to "
                    "this server's own address, or use nmea-tcp."
                )
            if source.host != "0.0.0.0":
                raise InputError(
                    f'{where}: in a container it must listen on host = "0.0.0.0". '
                    "Choose the host's address with 'instruments' in deploy.toml."
                )
            udp_ports.append(source.port)
        elif device := getattr(source, "device", None):
            devices.append(str(device))
        elif _is_loopback(host := str(getattr(source, "host", ""))):
            warn(f"{where}: in a container, {host} is the container. Give the instrument's address")
    return Wiring(devices=tuple(devices), udp_ports=tuple(udp_ports))


def instruments_folders(ship: Ship, named: Path, warn: Warn) -> list[str]:
    """The folders of the files that sensor-ingest follows. A rotated file is a new one in it."""
    folders = set()
    for driver in load_drivers(ship, Clock()):
        if not isinstance(source := driver.settings, TextFileSettings):
            continue
        where, folder = f"{named}, source '{source.id}'", Path(normpath(source.path)).parent
        if not re.fullmatch(r"/[^:$]+/[^:$]+", str(folder)) or folder.parts[1] in _CONTAINERS_OWN:
            raise InputError(
                f"{where}: '{source.path}' cannot be followed from a container. Give a full path "
                "with no colon, in a folder of its own such as /srv/gauging."
            )
        if not folder.is_dir():
            warn(f"{where}: there is no folder {folder}. Make it before you start Keelwatch")
        folders.add(str(folder))
    return sorted(folders)


def check_hubs(ship: Ship, warn: Warn) -> None:
    for hub in read_fleet_settings(ship).hubs if in_fleet(ship) else ():
        if _is_loopback(host := hub.rpartition(":")[0].strip("[]")):
            warn(
                f"{ship.folder / SETTINGS_FILE}, hubs: in a container, {host} is the container. "
                "Make the hub with a name or an address that other computers can reach"
            )


def joined(parts: Sequence[Wiring | Extras]) -> Wiring:
    wiring = Wiring(
        devices=tuple(sorted({device for part in parts for device in part.devices})),
        tcp_ports=tuple(sorted({port for part in parts for port in part.tcp_ports})),
        udp_ports=tuple(sorted({port for part in parts for port in part.udp_ports})),
    )
    for device in wiring.devices:
        if not re.fullmatch(r"/[^:$]+", device):
            raise InputError(
                f"the device '{device}' cannot be given to a container. Name it by a full path "
                "with no colon, such as the one in /dev/serial/by-id."
            )
    return wiring


def device_groups(devices: Sequence[str]) -> list[int]:
    """The groups that may open these devices, as the container's user is not root."""
    paths = map(Path, devices)
    return sorted({path.stat().st_gid if path.exists() else _DIALOUT for path in paths})


def _is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
