"""Finding every view and form of a page, by pressing its buttons."""

import re
from collections import Counter, defaultdict

from playwright.async_api import expect

from tests.support.screens import PAINTED, at_each_width, faults_now, screen_faults

_SETTLED = f"""async () => {{
  for (let quiet = 0; quiet < 2; quiet = asking ? 0 : quiet + 1) await ({PAINTED})();
}}"""
# Of buttons that differ only by a figure, or that pick one of many like things, one is enough.
_BUTTONS = """() => {
  const kindOf = (each) => each.ariaPressed && !each.closest(".choices, .tool-tabs, .head")
    ? each.classList[0] ?? each.parentElement.className
    : `${each.closest("section[aria-label]")?.ariaLabel ?? ""} ${each.textContent}`
        .replace(/\\d+[A-Z]?|[\\s.:-]+/g, " ");
  const all = [...document.querySelectorAll("#view button")]
    .filter((each) => each.checkVisibility() && !each.disabled)
    .sort((a, b) => Boolean(a.ariaPressed) - Boolean(b.ariaPressed));
  globalThis.pressKind = (kind) => all.find((each) => kindOf(each) === kind).click();
  return all.map(kindOf);
}"""
_MAKE_UP = """() => [...document.querySelectorAll("#view :not(svg *)")]
  .map((each) => `${each.localName}.${each.classList[0]} ${each.dataset.grid}`)"""
_FORM = """() => {
  const form = document.querySelector(".layer:not([inert]) form");
  const others = [...form?.querySelectorAll("button[type=button]") ?? []].map((b) => b.textContent);
  const fields = [...form?.elements ?? []].filter((each) => each.name).length;
  const title = `${form?.ariaLabel} (${fields ? `${fields} fields` : location.hash})`;
  return form && [title, [...new Set(others)].filter((t) => !/^(Cancel|Close)$/.test(t))];
}"""
_SHOW_COPY = """(form) => {
  document.getElementById("view").inert = Boolean(form);
  document.getElementById("form").replaceChildren(form ?? "");
  document.getElementById("form").normalize();
}"""
_ORDERS = re.compile("/api/(forms/|alarms|shelf)")


class Walk:
    """Checks each screen once, over all the ships that it visits. No order reaches a ship."""

    def __init__(self):
        self.checked, self.sent_forms, self.faults = set(), set(), []
        self._parts = defaultdict(set)  # by tab: the kinds of part that it has shown
        self._copies = {}  # of forms, which are checked together: a change of width is slow
        self.answer = {"warnings": []}  # to every order

    async def board(self, page, ship):
        self.page, self._ship = page, ship
        await page.route(_ORDERS, self._take_order)
        await expect(page.locator(".tabs a").first).to_be_attached()

    async def _take_order(self, route):
        self.sent_forms.add(route.request.url.rpartition("/")[2])
        await route.fulfill(json=self.answer)

    async def check(self, name):
        if name not in self.checked:
            self.checked.add(name)
            self.faults += await screen_faults(self.page, name)

    async def check_forms(self):
        """Call it before the page is left."""
        await self.go_to("history")
        async for _ in at_each_width(self.page):
            for name, copy in self._copies.items():
                await self.page.evaluate(_SHOW_COPY, copy)
                self.faults += await faults_now(self.page, name)
        await self.page.evaluate(_SHOW_COPY, None)
        self._copies.clear()

    async def tabs(self):
        return await self.page.locator(".tabs a").evaluate_all(
            "(all) => all.map((a) => a.hash.slice(1))"
        )

    async def go_to(self, tab):
        await self.page.evaluate("(tab) => { location.hash = tab; isHeld = false; }", tab)
        view = self.page.locator(f".view-{tab}")
        await expect(view).to_be_visible()
        await expect(view).not_to_contain_text(re.compile("NO DATA|Loading…|Reading the"))
        await self.page.evaluate("isHeld = true")

    async def through(self, tab, state=""):
        """The view, each form, and each state of the view that has a new kind of part."""
        page, is_shared = self.page, tab in ("alarms", "history") and not state
        name = " ".join(filter(None, (not is_shared and self._ship, tab, state)))
        await self.go_to(tab)
        await self.check(name)
        offered, presses, parts = set(), Counter(), self._parts[tab]
        parts.update(await page.evaluate(_MAKE_UP))
        while True:
            kinds = await page.evaluate(_BUTTONS)
            offered.update(kinds)
            # A button may hide others. While any of those is left, the rest are pressed once more.
            most = 2 if offered - set(presses) else 1
            if not kinds or presses[kind := min(kinds, key=presses.__getitem__)] >= most:
                return
            presses[kind] += 1
            assert presses.total() < 200, f"there is no end to the buttons: {presses}"

            async def press(kind=kind):
                await page.evaluate(f"(kind) => {{ ({_BUTTONS})(); pressKind(kind); }}", kind)
                await page.evaluate(
                    f"(tab) => {{ location.hash = tab; return ({_SETTLED})(); }}", tab
                )

            await press()
            if await self.form(press):
                presses[kind] = 2
            elif new := set(await page.evaluate(_MAKE_UP)) - parts:
                parts |= new
                await self.check(f"{name}, after '{kind.strip()}'")

    async def form(self, open_again=None):
        """Copies and sends the form that is open, if one is, and then those that it leads to."""
        if not (found := await self.page.evaluate(_FORM)):
            return False
        title, buttons = found
        name = " + ".join((f"form {title}", *buttons))
        is_new = name not in self.checked
        form = self.page.locator(".layer form")
        if is_new:
            self.checked.add(name)
            self._copies[name] = await form.evaluate_handle("(form) => form.cloneNode(true)")
            await form.evaluate("(form) => form.requestSubmit()")
        else:
            await self.page.keyboard.press("Escape")
        await expect(form).to_have_count(0)
        for words in buttons if is_new and open_again else ():
            await open_again()
            await form.locator("button", has_text=words).first.evaluate("(each) => each.click()")
            await self.form()
        return True
