"""The record, in a ship folder, of the parts of a book that an import had to leave out.

While it is there the ship is not whole, whatever else the folder holds.
"""

from collections.abc import Iterable
from pathlib import Path

import tomlkit

from keelwatch.commissioning.files import write_whole
from keelwatch.errors import InputError
from keelwatch.settings import Format, Settings, read_optional_settings

RECORD_FILE = "import-unfinished.toml"
_TITLE = "# These parts of the yard's book are not in the ship. Import or skip each of them.\n"


class LeftOut(Settings):
    part: str
    file: str
    destination: str | None = None  # where it would have gone, if that is known
    reason: str


class _Record(Settings):
    format: Format = 1
    refused: tuple[LeftOut, ...] = ()


def left_out(folder: Path) -> list[str]:
    """A message for each part that was refused, and has been neither imported nor skipped since."""
    return [
        f"{folder / RECORD_FILE}: '{each.part}' is not in the ship, as its import was refused. "
        f"Import it, or skip it if the ship does not need it. The reason was: {each.reason}"
        for each in read_record(folder)
    ]


def read_record(folder: Path) -> tuple[LeftOut, ...]:
    return read_optional_settings(folder / RECORD_FILE, _Record).refused


def write_record(folder: Path, refused: Iterable[LeftOut]) -> None:
    """With nothing refused, there is no record."""
    path, record = folder / RECORD_FILE, _Record(refused=tuple(refused))
    if record.refused:
        write_whole(path, _TITLE + tomlkit.dumps(record.model_dump(mode="json", exclude_none=True)))
        return
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the disk and the folder.") from error
