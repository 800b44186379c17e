"""Starting, stopping and checking a deployment's containers, and reaching into its volumes."""

import shutil
import time
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from keelwatch.errors import InputError, suggest
from keelwatch_cli.deployment.compose import NATS, UID, VOLUMES
from keelwatch_cli.deployment.engine import Engine
from keelwatch_cli.deployment.folder import COMPOSE_FILE, OLD_SHIP_FOLDERS, Deployment
from keelwatch_cli.deployment.settings import own_image

HEALTHY = "healthy"
_START_S = 90.0
# Docker gives an empty volume to the user of the next image to mount it. A file prevents that.
_CLAIM = "touch .keelwatch"
_PACK = "tar --create --exclude './.*' ."
_UNPACK = (
    "rm -rf .new && mkdir .new && tar --extract --directory .new"
    " && rm -rf .replaced && mkdir .replaced"
    " && find . -mindepth 1 -maxdepth 1 ! -name '.*' -exec mv {} .replaced ';'"
    " && find .new -mindepth 1 -maxdepth 1 -exec mv {} . ';'"
    f" && rmdir .new && {_CLAIM} && sync --file-system ."
)


class Containers:
    """Containers and volumes go by their names in the compose file."""

    def __init__(self, deployment: Deployment) -> None:
        self.deployment, self._project = deployment, deployment.project
        self.engine = Engine()

    def start(self, without: Collection[str] = ()) -> dict[str, str]:
        """Make each container afresh, and wait for them. Returns the health of each."""
        known = self.deployment.containers
        for name in set(without) - set(known):
            raise InputError(f"there is no container '{name}'. {suggest(name, known)}")
        wanted = {name: known[name] for name in known if name not in without}
        self._check_before_stopping(wanted)
        self.stop()
        fault = self.engine.compose_up(
            self.deployment.path / COMPOSE_FILE, self._project, [*wanted]
        )
        made = self._listed("--all") if not fault else self.running()
        if missing := [name for name in wanted if name not in made]:
            raise InputError(f"{', '.join(missing)} did not start: {fault or 'no reason given'}")
        return self._wait_for_health(wanted)

    def stop(self) -> None:
        """The containers are removed, or the next boot would start them. The volumes stay."""
        names = self._listed("--all")
        # NATS goes last, so that the services can store what they hold.
        for group in ([n for n in names if n != NATS], [n for n in names if n == NATS]):
            if group:
                self.engine.run("stop", *map(self._named, group))
        if names:
            self.engine.run("rm", "--force", *map(self._named, names))
        shutil.rmtree(self.deployment.path / OLD_SHIP_FOLDERS, ignore_errors=True)

    def running(self) -> list[str]:
        return self._listed("--filter", "status=running")

    def health(self, names: Iterable[str]) -> dict[str, str]:
        """Runs each health check now, as an engine without systemd never does."""
        running = self.running()
        return {name: self._health(name) if name in running else "not running" for name in names}

    def has_volume(self, volume: str) -> bool:
        return self.engine.succeeds("volume", "inspect", self._named(volume))

    def pack(self, volume: str, tar: IO[bytes]) -> None:
        self.engine.run(*self._within(volume, _PACK), stdout=tar)

    def unpack(self, volume: str, tar: IO[bytes]) -> None:
        """Replace what a volume holds. The store's old contents are kept in its `.replaced`."""
        script = _UNPACK if volume == VOLUMES[NATS] else f"{_UNPACK} && rm -rf .replaced"
        self.engine.run(*self._within(volume, script), stdin=tar)

    @contextmanager
    def stopped(self, name: str) -> Iterator[None]:
        if name not in self.running():
            yield
            return
        self.engine.run("stop", self._named(name))
        try:
            yield
        finally:
            self.engine.run("start", self._named(name))

    def _check_before_stopping(self, wanted: dict[str, dict[str, object]]) -> None:
        for image in sorted({str(container["image"]) for container in wanted.values()}):
            self.engine.need_image(image)
        for name in wanted:
            for mapping in self.deployment.containers[name].get("devices", ()):
                if not (device := Path(mapping.partition(":")[0])).exists():
                    raise InputError(
                        f"{device}: no such device, so {name} cannot start. Plug it in, or "
                        "take it out of the ship folder and generate again."
                    )
            for mapping in self.deployment.containers[name].get("volumes", ()):
                if (
                    folder := Path(mapping.partition(":")[0])
                ).is_absolute() and not folder.is_dir():
                    raise InputError(
                        f"{folder}: no such folder, so {name} cannot start. Make it, or take it "
                        "out of the ship folder and generate again."
                    )
        for volume in VOLUMES.values():
            if not self.has_volume(volume):
                self.engine.run(*self._within(volume, _CLAIM))

    def _wait_for_health(self, names: Iterable[str]) -> dict[str, str]:
        health, deadline_s = self.health(names), time.monotonic() + _START_S
        while late := [name for name, state in health.items() if state != HEALTHY]:
            if time.monotonic() > deadline_s:
                break
            time.sleep(1)
            health |= self.health(late)
        return health

    def _health(self, name: str) -> str:
        check = self.deployment.containers[name]["healthcheck"]["test"][1].replace("$$", "$")
        passes = self.engine.succeeds("exec", self._named(name), "sh", "-c", check)
        return HEALTHY if passes else "unhealthy"

    def _listed(self, *options: str) -> list[str]:
        label = f"label=com.docker.compose.project={self._project}"
        said = self.engine.run("ps", *options, "--filter", label, "--format", "{{.Names}}")
        return [name.removeprefix(f"{self._project}-") for name in said.split()]

    def _named(self, name: str) -> str:
        return f"{self._project}-{name}"

    def _within(self, volume: str, script: str) -> list[str]:
        """The arguments that run a script in a volume, as the user who owns it."""
        return [
            *("run", "--rm", "--interactive", "--network", "none", "--log-driver", "none"),
            *("--read-only", "--cap-drop", "ALL", "--user", f"{UID}:{UID}"),
            *("--volume", f"{self._named(volume)}:/volume", "--workdir", "/volume"),
            *("--entrypoint", "sh", own_image(), "-c", script),
        ]
