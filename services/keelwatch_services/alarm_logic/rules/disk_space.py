"""Room on the disk that stores the alarms."""

import os
import shutil
from collections.abc import Iterator

from pydantic import Field

from keelwatch.settings import Settings
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import Priority
from keelwatch_runtime.data_folder import STORE_VARIABLE
from keelwatch_runtime.rule import AlarmKind, Finding, Picture, Rule

LOW = AlarmKind(
    "disk-space-low",
    Priority.WARNING,
    "The server's disk is nearly full. When it is full, no alarm, plan or entry can be stored.",
    "Ask the engineer to free some space.",
    off_delay_s=10,
)

_SUBJECT = "server"
_LOW_SHARE = 0.1
_DEADBAND = 1.2


class DiskSettings(Settings):
    low_mb: float = Field(
        default=1000,
        ge=100,
        le=1_000_000,
        description="Less free space than this, or than a tenth of a small disk, is a warning",
    )


class DiskSpace(Rule):
    """Has nothing to watch where the store is on someone else's server."""

    kinds = (LOW,)
    settings_model = DiskSettings
    settings: DiskSettings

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
        low_bytes = min(10**6 * self.settings.low_mb, _LOW_SHARE * disk.total)
        yield LOW.judge(
            _SUBJECT,
            present=disk.free < low_bytes,
            gone=disk.free > _DEADBAND * low_bytes,
            text=f"The server's disk has {disk.free // 10**6} MB free "
            f"(limit {low_bytes / 10**6:.0f} MB)",
        )
