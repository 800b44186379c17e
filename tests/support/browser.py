"""Debian's Chromium, with pages that note their errors and every tone that they start."""

import shutil
from contextlib import asynccontextmanager

from playwright.async_api import async_playwright, expect

from tests.support.needs import program
from tests.support.system import PATIENCE_S

_FLAGS = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
    "--autoplay-policy=document-user-activation-required",  # as a desktop browser has it
]
LISTEN = """
window.tones = [];
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function (...given) {
  if (this.context.state === "running") tones.push(this.frequency.value);
  return start.apply(this, given);
};
"""
expect.set_options(timeout=1000 * PATIENCE_S)


@asynccontextmanager
async def chromium(whole=False):
    """Its headless shell has the same engine, and spends nothing on a window that nobody sees."""
    path = (not whole and shutil.which("chromium-headless-shell")) or program("chromium")
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=path, args=_FLAGS)
        try:
            yield browser
        finally:
            await browser.close()


@asynccontextmanager
async def visiting(browser, url, **options):
    """A page that shares no sign-in with another. It fails on an error, or a request elsewhere."""
    errors, site = [], url.partition("#")[0]
    page = await browser.new_page(viewport={"width": 1024, "height": 768}, **options)
    page.set_default_timeout(1000 * PATIENCE_S)
    page.on("pageerror", errors.append)
    page.on("request", lambda asked: asked.url.startswith(site) or errors.append(asked.url))
    page.on("console", lambda line: _is_fault(line) and errors.append(line.text))
    try:
        await page.add_init_script(LISTEN)
        await page.goto(url)
        yield page
        assert not errors, errors
    finally:
        await page.close()


def _is_fault(line):
    return line.type == "error" and not line.text.startswith("Failed to load resource")


@asynccontextmanager
async def slow_to_draw(page):
    """As on a busy computer, where keys and clicks go before the page's own timers."""
    # It begins with the rest after the next news, so that no later news draws the view either.
    hold = """() => new Promise((begin) => {
      const [real, held] = [setTimeout, []];
      const release = () => {
        window.setTimeout = real;
        for (const given of held) real(...given);
      };
      window.setTimeout = (...given) => {
        held.push(given);
        begin(release);
      };
    })"""
    release = await page.evaluate_handle(hold)
    yield
    await release.evaluate("(release) => release()")


@asynccontextmanager
async def in_new_tab(page, opening):
    """The page that a click or a tap on a link opens, once it is whole."""
    async with page.expect_popup() as opened:
        await opening
    tab = await opened.value
    try:
        await tab.wait_for_load_state()
        yield tab
    finally:
        await tab.close()


async def hears(page, *hertz):
    """Wait for these tones in a row, and then forget all that were heard."""
    await page.wait_for_function("run => `,${tones},`.includes(`,${run},`)", arg=hertz, polling=50)
    await page.evaluate("tones.length = 0")


async def flashes(icon):
    """Whether it is both lit and dim in the page's next flash."""
    at_next_beat = """(icon) => new Promise((done) => new MutationObserver((_, observer) => {
      observer.disconnect();
      const { opacity } = getComputedStyle(icon);
      done(icon.isConnected && ["dimmed" in document.documentElement.dataset, opacity]);
    }).observe(document.documentElement, { attributeFilter: ["data-dimmed"] }))"""
    opacities = {}
    while len(opacities) < 2:
        opacities.update(filter(None, [await icon.evaluate(at_next_beat)]))
    return opacities[True] != opacities[False]


async def press(page, words, within="body"):
    await page.locator(within).get_by_role("button", name=words, exact=True).click()


async def type_into(field, text):
    """Click the field and type over what it holds. Setting its value would hide a dead keyboard."""
    await field.click()
    await _type_over(field, text)


async def choose(field, words):
    """Pick an option by typing its first words."""
    await field.focus()
    await field.page.keyboard.type(words)
    await expect(field.locator("option:checked")).to_contain_text(words)


class Keyboard:
    """Works a page with no mouse, and no way to a control but the Tab key."""

    def __init__(self, page):
        self._page = page

    async def go_to(self, control):
        await expect(control).to_be_visible()
        for _ in range(200):
            if await control.evaluate("each => each === document.activeElement"):
                return
            await self._page.keyboard.press("Tab")
        raise AssertionError(f"the Tab key never reaches {control}")

    async def press(self, words, within="body", role="button"):
        control = self._page.locator(within).get_by_role(role, name=words, exact=True)
        await self.go_to(control)
        await expect(control).to_be_enabled()
        await self._page.keyboard.press("Enter")

    async def enter(self, label, text):
        field = self._page.get_by_label(label, exact=True)
        await self.go_to(field)
        if await field.evaluate("each => each.localName") == "select":
            await choose(field, text)
        else:
            await _type_over(field, text)


async def _type_over(field, text):
    await field.page.keyboard.press("Control+A")
    await field.page.keyboard.type(text)
    await expect(field).to_have_value(text)
