import math

import pytest

from keelwatch.liquefaction.sampler import Second
from keelwatch.liquefaction.stuck import Contradiction, SuddenCalm, Witness, is_flicker


def is_found(heels_deg):
    calm = SuddenCalm()
    assert calm.found is False
    for heel_deg in heels_deg:
        calm.add(Second(heel_deg, heel_deg, heel_deg, missed=False))
    return calm.found


def test_a_flicker_is_three_tenths_of_a_degree_at_most():
    assert [is_flicker(1.0, deg) for deg in (0.69, 0.7, 1.3, 1.301)] == [False, True, True, False]


@pytest.mark.parametrize(
    ("before_deg", "found"),
    [
        ([1, 3, 1], True),
        ([3, 2, 1, 2, 3], True),
        ([1.01, 3, 1], False),
        ([1, 3, 1.01], False),
        ([-9, -5, -1], False),  # a move to a new list
        ([0, 0.9] * 10, False),  # many small swings
        ([], False),
    ],
)
def test_a_minute_of_flicker_after_a_swing_to_each_side_is_sudden(before_deg, found):
    assert is_found([*before_deg, *[5, 5.3] * 30]) is found


def test_the_flicker_must_be_small_and_last_a_minute_and_follow_within_20_seconds():
    found = [is_found([5, 7, *[5] * seconds]) for seconds in (60, 61, 78, 79)]
    assert found == [False, True, True, False]
    assert [is_found([5, 7, 4, *[5] * seconds]) for seconds in (59, 60)] == [False, True]
    assert not is_found([1, 3, 1, *[5, 5.31] * 30])


@pytest.mark.parametrize("quiver", [Second(5, 5.4, 5, False), Second(5, 5, 4.6, False)])
def test_a_move_within_one_second_is_a_move(quiver):
    calm = SuddenCalm()
    for second in [*(Second(deg, deg, deg, False) for deg in (1, 3, 1)), *[quiver] * 60]:
        calm.add(second)
    assert not calm.found


@pytest.mark.parametrize("period_s", [8, 14, 25])
@pytest.mark.parametrize("damping", [0.02, 0.06, 0.12])
def test_a_roll_that_dies_away_freely_is_never_sudden(period_s, damping):
    calm = SuddenCalm()
    for time_s in range(1200):
        phase = 2 * math.pi * time_s / period_s
        heel_deg = 15 * math.exp(-damping * phase) * math.cos(phase)
        calm.add(Second(heel_deg, heel_deg, heel_deg, missed=False))
        assert not calm.found


def contradicted(others_deg, heels_deg=None, step_s=1, bases=None):
    check = Contradiction()
    for n, other_deg in enumerate(others_deg):
        witness = Witness(other_deg, 2.0, bases and bases[n])
        check.add(n * step_s, heels_deg[n] if heels_deg else 1.0, {"drafts": witness})
    return check.witness


@pytest.mark.parametrize(
    ("others_deg", "witness"),
    [
        ([1, *[3] * 30], "drafts"),
        ([1, *[-1] * 30], "drafts"),
        ([1, *[3] * 29], None),
        ([1.01, *[3] * 99], None),  # it has not moved far enough
        ([0, *[2.99] * 99], None),  # it does not differ enough
        ([9] * 99, None),  # an offset
        ([-5, *[1] * 99], None),  # it was late
        ([1, *[3] * 29, *[1] * 9, 3, 3], "drafts"),
        ([1, *[3] * 29, *[1] * 11, 3, 3], None),
        ([*[1] * 500, *[3] * 30], "drafts"),
        ([*[1] * 20, 9] * 99, None),  # stray readings
    ],
)
def test_a_witness_must_move_away_from_a_still_inclinometer_for_30_seconds(others_deg, witness):
    assert contradicted(others_deg) == witness


@pytest.mark.parametrize(("last_deg", "witness"), [(1.3, "drafts"), (0.7, "drafts"), (1.31, None)])
def test_an_inclinometer_that_moves_is_not_contradicted(last_deg, witness):
    assert contradicted([1, *[9] * 41], [*[1] * 41, last_deg]) == witness


def test_a_witness_on_a_new_basis_starts_afresh():
    assert contradicted([1, *[9] * 40], bases=["old", *["new"] * 40]) is None
    assert contradicted([1, *[9] * 41], bases=[*["old"] * 41, "new"]) is None


def test_a_gap_in_the_readings_counts_for_10_seconds_at_most():
    assert [contradicted([1, *[9] * n], step_s=600) for n in (2, 3)] == [None, "drafts"]


def test_it_knows_whether_the_inclinometer_has_ever_moved():
    check, moved = Contradiction(), []
    for time_s, heel_deg in enumerate([1, 1.2, 0.9, 0.8, 0.8]):
        check.add(time_s, heel_deg, {})
        moved.append(check.has_moved)
    assert moved == [False, False, False, True, True]
