"""Whatever an alarm's advice asks to be entered has a button beside it, which opens a form."""

import re

import pytest
from playwright.async_api import expect

from keelwatch.ship import load_ship
from keelwatch_contracts.alarms import ALARMS
from keelwatch_contracts.own_alarms import OWN_ALARMS
from keelwatch_runtime.plugins import needed_services
from keelwatch_services.alarm_logic.runner import alarm_kinds, installed_rules
from keelwatch_services.liquefaction_watch.rules.advice import WITHOUT_HOLDS
from tests.support.browser import chromium, press
from tests.support.stage import NOW, stage

KINDS = alarm_kinds(installed_rules().values())
A_READING = "Enter a dip|Enter another reading"
# What the advice says, and the button for it.
ASKS = {
    "say so": "Say the operation",
    "confirm the stop": "Confirm the stop",
    "set the cargo plan|set the plan again|change the cargo plan": "Cargo plan|Targets",
    "change to the sea limits|enter the loading condition|check the tonnages": "Harbour",
    "enter the missing figure|check the entries": "Fuel, water, stores",
    "read the draft marks|by (the|dips and) drafts": "Enter drafts",
    "enter the (new )?dip|measure the tank|check the ullage|enter the missing": "Enter a dip",
    r"\bsound (?!the general)": "Enter a dip",
    "measure (it )?by hand|read it again|withdraw it": A_READING,
    "sound the bilges": "Water in holds",
    "read the clinometer": "Enter the list",
    "wave entries": "Enter the waves",
    "log how much": "Log bilge pumping",
    "declaration": "Enter a declaration",
    "plan again with|agree a new (plan|sequence)": "Plan the rest again",
    "remove it": "Remove this alarm",
    "try any counter-measure": "Try a counter-measure",
    "calculate any correction": "Calculate in Plan",
}
AN_ENTRY = re.compile(
    r"\b(enter(?! the hold)|entries|say|confirm|withdraw|set the|(?<!speed )log|mark|remove|measure"
    r"|change to|(?<!to )read|sound(?! the general))\b"
)
# The alarms that each ship cannot raise.
NEVER = {
    "demo-tanker": r"hold-|cargo-un|critical-|liquefaction-|roll-|list-(unexplained|growing)",
    "demo-bulk-carrier": r"cargo-plan-|plan-overfill",
}
ALL_LOADED = """async () => {
  const { live } = await import(new URL("keelwatch.js", document.baseURI));
  const module = ({ id }) => import(new URL(`views/${id}/view.js`, document.baseURI));
  await Promise.all(live.ship.modules.map(module));
  const { styleSheets } = document, styled = live.ship.modules.filter((each) => each.styled);
  const has = ({ id }) => [...styleSheets].some(({ href }) => href?.includes(`views/${id}/`));
  do await new Promise((done) => setTimeout(done, 300)); while (!styled.every(has));
}"""
BUTTONS = """(rows) => rows.map((row) => [
  row.querySelector("strong").textContent,
  [...row.querySelectorAll(".remedies button")].map((each) => each.textContent),
])"""
OWN = {"signal": "tank.FOP.fill", "limit": 50, "operator": "Mate", "since": NOW}


def test_each_sentence_of_advice_that_asks_for_an_entry_is_known_here():
    advice = [*(kind.advice for kind in KINDS.values()), *WITHOUT_HOLDS.values()]
    sentences = {each.lower() for text in advice for each in text.split(". ")}
    asking = filter(AN_ENTRY.search, sentences)
    assert [each for each in asking if not any(re.search(ask, each) for ask in ASKS)] == []


def raised(code, ship):
    advice = KINDS[code].advice if ship.hold_ids else WITHOUT_HOLDS.get(code, KINDS[code].advice)
    subject = "tank FOP fill" if code.startswith("own-") else "FOP"
    subject = subject if re.match("own|tank|gauge|sensor|hand", code) else "ship"
    usual = {"priority": "caution", "state": "acknowledged", "active": True, "raised": NOW}
    return usual | {"code": code, "subject": subject, "text": code, "advice": advice}


@pytest.mark.parametrize("name", NEVER)
async def test_each_entry_that_an_alarm_asks_for_has_its_button_and_its_form(name):
    ship = load_ship(name)
    services = needed_services(ship)
    alarms = [raised(code, ship) for code in KINDS if not re.match(NEVER[name], code)]
    async with chromium() as browser, stage(browser, services, name) as (page, say):
        say(ALARMS, alarms=alarms, summary={}, flood=False)
        say(OWN_ALARMS, alarms=[OWN | {"side": side} for side in ("high", "low")])
        await page.locator('.tabs [href="#alarms"]').click()
        rows = page.locator(".alarm-row")
        await expect(rows).to_have_count(len(alarms))
        await page.evaluate(ALL_LOADED)
        await expect(rows.get_by_role("button", name="Remove this alarm")).to_have_count(2)
        buttons = dict(await rows.evaluate_all(BUTTONS))
        missing = [
            (alarm["code"], button)
            for alarm in alarms
            for ask, button in ASKS.items()
            if re.search(ask, alarm["advice"].lower())
            and not re.search(button, " | ".join(buttons[alarm["code"]]))
        ]
        assert missing == []

        for words in {each for row in buttons.values() for each in row}:
            if words not in ("Calculate in Plan", "Try a counter-measure"):
                await rows.get_by_role("button", name=words, exact=True).first.click()
                await press(page, "Cancel", "#form")
        # These need no alarm, and no holds.
        for words in ("Enter the waves", "Enter the list", "Enter another reading"):
            await press(page, words, ".view-alarms .panel-grid")
            await press(page, "Cancel", "#form")
