"""Writing a ship's configuration and secrets. Nothing is changed until all has been checked."""

import shutil
import time
import uuid
from pathlib import Path
from tempfile import TemporaryDirectory

from keelwatch.errors import InputError
from keelwatch.settings import read_optional_settings
from keelwatch.ship import Ship, load_ship
from keelwatch_cli.deployment import FILES
from keelwatch_cli.deployment.compose import (
    CONSOLE,
    GRAFANA,
    NATS,
    OTHER_CONTAINERS,
    SIMULATOR,
    compose_text,
)
from keelwatch_cli.deployment.folder import (
    COMPOSE_FILE,
    OLD_SHIP_FOLDERS,
    RECORD_FILE,
    SETTINGS_FILE,
    SHIP_FOLDER,
    Demo,
    Deployment,
    Record,
)
from keelwatch_cli.deployment.monitoring import monitoring_files
from keelwatch_cli.deployment.settings import DeploySettings, reachable
from keelwatch_cli.deployment.wiring import (
    Warn,
    check_hubs,
    instruments_folders,
    instruments_wiring,
)
from keelwatch_fleet.leaf import AUTHORITY_FILE, PASSWORD_FILE, in_fleet, with_leaf
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.data_folder import DataFolder, Running
from keelwatch_runtime.permissions import crew_permissions
from keelwatch_runtime.plugins import load_service, needed_services
from keelwatch_runtime.server import config_text, new_password, server_settings, service_user
from keelwatch_runtime.service import Service
from keelwatch_services.bridge_display.operators import FILE_NAME as OPERATORS_FILE


def generate(ship: Ship, folder: Path, demo: Demo | None, warn: Warn) -> Deployment:
    """Make a deployment, or bring one up to date. Its passwords and its deploy.toml are kept."""
    target = Deployment(folder.resolve())
    try:
        passwords = _known_passwords(target, ship)
        settings = read_optional_settings(folder / SETTINGS_FILE, DeploySettings)
        _services(ship)  # so that a fault is named in the user's own files
        check_hubs(ship, warn)
        with TemporaryDirectory(prefix="keelwatch-") as staging:
            copy = _copy_ship(ship, Path(staging) / SHIP_FOLDER, demo)
            services = _services_of_copy(copy, ship)
            names = [service.name for service in services]
            users = [*names, CONSOLE, GRAFANA, *([SIMULATOR] if demo else [])]
            passwords = {user: passwords.get(user) or new_password() for user in users}
            record = Record(ship_id=ship.id, demo=demo, passwords=passwords)
            wiring = {service.name: service.wiring for service in services}
            folders = {}
            if "sensor-ingest" in wiring:
                named = ship.folder / "sensors.toml"
                wiring["sensor-ingest"] = instruments_wiring(copy, named, warn)
                folders["sensor-ingest"] = instruments_folders(copy, named, warn)
            files = (
                _secret_files(record)
                | _nats_files(ship, services, record)
                | monitoring_files(ship.id, names)
                | {COMPOSE_FILE: compose_text(record, wiring, settings, folders)}
            )
            _install(target, copy, files)
    except OSError as error:
        raise InputError(
            f"{error.filename or folder}: {error.strerror or error}. Check the disk and the folder."
        ) from error
    DataFolder(target.path).announce(
        Running(
            nats_url=_url(CONSOLE, record, reachable(settings.addresses.nats)),
            ship_id=ship.id,
            ship_folder=target.path / SHIP_FOLDER,
            services=tuple(names),
        )
    )
    return Deployment(target.path)


def _known_passwords(target: Deployment, ship: Ship) -> dict[str, str]:
    if target.path.is_relative_to(ship.folder.resolve()):
        raise InputError(f"{target.path} is inside the ship folder. Choose a folder outside it.")
    if not target.exists:
        found = {path.name for path in target.path.glob("*")} - {SETTINGS_FILE, "lost+found"}
        if found and "secrets" not in found:
            raise InputError(f"{target.path} holds other files. Choose a new or an empty folder.")
        return {}
    if (known := target.record.ship_id) != ship.id:
        raise InputError(
            f"{target.path} is the deployment of '{known}', not '{ship.id}'. If it has only been "
            f'renamed, put id = "{known}" in ship.toml, to keep its data. Or choose another folder.'
        )
    return target.record.passwords


def _services(ship: Ship) -> list[Service]:
    names = needed_services(ship)
    for name in set(names) & set(OTHER_CONTAINERS):
        raise InputError(f"a service cannot be called '{name}'. Rename it in its package.")
    return [load_service(name)(name, ship, Clock()) for name in names]


def _copy_ship(ship: Ship, folder: Path, demo: Demo | None) -> Ship:
    hidden = shutil.ignore_patterns(".*", "__pycache__")
    shutil.copytree(ship.folder, folder, ignore=hidden, ignore_dangling_symlinks=True)
    for path in (folder, *folder.rglob("*")):
        path.chmod(0o755 if path.is_dir() else 0o600 if path.name == PASSWORD_FILE else 0o644)
    if demo:
        sensors = folder / "sensors.toml"
        sensors.write_text(sensors.read_text().replace('"127.0.0.1"', f'"{SIMULATOR}"'))
    return load_ship(folder)


def _services_of_copy(copy: Ship, ship: Ship) -> list[Service]:
    try:
        return _services(copy)
    except InputError as error:
        raise InputError(
            f"{ship.folder} needs a file from outside itself, which its containers would not see. "
            f"Move that file into it. ({error})"
        ) from error


def _url(user: str, record: Record, address: str = f"{NATS}:4222") -> str:
    return f"nats://{user}:{record.passwords[user]}@{address}"


def _secret_files(record: Record) -> dict[str, str]:
    """Each container is given its own password, and no other."""
    clock = Clock(record.demo.speed, time.time()).environment() if record.demo else {}
    variables = {user: {"KEELWATCH_NATS": _url(user, record)} | clock for user in record.passwords}
    variables[GRAFANA] = {"GF_SECURITY_ADMIN_PASSWORD": record.passwords[GRAFANA]}
    return {RECORD_FILE: record.model_dump_json(indent=2)} | {
        f"secrets/{user}.env": "".join(f"{key}={value}\n" for key, value in own.items())
        for user, own in variables.items()
    }


def _nats_files(ship: Ship, services: list[Service], record: Record) -> dict[str, str]:
    users = [service_user(service, record.passwords[service.name]) for service in services]
    users += [
        {"user": name, "password": password, "permissions": crew_permissions(ship.id, name)}
        for name, password in record.passwords.items()
        if name in (CONSOLE, SIMULATOR)
    ]
    settings = server_settings("0.0.0.0:4222", "127.0.0.1:8222", Path("/data"), users)
    files = {
        "nats/nats.conf": config_text(with_leaf(settings, ship, Path("/etc/nats"))),
        "nats/start.sh": (FILES / "nats/start.sh").read_text(),
    }
    if in_fleet(ship):
        files[f"nats/{AUTHORITY_FILE}"] = (ship.folder / AUTHORITY_FILE).read_text()
    return files


def _install(target: Deployment, copy: Ship, files: dict[str, str]) -> None:
    target.path.mkdir(parents=True, exist_ok=True)
    target.path.chmod(0o700)
    for name, text in files.items():
        target.write(name, text)
    for folder in {name.partition("/")[0] for name in files if "/" in name}:
        for path in (target.path / folder).rglob("*"):
            if path.is_file() and path.relative_to(target.path).as_posix() not in files:
                path.unlink()  # such as a rule that this release no longer has
    if not (target.path / SETTINGS_FILE).exists():
        target.write(SETTINGS_FILE, (FILES / SETTINGS_FILE).read_text())
    _replace_ship(target, copy)
    _pass_on_operators(target, copy)


def _replace_ship(target: Deployment, copy: Ship) -> None:
    """Running containers keep the folder that they were started with, under its new name."""
    current, new = target.path / SHIP_FOLDER, target.path / f"{SHIP_FOLDER}.new"
    shutil.rmtree(new, ignore_errors=True)
    shutil.copytree(copy.folder, new)
    if current.exists():
        (old := target.path / OLD_SHIP_FOLDERS).mkdir(exist_ok=True)
        current.rename(old / uuid.uuid4().hex)
    new.rename(current)


def _pass_on_operators(target: Deployment, copy: Ship) -> None:
    """The bridge page follows this one file, so a change of crew need not stop the watch."""
    operators = copy.folder / OPERATORS_FILE
    for old in target.path.glob(f"{OLD_SHIP_FOLDERS}/*"):
        if operators.exists():
            draft = shutil.copy(operators, old / f"{OPERATORS_FILE}.new")
            Path(draft).replace(old / OPERATORS_FILE)
        else:
            (old / OPERATORS_FILE).unlink(missing_ok=True)
