"""From a Modbus reply to the painted figure, and from a death to its sound, in Chromium."""

import asyncio
import os
import signal
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.async_api import expect

from tests.benchmarks import Figure, percentile
from tests.support.browser import chromium, visiting
from tests.support.peers import FaultyDevice, free_port, words
from tests.support.ships import barge, floats, source
from tests.support.system import TANK_WATCH, running, until

TANKS = [f"T{number}" for number in range(50)]
ROUNDS, IDLE_S = 60, 10
# The second animation frame after the change begins when the first has been painted.
WATCH_FOR = """([selector, text]) => {
  window.seen = new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      if (!document.querySelector(selector)?.textContent.includes(text)) return;
      observer.disconnect();
      requestAnimationFrame(() => requestAnimationFrame(() => resolve(Date.now() / 1000)));
    });
    observer.observe(document.body, { subtree: true, childList: true, characterData: true });
  });
}"""


def measure():
    with TemporaryDirectory() as folder:
        yield from asyncio.run(_figures(Path(folder)))


def _levels(first_m):
    return words(*(first_m + number / 100 for number in range(len(TANKS))), 0, 0)


async def _figures(folder):
    port = free_port()
    points = floats(*(f"tank.{id}.sounding" for id in TANKS), "hull.trim")
    points += floats("hull.heel", unit="deg", first=2 * len(points))
    sensors = source("gauging", "modbus-tcp", points, host="127.0.0.1", port=port)
    barge(folder / "ship", cargo=TANKS, ballast=(), sensors=sensors)
    services = (*TANK_WATCH, "bridge-display")
    async with (
        FaultyDevice({1: _levels(3)}).on_tcp(port) as device,
        running(folder / "ship", folder / "data", services=services) as system,
        chromium(whole=True) as browser,
    ):
        beats = await until(lambda: all((beats := system.onlooker.heartbeats).values()) and beats)
        server = beats["bridge-display"]
        idle_pct, _ = await _cpu_pct(server.pid, asyncio.sleep(IDLE_S))
        async with visiting(browser, server.page_url) as page:
            await page.locator(".tabs a").first.click()
            busy_pct, delays_ms = await _cpu_pct(server.pid, _delays_ms(page, device))
            logic_s = await _noticed_s(
                page, beats["alarm-logic"].pid, "The alarm service has stopped"
            )
            server_s = await _noticed_s(page, server.pid, "No contact")
    return [
        Figure("Modbus reply with 50 levels to the screen, p50", percentile(delays_ms, 0.5), "ms"),
        Figure(f"the same, worst of {ROUNDS}", max(delays_ms), "ms", at_most=500),
        Figure("alarm-logic stops, to the warning", logic_s, "s", at_most=5),
        Figure("bridge-display stops, to the warning", server_s, "s", at_most=5),
        Figure("bridge-display's CPU with no browser", idle_pct, "%"),
        Figure("the same, with one", busy_pct, "%"),
    ]


async def _delays_ms(page, device):
    delays_ms = []
    for number in range(1, ROUNDS + 1):
        await page.evaluate(WATCH_FOR, ['[data-tank="T0"] .fill', f"{30 + number / 10:.1f}"])
        polls, device.units[1] = len(device.requests), _levels(3 + number / 100)
        painted_s = await page.evaluate("seen")
        replied_s = device.requests[polls][0] + time.time() - time.monotonic()
        delays_ms.append(1000 * (painted_s - replied_s))
    return delays_ms


async def _noticed_s(page, pid, text):
    """Stopped and not killed, which is the harder case: no connection closes."""
    await expect(page.locator(".bar.lost")).to_have_count(0)
    await page.evaluate(WATCH_FOR, [".bar.lost", text])
    stopped_s = time.time()
    os.kill(pid, signal.SIGSTOP)
    try:
        return await page.evaluate("seen") - stopped_s
    finally:
        os.kill(pid, signal.SIGCONT)


async def _cpu_pct(pid, job):
    def used_s():
        fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    before_s, started_s = used_s(), time.monotonic()
    result = await job
    return 100 * (used_s() - before_s) / (time.monotonic() - started_s), result
