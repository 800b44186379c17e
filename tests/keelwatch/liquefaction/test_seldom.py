import pytest

from keelwatch.liquefaction.heel import Estimate
from keelwatch.liquefaction.seldom import SeldomHeel


def read(heels_deg, last_gap_s=30):
    heel = SeldomHeel()
    for count, heel_deg in enumerate(heels_deg[:-1]):
        heel.add(30 * count, heel_deg)
    heel.add(30 * (len(heels_deg) - 2) + last_gap_s, heels_deg[-1])
    return heel.list_deg()


def test_the_list_is_the_mean_of_the_last_eight_readings_within_three_standard_errors():
    assert read([4] * 7) is None
    assert read([50, *[6, 2] * 4]) == pytest.approx((4, 3 * 2 / 7**0.5))


@pytest.mark.parametrize(("gap_s", "kept"), [(300, True), (301, False), (-301, False)])
def test_readings_from_before_five_minutes_of_silence_do_not_count(gap_s, kept):
    assert (read([4] * 9, gap_s) is not None) == kept


def test_a_steady_list_has_no_trend_and_no_roll():
    assert Estimate.steady(-6, 1) == Estimate(-6, 1, 0, 0, -6, None, None, False, 0, 6)
    assert Estimate.steady(6, 0, 2, 1).unexplained_deg == 3
