"""`keelwatch ship review` in a browser, with real clicks, keys and pastes."""

import shutil
import tomllib

import pytest
from playwright.async_api import expect

from keelwatch.ship import load_ship
from tests.support import browser, cli
from tests.support.peers import FaultyDevice, free_port, words
from tests.support.proved_barge import box_table
from tests.support.review import reviewing

CLIPBOARD = ["clipboard-read", "clipboard-write"]


class Person:
    """Each click, pick from a list, filled field, paste and choice of files is one action."""

    def __init__(self, page):
        self.page, self.actions = page, 0

    async def _did(self):
        self.actions += 1
        await expect(self.page.locator("body")).to_have_attribute("aria-busy", "false")
        assert await self.page.locator("#notice.refusal").all_text_contents() == []

    async def press(self, name):
        # By role it would take seconds, as each cell is a button too.
        await self.page.locator(f'//button[text()="{name}" or @aria-label="{name}"]').click()
        await self._did()

    def _field(self, label):
        return self.page.locator(f'//*[@aria-label="{label}"] | //label[span="{label}"]/input')

    async def pick(self, label, option):
        await self._field(label).focus()
        await self._field(label).select_option(label=option)
        await self._did()

    async def fill(self, label, text, then=None):
        await browser.type_into(self._field(label), text)
        if then:
            await self.page.keyboard.press(then)
        await self._did()

    async def paste(self, rows):
        text = "\r\n".join("\t".join(map(str, row)) for row in rows)
        await self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        await self.page.locator("textarea").click()
        await self.page.keyboard.press("Control+V")
        await self._did()
        await self.press("Take this table")

    async def give(self, label, paths):
        await self.page.get_by_label(label).set_input_files(paths)
        await self._did()

    async def correct(self, place, text):
        await self.page.locator(f'[data-place="{place}"]').click()
        await self._did()
        await self.page.keyboard.type(text)
        await self.page.keyboard.press("Enter")
        await self._did()


async def give_what_sofias_workbooks_lack(person, answer):
    known = tomllib.loads((answer / "ship.toml").read_text())
    light = known["lightship"]
    await person.paste(
        [
            ("Name", "Sofia"),
            ("Type", "General cargo"),
            ("Length between perpendiculars (m)", "130,5"),
            ("Breadth", 15.87),
            ("Depth", 11.15),
            ("Summer draught", "7.997 m"),
            ("Lightship", light["mass_t"]),
            *((f"Lightship {name.upper()}", light[f"{name}_m"]) for name in ("lcg", "tcg", "vcg")),
        ]
    )
    frames = {-6: -3.6, 28: 18.6, 56: 39.32, 117: 91.12, 156: 119.98, 180: 135.5}
    await person.paste([("Frame", "x"), *frames.items()])
    rows = [(t["id"], t["name"], t["use"], t["x_aft_m"], t["x_fore_m"]) for t in known["tanks"]]
    rows += [
        (h["id"], f"Трюм {h['id']}", "hold", h["x_aft_m"], h["x_fore_m"]) for h in known["holds"]
    ]
    await person.paste([("Id", "Name", "Use", "Aft end", "Fore end"), *rows])


async def say_what_sofias_tables_are(person):
    for name in ("Трюм 1", "HydrostaticCurves", "Waight", "Windage"):
        await person.press(name)
        await person.press("Yes, read it so")
    for name in ("Windage X", "Horizontal surf"):
        await person.press(name)
        await person.press("Skip this")
    await person.press("Pantokarens")
    await person.pick("Column Крен/Heel is", "Draft, m")
    await person.press("negative")
    await person.press("Bonjan")  # volumes of slices 1.391 m long, by the slice's number
    await person.pick("Column Draft [m] is", "Position, m")
    await person.fill("Multiply column Draft [m] by", "1.391", "Enter")
    await person.fill("Multiply the other columns by", "1/1.391", "Enter")
    await person.press("Борт. танк №6 ЛБ (305)")
    await expect(person.page.locator("#source .suspect").first).to_be_in_viewport()
    await person.correct("V, line 6", "0.017")
    await person.correct("V, line 7", "0.031")
    await person.press("Трюм 2")
    await person.correct("V, line 100", "6769.24")
    await person.correct("V, line 101", "6838.74")
    for hold, count in (("1", 7), ("2", 11)):  # the grain tables are by compartment
        await person.fill("Find a table", f"{hold}0")
        await person.press(f"P{hold}01")
        await person.fill("Tank or hold", hold)
        await person.press(f"Set for the {count} like tables found")
    await person.press("included")


@pytest.mark.timeout(900)
async def test_sofias_workbooks_become_a_ship_that_meets_her_approved_conditions(
    reference, tmp_path
):
    answer, ship = reference / "sofia", tmp_path / "sofia"
    with reviewing(ship) as url:
        async with (
            browser.chromium() as chromium,
            browser.visiting(chromium, url, permissions=CLIPBOARD) as page,
        ):
            await page.set_viewport_size({"width": 1440, "height": 900})
            person = Person(page)
            await person.press("Tables")
            await person.give("Add the yard's files", sorted(reference.glob("books/sofia/*.xlsx")))
            await person.press("Particulars")
            await give_what_sofias_workbooks_lack(person, answer)
            await person.press("Tables")
            await say_what_sofias_tables_are(person)
            await person.press("Save the tables into the ship")
            await expect(page.locator("#notice")).to_have_text("Saved 81 tables into the ship.")
            await person.press("Tanks and gauges")
            await expect(page.get_by_label("Plan").locator(".tank:not(.faulty)")).to_have_count(54)
            await person.press("Check")
            await person.give("Add the booklet's conditions", sorted(answer.glob("conditions/*")))
            await expect(page.locator("summary.good")).to_have_count(2)
            # Her restated folder misses this one figure too: see docs/validation.md.
            await expect(page.locator("tr.suspect td:first-child")).to_have_text(
                ["Bending at 119.98 m, kN·m"]
            )
            await expect(page.locator(".problems li")).to_have_count(1)
    assert person.actions <= 60

    again = tmp_path / "again"
    shutil.copytree(ship, again, ignore=shutil.ignore_patterns("*.csv"))
    cli.answer("ship", "import", again / "import.toml", again)
    for path in ship.rglob("*.csv"):
        assert (again / path.relative_to(ship)).read_bytes() == path.read_bytes()


async def test_a_wrong_side_is_seen_and_put_right_and_the_review_ends_with_the_probe(tmp_path):
    ship, book, port = tmp_path / "anna", tmp_path / "yard", free_port()
    name = "<img src=x onerror=alert(1)>"
    book.mkdir()
    (book / "1P.csv").write_text(f"{name}\n" + box_table(5).replace("tcg_m", "TCG m"))
    (tmp_path / "map.csv").write_text("Address,Description,Type,Unit\n40001,1P ullage,REAL,m\n")
    cli.answer(
        "ship", "new", ship, "--type", "tanker", "--lpp", 100, "--breadth", 20, "--depth", 12
    )

    async def lies_to_port(page):
        plan = page.get_by_label("Plan")
        tank, hull = [await plan.locator(each).bounding_box() for each in (".port rect", ".hull")]
        return tank["y"] + tank["height"] / 2 < hull["y"] + hull["height"] / 2

    with reviewing(ship, "--book", book) as url:
        async with (
            FaultyDevice({1: words(1.375)}).on_tcp(port),
            browser.chromium() as chromium,
            browser.visiting(chromium, url) as page,
        ):
            person = Person(page)
            await expect(page.locator(".titles")).to_have_text(name)
            await person.press("starboard")
            await expect(page.locator(".problems")).to_contain_text("its name says port")
            await expect(page.locator(".plots .mark")).to_have_count(20)
            await person.press("Tanks and gauges")
            assert not await lies_to_port(page)
            await person.press("Tables")
            await person.press("port")
            await person.press("Tanks and gauges")
            assert await lies_to_port(page)
            await person.press("1P")
            await person.fill("Name", name)
            await page.locator("select[name=use]").select_option("cargo")
            for label, text in (
                *(("Aft end, m", "20"), ("Fore end, m", "40")),
                *(("Gauge x, m", "22"), ("Gauge y to starboard, m", "-3")),
                *(("Gauge zero above the keel, m", "1"), ("Ullage zero above that, m", "11")),
            ):
                await person.fill(label, text)
            await person.press("Keep these")
            await expect(page.locator("#tanks")).to_contain_text(name)
            await person.press("Save the tables into the ship")
            await person.press("Check")
            await expect(page.locator(".verdict")).to_contain_text("cannot be watched yet")
            await person.press("Register map")
            await person.give("Choose the register map", [tmp_path / "map.csv"])
            await person.fill("Network address", "127.0.0.1")
            await person.fill("Port", str(port))
            await person.press("Add this source")
            await person.press("Check")
            await expect(page.locator(".verdict")).to_have_text("All is well.")
            await person.press("Live probe")
            await person.press("Read the instruments now")
            await expect(page.locator("tbody tr")).to_contain_text(["1.375"])
    tank = load_ship(ship).calibration("1P")
    assert (tank.table.properties["tcg_m"][-1], tank.ullage_zero_m) == (-5, 11)
