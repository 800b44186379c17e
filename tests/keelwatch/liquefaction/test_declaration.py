from datetime import date, timedelta

import pytest
from pydantic import ValidationError

from keelwatch.liquefaction.declaration import Declaration, refusals

GOOD = {
    "cargo": "Nickel ore",
    "group": "Group A",
    "moisture_pct": "33,0 %",
    "tml_pct": 35.1,
    "flow_moisture_point_pct": 39.0,
    "tml_tested": "31 Aug 2025",
    "moisture_tested": date(2026, 2, 21),
    "rain_since_test": False,
}
DAY = date(2026, 2, 28)


def test_certificates_are_good_on_their_last_day_and_not_on_the_next():
    assert refusals(Declaration(**GOOD), DAY) == []
    tml, moisture = refusals(Declaration(**GOOD), date(2026, 3, 1))
    assert "six months" in tml
    assert "8 days" in moisture


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"moisture_pct": 35.1}, "not below the TML"),
        ({"moisture_pct": 35.1, "tml_pct": None}, "TML of 35.1"),
        ({"moisture_pct": 0.36}, "not a fraction"),
        ({"moisture_pct": None}, "no moisture"),
        ({"tml_pct": 35.16}, "90 %"),
        ({"tml_pct": None, "flow_moisture_point_pct": None}, "no TML"),
        ({"rain_since_test": True}, "has rained"),
        ({"rain_since_test": None}, "not stated"),
        ({"tml_tested": None}, "no date"),
        ({"moisture_tested": date(2026, 3, 2)}, "after loading"),
        ({"group": "C"}, "such cargo is Group A"),
        ({"group": "C", "cargo": "Sand", "moisture_pct": 36}, "not below the TML"),
    ],
)
def test_a_bad_declaration_is_refused_with_its_reason(change, words):
    (reason,) = refusals(Declaration(**GOOD | change), DAY)
    assert words in reason


def test_a_group_c_cargo_needs_no_tml():
    assert refusals(Declaration(cargo="Pig iron", group="c"), DAY) == []


@pytest.mark.parametrize(
    "change",
    [
        {"moisture_pct": 35.09},
        {"moisture_pct": 1},
        {"tml_pct": 35.15},  # a certificate may round 35.1 up
        {"tml_pct": None},
        {"flow_moisture_point_pct": None},
        {"tml_tested": DAY, "moisture_tested": DAY},
        {"group": "b and a"},
    ],
)
def test_a_declaration_that_is_just_good_is_accepted(change):
    assert refusals(Declaration(**GOOD | change), DAY) == []


@pytest.mark.parametrize(
    ("tested", "last_day"),
    [
        (date(2025, 1, 15), date(2025, 7, 15)),
        (date(2025, 6, 30), date(2025, 12, 30)),
        (date(2025, 7, 31), date(2026, 1, 31)),
        (date(2025, 10, 31), date(2026, 4, 30)),
    ],
)
def test_a_tml_test_is_good_for_six_calendar_months(tested, last_day):
    declaration = Declaration(**GOOD | {"tml_tested": tested, "moisture_tested": last_day})
    days = last_day, last_day + timedelta(1)
    assert [len(refusals(declaration, day)) for day in days] == [0, 1]


@pytest.mark.parametrize(("good", "bad"), [(1, 0.99), (99.9, 100)])
def test_a_tml_is_a_percentage(good, bad):
    assert Declaration(**GOOD | {"tml_pct": good}).tml_pct == good
    with pytest.raises(ValidationError, match="from 1 to 100"):
        Declaration(**GOOD | {"tml_pct": bad})


BAUXITE = {"cargo": "Washed bauxite", "group": "C", "moisture_pct": 21}
FINE = {"under_1_mm_pct": 30.1, "under_2_5_mm_pct": "40,1 %"}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({}, "21 % moisture (limit 10 %) may liquefy"),
        ({"moisture_pct": 10.1, "group": "B"}, "may liquefy"),
        ({"moisture_pct": None}, "no credible moisture"),
        ({"moisture_pct": 0.21}, "no credible moisture"),
        ({"drains_freely": False}, "may liquefy"),
        (FINE | {"moisture_pct": 5}, "30.1 % under 1 mm (limit 30 %) and 40.1 % under 2.5 mm"),
        ({"under_1_mm_pct": 50, "moisture_pct": 5}, "Ask for a Group A declaration"),
        ({"under_1_mm_pct": 50, "under_2_5_mm_pct": 35}, "Check the sieve test"),
        (GOOD | FINE | BAUXITE, "Ask for a Group A declaration"),
        ({"cargo": "Bauxite fines", "drains_freely": True}, "is Group A"),
    ],
)
def test_bauxite_that_is_declared_group_c_is_screened_as_a_cargo_that_may_liquefy(change, words):
    assert words in refusals(Declaration(**BAUXITE | change), DAY)[0]


@pytest.mark.parametrize(
    "change",
    [
        {"moisture_pct": 10},
        FINE | {"under_1_mm_pct": 30},
        FINE | {"under_1_mm_pct": 35, "under_2_5_mm_pct": 40},
        FINE | {"drains_freely": True},
        GOOD | BAUXITE,
        GOOD | FINE | BAUXITE | {"group": "A"},
    ],
)
def test_bauxite_that_is_coarse_or_drains_or_is_under_its_tml_is_accepted(change):
    assert refusals(Declaration(**BAUXITE | change), DAY) == []


def test_a_sieve_test_given_as_a_fraction_cannot_pass_for_coarse():
    with pytest.raises(ValidationError, match="Give per cent"):
        Declaration(**BAUXITE, under_1_mm_pct=0.45)
