"""Every view and form of the demo ships, at four widths, under the longest alarm.

Name a folder in KEELWATCH_SCREENS to get a picture of each, by day and by night in turn.
"""

import re

import pytest
import pytest_asyncio

from tests.support.browser import chromium, visiting
from tests.support.demo import demo
from tests.support.screens import (
    every_alarm,
    resize,
    screen_faults,
    screens,
    show_alarms,
)

pytestmark = [pytest.mark.asyncio(loop_scope="module"), pytest.mark.timeout(600)]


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
        ("topping-off", "3P", {"view tanks", "form Cargo plan", "form Shelve this alarm"}),
        ("bulk-loading", "3", {"view holds", "view list"}),
        ("offshore-approach", "3P", {"view approach", "form Approach point"}),
    ],
)
async def test_nothing_is_clipped_broken_or_out_of_reach(
    browser, checked, scenario, subject, expected
):
    faults, found = [], set()
    # The third ship is a tanker again, so only its new views are visited.
    passed_by = {name for _, name in checked} if scenario == "offshore-approach" else ()
    async with demo(scenario, speed=1) as url, visiting(browser, url) as page:
        await resize(page, 1920)
        await show_alarms(page, every_alarm(subject))
        async for name in screens(page, passed_by):
            found.add(name)
            is_shared = re.match("form|view (alarms|history|reports)", name)
            if (key := (None if is_shared else scenario, name)) not in checked:
                checked.add(key)
                faults += await screen_faults(page, f"{scenario} {name}")

    assert found >= expected
    assert not faults, "\n".join(faults)
