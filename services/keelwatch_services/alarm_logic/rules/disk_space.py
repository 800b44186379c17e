"""Room on the disk that stores the alarms."""

import os
import shutil
from collections.abc import Iterator

from keelwatch.ship import Ship
from keelwatch_contracts.alarms import Priority
from keelwatch_runtime.data_folder import STORE_VARIABLE
from keelwatch_services.alarm_logic.picture import Picture
from keelwatch_services.alarm_logic.rule import AlarmKind, Finding, Rule

LOW = AlarmKind(
    "disk-space-low",
    Priority.WARNING,
    "The server's disk is nearly full. Once it is, no alarm, plan or entry can be stored.",
    "Have the engineer free some space. Storing then resumes by itself.",
    off_delay_s=10,
)

_SUBJECT = "server"
_LOW_BYTES, _LOW_SHARE = 1e9, 0.1  # whichever is less
_DEADBAND = 1.2


class DiskSpace(Rule):
    """Has nothing to watch where the store is on someone else's server."""

    kinds = (LOW,)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._store = os.environ.get(STORE_VARIABLE)

    def each_second(self) -> Iterator[Finding]:
        if not self._store:
            return
        try:
            disk = shutil.disk_usage(self._store)
        except OSError as error:
            yield LOW.present(_SUBJECT, f"The server's disk cannot be read: {error.strerror}")
            return
        low_bytes = min(_LOW_BYTES, _LOW_SHARE * disk.total)
        yield LOW.judge(
            _SUBJECT,
            present=disk.free < low_bytes,
            gone=disk.free > _DEADBAND * low_bytes,
            text=f"The server's disk has {disk.free // 10**6} MB free",
        )
