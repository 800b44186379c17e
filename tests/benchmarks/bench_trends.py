"""A month of trends of a tanker with 50 tanks: how soon they are drawn, and what they cost."""

import asyncio
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from keelwatch.live.trends.band import Band
from keelwatch.live.trends.series import ship_series
from keelwatch.live.trends.tiers import TIERS
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.journal import Journal
from tests.benchmarks import Figure, percentile
from tests.support.browser import chromium, visiting
from tests.support.server import connected, embedded_server
from tests.support.system import until
from tests.support.usage import core_pct, memory_mb
from tests.support.voyage import DAY_S, Voyage, tanker, under_way

TANKS, ROUNDS, MEASURED_S = 14, 10, 30
FILLED_S = 3600, 2 * DAY_S, 30 * DAY_S  # of each tier
# The second animation frame after the change begins when the first has been painted.
DRAWN_IN_MS = """([words, lines]) => new Promise((resolve) => {
  const started = performance.now();
  [...document.querySelectorAll("#view button")].find((each) => each.textContent === words).click();
  new MutationObserver((_, observer) => {
    if (document.querySelectorAll('[aria-busy="false"] [data-series]').length < lines) return;
    observer.disconnect();
    requestAnimationFrame(() => requestAnimationFrame(() => resolve(performance.now() - started)));
  }).observe(document.body, { subtree: true, attributes: true });
})"""


def measure():
    with TemporaryDirectory() as folder:
        yield from asyncio.run(_figures(Path(folder)))


async def _figures(folder):
    voyage = Voyage(tanker(folder / "ship"), step_s=0.1, time_s=DAY_S / 4)
    ship = voyage.ship
    with embedded_server(folder / "data") as server:
        async with connected(server.url, ship.id) as bus:
            await _fill(bus, list(ship_series(ship)))
    cargo = [f"Cargo tanks: {id}" for id, tank in ship.tanks.items() if tank.carries_cargo]
    choice = {"quantities": ["Fill"], "places": cargo[:TANKS]}
    async with under_way(voyage, folder / "data") as system:
        pid = (await until(lambda: system.onlooker.heartbeats["trend-keeper"])).pid
        await asyncio.sleep(5)
        share_pct, used_mb = (await core_pct(pid, MEASURED_S)).total(), memory_mb(pid).total()
        url = await until(lambda: system.onlooker.page_url)
        async with chromium(whole=True) as browser, visiting(browser, f"{url}#alarms") as page:
            await page.evaluate(
                "(it) => localStorage.setItem('trends', JSON.stringify(it))", choice
            )
            await page.get_by_role("link", name="Trends").click()
            await page.locator("[data-series]").first.wait_for(state="attached")
            day_ms, month_ms = [], []
            for _ in range(ROUNDS):
                day_ms.append(await page.evaluate(DRAWN_IN_MS, ["24 h", TANKS]))
                month_ms.append(await page.evaluate(DRAWN_IN_MS, ["30 days", TANKS]))
    return [
        Figure(f"a touch to a day's trend of {TANKS} tanks, p50", percentile(day_ms, 0.5), "ms"),
        Figure(f"the same, worst of {ROUNDS}", max(day_ms), "ms", at_most=500),
        Figure("30 days of them, p50", percentile(month_ms, 0.5), "ms"),
        Figure("trend-keeper's share of one core", share_pct, "%"),
        Figure("its memory (PSS)", used_mb, "MB"),
    ]


async def _fill(bus, series):
    """Every figure wanders, which is the hardest to store and to draw."""
    names, noise, now_s = [each.name for each in series], np.random.default_rng(1), int(time.time())
    for tier, filled_s in zip(TIERS, FILLED_S, strict=True):
        journal = Journal(bus, tier.stream)
        for start_s in tier.periods(now_s - int(filled_s), now_s):
            band = Band.blank(names, start_s, tier.step_s, tier.period_s // tier.step_s)
            band.low[:] = (50 + noise.normal(size=band.low.shape).cumsum(axis=1)).round(2)
            band.high[:] = band.low + 0.1
            for part, block in enumerate(band.blocks(Clock().now())):
                await journal.append(block, f"{start_s}-{part}", str(start_s))
