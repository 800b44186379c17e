"""Writing into a ship folder."""

import shutil
from pathlib import Path

from keelwatch.errors import InputError
from keelwatch.text import decode, read_bytes


def write_whole(path: Path, text: str) -> None:
    """Whole or not at all, so that a full disk leaves the old file."""
    draft = path.with_name(f"{path.name}.new")
    try:
        data = _encoded(text, path)
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(data)
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the disk and the folder.") from error


def _encoded(text: str, path: Path) -> bytes:
    """Settings in a guessed code page stay in it, or a wrong guess would spoil names for good."""
    if path.suffix != ".toml" or not path.exists():
        return text.encode()
    old = decode(read_bytes(path), path)
    try:
        return text.encode(old.encoding if old.guessed else "utf-8")
    except UnicodeEncodeError as error:
        raise InputError(
            f"{path}: its code page cannot hold {text[error.start : error.end]!r}. "
            "Save it as UTF-8, and try again."
        ) from error
