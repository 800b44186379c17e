"""Text and numbers as people save and type them."""

import codecs
import math
import re
from pathlib import Path

from keelwatch.errors import InputError

_MAX_FILE_BYTES = 32 * 1024 * 1024
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_PLAIN_MINUS = str.maketrans(dict.fromkeys("−‐‑‒–—﹣－", "-"))


def read_text(path: Path) -> str:
    """A file's text, from UTF-8 or UTF-16, with plain line ends."""
    try:
        with path.open("rb") as file:
            data = file.read(_MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from error
    if len(data) > _MAX_FILE_BYTES:
        raise InputError(f"{path}: larger than {_MAX_FILE_BYTES >> 20} MB. Is it the right file?")
    utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: not UTF-8 text. Save it as UTF-8.") from error
    return text.replace("\r\n", "\n").replace("\r", "\n")


def parse_number(text: str) -> float:
    """A finite number, with a decimal point or comma and any spelling of minus."""
    plain = text.strip().translate(_PLAIN_MINUS)
    if _NUMBER.fullmatch(plain) and math.isfinite(value := float(plain.replace(",", "."))):
        return value
    raise ValueError(f"'{text}' is not a number")
