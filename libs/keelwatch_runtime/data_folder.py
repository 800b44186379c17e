"""The folder where `keelwatch up` keeps its store, and says how to reach it."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pydantic import BaseModel, ValidationError

from keelwatch.errors import InputError

STORE_VARIABLE = "KEELWATCH_STORE"  # a folder on the disk that NATS writes to
_RESERVE_BYTES = 1 << 18


class Running(BaseModel):
    """What a command needs in order to talk to a running Keelwatch."""

    nats_url: str
    ship_id: str
    ship_folder: Path
    services: tuple[str, ...]


class DataFolder:
    def __init__(self, path: Path | None = None) -> None:
        state = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state")
        self.path = (
            path or Path(os.environ.get("KEELWATCH_DATA") or state / "keelwatch")
        ).resolve()
        self._run_file = self.path / "run.json"
        self._reserve = self.path / "reserve"  # given up at each start, in case the disk is full

    @contextmanager
    def claimed(self) -> Iterator[None]:
        """Keep any other `keelwatch up` out. The lock ends with this process, however it ends."""
        try:
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            lock = (self.path / "lock").open("w")
        except OSError as error:
            raise InputError(f"{self.path}: {error.strerror}. Give another --data.") from error
        with lock:
            try:
                fcntl.lockf(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError as error:
                raise InputError(
                    f"Keelwatch is already running in {self.path}. Stop it, or give another --data."
                ) from error
            self._run_file.unlink(missing_ok=True)
            self._reserve.unlink(missing_ok=True)
            try:
                yield
            finally:
                self._run_file.unlink(missing_ok=True)

    def announce(self, running: Running) -> None:
        write_private(self._run_file, running.model_dump_json())
        with suppress(OSError):
            self._reserve.write_bytes(os.urandom(_RESERVE_BYTES))

    def running(self) -> Running:
        try:
            return Running.model_validate_json(self._run_file.read_bytes())
        except PermissionError as error:
            raise InputError(
                f"{self._run_file}: {error.strerror}. Run this as the user who runs Keelwatch."
            ) from error
        except (OSError, ValidationError) as error:
            raise InputError(
                f"Keelwatch is not running in {self.path}. "
                "Start it with 'keelwatch up SHIP', or give its --data."
            ) from error


def write_private(path: Path, text: str) -> None:
    """Write a file that holds a secret: whole or not at all, and for its owner only."""
    draft = path.with_name(f"{path.name}.new")
    try:
        draft.unlink(missing_ok=True)
        draft.touch(mode=0o600)
        with draft.open("w", encoding="utf-8") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())  # or a power cut may leave it empty
        draft.replace(path)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the disk and the folder.") from error
