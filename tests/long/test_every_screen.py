"""Every view and form of the demo ships, at four widths, under the longest alarm.

Name a folder in KEELWATCH_SCREENS to get a picture of each, by day and by night.
"""

import os
import re
from pathlib import Path

import pytest
import pytest_asyncio

from tests.support.browser import chromium, visiting
from tests.support.demo import demo
from tests.support.screens import (
    SIZES,
    barriers,
    clipped_text,
    every_alarm,
    resize,
    screens,
    set_palette,
    show_alarms,
)

pytestmark = [pytest.mark.asyncio(loop_scope="module"), pytest.mark.timeout(600)]

# What is hidden or scrolls differs most between these, and contrast differs by palette.
CHECKED_BY_AXE = {1920: "day", 390: "night"}


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def browser():
    async with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def checked():
    """The frame's own screens, and a form that several buttons open, are checked once."""
    return set()


@pytest.mark.parametrize(
    ("scenario", "subject", "expected"),
    [
        ("topping-off", "3P", {"view tanks", "view trends", "form Shelve this alarm"}),
        ("bulk-loading", "3", {"view holds", "view list"}),
        ("offshore-approach", "3P", {"view approach", "form Approach point"}),
    ],
)
async def test_nothing_is_clipped_broken_or_out_of_reach(
    browser, checked, scenario, subject, expected
):
    faults, found = {}, set()
    # The third ship is a tanker again, so only its new views are visited.
    passed_by = {name for _, name in checked} if scenario == "offshore-approach" else ()
    async with demo(scenario, speed=5) as url, visiting(browser, url) as page:
        await show_alarms(page, every_alarm(subject))
        async for name in screens(page, passed_by):
            found.add(name)
            is_shared = re.match("form|view (alarms|history|reports)", name)
            if (key := (None if is_shared else scenario, name)) not in checked:
                checked.add(key)
                async for width, fault in _faults(page, f"{scenario} {name}"):
                    faults.setdefault(fault, f"{name} at {width} px")

    assert found >= expected
    assert not faults, "\n".join(f"{place}: {fault}" for fault, place in faults.items())


async def _faults(page, name):
    for width in SIZES:
        await resize(page, width)
        await set_palette(page, CHECKED_BY_AXE.get(width, "day"))
        for fault in await clipped_text(page):
            yield width, fault
        for fault in await barriers(page) if width in CHECKED_BY_AXE else ():
            yield width, fault
        if folder := os.environ.get("KEELWATCH_SCREENS"):
            for palette in ("day", "night"):
                await set_palette(page, palette)
                file_name = re.sub(r"\W+", "-", f"{name} {width} {palette}") + ".png"
                await page.screenshot(path=Path(folder, file_name), animations="disabled")
    await resize(page, 1366)
