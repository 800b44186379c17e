"""What the commands of the hold planner and the cargo planner share."""

import ctypes
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from keelwatch.errors import InputError
from keelwatch.stability import Booklet, Loading, read_condition
from keelwatch.stability.condition_file import condition_files


@contextmanager
def solver_silenced() -> Iterator[None]:
    """HiGHS prints the odd line from C whatever its options say, which would spoil the JSON."""
    kept = os.dup(1)
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        ctypes.CDLL(None).fflush(None)
        os.dup2(kept, 1)
        os.close(kept)


def in_ballast(booklet: Booklet) -> Loading:
    """The ship's own condition with no cargo; an arrival, if it has one."""
    for name in sorted(condition_files(booklet.ship), key=lambda n: "arriv" not in n.casefold()):
        loading = read_condition(booklet, name)
        if "ballast" in f"{name} {loading.name}".casefold() and not any(
            bulk.mass_t for bulk in loading.holds.values()
        ):
            return loading
    raise InputError(
        f"{booklet.ship.folder / 'conditions'} has no ballast condition to start from. "
        "Give --arrival, a condition with the ship's ballast, bunkers and stores."
    )
