import pytest

from keelwatch.liquefaction.flooding import Floodwater

WORK, IDLE = True, False


@pytest.mark.parametrize(
    ("steps", "flooded_t"),
    [
        ([(300, IDLE)], 200),
        ([(300, WORK)], 0),
        ([(105, IDLE)], 5),
        ([(104.9, IDLE)], 0),
        ([(103, IDLE), (106, IDLE)], 6),
        ([(300, IDLE), (500, WORK)], 200),
        ([(300, WORK), (500, IDLE)], 200),
        ([(300, IDLE), (250, WORK)], 150),
        ([(300, IDLE), (40, WORK), (70, IDLE)], 30),
        ([(300, IDLE), *[(298, WORK), (302, WORK)] * 50], 200),  # noise wears none away
    ],
)
def test_what_comes_in_with_no_work_is_floodwater_and_goes_out_first(steps, flooded_t):
    water = Floodwater()
    assert water.follow("W", 100, 50_000, IDLE) == 100
    for mass_t, may_fill in steps:
        rest_t = water.follow("W", mass_t, 50_000, may_fill)
    assert (rest_t, water.masses_t) == (mass_t - flooded_t, {"W": flooded_t} if flooded_t else {})


def test_a_tank_holds_no_more_floodwater_than_water():
    water = Floodwater()
    water.masses_t["W"] = 200
    assert (water.follow("W", 0.5, 50_000, WORK), water.masses_t) == (0, {"W": 0.5})
