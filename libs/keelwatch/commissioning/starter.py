"""A new ship's folder."""

import json
from importlib.resources import files
from pathlib import Path
from string import Template

from keelwatch.commissioning.files import write_whole
from keelwatch.errors import InputError
from keelwatch.settings import validate
from keelwatch.ship.particulars import Particulars

EXAMPLE_MARK = "# an example: put in"  # folders of every release are checked for these words
EXAMPLE = f"{EXAMPLE_MARK} the ship's own, and remove this comment"
_EXAMPLES = {"type": "tanker", "lpp_m": 100.0, "breadth_m": 20.0, "depth_m": 10.0}


def start_folder(folder: Path, given: dict[str, str | float | None]) -> list[Path]:
    """`given` holds keys of ship.toml. One that is None gets an example, marked as such."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: this is a file. Give a folder.")
    values = {"name": folder.resolve().name, **_EXAMPLES}
    values |= {key: value for key, value in given.items() if value is not None}
    validate({"format": 1, **values}, Particulars, "the ship")
    spelt = {key: json.dumps(value, ensure_ascii=False) for key, value in values.items()}
    spelt |= {key: f"{spelt[key]}  {EXAMPLE}" for key in _EXAMPLES if given.get(key) is None}
    texts = {
        folder / each.name: Template(each.read_text(encoding="utf-8")).substitute(spelt)
        for each in files(__package__).joinpath("starter_files").iterdir()
    }
    if taken := next((path for path in texts if path.exists()), None):
        raise InputError(f"{taken}: it is already there. Give a new folder.")
    for path, text in texts.items():
        write_whole(path, text)
    return sorted(texts)
