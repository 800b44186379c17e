"""The rule that tells the balance's findings. Half a per cent of a tank is 10 m³."""

import pytest

from keelwatch_services.volume_calc.rules.idle_tanks import IdleTanks
from tests.support.bench import GONE, PRESENT, UNSURE, Bench, tank
from tests.support.rig import planned

CODES = "tank-idle-rising", "tank-leak", "tank-flooding", "tank-losing", "ballasting-unconfirmed"
NO_PLAN = "cargo-plan-missing"


@pytest.fixture
def bench(ship):
    return Bench(IdleTanks, ship).plan(planned("A")).doing()


def changed(bench, after_s=300, rate_m3_h=0, **changes_m3):
    """What is found once these changes have lasted."""
    for seconds in (after_s - 30, 30):
        states = (
            tank(
                id,
                volume_m3=1000 + changes_m3.get(id, 0),
                sounding_m=5,
                level_unchanged_s=0,
                rate_m3_h=rate_m3_h * (id in changes_m3),
            )
            for id in "ABCW"
        )
        bench.after(seconds).tanks(*states)
        found = bench.each_second()
    return found


def present(found):
    return {key: each.text for key, each in found.findings.items() if each.verdict is PRESENT}


@pytest.mark.parametrize(
    ("changes_m3", "key", "words"),
    [
        (
            {"B": 12},
            (CODES[0], "B"),
            "Tank B is not planned to load, but has gained 12 m³ in 5 min",
        ),
        ({"B": 12, "C": -12}, (CODES[0], "B"), "Tank B gains what tank C loses: 12 m³ in 5 min"),
        ({"W": 12, "C": -12}, (CODES[1], "W"), "Tank W gains what tank C loses"),
        ({"W": 21}, (CODES[2], "W"), "Tank W may be flooding. It has gained 21 m³"),
        ({"A": -12}, (CODES[3], "A"), "Tank A has lost 12 m³ in 5 min, now "),
    ],
)
def test_each_kind_of_change_has_its_alarm_and_its_words(bench, changes_m3, key, words):
    changed(bench)
    ((found_key, text),) = present(changed(bench, **changes_m3)).items()
    assert (found_key, text[: len(words)]) == (key, words)


def test_ballast_that_is_pumped_where_nothing_shows_the_place_is_a_question(bench):
    changed(bench.doing(at_sea=None))
    assert changed(bench, rate_m3_h=300, W=25).text(CODES[4], "W").startswith("Are you ballasting?")


def test_the_ship_may_set_its_own_limit(ship):
    bench = Bench(IdleTanks, ship, rise_pct=0.3).plan().doing()
    changed(bench)
    assert [changed(bench, B=m3)(CODES[0], "B") for m3 in (5.9, 6.2)] == [UNSURE, PRESENT]
    assert "6.2 m³" in changed(bench, B=6.2).text(CODES[0], "B")


def test_nothing_clears_until_a_tank_has_been_watched_for_an_hour_nor_while_it_is_unknown(bench):
    assert {changed(bench)(code, "B") for code in CODES} == {UNSURE}
    assert {changed(bench, 3600)(code, "B") for code in CODES} == {GONE}
    assert bench.after(5).each_second()(CODES[0], "B") is UNSURE


def test_a_loss_that_turns_up_in_another_tank_gives_way_to_the_leak(bench):
    changed(bench)
    assert changed(bench, C=-12)(CODES[3], "C") is PRESENT
    found = changed(bench, C=-100, W=90)
    assert (found(CODES[3], "C"), found(CODES[1], "W")) == (GONE, PRESENT)


def test_a_new_plan_gives_a_finished_tank_leave_to_fill_again(bench):
    bench.plan(planned("B", "load", 1000))
    changed(bench), changed(bench)
    assert changed(bench, B=12)(CODES[0], "B") is PRESENT
    assert changed(bench.plan(planned("B", "load", 1900)), B=30)(CODES[0], "B") is GONE


def test_it_looks_every_three_seconds_and_not_at_all_with_no_word_of_the_operation(bench, ship):
    assert [bool(bench.after(s).each_second().findings) for s in (0, 2, 1)] == [True, False, True]
    assert Bench(IdleTanks, ship).plan().each_second().findings == {}


@pytest.mark.parametrize(
    ("plan", "seen", "at_sea", "rate_m3_h", "found"),
    [
        ((), "loading", False, 500, PRESENT),
        ((), "loading", False, 0, GONE),
        ((), "loading", True, 500, GONE),
        ((), "stripping", False, -50, GONE),
        ((planned("A"),), "loading", False, 500, GONE),
    ],
)
def test_cargo_that_is_worked_with_no_plan_is_a_caution(
    bench, plan, seen, at_sea, rate_m3_h, found
):
    assert (
        changed(bench.plan(*plan).doing(seen, at_sea=at_sea), rate_m3_h=rate_m3_h, A=0)(NO_PLAN)
        is found
    )


@pytest.mark.parametrize(("gained_m3", "most"), [(23, "over 128 m³/h"), (24, "over 256 m³/h")])
def test_a_shelf_covers_the_sources_and_the_rate_up_to_its_next_doubling(bench, gained_m3, most):
    changed(bench)
    causes = changed(bench, B=gained_m3, C=-gained_m3).finding(CODES[0], "B").causes  # in 330 s
    assert (causes[:2], causes[-1]) == (("from C", "over 1 m³/h"), most)
