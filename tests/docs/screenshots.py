"""Takes the manual's pictures of the bridge page again, from the demos."""

import asyncio
from pathlib import Path

from PIL import Image

from tests.support.browser import chromium, visiting
from tests.support.demo import demo

IMAGES = Path(__file__).parents[2] / "docs/images"
_PATIENCE_MS = 600_000


async def main():
    async with chromium(whole=True) as browser:
        async with demo("topping-off", 10) as url, visiting(browser, url) as page:
            await _take(page, "bridge", "Tanks", "Day", "planned level")
            await _take(page, "trends", "Trends", "Day", "limit 98 %")
        async with demo("nickel-ore", 20) as url, visiting(browser, url) as page:
            await _take(page, "bridge-night", "List", "Night", "Mean list")


async def _take(page, name, tab, palette, alarm):
    await page.set_viewport_size({"width": 1920, "height": 1080})
    await page.get_by_role("button", name=palette).click()
    await page.locator(".bar", has_text=alarm).wait_for(timeout=_PATIENCE_MS)
    await page.locator(".tabs a", has_text=tab).click()
    await asyncio.sleep(2)  # for a view that asks its service
    await page.evaluate("document.documentElement.toggleAttribute = () => {}")  # no more flashing
    await page.evaluate("delete document.documentElement.dataset.dimmed")
    await page.screenshot(path=(file := IMAGES / f"{name}.png"))
    Image.open(file).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(
        file, optimize=True
    )


if __name__ == "__main__":
    asyncio.run(main())
