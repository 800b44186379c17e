"""What a process and all its descendants use, from Linux's /proc. Each figure is by name."""

import asyncio
import re
import time
from collections import Counter
from pathlib import Path


def memory_mb(pid, kind="Pss"):
    used = Counter()
    for name, folder in _family(pid):
        found = re.search(rf"(?m)^{kind}: +(\d+)", (folder / "smaps_rollup").read_text())
        used[name] += int(found[1]) * 1024 / 1e6 if found else 0
    return used


async def core_pct(pid, period_s):
    """The share of one core over the next `period_s`."""
    before_s, started_s = _cpu_s(pid), time.monotonic()
    await asyncio.sleep(period_s)
    after_s, taken_s = _cpu_s(pid), time.monotonic() - started_s
    return Counter({name: 100 * (after_s[name] - before_s[name]) / taken_s for name in after_s})


def _cpu_s(pid):
    used = Counter()
    for name, folder in _family(pid):
        # The process's own CPU clock, which counts all its threads, even those that have ended.
        used[name] += time.clock_gettime(~int(folder.name) << 3 | 2)
    return used


def _family(pid):
    folder = Path(f"/proc/{pid}")
    yield (folder / "comm").read_text().strip(), folder
    for children in folder.glob("task/*/children"):
        for child in children.read_text().split():
            yield from _family(child)
