import pytest

from tests.support.cli import answer, keelwatch, refusal

START = ("--bearing", 140, "--heading", 145, "--range", 1744, "--speed", 4, "--current", 2)


def test_simulate_gives_the_fixed_keys_and_a_plot(tmp_path):
    plot = tmp_path / "track.png"
    found = answer("approach", "simulate", "--law", "paper", "--model", "nomoto", *START, status=1)
    assert (found["arrived"], found["aligned"]) == (True, False)
    assert found["final_heading_deg"] == pytest.approx(169, abs=1)
    assert found["final_range_m"] == pytest.approx(50, abs=0.05)
    result = keelwatch("approach", "simulate", *START, "--current-set", 20, "--plot", plot)
    assert (result.returncode, "arrives safely" in result.stdout) == (0, True)
    assert plot.read_bytes().startswith(b"\x89PNG")


def test_a_study_may_have_a_crew_that_is_late():
    found = answer("approach", "simulate", *START, "--crew", "rudder", "--delay", 25)
    assert (found["arrived"], found["final_speed_m_s"] <= 0.5) == (True, True)
    assert abs(found["final_turn_deg_min"]) <= 10


def test_the_map_shows_that_pursuit_must_begin_down_current(tmp_path):
    plot = tmp_path / "map.svg"
    options = "--law", "pursuit", "--model", "kinematic", "--current", 1.4, "--plot", plot
    starts = answer("approach", "map", *options)["starts"]
    results = {(each["bearing_deg"], each["range_m"]): each["result"] for each in starts}
    assert (results[180, 2000], results[15, 2000]) == ("safe", "askew")
    assert "arrives askew" in plot.read_text()


@pytest.mark.parametrize(
    ("arguments", "cure"),
    [
        (("simulate", *START, "--speed", -4), "--speed should be from"),
        (("simulate", *START, "--wind", 9), "--wind-from"),
        (("simulate", *START, "--ship", "demo-tanker"), "approach.toml"),
        (("simulate", *START, "--delay", 20, "--model", "kinematic"), "no helm or engine"),
        (("fit", "missing.csv", "--length", 150), "missing.csv"),
        (("start", "--point", "59 61N 2E", "--hose-bearing", 5), "less than 60"),
    ],
)
def test_bad_input_names_the_cure(arguments, cure):
    assert cure in refusal("approach", *arguments)
