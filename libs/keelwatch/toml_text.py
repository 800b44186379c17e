"""TOML as Windows editors and word processors leave it."""

import re
import tomllib
from pathlib import Path
from typing import Any

from keelwatch.errors import InputError
from keelwatch.text import PLAIN_MINUS, decode, read_bytes

MAX_TOML_BYTES = 4 * 1024 * 1024

# Strings and comments are matched first, so that nothing inside them is touched.
_PIECE = re.compile(
    r'''(?P<kept>"""[\s\S]*?(?:"""|\Z)|'{3}[\s\S]*?(?:'{3}|\Z)|'[^'\n]*'?|#.*)'''
    r'|(?P<path>"[^"\n]{1,260}\.(?i:csv|tsv|txt|xlsx|stl|toml|log|nmea)")'
    r'|(?P<string>"(?:[^"\\\n]|\\.)*"?)'
    r"|[“”„](?P<curly>[^“”\n]{0,500})[“”]|[‘’](?P<single>[^‘’\n]{0,500})[‘’]"
    r"|(?P<sign>[^\x00-\x7f])"
)
_CURES = (
    (r"=\s*[-+]?\d+,\d", "Use a decimal point, and no thousands separator."),
    (r"=\s*\d{1,4}[./-]\w{1,3}[./-]\d", "Write a date like 2026-02-01."),
    (r"=\s*[-+]?[\d.]+\s*[^\W\d]", "Give the number alone: the key's name has the unit."),
    (r"=\s*(True|False|TRUE|FALSE|[Yy]es|[Nn]o)\b", "Write true or false, in lower case."),
    (r"=\s*[-+]?(\.\d|0\d)", "Write a number like 0.5 or 5, with one digit before the point."),
    (r"\\", "Use / in paths."),
)
_MOST_DOTS = 200  # in one key, which the parser takes quadratic time over


def read_toml(path: Path) -> dict[str, Any]:
    return parse_toml(read_toml_text(path), path)


def read_toml_text(path: Path) -> str:
    return _PIECE.sub(_mended, decode(read_bytes(path, MAX_TOML_BYTES), path).text)


def parse_toml(text: str, path: Path) -> dict[str, Any]:
    try:
        if re.search(rf"(?m)^[ \t\[]*+(?:[\w\"' -]++\.){{{_MOST_DOTS}}}", text):
            raise RecursionError
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: {error}. {_cure(text, str(error))}") from error
    except (RecursionError, ValueError) as error:
        raise InputError(f"{path}: too deeply nested or too long. Is it the right file?") from error


def _mended(match: re.Match[str]) -> str:
    piece = match[0]
    match match.lastgroup:
        case "path":  # in "tanks\tank1.csv", \t is no tab
            return re.sub(r"\\\\|\\(?!u[0-9a-fA-F]{4})", "/", piece)
        case "curly" | "single":
            return '"' + piece[1:-1].replace("\\", "\\\\").replace('"', '\\"') + '"'
        case "sign":
            return " " if piece.isspace() else piece.translate(PLAIN_MINUS)
    return piece


def _cure(text: str, complaint: str) -> str:
    if "overwrite" in complaint or "twice" in complaint:
        return "Give each key once."
    place = re.search(r"at line (\d+)", complaint)
    line = text.split("\n")[int(place[1]) - 1] if place else text.rstrip().rpartition("\n")[2]
    usual = "Put text in straight double quotes, and use decimal points."
    return next((cure for pattern, cure in _CURES if re.search(pattern, line[:500])), usual)
