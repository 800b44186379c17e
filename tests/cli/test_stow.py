import pytest

from keelwatch.stability import read_condition
from tests.support import cargo_audit, cli
from tests.support.tanker import tanker

ORDER = """
[[parcels]]
name = "Crude: light"
barrels = 150000
api = 35
group = "crude"
"""


def test_a_plan_is_printed_and_written_as_conditions_and_as_a_form(tmp_path):
    options = "--no-damage", "--conditions", tmp_path / "steps", "--form", tmp_path / "plan.html"
    parcels = "--parcel", "Gas oil:15000:0.845", "--parcel", "Jet: A-1:6000:0,8"
    plan = cli.answer("stow", "demo-tanker", *parcels, "--max-temperature", 35, *options)
    tonnes = {each["name"]: sum(each["tanks"].values()) for each in plan["parcels"]}
    assert tonnes == pytest.approx({"Gas oil": 15_000, "Jet: A-1": 6000})
    assert list(cargo_audit.breaches(tanker()[0], plan, tmp_path / "steps")) == []
    assert "For the terminal" in (tmp_path / "plan.html").read_text()
    assert "another plan's steps" in cli.refusal("stow", "demo-tanker", *parcels, *options)


def test_an_order_that_cannot_be_loaded_ends_with_1_and_gives_the_most(tmp_path):
    (path := tmp_path / "order.toml").write_text(ORDER)
    options = "--order", path, "--exclude", "1P,1S,2P,2S,5P,5S,6P,6S,SLP,SLS", "--no-damage"
    refusal = cli.answer("stow", "demo-tanker", *options, status=1)["refusal"]
    assert refusal["most_t"] == pytest.approx(4 * 4756 * 0.98 * 0.8494, rel=1e-3)


def test_a_density_in_kilograms_is_refused():
    assert "like 0.845" in cli.refusal("stow", "demo-tanker", "--parcel", "Oil:9000:845")


def test_a_ship_that_arrives_loaded_gets_a_plan_to_discharge(tmp_path):
    options = "--arrival", "loaded-arrival", "--no-damage", "--conditions", tmp_path
    plan = cli.answer("stow", "demo-tanker", "--discharge", "Gas oil", *options)
    booklet = tanker()[0]
    aboard = read_condition(booklet, "loaded-arrival").tanks
    cargo_t = {id: t.mass_t for id, t in aboard.items() if booklet.ship.tank(id).carries_cargo}
    assert (plan["parcels"][0]["tanks"], len(plan["ports"])) == (cargo_t, 1)
    assert list(cargo_audit.breaches(booklet, plan, tmp_path)) == []


@pytest.mark.parametrize(
    ("options", "cure"),
    [
        ("--discharge Oil", "needs --arrival"),
        ("--discharge Oil --arrival ballast-departure", "it is in no tank"),
        ("--discharge Oil:1P --arrival ballast-departure", "tank '1P' has no cargo"),
        ("--discharge A --discharge B --arrival loaded-arrival", "Name the tanks of each"),
        ("--discharge A --arrival loaded-arrival --next-draft 9", "no next port"),
    ],
)
def test_a_discharge_of_what_is_not_on_board_is_refused(options, cure):
    assert cure in cli.refusal("stow", "demo-tanker", *options.split())
