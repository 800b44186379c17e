"""A deployment's folder. Only its owner can enter it; containers are given the parts they need."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import yaml
from pydantic import BaseModel, Field, ValidationError

from keelwatch.errors import InputError
from keelwatch.settings import Format
from keelwatch_contracts.base import first_fault
from keelwatch_runtime.data_folder import write_private

SETTINGS_FILE, RECORD_FILE, COMPOSE_FILE = "deploy.toml", "secrets/deployment.json", "compose.yaml"
SHIP_FOLDER = "ship"
OLD_SHIP_FOLDERS = "ship.old"  # which running containers may still have mounted


class Demo(BaseModel):
    scenario: str
    speed: float


class Record(BaseModel):
    """What must stay the same when the rest is generated again."""

    format: Format = 1
    ship_id: str
    demo: Demo | None = None
    passwords: dict[str, str] = Field(default_factory=dict)


def project_name(ship_id: str) -> str:
    return f"keelwatch-{ship_id}"


@dataclass(frozen=True)
class Deployment:
    path: Path

    @property
    def exists(self) -> bool:
        try:
            return (self.path / RECORD_FILE).exists()
        except PermissionError as error:
            raise InputError(
                f"{self.path}: {error.strerror}. Run this as the user who generated it."
            ) from error

    @cached_property
    def record(self) -> Record:
        if not self.exists:
            raise InputError(
                f"{self.path} holds no deployment. Make one with 'keelwatch deploy generate'."
            )
        try:
            return Record.model_validate_json((self.path / RECORD_FILE).read_bytes())
        except ValidationError as error:
            raise InputError(
                f"{self.path / RECORD_FILE}: {first_fault(error)}. "
                "Restore a backup, or delete the file and generate again, for new passwords."
            ) from error

    @property
    def project(self) -> str:
        return project_name(self.record.ship_id)

    @cached_property
    def containers(self) -> dict[str, dict[str, Any]]:
        """The services of the compose file, in the order of starting."""
        path = self.path / COMPOSE_FILE
        try:
            return dict(yaml.safe_load(path.read_bytes())["services"])
        except (OSError, yaml.YAMLError, LookupError, TypeError, ValueError) as error:
            raise InputError(
                f"{path}: missing or damaged. Run 'keelwatch deploy generate' again."
            ) from error

    def write(self, name: str, text: str) -> None:
        """Write a file. Containers run as another user, and so can read all but `secrets/`."""
        path, shared = self.path / name, not name.startswith("secrets/")
        for parent in reversed(Path(name).parents[:-1]):
            (self.path / parent).mkdir(exist_ok=True)
            (self.path / parent).chmod(0o755 if shared else 0o700)
        write_private(path, text)
        if shared:
            path.chmod(0o644)
