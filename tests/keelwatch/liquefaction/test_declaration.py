from datetime import date

import pytest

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
        ({"tml_pct": 39.0}, "90 %"),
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
