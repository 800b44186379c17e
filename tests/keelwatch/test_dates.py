from datetime import date

import pytest

from keelwatch.dates import parse_date


@pytest.mark.parametrize(
    "text",
    [
        *("2026-02-13", "2026/2/13", "20260213", "2026−02−13", "2026-02-13T08:00:00Z"),
        *("13/02/2026", "02/13/2026", "13.02.2026", "13.2.2026 14:30", "2026年2月13日"),
        *("13 Feb 2026", "13-FEB-26", "13FEB2026", "February 13th, 2026", "Fri, 13 February 2026"),
    ],
)
def test_the_usual_spellings_are_read(text):
    assert parse_date(text) == date(2026, 2, 13)


def test_a_date_that_can_be_read_in_two_ways_is_refused_with_both():
    with pytest.raises(ValueError, match="Write it as 2026-01-02 or 2026-02-01"):
        parse_date("01/02/2026")


@pytest.mark.parametrize("text", ["", "soon", "31/02/2026", "2026-13-01", "Feb 2026", "46066"])
def test_what_is_no_date_is_refused(text):
    with pytest.raises(ValueError, match="not a date"):
        parse_date(text)
