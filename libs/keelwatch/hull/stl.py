"""Reading STL files, binary or text, and writing binary ones.

This is in the live path of a ship with a mesh tank, where trimesh is too heavy to import.
"""

import io
import re
from array import array
from pathlib import Path

import numpy as np

from keelwatch.errors import InputError
from keelwatch.hull.mesh import Floats
from keelwatch.text import decode, parse_number, read_bytes

MOST_TRIANGLES = 500_000
MOST_BYTES = 160 << 20

_HEADER_BYTES = 84
_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("colour", "<u2")])
_TEXT_START = re.compile(rb"[\xef\xbb\xbf\xfe\xff\s]*(solid|facet)", re.IGNORECASE)
_LONGEST_LINE = 1000
_LINES_PER_TRIANGLE = 16  # seven, each perhaps with an empty one after it
_FARTHEST = 1e9


def binary_stl(corners: Floats) -> bytes:
    """The file for these corners, indexed as `read_stl` gives them."""
    records = np.zeros(len(corners), _RECORD)
    records["corners"] = corners
    return bytes(_HEADER_BYTES - 4) + len(corners).to_bytes(4, "little") + records.tobytes()


def read_stl(path: Path) -> Floats:
    """The corners as they stand in the file, indexed by triangle, corner and axis."""
    data = read_bytes(path, MOST_BYTES)
    corners = _from_text(data, path) if _is_text(data) else _from_binary(data, path)
    if not len(corners):
        raise InputError(f"{path}: it has no triangles. Export the surface again as STL.")
    sound = (np.abs(corners) < _FARTHEST).all(axis=(1, 2))
    if not sound.all():
        raise InputError(
            f"{path}, triangle {sound.argmin() + 1}: a corner is no finite position. "
            "Export the surface again."
        )
    return corners


def _is_text(data: bytes) -> bool:
    # Many binary files start with "solid" too, so their length decides.
    if len(data) == _HEADER_BYTES + _stated_count(data) * _RECORD.itemsize:
        return False
    start = data[:2000].replace(b"\0", b"")
    return bool(_TEXT_START.match(start)) and b"facet" in start.lower()


def _stated_count(data: bytes) -> int:
    return int.from_bytes(data[_HEADER_BYTES - 4 : _HEADER_BYTES], "little")


def _from_binary(data: bytes, path: Path) -> Floats:
    count = _stated_count(data)
    spare_bytes = len(data) - _HEADER_BYTES - count * _RECORD.itemsize
    if not 0 <= spare_bytes < _RECORD.itemsize:
        raise InputError(f"{path}: not an STL file, or not the whole of one. Export it again.")
    _check_count(count, path)
    with np.errstate(invalid="ignore"):
        return np.frombuffer(data, _RECORD, count, _HEADER_BYTES)["corners"].astype(float)


def _from_text(data: bytes, path: Path) -> Floats:
    if not data.isascii() or b"\0" in data:
        data = decode(data, path).text.encode()
    _check_count(data.count(b"endfacet") + data.count(b"ENDFACET"), path)
    _check_count(max(data.count(b"\n"), data.count(b"\r")) // _LINES_PER_TRIANGLE, path)
    lines = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8")
    numbers, ended = array("d"), 0
    for line_number, line in enumerate(lines, start=1):
        try:
            ended = _take_line(line, numbers, ended)
        except ValueError as error:
            raise InputError(f"{path}, line {line_number}: {error}. Export it again.") from error
    if ended != len(numbers) or b"endsolid" not in data[-2000:].lower():
        raise InputError(f"{path}: it stops before 'endsolid'. Copy or export it again.")
    _check_count(ended // 9, path)
    return np.array(numbers).reshape(-1, 3, 3)


def _take_line(line: str, numbers: "array[float]", ended: int) -> int:
    """Add a vertex to `numbers`. Returns how many of them belong to finished facets."""
    if len(line) > _LONGEST_LINE:
        raise ValueError("this is too long for a line of STL")
    match line.lower().split():
        case ["vertex", *_] if len(numbers) == ended + 9:
            raise ValueError("this facet has more than three vertices")
        case ["vertex", x, y, z]:
            try:
                numbers.extend((float(x), float(y), float(z)))
            except ValueError:
                numbers.extend(map(parse_number, (x, y, z)))
        case ["endfacet"] | ["end", "facet"]:
            if len(numbers) != ended + 9:
                raise ValueError("this facet does not have three vertices")
            return len(numbers)
        case [] | ["facet" | "outer" | "endloop" | "end" | "solid" | "endsolid" | "color", *_]:
            pass
        case _:
            raise ValueError(f"{line.strip()[:40]!r} is not a line of STL")
    return ended


def _check_count(count: int, path: Path) -> None:
    if count > MOST_TRIANGLES:
        raise InputError(
            f"{path}: more than {MOST_TRIANGLES:,} triangles. "
            "Export it more coarsely: 20,000 are plenty for a hull."
        )
