from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from keelwatch.liquefaction.tiers import reached, tiers
from keelwatch.liquefaction.water import sign_of_water


def listing(mean_deg, doubt_deg=0.0, lurched=False):
    fields = {"doubt_deg": doubt_deg, "lurched": lurched}
    return SimpleNamespace(mean_deg=mean_deg, unexplained_deg=mean_deg, **fields)


@given(st.none() | st.floats(0, 45), st.booleans())
def test_the_tiers_keep_their_order(limit_deg, current):
    at = tiers(limit_deg, current=current)
    assert 0 < at.warning_deg < at.alarm_deg < at.muster_deg < at.emergency_deg
    assert at.emergency_deg >= 2
    if current and limit_deg is not None and limit_deg >= 12:
        assert at[:4] == (2, 5, 10, limit_deg)


@pytest.mark.parametrize(
    ("limit_deg", "keys", "expected_deg"),
    [
        (30, {}, (2, 5, 10, 30, 30)),
        (30, {"current": False}, (2, 5, 10, 15, 25)),
        (None, {}, (2, 5, 10, 15, 25)),
        (6, {"current": False}, (2, 4.2, 5.1, 6, 6)),
        (0, {}, (1, 1.4, 1.7, 2, 2)),
        (1.5, {}, (1, 1.4, 1.7, 2, 2)),
        (23, {"implied_deg": 13}, (2, 5, 10, 13, 23)),
        (23, {"implied_deg": 0}, (1, 1.4, 1.7, 2, 23)),
        (0, {"in_port": True}, (2, 2, 2, 2, 2)),
    ],
)
def test_a_small_or_doubtful_reserve_brings_the_tiers_forward(limit_deg, keys, expected_deg):
    assert tiers(limit_deg, **keys) == approx(expected_deg)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("doubt_deg", [0, 1])
@pytest.mark.parametrize(("count", "tier_deg"), [(1, 2), (2, 5), (3, 10), (4, 20)])
def test_a_tier_is_reached_beyond_doubt_by_the_tenth_that_is_shown(
    count, tier_deg, doubt_deg, side
):
    lists_deg = (side * (tier_deg + doubt_deg - less_deg) for less_deg in (0.05, 0.051))
    found = [sum(reached(listing(list_deg, doubt_deg), tiers(20))) for list_deg in lists_deg]
    assert found == [count, count - 1]


def test_an_emergency_never_rests_on_a_list_whose_doubt_is_as_large_as_itself():
    assert reached(listing(25, 25, lurched=True), tiers(20)) == (False,) * 4


@pytest.mark.parametrize(("sure_deg", "emergency"), [(0, False), (19.9, False), (19.95, True)])
def test_the_muster_goes_by_a_rough_list_and_the_emergency_by_a_sure_one(sure_deg, emergency):
    rough = listing(30, 2, lurched=True)
    rough.sure_deg = sure_deg
    assert reached(rough, tiers(20)) == (True, True, True, emergency)


@pytest.mark.parametrize(("share", "near_pct"), [(1, 35), (0.5, 34.5)])
@pytest.mark.parametrize(
    ("place", "limit", "words"),
    [
        (0, 0.5, "in the bilge is"),
        (1, 0.2, "bilge has risen"),
        (2, None, "transportable moisture limit 35 %"),
        (3, 1.0, "moisture has risen"),
    ],
)
def test_each_sign_of_water_counts_from_its_limit(place, limit, words, share, near_pct):
    def sign(less):
        figures = [None] * 4
        figures[place] = (share * limit if limit else near_pct) - less
        return sign_of_water(*figures, 35, *([share] if share < 1 else []))

    assert (words in sign(0), sign(0.001)) == (True, None)


def test_moisture_alone_is_no_sign_without_a_limit_to_hold_it_against():
    assert sign_of_water(None, None, 60, None, None) is None
