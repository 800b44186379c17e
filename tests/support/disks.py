"""A small file system of a test's own, and a way to fill it."""

import errno
import os
import shutil
from contextlib import contextmanager

import pytest

from tests.support.containers import need_root, run


@contextmanager
def small_disk(folder):
    need_root()
    folder.mkdir(exist_ok=True)
    run("mount", "-t", "tmpfs", "-o", "size=32m", "tmpfs", folder)
    try:
        yield folder
    finally:
        run("umount", "--lazy", folder)


def fill(folder):
    """Returns the file that takes all the room."""
    assert shutil.disk_usage(folder).total <= 32 << 20, "not a disk of our own"
    filler = folder / "filler"
    with pytest.raises(OSError, match=os.strerror(errno.ENOSPC)), filler.open("wb", 0) as file:
        while True:
            file.write(bytes(1 << 16))
    return filler
