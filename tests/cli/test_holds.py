import re
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from keelwatch.errors import InputError
from keelwatch_cli.commands.holds import app
from tests.support.cli import answer, keelwatch, refusal

SHIP = "demo-bulk-carrier"


def test_the_two_answers_for_the_capesize_are_met(reference):
    select = "holds", "select", reference / "figures/capesize_holds.csv"
    ore = answer(*select, "--cargo", 100_000, "--stowage-factor", 0.45)["sets"]
    assert (len(ore), len(ore[0]["holds"]), ore[0]["spare_t"]) == (10, 3, 1000)
    coal = keelwatch(*select, "--cargo", 120_000, "--stowage-factor", "1,2").stdout
    ranks = [" ".join(line.split()) for line in coal.splitlines() if "swapped" in line]
    assert ranks[0] == "1 1, 3, 4, 5, 7, 8, 9 248.9 2, 6 swapped for 1, 9"
    assert len(ranks) == 16 - 1
    assert "Base set: 2, 3, 4, 5, 6, 7, 8" in coal


def test_a_plan_writes_its_form_and_steps_that_keelwatch_condition_passes(tmp_path):
    order = tmp_path / "order.toml"
    order.write_text("trim_m = -2\n[[parcels]]\nmass_t = 24000\nstowage_factor_m3_t = 1.2")
    files = "--form", tmp_path / "plan.html", "--conditions", tmp_path / "steps"
    plan = answer("holds", "plan", SHIP, "--order", order, "--trim", -0.5, *files)["plan"]
    assert sum(step["mass_t"] for step in plan["steps"]) == 24_000
    assert len([*(tmp_path / "steps").iterdir()]) == len(plan["steps"]) + 3
    departure = answer("condition", SHIP, tmp_path / "steps/departure.toml")
    assert departure["draft_fore_m"] - departure["draft_aft_m"] == pytest.approx(-0.5, abs=0.011)
    arrival = answer("condition", SHIP, tmp_path / "steps/arrival.toml")
    consumables_t = 2 * 904 + 197.8 + 2 * 158.7
    assert departure["displacement_t"] - arrival["displacement_t"] == pytest.approx(
        0.9 * consumables_t
    )
    assert "data:image/svg+xml" in (tmp_path / "plan.html").read_text()


def test_loaders_grades_declarations_and_the_voyage_are_given_as_options(tmp_path):
    (declaration := tmp_path / "declaration.toml").write_text(
        'cargo = "Fines"\ngroup = "A"\nmoisture_pct = 8\ntml_pct = 9.5\nrain_since_test = false\n'
        "tml_tested = 2026-01-05\nmoisture_tested = 2026-02-01\nloading = 2026-02-03"
    )
    options = (
        "--parcel Fines:14000:0.45 --parcel Meal:9000:1.2 --loaders 2 --margin 12 --zone winter "
        "--parcel-has Fines:holds=3,7 --parcel-has Fines:repose=35 --parcel-has Meal:holds=5 "
        "--fuel-used 500 --water-used 0 --next-draft 11 --next-density 1.0 --next-zone summer"
    )
    files = "--parcel-has", f"Fines:declaration={declaration}", "--conditions", tmp_path / "steps"
    result = keelwatch("holds", "plan", SHIP, *options.split(), *files, env={"COLUMNS": "200"})
    assert result.returncode == 0, result.stdout + result.stderr
    for text in ("Loader 2, hold 7", "t Meal", "List", "after using 500 t", "with 8 % moisture"):
        assert text in result.stdout
    departure, arrival = (
        (tmp_path / f"steps/{n}.toml").read_text() for n in ("departure", "arrival")
    )
    assert ('zone = "winter"' in departure, "repose_deg = 35" in departure) == (True, True)
    assert ("winter" in arrival, "max_draft_m = 11" in arrival) == (False, True)


def test_too_much_cargo_exits_1():
    cargo = "--cargo", 200_000, "--stowage-factor", 0.5
    assert answer("holds", "select", SHIP, *cargo, status=1)["sets"] == []
    result = keelwatch("holds", "plan", SHIP, *cargo)
    assert result.returncode == 1
    assert "At most 78," in result.stdout
    assert "load line" in result.stdout


@pytest.mark.parametrize(
    ("arguments", "cure"),
    [
        ("select --cargo -5 --stowage-factor 1", "more than 0"),
        ("select --cargo 50,000 --stowage-factor 1", "no comma"),
        ("plan --parcel Ore:50000:0.4 --parcel-has Or:grain", "there is no parcel 'Or'"),
        ("plan --parcel Ore:50000:0.4 --parcel-has Ore:wet", "give grain, may-liquefy"),
        ("plan --cargo 50000 --stowage-factor 1 --loaders 3", "loaders"),
        ("plan --parcel Ore:50000:2400", "2400 kg/m³ is 0.417"),
        ("plan --cargo 50000 --stowage-factor 1 --exclude 8", "no hold '8'. Choose from: 1, 2"),
    ],
)
def test_bad_input_is_refused_with_the_cure(arguments, cure):
    command, *options = arguments.split()
    with pytest.raises(InputError, match=re.escape(cure)):
        CliRunner().invoke(app, [command, SHIP, *options], catch_exceptions=False)


def test_a_refusal_exits_2_with_one_message():
    cargo = "--cargo", 50_000, "--stowage-factor", 45
    assert "45 ft³/t is 1.274" in refusal("holds", "select", SHIP, *cargo)


def test_the_offline_commands_wait_for_no_bus_solver_or_plotter():
    names = "holds.planning", "holds.selecting", "condition", "survey"
    modules = ", ".join(f"keelwatch_cli.commands.{name}" for name in names)
    slow = {"nats", "asyncio", "scipy", "matplotlib"}
    code = f"import sys, {modules}; print(*{slow} & {{*sys.modules}})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []
