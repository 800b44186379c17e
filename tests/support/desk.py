"""A real `keelwatch desk`, and the Plan tab as an officer works it."""

import asyncio
import re
from contextlib import asynccontextmanager

from playwright.async_api import expect

from keelwatch_runtime.supervisor import end_with_parent
from tests.support import cli
from tests.support.browser import in_new_tab
from tests.support.system import PATIENCE_S

SLOW_MS = 150_000  # for a planner or the damage cases, on a busy computer


@asynccontextmanager
async def desk(ship, data):
    """Yields the address that the command prints."""
    process = await asyncio.create_subprocess_exec(
        *(*cli.COMMAND, "desk", ship, "--data", data, "--no-browser"),
        stdout=asyncio.subprocess.PIPE,
        preexec_fn=end_with_parent,
    )
    try:
        async with asyncio.timeout(2 * PATIENCE_S):
            while not (found := re.search(r"http\S+", (await process.stdout.readline()).decode())):
                assert not process.stdout.at_eof(), "it has ended"
        yield found[0]
    finally:
        process.terminate()
        await process.wait()


class PlanTab:
    def __init__(self, page):
        self.page, self.outcome = page, page.locator(".outcome")
        self.verdict = page.locator(".outcome strong")

    def cell(self, name):
        return self.page.locator(f'.desk [data-name="{name}"]')

    async def keys(self, *keys):
        """Each is a key's name in angle brackets, or text."""
        for each in map(str, keys):
            keyboard = self.page.keyboard
            await (keyboard.press(each[1:-1]) if each.startswith("<") else keyboard.type(each))

    async def type(self, name, *keys):
        await self.cell(name).click()
        await self.keys(*keys)

    async def paste(self, name, lines):
        await self.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        await self.cell(name).click()
        text = "".join(f"{line}\r\n" for line in lines)
        await self.page.evaluate("(text) => navigator.clipboard.writeText(text)", text)
        await self.keys("<Control+V>")

    def readout(self, label):
        return self.page.locator(".key-figures .readout", has_text=label).locator("b")

    async def settled(self):
        await expect(self.outcome).to_be_attached()
        await self.page.evaluate("new Promise((done) => setTimeout(done))")  # its own drawing
        await expect(self.page.locator(".desk [aria-busy=true]")).to_have_count(0)

    async def figure(self, label):
        await self.settled()
        return number(await self.readout(label).inner_text())

    async def value(self, name):
        await self.settled()
        return number(await self.cell(name).evaluate("(cell) => cell.value ?? cell.textContent"))

    async def printed(self, words):
        link = self.page.get_by_role("link", name=words, exact=True)
        async with in_new_tab(self.page, link.click()) as paper:
            return await paper.inner_text("body")


def number(text):
    return float(re.sub(r"[\s°]", "", text).replace("−", "-"))
