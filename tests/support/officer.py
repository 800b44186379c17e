"""A running ship whose tanks can be pumped, and an officer who has nothing but its page."""

import asyncio
import os
import re
import shutil
import time
from contextlib import asynccontextmanager
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from random import Random

from playwright.async_api import expect
from pytest import approx

from keelwatch.cargo_figures.stop_level import level_at
from keelwatch.ship import load_ship
from keelwatch_contracts.readings import READINGS, Reading, Readings
from keelwatch_contracts.stability import STABILITY
from keelwatch_sim.catalogue import SHIPS
from tests.support.browser import choose, chromium, in_new_tab, type_into, visiting
from tests.support.system import PATIENCE_S, running, until

DEMO = {"KEELWATCH_BRIDGE_DEMO": "1"}
_POLL_REAL_S = 0.5
SPEED = 10
# No gauge is believed that fills a tank in under half an hour. Only the gauges' own clock hurries
# so, since a whole ship at that speed would keep a core busy.
_PUMPING_S, _GAUGES_SPEED = 2400, 300
_GAUGED_WITHIN_M3 = 5
_A4_PT, _MARGINS_PT = (595, 842), 57


def own_copy(name, folder):
    """With no instruments of its own, and no hull: damage cases would take most of the time."""
    shutil.copytree(SHIPS / name, folder, ignore=shutil.ignore_patterns("sensors.toml"))
    particulars = folder / "ship.toml"
    particulars.write_text(particulars.read_text().replace('hull = { file = "hull.stl" }', ""))
    return load_ship(folder)


class Tanks:
    """What is really in the tanks. The gauges show it, at the trim that the weights give."""

    def __init__(self, ship, system, loading):
        self.volumes_m3 = dict.fromkeys(ship.tanks, 0.0)
        self.volumes_m3 |= {id: t.mass_t / t.density_t_m3 for id, t in loading.tanks.items()}
        for id in (id for id, tank in ship.tanks.items() if tank.use == "fuel"):
            self.volumes_m3[id] *= 0.9  # as bunkered, they stand at the high-level alarm
        self.heard, self._ship, self._system = {}, ship, system
        self._random, self._trim_m = Random(1), 0.0
        self._sounding_m = cache(lambda id, *at: level_at(ship.calibrations[id], *at).sounding_m)

    async def listen(self, *topics):
        for topic in (STABILITY, *topics):
            await self._system.bus.subscribe(topic, lambda m, t=topic: self.heard.update({t: m}))

    async def gauge(self):
        loop = asyncio.get_running_loop()
        while True:
            if (stability := self.heard.get(STABILITY)) and stability.now:
                self._trim_m = round(stability.now.trim_m, 2)
            values = {"hull.trim": self._trim_m, "hull.heel": self._random.gauss(0, 0.01)}
            for id, volume_m3 in self.volumes_m3.items():
                level_m = self._sounding_m(id, volume_m3, self._trim_m)
                values[f"tank.{id}.sounding"] = level_m and level_m + self._random.gauss(0, 0.001)
                if self._ship.tanks[id].carries_cargo:
                    values |= {f"tank.{id}.temperature": 15.0, f"tank.{id}.pressure": 5.0}
                    values[f"tank.{id}.oxygen"] = 4.0
            readings = Readings(
                time=datetime.now(UTC),
                source="gauging",
                valid_for_s=10 * SPEED,
                sampled_s=loop.time() * _GAUGES_SPEED,
                readings=[Reading(signal=name, value=value) for name, value in values.items()],
            )
            await self._system.bus.publish(READINGS, readings)
            await asyncio.sleep(_POLL_REAL_S)

    async def pump(self, targets_m3):
        start_m3, steps = dict(self.volumes_m3), round(_PUMPING_S / _GAUGES_SPEED / _POLL_REAL_S)
        for step in range(1, steps + 1):
            for id, target_m3 in targets_m3.items():
                self.volumes_m3[id] = start_m3[id] + (target_m3 - start_m3[id]) * (step / steps)
            await asyncio.sleep(_POLL_REAL_S)
        await asyncio.sleep(4 * _POLL_REAL_S)
        for id, target_m3 in targets_m3.items():  # a busy computer may be further behind
            near = approx(target_m3, abs=_GAUGED_WITHIN_M3)
            await self._system.tank(id, lambda tank, near=near: tank.volume_m3 == near)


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

    async def enter(self, button, typed=None, within=None, is_refused=False):
        """Open a form, fill it in by its labels and send it. Gives what the page answers."""
        await self.press(button, within)
        await self.fill(typed or {})
        answer = await self.send()
        assert answer.startswith("Refused") == is_refused, answer
        return answer

    async def fill(self, typed):
        for label, text in typed.items():
            field = self.form.get_by_label(label, exact=text is not True)
            if text is True:
                await self.touch(field)
            elif (
                is_list := await field.evaluate("each => each.localName") == "select"
            ) and not self._by_touch:
                await choose(field, text)
            elif is_list:
                # A touch screen shows its own list, which no test can reach.
                option = field.locator("option", has_text=re.compile(f"^{re.escape(text)}")).first
                await field.select_option(element=await option.element_handle())
            elif self._by_touch:
                await field.tap()
                await self.page.keyboard.insert_text(text)
            else:
                await type_into(field, text)

    async def send(self):
        await self.touch(self.form.locator("[type=submit]"))
        refusal, notice = self.form.locator(".refusal:not(:empty)"), self.page.locator(".notice")
        answered = self.page.locator("#form:empty, #form .refusal:not(:empty)")
        await expect(answered).to_be_attached(timeout=180_000)
        if await refusal.count():
            answer = f"Refused: {await refusal.inner_text()}"
            await self.press("Cancel", self.form)
            return answer
        answer = " ".join(await notice.all_inner_texts())
        if await self.page.locator(".notice.attention").count():
            await self.press("Close", notice)
        return answer

    async def figure(self, label, within=None):
        """Of a readout, once it is known."""
        named = self.page.get_by_text(label, exact=True)
        value = (within or self.view).locator(".readout", has=named).first.locator(".value b")
        await expect(value).to_have_text(re.compile(r"\d"))
        return number(await value.inner_text())

    async def reads(self, label, expected, within=None):
        """The page may still show the figure from before the last entry."""
        give_up_s = time.monotonic() + PATIENCE_S
        while (shown := await self.figure(label, within)) != expected:
            assert time.monotonic() < give_up_s, f"{label} is {shown}, and not {expected}"
            await asyncio.sleep(0.2)

    async def print(self, words, within=None, most_pages=1):
        """Follow a link to a paper, check that it fits A4, and give its text."""
        link = (within or self.view).get_by_role("link", name=words, exact=True)
        async with in_new_tab(self.page, self.touch(link)) as paper:
            text = await paper.inner_text("body")
            assert await paper.locator("h1").count(), text
            await _fits_a4(paper, most_pages)
            return " ".join(text.split())


def number(text):
    return float(re.sub(r"[^\d.-]", "", text.replace("−", "-")))


async def _fits_a4(paper, most_pages):
    pdf, title = await paper.pdf(prefer_css_page_size=True), await paper.title()
    if folder := os.environ.get("KEELWATCH_SCREENS"):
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
async def on_board(ship, loading, data, services, size=(1366, 768), by_touch=False, ungauged=()):
    async with (
        running(ship.folder, data, services=services, speed=SPEED, env=DEMO) as system,
        chromium() as browser,
    ):
        tanks = Tanks(ship, system, loading)
        for id in ungauged:
            del tanks.volumes_m3[id]
        await tanks.listen()
        gauging = asyncio.create_task(tanks.gauge())
        try:
            url = await until(lambda: system.onlooker.page_url)
            async with visiting(browser, url, has_touch=by_touch) as page:
                await page.set_viewport_size({"width": size[0], "height": size[1]})
                yield Officer(page, by_touch), tanks, system
        finally:
            gauging.cancel()
