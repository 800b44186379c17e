"""Writing into a ship folder."""

import shutil
from pathlib import Path

from keelwatch.errors import InputError


def write_whole(path: Path, text: str) -> None:
    """Whole or not at all, so that a full disk leaves the old file."""
    draft = path.with_name(f"{path.name}.new")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_text(text, encoding="utf-8")
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the disk and the folder.") from error
