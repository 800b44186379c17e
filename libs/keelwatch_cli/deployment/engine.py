"""Podman or Docker. Their failures are translated here. No image is ever fetched unasked."""

import os
import shutil
import subprocess
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import IO

from keelwatch.errors import InputError
from keelwatch_cli.deployment import FILES
from keelwatch_cli.deployment.settings import own_image

DEFAULT_BASE = "python:3.11.13-slim-bookworm"  # as in the Containerfile
_VARIABLE = "KEELWATCH_ENGINE"
_COMPOSE = {"podman": ["podman-compose"], "docker": ["docker", "compose"]}
_LINES_OF_REASON = 3


class Engine:
    def __init__(self) -> None:
        chosen = os.environ.get(_VARIABLE)
        if chosen and chosen not in _COMPOSE:
            raise InputError(f"{_VARIABLE} must be podman or docker, not '{chosen}'.")
        installed = [name for name in ([chosen] if chosen else _COMPOSE) if shutil.which(name)]
        if not installed:
            raise InputError(f"{chosen or 'podman'} was not found. Install it, and its compose.")
        self.name = installed[0]

    def run(
        self, *arguments: object, stdin: IO[bytes] | None = None, stdout: IO[bytes] | None = None
    ) -> str:
        result = _attempt([self.name, *arguments], stdin, stdout)
        if result.returncode:
            raise InputError(f"{self.name} {arguments[0]} failed: {_reason(result.stderr)}")
        return result.stdout or ""

    def succeeds(self, *arguments: object) -> bool:
        return _attempt([self.name, *arguments]).returncode == 0

    def compose_up(self, file: Path, project: str, services: Sequence[str]) -> str:
        """Returns what went wrong, if anything: podman-compose exits with 0 all the same."""
        command = [*_COMPOSE[self.name], "--project-name", project, "--file", file]
        said = _attempt([*command, "up", "--detach", *services]).stderr
        return _reason("\n".join(line for line in said.splitlines() if line.startswith("Error")))

    def need_image(self, image: str) -> None:
        if self.succeeds("image", "inspect", image):
            return
        self.run("version")  # says so if it is the engine that does not work
        cure = (
            "Build it with 'keelwatch deploy build WHEELS'"
            if image == own_image()
            else f"Fetch it with '{self.name} pull', or bring it aboard for '{self.name} load'"
        )
        raise InputError(f"the image {image} is not on this computer. {cure}.")

    def build(self, wheels: Path, base: str) -> None:
        # The permissions and the compose file come from this release, so the image must too.
        own = [path.name for path in wheels.glob("keelwatch-*.whl")]
        if [name.split("-")[1] for name in own] != [version("keelwatch")]:
            raise InputError(
                f"{wheels}: it must hold one wheel of keelwatch, version {version('keelwatch')} "
                f"like this command, and has {', '.join(own) or 'none'}. Fill it with 'pip wheel', "
                "and install Keelwatch from it."
            )
        self.need_image(base)
        options = ["--file", FILES / "Containerfile", "--build-arg", f"BASE={base}"]
        self.run("build", *options, "--network", "none", "--tag", own_image(), wheels.resolve())


def _attempt(
    command: Sequence[object], stdin: IO[bytes] | None = None, stdout: IO[bytes] | None = None
) -> subprocess.CompletedProcess[str]:
    try:
        return subprocess.run(
            list(map(str, command)),
            stdin=stdin or subprocess.DEVNULL,
            stdout=stdout or subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            errors="replace",
        )
    except OSError as error:
        raise InputError(f"{command[0]}: {error.strerror}. Install it.") from error


def _reason(said: str) -> str:
    return " / ".join(line.strip() for line in said.strip().splitlines()[-_LINES_OF_REASON:])
