"""From a key press on the Plan tab to the painted stability figures, in Chromium."""

import asyncio
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.benchmarks import Figure, percentile
from tests.support.browser import chromium, press, visiting
from tests.support.desk import PlanTab, desk

KEYS, BETWEEN_S, ROWS = 100, 0.15, 23
PAUSE_EVERY, PAUSE_S = 10, 1.0  # in which the damage cases begin, and then run beside the keys
# The second animation frame after the change begins when the first has been painted.
TIME_NEXT_KEY = """() => {
  const figures = document.querySelector(".key-figures .readouts");
  const before = figures.textContent;
  window.took = new Promise((resolve) => addEventListener("keydown", ({ timeStamp }) => {
    const observer = new MutationObserver(() => {
      if (figures.ariaBusy === "true" || figures.textContent === before) return;
      observer.disconnect();
      const painted = () => resolve(performance.now() - timeStamp);
      requestAnimationFrame(() => requestAnimationFrame(painted));
    });
    observer.observe(figures, { subtree: true, attributes: true, characterData: true });
  }, { once: true, capture: true }));
}"""


def measure():
    with TemporaryDirectory() as folder:
        yield from asyncio.run(_figures(Path(folder)))


async def _figures(folder):
    async with (
        desk("demo-tanker", folder) as url,
        chromium(whole=True) as browser,
        visiting(browser, url) as page,
    ):
        await page.set_viewport_size({"width": 1920, "height": 1080})
        tab, delays_ms = PlanTab(page), []
        await press(page, "Open loaded-departure")
        await tab.type("tanks.W1P.fill_pct")
        await tab.settled()
        session = await page.context.new_cdp_session(page)
        await session.send("Performance.enable", {"timeDomain": "threadTicks"})
        before_s = await _busy_s(session)
        for count in range(KEYS):
            await page.evaluate(TIME_NEXT_KEY)
            sweep = count // ROWS  # each has a figure of its own, so every key changes the ship
            await tab.keys(1 + sweep)
            delays_ms.append(await asyncio.wait_for(page.evaluate("took"), 30))
            await tab.keys("<ArrowDown>" if sweep % 2 == 0 else "<ArrowUp>")
            await asyncio.sleep(BETWEEN_S if count % PAUSE_EVERY else PAUSE_S)
        busy_ms = 1000 * (await _busy_s(session) - before_s) / KEYS
    return [
        Figure("key press to new figures, 46 tanks at sea, p50", percentile(delays_ms, 0.5), "ms"),
        Figure(f"the same, p95 of {KEYS}", percentile(delays_ms, 0.95), "ms", at_most=100),
        Figure("the page's processor time for each edit, all told", busy_ms, "ms"),
    ]


async def _busy_s(session):
    metrics = (await session.send("Performance.getMetrics"))["metrics"]
    return next(each["value"] for each in metrics if each["name"] == "TaskDuration")
