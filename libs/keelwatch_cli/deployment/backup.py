"""A deployment's durable state as one zip file, and back again."""

import asyncio
import os
import subprocess
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from pydantic import AwareDatetime, BaseModel, ValidationError

from keelwatch.errors import InputError
from keelwatch.settings import Format
from keelwatch.ship import load_ship
from keelwatch_cli.connection import with_bus
from keelwatch_cli.deployment.compose import NATS, VOLUMES
from keelwatch_cli.deployment.containers import Containers
from keelwatch_cli.deployment.folder import RECORD_FILE, SETTINGS_FILE, SHIP_FOLDER, Deployment
from keelwatch_cli.deployment.generate import generate
from keelwatch_cli.deployment.settings import own_image
from keelwatch_cli.deployment.wiring import Warn
from keelwatch_contracts.base import first_fault
from keelwatch_fleet.ship_server import ShipServer
from keelwatch_runtime import snapshots
from keelwatch_runtime.bus import Bus, BusError
from keelwatch_runtime.data_folder import DataFolder

_CONTENTS_FILE = "backup.json"


class Contents(BaseModel):
    format: Format = 1
    time: AwareDatetime
    # Copied from a running NATS. From a stopped one, its volume is packed like the others.
    streams: list[dict[str, Any]]


def back_up(deployment: Deployment, file: Path) -> None:
    """The watch goes on meanwhile. Prometheus and Grafana stop while their files are copied."""
    containers = Containers(deployment)
    if not containers.has_volume(VOLUMES[NATS]):
        raise InputError(f"{deployment.path} has never been started, so it has nothing to back up.")
    if file.exists():
        raise InputError(f"{file} exists, and no backup is overwritten. Choose another name.")
    with _scratch_beside(file) as scratch:
        live = NATS in containers.running()
        running = DataFolder(deployment.path).running()
        streams = with_bus(running, lambda bus: _copy_streams(bus, scratch)) if live else []
        for writer, volume in VOLUMES.items():
            if containers.has_volume(volume) and not (live and writer == NATS):
                with containers.stopped(writer), (scratch / f"{volume}.tar").open("wb") as tar:
                    containers.pack(volume, tar)
        contents = Contents(time=datetime.now(UTC), streams=streams)
        (scratch / _CONTENTS_FILE).write_text(contents.model_dump_json(indent=2))
        own = [deployment.path / SETTINGS_FILE, deployment.path / RECORD_FILE]
        own += sorted((deployment.path / SHIP_FOLDER).rglob("*"))
        members = {path: path.name for path in sorted(scratch.iterdir())}
        members |= {path: str(path.relative_to(deployment.path)) for path in own if path.is_file()}
        _write_zip(scratch / "draft", members).replace(file)


def restore(file: Path, folder: Path, replace: bool, warn: Warn) -> Contents:
    """Nothing is touched until the whole backup has been read, and its streams have opened."""
    target = Deployment(folder.resolve())
    with _scratch_beside(target.path) as scratch:
        contents = _unzip(file, scratch)
        saved = Deployment(scratch)
        containers = Containers(saved)
        _check_place(saved, target, containers, replace)
        if not (scratch / f"{VOLUMES[NATS]}.tar").exists():
            _rebuild_store(contents, scratch, file)
        ship = load_ship(scratch / SHIP_FOLDER)
        for name in (SETTINGS_FILE, RECORD_FILE):
            if (scratch / name).exists():
                target.path.mkdir(mode=0o700, exist_ok=True)
                target.write(name, (scratch / name).read_text(encoding="utf-8"))
        generate(ship, folder, saved.record.demo, warn)
        for volume in VOLUMES.values():
            if (packed := scratch / f"{volume}.tar").exists():
                with packed.open("rb") as tar:
                    containers.unpack(volume, tar)
    return contents


def _check_place(
    saved: Deployment, target: Deployment, containers: Containers, replace: bool
) -> None:
    ship_id = saved.record.ship_id
    owner = ship_id
    with suppress(InputError):  # a folder that is new, or damaged
        owner = target.record.ship_id
    if owner != ship_id:
        raise InputError(
            f"this is a backup of '{ship_id}', and {target.path} is the deployment of "
            f"'{owner}'. Choose another folder."
        )
    if not target.exists and any(target.path.glob("*")):
        raise InputError(f"{target.path} holds other files. Choose a new or an empty folder.")
    if containers.running():
        raise InputError(
            f"'{ship_id}' is running. Stop the ship with 'keelwatch deploy stop' first."
        )
    if not replace and (target.exists or containers.has_volume(VOLUMES[NATS])):
        raise InputError(
            f"this computer already has settings or data of '{ship_id}'. Back those up if they "
            "matter, and then give --replace."
        )
    containers.engine.need_image(own_image())


@contextmanager
def _scratch_beside(path: Path) -> Iterator[Path]:
    """Not in /tmp, which may be small."""
    try:
        with TemporaryDirectory(prefix=".keelwatch-", dir=path.parent) as scratch:
            yield Path(scratch).resolve()
    except OSError as error:
        raise InputError(
            f"{path}: {error.strerror or error}. Check the disk and the folder."
        ) from error


async def _copy_streams(bus: Bus, scratch: Path) -> list[dict[str, Any]]:
    streams: list[dict[str, Any]] = []
    for number, name in enumerate(await snapshots.stream_names(bus)):
        with (scratch / f"stream-{number}").open("wb") as copy:
            streams.append(await snapshots.snapshot(bus, name, copy))
    return streams


def _write_zip(path: Path, members: dict[Path, str]) -> Path:
    path.touch(mode=0o600)  # it holds the passwords
    with path.open("wb") as file:
        options: dict[str, Any] = {"compresslevel": 1, "strict_timestamps": False}
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, **options) as archive:
            for source, name in members.items():
                archive.write(source, name)
        file.flush()
        os.fsync(file.fileno())
    return path


def _unzip(file: Path, scratch: Path) -> Contents:
    cure = "Give a file that 'keelwatch deploy backup' wrote, or an earlier one."
    if not file.is_file():
        raise InputError(f"{file}: no such file. {cure}")
    try:
        with zipfile.ZipFile(file) as archive:
            contents = Contents.model_validate_json(archive.read(_CONTENTS_FILE))
            archive.extractall(scratch)  # which checks each member's CRC
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, NotImplementedError) as error:
        raise InputError(f"{file}: damaged, or not a backup. {cure}") from error
    except ValidationError as error:
        raise InputError(f"{file}: {first_fault(error)}.") from error
    return contents


def _rebuild_store(contents: Contents, scratch: Path, file: Path) -> None:
    """Play the streams into a server of our own, and pack what it has stored."""

    async def play() -> None:
        async with await Bus.connect(server.url, "", "restore") as bus:
            for number, description in enumerate(contents.streams):
                with (scratch / f"stream-{number}").open("rb") as copy:
                    await snapshots.restore(bus, description, copy)

    server = ShipServer(scratch)
    with subprocess.Popen(server.command()) as process:
        try:
            server.wait_until_ready(lambda: process.poll() is None)
            asyncio.run(play())
        except BusError as error:
            raise InputError(f"{file}: {error}. Use an earlier backup.") from error
        finally:
            process.terminate()
    with tarfile.open(scratch / f"{VOLUMES[NATS]}.tar", "w") as tar:
        tar.add(scratch / "jetstream", "jetstream")
