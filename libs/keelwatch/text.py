"""Text and numbers as people save and type them."""

import codecs
import math
import re
import stat
from pathlib import Path
from typing import NamedTuple

from keelwatch.code_pages import guess_code_page
from keelwatch.errors import InputError

MAX_FILE_BYTES = 32 * 1024 * 1024
PLAIN_MINUS = str.maketrans(dict.fromkeys("−‐‑‒–—―﹣－˗⁻₋➖\N{SOFT HYPHEN}", "-"))

_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DECLARED = re.compile(rb"#[^\n]{0,40}coding[:=] *([-\w]+)")
_LINE_END = re.compile("\r\n?|[\f\v\x85\u2028\u2029]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x1a]|\x1b\\[[0-9;]*m")


class Decoded(NamedTuple):
    text: str
    encoding: str
    guessed: bool  # nothing in a file says which code page it is in


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path}: this is a folder. Give a file.")
        with path.open("rb") as file:
            data = file.read(min(status.st_size or limit, limit) + 1)  # a pipe has no size
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from error
    except ValueError as error:
        raise InputError(f"{str(path)!r} cannot be a file's name. Check the path.") from error
    if len(data) > limit:
        raise InputError(f"{path}: larger than {limit >> 20} MB. Is it the right file?")
    return data


def read_text(path: Path) -> str:
    """A file's text, from UTF-8, UTF-16 or a Windows code page, with plain line ends."""
    return decode(read_bytes(path), path).text


def decode(data: bytes, path: Path, encoding: str | None = None) -> Decoded:
    """Decode by the file's mark, else `encoding`, else a first line of `# coding: cp1251`."""
    encoding = _marked(data) or encoding or _declared(data)
    guessed = encoding is None and not _is_mostly_utf8(data)
    encoding = encoding or (guess_code_page(data) if guessed else "utf-8")
    try:
        text = data.decode(encoding, "replace" if guessed else "strict")
    except LookupError as error:
        raise InputError(
            f"{path}: there is no encoding '{encoding}'. Name one such as cp1252."
        ) from error
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"{path}, line {line}: not {encoding} text. Save it as UTF-8.") from error
    return Decoded(_tidied(text, path), encoding, guessed)


def _tidied(text: str, path: Path) -> str:
    """With plain line ends, and without what cannot be seen."""
    if text.replace("\n", "").isprintable():
        return text
    text = _INVISIBLE.sub("", text).rstrip("\0")
    if "\0" in text:
        raise InputError(f"{path}: this is not text. Save it as UTF-8 text.")
    # A form feed that starts a line starts a page, and must not shift the line numbers.
    text = text.replace("\r\r\n", "\n").replace("\n\f", "\n")
    return _LINE_END.sub("\n", text)


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _declared(data: bytes) -> str | None:
    # An editor that has since saved it as UTF-8 will have left the line in.
    match = _DECLARED.match(data)
    return match[1].decode() if match and not _is_utf8(data) else None


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _is_mostly_utf8(data: bytes) -> bool:
    """One stray byte is damage, to be named. It is no sign of a code page."""
    text = data.decode(errors="replace")
    strays = text.count("\ufffd") - data.count("\ufffd".encode())
    return not strays or len(text) - len(text.encode("ascii", "ignore")) > 4 * strays


def parse_number(text: str) -> float:
    """A finite number, with a decimal point or comma and any spelling of minus."""
    plain = text.strip().translate(PLAIN_MINUS)
    if _NUMBER.fullmatch(plain) and math.isfinite(value := float(plain.replace(",", "."))):
        return value
    raise ValueError(f"'{text[:40]}' is not a number")
