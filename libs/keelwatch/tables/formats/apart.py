"""Opening a file with a native library, in a process of its own.

A small file can ask such a library for gigabytes, or crash it. The process has a cap on memory and
on processor time, so that either is a refusal. It reads the file from its standard input, and
prints a line of JSON for each sheet or page.
"""

import json
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from keelwatch.errors import InputError
from keelwatch.tables import limits

_CURES = {
    "pdf": "a PDF. If it is locked, save it with no password. If it is damaged, get another "
    "copy, or try its text from 'pdftotext -layout'",
    "other workbook": "a workbook. Open it, and save it as .xlsx with no password, or as CSV",
}


def read_apart(form: str, data: bytes, path: Path) -> Iterator[Any]:
    """What the form's reader yields, as it comes."""
    command = [sys.executable, "-P", "-m", __name__, form, str(path)]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as child:
        assert child.stdin and child.stdout
        with suppress(BrokenPipeError), child.stdin:
            child.stdin.write(data)
        for line in child.stdout:
            with suppress(ValueError):  # a line is cut short only if the process failed
                found = json.loads(line)
                if isinstance(found, str):
                    raise InputError(found)
                yield found
    if child.returncode:
        raise InputError(
            f"{path}: cannot be read, within {limits.MAX_MEMORY_BYTES >> 20} MB of memory and "
            f"{limits.MAX_PROCESSOR_S} s, as {_CURES[form]}."
        )


def _serve(form: str, path: Path) -> None:
    import resource

    caps = {
        resource.RLIMIT_AS: limits.MAX_MEMORY_BYTES,
        resource.RLIMIT_CPU: limits.MAX_PROCESSOR_S,
        resource.RLIMIT_CORE: 0,
    }
    for kind, cap in caps.items():
        with suppress(ValueError, OSError):  # a lower cap is already set
            resource.setrlimit(kind, (cap, cap))
    read: Callable[[bytes, Path], Iterator[object]]
    if form == "pdf":
        from keelwatch.tables.formats.pdf import pages as read
    else:
        from keelwatch.tables.formats.other_workbooks import sheets as read
    try:
        for found in read(sys.stdin.buffer.read(), path):
            print(json.dumps(found), flush=True)
    except InputError as error:
        print(json.dumps(str(error)))


if __name__ == "__main__":
    _serve(sys.argv[1], Path(sys.argv[2]))
