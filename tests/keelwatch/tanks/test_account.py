"""One side of a tank's account, with a limit of 10 m³."""

import pytest

from keelwatch.tanks.account import GAIN, LOSS, Account, Allowance, Entry, Excuse


class Book:
    def __init__(self, side):
        self.account, self.side, self.time_s = Account(side), side, 1000

    def add(self, change_m3, after_s=0, excuse=Excuse.NONE, drift_m3_h=0, **more):
        """`change_m3`, and any `expanded_m3`, are towards the account's own side."""
        self.time_s += after_s
        expanded_m3 = 3 + self.side * more.get("expanded_m3", 0)
        figures = expanded_m3, 7 + more.get("correction_m3", 0), more.get("doubt_m3", 0)
        entry = Entry(self.time_s, 500 + self.side * change_m3, *figures)
        self.account.add(entry, Allowance(10, drift_m3_h), excuse)
        return self

    def holds(self, change_m3, after_s=0, **keys):
        """Whether that change is found, once it has lasted."""
        return self.add(change_m3, after_s, **keys).add(change_m3, 30, **keys).account.is_found


@pytest.fixture(params=[GAIN, LOSS], ids=["gain", "loss"])
def book(request):
    return Book(request.param).add(0)


def test_a_change_is_found_at_the_limit_once_it_has_lasted_30_seconds(book):
    assert not book.holds(9.9)
    assert not book.add(10).add(10, 29).account.is_found
    assert not book.add(9).add(10, 1).add(10, 29).account.is_found
    assert book.add(10, 1).account.is_found
    assert (book.account.change_m3, book.account.since_s) == (10, 1000)


def test_it_counts_from_the_furthest_that_the_tank_has_gone_the_other_way(book):
    book.add(0.5, 5).add(-0.25, 5).add(-0.25, 5)
    assert (book.holds(9.5), book.holds(9.75), book.account.since_s) == (False, True, 1015)


@pytest.mark.parametrize(
    ("keys", "least_m3"),
    [
        ({"expanded_m3": 20}, 36),
        ({"expanded_m3": -20}, 10),
        ({"correction_m3": -4}, 14),
        ({"doubt_m3": 3}, 16),
    ],
)
def test_warming_with_a_margin_a_change_of_trim_and_waves_are_allowed_for(book, keys, least_m3):
    assert [book.holds(least_m3 + more, **keys) for more in (-0.01, 0.01)] == [False, True]


def test_waves_at_the_mark_count_too(book):
    book.add(-1, doubt_m3=3)
    assert [book.holds(change_m3) for change_m3 in (14.9, 15)] == [False, True]


def test_a_drift_never_adds_up(book):
    book.add(1, 3540, drift_m3_h=0.5)
    assert [book.holds(change_m3, drift_m3_h=0.5) for change_m3 in (10.49, 10.51)] == [False, True]


@pytest.mark.parametrize("excuse", [Excuse.INFERRED, Excuse.STATED])
def test_what_was_excused_is_not_counted_afterwards(book, excuse):
    book.add(50).add(100, 20, excuse)
    assert [book.add(110, 10).account.is_found, book.add(109).holds(109), book.holds(110)] == [
        0,
        0,
        1,
    ]


def test_only_a_stated_excuse_ends_a_finding(book):
    assert book.holds(10)
    assert book.add(50, 5, Excuse.INFERRED).account.is_found
    assert book.add(90, 5, Excuse.STATED).account.is_clear(book.time_s)


def test_another_gauges_reading_is_no_change(book):
    book.account.shift(book.side * 40)
    assert [book.holds(change_m3) for change_m3 in (49, 50)] == [False, True]


@pytest.mark.parametrize(("took_s", "rest_s"), [(0, 600), (1970, 2000), (86_400, 21_600)])
def test_a_finding_ends_after_a_rest_as_long_as_its_second_half_took(book, took_s, rest_s):
    assert book.add(4.9, 5000).add(5, took_s / 2).holds(10, took_s / 2)
    assert book.add(11, rest_s - 1).account.is_found
    assert not book.add(11, 1).account.is_found
    assert [book.holds(change_m3) for change_m3 in (20.9, 21)] == [False, True]


def test_a_leak_that_creeps_on_is_not_at_rest_even_after_its_tank_is_pumped_back(book):
    assert book.holds(10)
    assert book.add(11.1, 599).add(11.1, 599).account.is_found
    assert book.add(-100).add(-88.9).add(-88.9, 599).account.is_found
    assert not book.add(-88.9, 1).account.is_found


def test_a_new_account_vouches_for_nothing_in_its_first_hour(book):
    assert not Account(GAIN).is_clear(1e9)
    assert [book.account.is_clear(1000 + s) for s in (3599, 3600)] == [False, True]
    assert book.holds(10)
    assert not book.account.is_clear(1e9)
