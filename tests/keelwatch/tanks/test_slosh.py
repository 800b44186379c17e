import math

import pytest
from pytest import approx

from keelwatch.tanks.recent import RecentVolumes
from keelwatch.tanks.slosh import Mean, Rolling, Slosh


def sloshed(seconds, wave_m3=20, rate_m3_h=0, period_s=14, reach_m3=0, step_s=1):
    slosh, waves = Slosh(), []
    for time_s in range(0, seconds, step_s):
        wave = wave_m3 * math.cos(math.tau * time_s / period_s)
        waves.append(slosh.add(time_s + 50, 1000 + rate_m3_h * time_s / 3600 + wave, reach_m3))
    return waves


def test_a_mean_has_no_bias_at_its_start_and_lags_by_twice_its_time_constant():
    mean = Mean(15)
    mean.add(0, 7)
    assert (mean.value, mean.age_s) == approx((7, 0))
    for step in range(1, 4001):
        mean.add(0.1, 7 + step / 10)
    assert (mean.age_s, mean.value) == approx((30, 377), abs=0.15)


def test_a_slow_gauges_mean_rests_on_several_readings():
    mean = Mean(15, most_share=0.2)
    for value in [0] * 200 + [100]:
        mean.add(60, value)
    assert mean.value == approx(4)


@pytest.mark.parametrize("period_s", [8, 14, 24])
def test_waves_are_neither_a_fill_nor_a_rate(period_s):
    ripple_m3 = 20 / (1 + (15 * math.tau / period_s) ** 2)
    waves = sloshed(1500, period_s=period_s)[1400:]
    assert {each.rate_m3_h for each in waves} == {0}
    assert max(each.mean_m3 for each in waves) == approx(1000 + ripple_m3, abs=0.03)
    # It is sure of four standard deviations less, and a crest may be twice the deepest trough.
    assert waves[-1].mean_m3 - waves[-1].sure_m3 == approx(4 * ripple_m3 / 2**0.5, rel=0.2)
    assert waves[-1].reach_m3 == approx(2 * (20 + ripple_m3), rel=0.06)


@pytest.mark.parametrize("rate_m3_h", [300, -300])
def test_a_true_flow_shows_through_waves_with_no_lag(rate_m3_h):
    waves = sloshed(1201, rate_m3_h=rate_m3_h)[-1]
    assert waves.rate_m3_h == approx(rate_m3_h, rel=0.04)
    assert waves.mean_m3 == approx(1000 + rate_m3_h / 3, abs=0.6)


def test_a_rate_must_move_the_mean_by_a_quarter_of_a_trough():
    least_m3_h = 3600 * 20 / 4 / 150  # the two means are 150 s apart
    found = [sloshed(1500, rate_m3_h=share * least_m3_h)[-1].rate_m3_h for share in (0.8, 1.15)]
    assert found == [0, approx(1.15 * least_m3_h, rel=0.1)]


def test_a_steady_rise_in_still_water_is_never_taken_for_waves():
    waves = sloshed(600, wave_m3=0, rate_m3_h=360)
    assert [waves[-1].sure_m3, waves[-1].reach_m3] == approx([1059.9, 0])
    assert waves[10] == approx((waves[10].mean_m3, 1001, 0, None))


def test_a_reading_beyond_the_waves_counts_at_once():
    slosh = Slosh()
    for time_s in range(600):
        reach_m3 = slosh.add(time_s, 1000 + 10 * (-1) ** time_s, 0).reach_m3
    assert (reach_m3, slosh.add(600, 1100, 0).sure_m3) == approx((20, 1080), abs=0.2)


def test_until_the_waves_are_measured_the_rolls_own_reach_stands_in():
    waves = sloshed(91, wave_m3=0, reach_m3=100)
    assert waves[0] == approx((1000, 900, 100, None))
    assert waves[90].reach_m3 == approx(100 / math.e, rel=0.01)


def test_the_deepest_trough_fades_over_ten_minutes():
    slosh = Slosh()
    reaches_m3 = [slosh.add(t, 1000 - 10 * (t == 300), 0).reach_m3 for t in range(901)]
    assert reaches_m3[900] == approx(20 / math.e, rel=0.01)


@pytest.mark.parametrize(("step_s", "count"), [(1, 46), (30, 6)])
def test_a_mean_needs_45_seconds_and_six_readings(step_s, count):
    waves = sloshed(count * step_s, step_s=step_s)
    assert [each.rate_m3_h is None for each in waves[-2:]] == [True, False]


@pytest.mark.parametrize(("gap_s", "goes_on"), [(0, True), (300, True), (301, False), (-1, False)])
def test_waves_are_forgotten_after_five_minutes_of_silence(gap_s, goes_on):
    slosh = Slosh()
    for time_s in range(100):
        slosh.add(time_s, 1000 + 10 * (-1) ** time_s, 0)
    waves = slosh.add(99 + gap_s, 1000, 0)
    assert (waves.rate_m3_h is not None, waves.reach_m3 > 0) == (goes_on, goes_on)


def amplitudes_deg(heels_deg, step_s=1):
    rolling, found = Rolling(), []
    for count, heel_deg in enumerate(heels_deg):
        rolling.add(500 + count * step_s, heel_deg)
        found.append(rolling.amplitude_deg)
    return found


@pytest.mark.parametrize("phase", [0.3, 1.6, 3.5, 5])
def test_a_roll_is_known_from_its_first_swing(phase):
    found = amplitudes_deg(5 * math.sin(math.tau * n / 20 + phase) for n in range(400))
    assert all(found)
    assert found[-1] == approx(4.6, abs=0.4)


@pytest.mark.parametrize("side", [1, -1])
def test_a_list_is_a_roll_only_while_it_is_new(side):
    assert amplitudes_deg([side * 0.5])[0] == 0.5
    assert not any(amplitudes_deg([side * 0.49] * 5))
    # The lag is within half a degree of 3° after 6 ln 6 = 10.75 s, and a turn may take 4 s more.
    assert amplitudes_deg([side * 3] * 30).index(0) == 16
    assert not any(amplitudes_deg(side * n / 15 for n in range(200)))


@pytest.mark.parametrize(("step_s", "steps"), [(1, 120 * math.log(4)), (60, math.log(0.25, 0.9))])
def test_a_roll_is_remembered_while_it_fades(step_s, steps):
    found = amplitudes_deg([2 * (-1) ** n for n in range(100)] + [0] * 300, step_s)
    assert found.index(0) - 100 == approx(steps, rel=0.15)


def test_a_recent_rate_is_the_slope_within_its_window_alone():
    recent = RecentVolumes()
    for time_s in range(0, 1001, 10):
        recent.add(time_s, {"A": min(time_s, 900) / 10} if time_s != 950 else {})
    assert recent.rate_m3_h("A", 880, 900) == recent.rate_m3_h("A", 0, 120) == approx(360)
    assert recent.rate_m3_h("A", 900, 1000) == 0
    assert recent.rate_m3_h("A", 890, 900) is recent.rate_m3_h("A", 0, 110) is None
    assert (recent.span_s(5), recent.span_s(500)) == (40, 900)
    assert [recent.is_due(time_s) for time_s in (1002.4, 1002.5)] == [False, True]
    assert RecentVolumes().is_due(0)


@pytest.mark.parametrize(("step_s", "is_slow"), [(9.9, False), (10, True)])
def test_the_mean_of_a_slow_gauge_is_doubted_by_most_of_a_trough(step_s, is_slow):
    slosh = Slosh()
    for step in range(600):  # crest and trough in turn, so that the mean itself is calm
        last = slosh.add(step * step_s, 1000 + 20 * (-1) ** step, 0)
    assert (last.mean_m3 - last.sure_m3 == approx(0.6 * 20, rel=0.02)) == is_slow


def test_a_young_mean_knows_its_age():
    mean = Mean(15)
    for second in range(5):
        mean.add(1, 3 * second)
    assert mean.value + 3 * mean.age_s == approx(12)
