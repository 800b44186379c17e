"""The list correction, the queries and the cargo figure of a draft survey."""

import math
from datetime import UTC, datetime

import pytest
from pytest import approx

from keelwatch.errors import InputError
from keelwatch.stability.condition import Marks
from keelwatch.stability.survey import Sides, draft_survey
from keelwatch.stability.survey_cargo import cargo_figure, net_survey
from tests.support import cli
from tests.support.booklets import altered, write_box

LEVEL = Marks(6.02, 6.02, 6.02)


def marks(draft_m):
    return "--aft", draft_m, "--mid", draft_m, "--fore", draft_m, "--density", 1.025


def test_a_list_adds_to_the_displacement_of_a_hull_with_flare(tmp_path):
    header = "draft_m", "displacement_t", "lcb_m", "lcf_m", "km_m", "mct_tm_cm", "tpc_t_cm"
    rows = [(t, 1000 * t + 100 * t**2, 50, 50, 9, 170, 10 + 2 * t) for t in range(1, 11)]
    hull = altered(tmp_path, hydrostatics=[header, *rows])
    survey = draft_survey(hull, LEVEL, 1.025, Sides(mid_m=0.5), math.degrees(0.5 / 20))
    assert survey.list_correction_t == approx(6 * 0.5 * (2 * 0.5))
    assert (survey.displacement_t, survey.doubts) == (approx(9600 + 3), ())


@pytest.mark.parametrize(
    ("sides", "list_deg", "words"),
    [
        (Sides(0.05, 0.15, 0.02), None, None),
        (Sides(0.3, 1.0, 0.2), -2.9, None),
        (Sides(mid_m=1.0), None, "differ by 1.00 m, or 2.9° of list. If the ship has that list"),
        (Sides(mid_m=1.0), 0, "but the list is 0.0°"),
        (Sides(mid_m=0.0), 2, "but the list is 2.0°"),
        (Sides(), 2, "only one midship mark"),
        (Sides(fore_m=0.4), None, "only one midship mark"),
        (Sides(1.0, 0.02, 0.0), None, "the aft marks differ by 1.00 m"),
    ],
)
def test_readings_that_cannot_all_be_true_are_queried(barge, sides, list_deg, words):
    queries = draft_survey(barge, LEVEL, 1.025, sides, list_deg).doubts
    assert [words in each for each in queries] == ([True] if words else [])


def test_a_midship_mark_that_is_misread_by_a_metre_is_queried_by_the_command():
    done = cli.keelwatch("survey", "demo-bulk-carrier", *marks(14.25), "--mid", 13.25)
    assert "QUERY: the midship marks differ by 1.00 m" in done.stdout


def test_two_surveys_give_the_cargo_and_a_query_on_the_first_stays_with_it(tmp_path):
    ship, saved = write_box(tmp_path / "ship"), tmp_path / "initial.toml"
    (ship / "arrival.toml").write_text(
        "tanks = { AFT.mass_t = 500, MID = { mass_t = 30, density_t_m3 = 1 } }\n"
        'holds."1" = { mass_t = 1500, density_t_m3 = 1.025 }'
    )
    first = "--condition", "arrival.toml", "--list", "2", "--save", saved
    assert cli.answer("survey", ship, *marks(3.02), *first)["net_displacement_t"] == approx(4150)
    deduct = [f"--deduct={name}" for name in ("ballast=100", "Bunkers=0", "Fresh water=0")]
    final = cli.answer("survey", ship, *marks(8.02), *deduct, "--initial", saved)
    assert (final["cargo_t"], final["constant_t"]) == approx((16_400 - 100 - 4150, 50))
    assert [each[:26] for each in final["queries"]] == ["in the initial survey, the"]
    assert "needs the deductibles" in cli.refusal("survey", ship, *marks(8.02), "--initial", saved)


def test_deductibles_that_are_too_heavy_or_forgotten_are_queried(barge):
    survey, now = draft_survey(barge, LEVEL, 1.025), datetime.now(UTC)
    heavy = net_survey(barge, survey, {"Ballast": 8400}, now)
    assert "200 t more than the deadweight" in heavy.queries[0]
    initial = net_survey(barge, survey, {"Ballast": 8000, "Bunkers": 90, "Sludge": 0}, now)
    final = net_survey(barge, survey, {"Ballast": 10}, now)
    [query] = cargo_figure(barge, initial, final).queries
    assert query.startswith("only the initial survey deducts Bunkers.")
    assert "exactly the same ballast" in cargo_figure(barge, initial, initial).queries[-1]
    with pytest.raises(InputError, match="initial survey is of 'other'"):
        cargo_figure(barge, initial.model_copy(update={"ship": "other"}), final)
