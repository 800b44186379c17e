import json
import math

import pytest
from typer.testing import CliRunner

from keelwatch.errors import InputError
from keelwatch_cli.commands.liquefaction import app
from tests.support.booklets import write_box
from tests.support.cli import keelwatch, refusal

ANGLE = "liquefaction", "angle", "--displacement", 46963, "--stowage-factor", 0.5
ORE = "liquefaction", "assess", "demo-bulk-carrier", "nickel-ore-departure"


def answer(group, *arguments, status=0):
    """In this process, which saves starting Python for each."""
    assert group == "liquefaction"
    result = CliRunner().invoke(app, [*map(str, arguments), "--json"], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return json.loads(result.stdout)


def refused(*arguments):
    with pytest.raises(InputError) as error:
        CliRunner().invoke(app, arguments, catch_exceptions=False)
    return str(error.value)


def test_the_papers_case_and_one_with_no_reserve(reference):
    sable = *ANGLE, "--gz", reference / "figures/federal_sable_gz.csv"
    one = answer(*sable, "--hold", "31x28")
    assert one["critical_angle_deg"] == pytest.approx(47, abs=0.5)
    assert one["safe_limit_deg"] == one["critical_angle_deg"] / 2
    assert one["gm_loss_m"] == pytest.approx(31 * 28**3 / 12 / 0.5 / 46963)
    three = keelwatch(*sable, *["--hold", "31,0 × 28"] * 3)
    assert (three.returncode, three.stderr) == (1, "")
    assert "NO RESERVE" in three.stdout
    assert "31x28" in refusal(*sable, "--hold", "31")


@pytest.mark.parametrize(
    ("displacement", "factor", "cure"), [("46,963", "0.5", "no comma"), ("46963", "9.9", "ft³/t")]
)
def test_a_figure_that_would_be_misread_is_refused(displacement, factor, cure):
    figures = "--displacement", displacement, "--stowage-factor", factor
    assert cure in refused("angle", "--gz", "gz.csv", "--hold", "31x28", *figures)


def test_a_curve_towards_its_better_side_is_warned_of(tmp_path):
    (gz := tmp_path / "gz.csv").write_text("Heel (°);GZ (m)\n0;0,3\n20;2,1\n40;3,2\n80;0\n")
    assert "better side" in answer(*ANGLE, "--gz", gz, "--hold", "31x28")["warnings"][0]


def test_assess_passes_no_ship_that_fails_with_its_cargo_solid_or_has_no_holds(tmp_path):
    weak = write_box(tmp_path, bending_knm=1000)
    (weak / "ore.toml").write_text("holds.1 = { mass_t = 200, stowage_factor_m3_t = 2 }")
    result = answer("liquefaction", "assess", weak, "ore.toml", status=1)
    assert result["critical_angle_deg"] > 0
    assert "even with the cargo solid: Bending" in " ".join(result["warnings"])
    assert "no holds" in refused("assess", "demo-tanker", "part-cargo")


def test_assess_gives_every_number_of_holds_a_plot_and_the_declaration(tmp_path):
    declared = tmp_path / "declaration.toml"
    declared.write_text('cargo = "Nickel ore"\ngroup = "A"\nmoisture_pct = 36\ntml_pct = 35.1')
    result = answer(*ORE, "--plot", tmp_path / "gz.svg", "--declaration", declared, status=1)
    cases = result["cases"]
    assert [len(case["holds"]) for case in cases] == [1, 2, 3, 4, 5, 6, 7]
    assert cases[0]["gm_loss_m"] == pytest.approx(25.5 * 32.26**3 / 12 / 0.7 / 93343, rel=1e-3)
    assert result["critical_angle_deg"] == result["flooding_angle_deg"]
    assert (cases[0]["floods_first"], cases[-1]["critical_angle_deg"]) == (True, 0)
    shifted_m = cases[0]["gm_loss_m"] * math.tan(math.radians(15))
    assert cases[0]["sliding_list_deg"] == pytest.approx(
        math.degrees(math.atan(shifted_m / result["solid_gm_m"])), rel=0.1
    )
    assert "not below the TML" in result["declaration"]["refusals"][0]
    assert "θcr/2 = 23.1°" in (tmp_path / "gz.svg").read_text()


def test_assess_says_what_it_assumed_of_holds_with_only_tables(reference):
    result = keelwatch("liquefaction", "assess", reference / "sofia", "grain-arrival")
    assert result.returncode == 0, result.stderr
    assert "Assumed: hold 1, 2" in result.stdout


def test_a_calculation_does_not_wait_for_the_bus_or_the_plots_to_be_imported():
    for command in (ORE, ("approach", "simulate", "--bearing", 180, "--range", 60)):
        report = keelwatch(*command, env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
        imported = {line.rpartition("|")[2].strip() for line in report.splitlines()}
        assert "numpy" in imported
        assert not imported & {"nats", "asyncio", "scipy", "matplotlib"}
