"""A real ship, against the answers in its approved booklet."""

import pytest
from pytest import approx

from keelwatch.ship import load_ship
from keelwatch.stability import load_booklet
from keelwatch.stability.approved import rerun_approved
from keelwatch_cli.approved_report import report_approved
from tests.support.cli import answer, keelwatch, refusal

WITHIN_M = {"draft_fore_m": 0.02, "draft_aft_m": 0.02, "gm_m": 0.02, "gz_m": 0.05}


@pytest.fixture(scope="module")
def sofia(reference):
    return reference / "sofia"


def test_the_three_conditions_agree_but_for_one_station(sofia):
    reruns = rerun_approved(load_booklet(load_ship(sofia)))
    differences = [(rerun.path.stem, each) for rerun in reruns for each in rerun.differences]
    assert len(differences) == 77
    for _, each in differences:
        assert abs(each.difference) <= WITHIN_M.get(each.quantity, each.tolerance * 6 / 5)
    outside = [(name, each.quantity, each.at) for name, each in differences if not each.within]
    assert outside == [("heavy-cargo-arrival", "bending_knm", 119.98)]


def test_the_report_says_that_the_station_is_outside(sofia, capsys):
    conditions = report_approved(load_ship(sofia))
    assert [each["within_tolerance"] for each in conditions] == [True, True, False]
    assert capsys.readouterr().out.count("OUTSIDE") == 1


def test_the_command_gives_the_approved_keys(sofia):
    result = answer("condition", sofia, sofia / "conditions/grain-arrival.toml")
    assert result["gm_m"] == approx(0.571, abs=0.02)
    assert result["area_0_40_m_rad"] == approx(0.207, abs=0.005)
    assert {each["heel_deg"] for each in result["gz"]} >= set(range(0, 61, 5))
    assert {each["x_m"] for each in result["strength"]} >= {-3.6, 18.6, 39.32, 91.12, 119.98, 135.5}
    unassessed = {each["code"] for each in result["criteria"] if each["status"] == "not assessed"}
    assert unassessed == {
        *("draft-fore", "propeller", "visibility", "damage-stability", "grain"),
        *("hold-mass", "pair-mass", "tank-top"),
    }


def test_a_failing_condition_exits_1_and_is_plotted(sofia, tmp_path):
    weight = (
        "{ name = 'Deck', mass_t = 3000, lcg_m = 66, vcg_m = 14, x_aft_m = 30, x_fore_m = 102 }"
    )
    (tmp_path / "c.toml").write_text(f"weights = [{weight}]")
    result = keelwatch("condition", sofia, tmp_path / "c.toml", "--plot", tmp_path / "c.svg")
    assert (result.returncode, result.stderr) == (1, "")
    assert "FAILS: GM" in result.stdout
    assert "Fails: GM" in (tmp_path / "c.svg").read_text()


def test_a_survey_at_its_approved_drafts_gives_its_approved_displacement(sofia):
    drafts = "--aft", 8.049, "--mid", 7.47, "--mid", 7.499, "--fore", 6.92, "--density", 1.025
    result = answer("survey", sofia, *drafts, "--condition", "grain-arrival")
    assert result["displacement_t"] == approx(13_163.9, abs=5)
    assert result["difference_t"] == approx(0, abs=5)


def test_a_ship_without_tables_is_told_which_one(reference):
    assert "no hydrostatics table" in refusal("condition", reference / "shapes", "any")
