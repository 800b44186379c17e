"""A running ship whose tanks can be pumped, and an officer who has nothing but its page."""

import asyncio
import os
import re
import shutil
from contextlib import asynccontextmanager
from datetime import UTC, datetime
from pathlib import Path
from random import Random

from playwright.async_api import expect

from keelwatch.cargo_figures.stop_level import level_at
from keelwatch.ship import load_ship
from keelwatch_contracts.readings import READINGS, Reading, Readings
from keelwatch_contracts.stability import STABILITY
from keelwatch_sim.catalogue import SHIPS
from tests.support.browser import choose, chromium, type_into, visiting
from tests.support.system import running, until

DEMO = {"KEELWATCH_BRIDGE_DEMO": "1"}
_POLL_REAL_S = 0.5
_PUMPING_S = 2400  # no gauge is believed that fills a tank in under half an hour
_A4_PT, _MARGINS_PT = (595, 842), 57


def own_copy(name, folder):
    """With no instruments of its own, and no hull: damage cases would take most of the time."""
    shutil.copytree(SHIPS / name, folder, ignore=shutil.ignore_patterns("sensors.toml"))
    particulars = folder / "ship.toml"
    particulars.write_text(particulars.read_text().replace('hull = { file = "hull.stl" }', ""))
    return load_ship(folder)


class Tanks:
    """What is really in the tanks. The gauges show it, at the trim that the weights give."""

    def __init__(self, ship, system, loading, speed):
        self.volumes_m3 = dict.fromkeys(ship.tanks, 0.0)
        self.volumes_m3 |= {id: t.mass_t / t.density_t_m3 for id, t in loading.tanks.items()}
        self.heard, self._ship, self._system, self._speed = {}, ship, system, speed
        self._random, self._trim_m = Random(1), 0.0

    async def listen(self, *topics):
        for topic in (STABILITY, *topics):
            await self._system.bus.subscribe(topic, lambda m, t=topic: self.heard.update({t: m}))

    async def gauge(self):
        loop = asyncio.get_running_loop()
        while True:
            if (stability := self.heard.get(STABILITY)) and stability.now:
                self._trim_m = stability.now.trim_m
            values = {"hull.trim": self._trim_m, "hull.heel": self._random.gauss(0, 0.01)}
            for id, volume_m3 in self.volumes_m3.items():
                level_m = level_at(self._ship.calibrations[id], volume_m3, self._trim_m).sounding_m
                values[f"tank.{id}.sounding"] = level_m and level_m + self._random.gauss(0, 0.001)
                if self._ship.tanks[id].carries_cargo:
                    values |= {f"tank.{id}.temperature": 15.0, f"tank.{id}.pressure": 5.0}
                    values[f"tank.{id}.oxygen"] = 4.0
            readings = Readings(
                time=datetime.now(UTC),
                source="gauging",
                valid_for_s=10 * self._speed,
                sampled_s=loop.time() * self._speed,
                readings=[Reading(signal=name, value=value) for name, value in values.items()],
            )
            await self._system.bus.publish(READINGS, readings)
            await asyncio.sleep(_POLL_REAL_S)

    async def pump(self, targets_m3):
        start_m3, steps = dict(self.volumes_m3), round(_PUMPING_S / self._speed / _POLL_REAL_S)
        for step in range(1, steps + 1):
            for id, target_m3 in targets_m3.items():
                self.volumes_m3[id] = start_m3[id] + (target_m3 - start_m3[id]) * (step / steps)
            await asyncio.sleep(_POLL_REAL_S)
        await asyncio.sleep(4 * _POLL_REAL_S)


class Officer:
    def __init__(self, page, by_touch=False):
        self.page, self._by_touch = page, by_touch
        self.view, self.form = page.locator("#view"), page.locator("#form form")

    async def touch(self, control):
        await (control.tap() if self._by_touch else control.click())

    async def tab(self, name):
        link = self.page.locator(f'.tabs [href="#{name}"]')
        await expect(link).to_be_attached()
        if not await link.is_visible():
            await self.touch(self.page.locator("#nav .menu"))
        await self.touch(link)
        await expect(self.page.locator(f".view-{name}")).to_be_visible()

    def panel(self, title):
        return self.view.get_by_role("region", name=title, exact=True).first

    async def press(self, words, within=None):
        await self.touch((within or self.view).get_by_role("button", name=words, exact=True).first)

    async def enter(self, button, typed=None, within=None):
        """Open a form, fill it in by its labels and send it. Gives what the page answers."""
        await self.press(button, within)
        await self.fill(typed or {})
        return await self.send()

    async def fill(self, typed):
        for label, text in typed.items():
            field = self.form.get_by_label(label, exact=text is not True)
            if text is True:
                await self.touch(field)
            elif await field.evaluate("each => each.localName") == "select":
                # A touch screen shows its own list, which no test can reach.
                await (field.select_option(label=text) if self._by_touch else choose(field, text))
            elif self._by_touch:
                await field.tap()
                await self.page.keyboard.insert_text(text)
            else:
                await type_into(field, text)

    async def send(self):
        await self.touch(self.form.locator("[type=submit]"))
        refusal, notice = self.form.locator(".refusal:not(:empty)"), self.page.locator(".notice")
        await expect(notice.or_(refusal)).to_be_visible(timeout=180_000)
        if await refusal.count():
            answer = f"Refused: {await refusal.inner_text()}"
            await self.press("Cancel", self.form)
            return answer
        answer = await notice.inner_text()
        if await self.page.locator(".notice.attention").count():
            await self.press("Close", notice)
        return answer

    async def figure(self, label, within=None):
        """Of a readout, once it is known."""
        named = self.page.get_by_text(label, exact=True)
        value = (within or self.view).locator(".readout", has=named).first.locator(".value b")
        await expect(value).to_have_text(re.compile(r"\d"))
        return number(await value.inner_text())

    async def print(self, words, within=None, most_pages=1):
        """Follow a link to a paper, check that it fits A4, and give its text."""
        async with self.page.expect_popup() as opened:
            await self.touch((within or self.view).get_by_role("link", name=words, exact=True))
        paper = await opened.value
        try:
            await paper.wait_for_load_state()
            text = await paper.inner_text("body")
            assert await paper.locator("h1").count(), text
            await _fits_a4(paper, most_pages)
            return " ".join(text.split())
        finally:
            await paper.close()

    async def picture(self, name):
        if folder := os.environ.get("KEELWATCH_PICTURES"):
            await self.page.screenshot(path=Path(folder, f"{name}.png"))


def number(text):
    return float(re.sub(r"[^\d.-]", "", text.replace("−", "-")))


async def _fits_a4(paper, most_pages):
    pdf, title = await paper.pdf(prefer_css_page_size=True), await paper.title()
    if folder := os.environ.get("KEELWATCH_PICTURES"):
        Path(folder, re.sub(r"\W+", "-", title) + ".pdf").write_bytes(pdf)
    sizes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf)
    ((width_pt, height_pt),) = {(round(float(wide)), round(float(high))) for wide, high in sizes}
    assert sorted((width_pt, height_pt)) == [*_A4_PT], title
    assert len(sizes) <= most_pages, f"{title} takes {len(sizes)} pages"
    # Chromium shrinks what is too wide, so the PDF alone would never show it.
    await paper.emulate_media(media="print")
    await paper.set_viewport_size({"width": (width_pt - _MARGINS_PT) * 4 // 3, "height": 700})
    assert await paper.evaluate("document.documentElement.scrollWidth <= innerWidth"), title


@asynccontextmanager
async def on_board(ship, loading, data, services, speed, size=(1920, 1080), by_touch=False):
    async with (
        running(ship.folder, data, services=services, speed=speed, env=DEMO) as system,
        chromium() as browser,
    ):
        tanks = Tanks(ship, system, loading, speed)
        await tanks.listen()
        gauging = asyncio.create_task(tanks.gauge())
        try:
            url = await until(lambda: system.onlooker.page_url)
            async with visiting(browser, url, has_touch=by_touch) as page:
                await page.set_viewport_size({"width": size[0], "height": size[1]})
                officer = Officer(page, by_touch)
                try:
                    yield officer, tanks, system
                finally:
                    await officer.picture("last")
        finally:
            gauging.cancel()
