"""A recording: lines of JSON, packed with gzip if the file's name ends in .gz."""

import gzip
import hashlib
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, Literal

from pydantic import AwareDatetime, BaseModel, ConfigDict, Field, ValidationError

from keelwatch.errors import InputError
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import Alarm

FORMAT = 1
_LONGEST_LINE_BYTES = 8 << 20
_LONGEST_S = 366 * 86400
_NOT_REPLAYED = ("sensors.toml", "operators.toml", "fleet.toml")

LineKind = Literal["message", "order", "alarm", "gap", "end"]


class _Format(BaseModel):
    """What the first line has in every format."""

    keelwatch_recording: int


class Start(_Format):
    """The first line: all that the services knew when the recording began."""

    keelwatch_recording: int = FORMAT
    time: AwareDatetime
    speed: float = Field(gt=0, le=1000)  # of the clock that the watch ran on
    ship_id: str
    ship_folder: Path
    fingerprint: str
    services: tuple[str, ...]  # that judged the watch
    documents: dict[str, dict[str, Any]]  # such as the cargo plan
    alarms: tuple[Alarm, ...]  # that stood


class Line(BaseModel):
    """A `message` is input, and an `order` the crew's. An `alarm` is what came of them."""

    model_config = ConfigDict(allow_inf_nan=False)

    at_s: float = Field(ge=0, le=_LONGEST_S)
    kind: LineKind
    name: str = Field(default="", pattern=r"^[\w.-]*$")  # the subject, after the ship's id
    data: dict[str, Any] = Field(default_factory=dict)


def fingerprint(ship: Ship) -> str:
    """Changes with any table or setting that an alarm could depend on."""
    digest = hashlib.sha256()
    for pattern in ("*.toml", "*.csv", "*/*.csv"):
        for path in sorted(ship.folder.glob(pattern)):
            try:
                digest.update(b"" if path.name in _NOT_REPLAYED else path.read_bytes())
            except OSError:
                continue  # what this user cannot read, the replay cannot either
    return digest.hexdigest()[:16]


@contextmanager
def writing(path: Path) -> Iterator[IO[bytes] | gzip.GzipFile]:
    try:
        with gzip.open(path, "xb", 5) if path.suffix == ".gz" else path.open("xb") as file:
            yield file
    except FileExistsError as error:
        raise InputError(f"{path}: it is already there. Give another name.") from error
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the disk and the folder.") from error


class Recording:
    """Read a line at a time, as it may be hours long."""

    def __init__(self, path: Path) -> None:
        self.path, self.is_cut_short = path, False
        first = next(self._texts(), b"")
        try:
            if _Format.model_validate_json(first).keelwatch_recording != FORMAT:
                raise InputError(
                    f"{path}: this Keelwatch reads recordings of format {FORMAT}. Upgrade it."
                )
            self.start = Start.model_validate_json(first)
        except ValidationError as error:
            raise InputError(
                f"{path}: not a recorded watch. Make one with 'keelwatch record', "
                "or decode NMEA with 'keelwatch nmea'."
            ) from error

    def lines(self) -> Iterator[Line]:
        self.is_cut_short = True
        for number, text in enumerate(self._texts(), 1):
            if number == 1 or not text.strip():
                continue
            try:
                line = Line.model_validate_json(text)
            except ValidationError as error:
                if not text.endswith(b"\n") and len(text) < _LONGEST_LINE_BYTES:
                    return  # the power went while it was written
                raise InputError(
                    f"{self.path}, line {number}: it is damaged. Remove it."
                ) from error
            self.is_cut_short = line.kind != "end"
            yield line

    def _texts(self) -> Iterator[bytes]:
        try:
            with self.path.open("rb") as raw:
                file = gzip.GzipFile(fileobj=raw) if raw.peek(2)[:2] == b"\x1f\x8b" else raw
                while text := file.readline(_LONGEST_LINE_BYTES):
                    yield text.removeprefix(b"\xef\xbb\xbf")
        except EOFError:
            return
        except (zlib.error, gzip.BadGzipFile) as error:
            raise InputError(f"{self.path}: it is damaged. Copy it again.") from error
        except OSError as error:
            raise InputError(f"{self.path}: {error.strerror}. Check the path.") from error
