import pytest
from pytest import approx

from keelwatch.liquefaction.history import History
from keelwatch.liquefaction.sampler import Sampler, Second


def sampled(heels_deg, step_s=1):
    sampler = Sampler()
    for count, heel_deg in enumerate(heels_deg):
        sampler.add(count * step_s, heel_deg)
    return sampler


def test_the_readings_of_one_second_give_their_mean_and_their_extremes():
    sampler = Sampler()
    given = [sampler.add(7 + n / 4, heel_deg) for n, heel_deg in enumerate([2, 5, -1, 4, 9])]
    assert given == [None, (), (), (), [Second(2.5, 5, -1, missed=False)]]


@pytest.mark.parametrize(("gap_s", "missed"), [(3, False), (4, True), (30, True)])
def test_a_gap_is_bridged_by_a_straight_line_and_marked_if_readings_were_due(gap_s, missed):
    first, *bridged = sampled([1]).add(gap_s, 1 + 2 * gap_s)
    assert first == (1, 1, 1, False)
    assert bridged == [(*[1 + 2 * n] * 3, missed) for n in range(1, gap_s)]


@pytest.mark.parametrize("gap_s", [31, -1])
def test_a_longer_gap_or_time_that_runs_back_is_a_break(gap_s):
    assert sampled([1]).add(gap_s, 1) is None


def test_a_second_is_a_whole_one_of_the_clock():
    sampler = Sampler()
    assert [sampler.add(time_s, 1) for time_s in (0.5, 0.75, 1)] == [None, (), [(1, 1, 1, False)]]


def test_a_slow_inclinometers_own_pace_becomes_the_usual_one():
    sampler = sampled([0] * 21, step_s=5)
    assert sampler.usual_gap_s == approx(5 - 4 * 0.95**20)
    assert not sampler.add(110, 0)[-1].missed


@pytest.mark.parametrize(
    ("before_deg", "frozen"),
    [
        ([0, 0.5, 2, 1.5, 0], True),
        ([3, 1, 3], True),
        ([0, 1.9, 0], False),
        ([0, 5, 3.1], False),  # it has moved to a new list
        ([5, 0, 1.9], False),
    ],
)
def test_one_value_for_30_seconds_after_rolling_is_a_frozen_inclinometer(before_deg, frozen):
    last = len(before_deg) - 1
    sampler = Sampler()
    for time_s, heel_deg in enumerate(before_deg):
        sampler.add(time_s, heel_deg)
    for part_s, wobble_deg in ((0.25, 0.25), (0.5, -0.25)):  # the last second of change
        sampler.add(last + part_s, before_deg[-1] + wobble_deg)
    for time_s in range(last + 1, last + 31):
        sampler.add(time_s, before_deg[-1])
    assert not sampler.frozen
    sampler.add(last + 31, before_deg[-1])
    assert sampler.frozen == frozen
    sampler.add(last + 32, before_deg[-1] + 0.1)
    assert not sampler.frozen


def test_a_ship_that_has_always_lain_still_has_no_frozen_inclinometer():
    assert not Sampler().frozen
    assert not sampled([1.5] * 100).frozen


def test_any_window_can_be_read_after_hours():
    history = History()
    for second in range(7201):
        history.add(Second(second, second + 1, second - 2, False), 0.5, -1)
        if second in (299, 3599, 3600, 6900, 7200):
            assert history.heels_deg(300) == list(range(second - 299, second + 1))
    assert history.extremes_deg(10) == (7189, 7201)
    assert history.hann_means(11, ago_s=20) == approx((7175, 7176, 7173, 0, 0.5, -1))


def test_a_window_weighs_its_middle_most():
    history = History()
    for heel_deg in (4, 0, 0):
        history.add(Second(heel_deg, 0, 0, False), 0, 0)
    assert history.hann_means(3).heel_deg == approx(1)
