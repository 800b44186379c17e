from pytest import approx

from tests.support import cli

PART_CARGO = "ballast", "for", "demo-tanker", "part-cargo", "--no-damage"


def test_the_saved_answer_has_the_wanted_trim_and_list(tmp_path):
    saved = tmp_path / "trimmed.toml"
    answer = cli.answer(*PART_CARGO, "--trim", "-2,0", "--list", -1, "--save", saved)
    found = cli.answer("condition", "demo-tanker", saved, "--no-damage")
    assert found["trim_m"] == approx(-2, abs=0.0101)
    assert found["heel_deg"] == approx(-1, abs=0.051)
    assert answer["pumped_m3"] == approx(sum(abs(c["volume_m3"]) for c in answer["changes"]))


def test_a_refusal_names_its_limit():
    assert cli.answer(*PART_CARGO, "--trim", 2.5, status=1)["limit"] == "trim"


def test_a_misspelt_tank_is_bad_input():
    assert "Did you mean 'FPT'" in cli.refusal(*PART_CARGO, "--fix", "fpt")
