"""A ship whose GZ rises 0.05 m a degree, with holds that each cost 0.8 m of GM when liquid."""

import math

import numpy as np
import pytest
from pytest import approx

from keelwatch.liquefaction.critical import Righting
from keelwatch.liquefaction.evidence import (
    emergency_list_deg,
    greatest_list_deg,
    stage_at,
    stages,
)
from keelwatch.liquefaction.holds import Cargo
from keelwatch.liquefaction.section import Section

HEELS_DEG = np.array([0.0, 40.0, 60.0])
SHIP = Righting(HEELS_DEG, np.array([0, 2, 2]), 50_000, flooding_angle_deg=40)
TAN = math.tan(math.radians(15))
EACH_DEG = 0.8 * TAN * math.sqrt(1 + TAN**2 / 4) / 0.05  # the paper's lever, at a slope of 15°


def cargo(hold, length_m=30):
    section = Section([(-10, 0), (10, 0), (10, 40), (-10, 40)], length_m, 800 * length_m, 0.5)
    return Cargo(hold, section, section.wedge, None)


CARGOES = [*map(cargo, "ABCDE"), cargo("small", 3)]
STAGES = stages(SHIP, CARGOES)


@pytest.mark.parametrize("count", [1, 2, 3])
@pytest.mark.parametrize("off_centre_m", [0, 0.2])
def test_each_hold_that_has_slid_accounts_for_the_same_list(count, off_centre_m):
    ship = SHIP._replace(gz_m=SHIP.gz_m - off_centre_m)
    assert greatest_list_deg(ship, CARGOES[:count]) == approx(count * EACH_DEG + 0.05, abs=0.05)


def test_with_more_liquid_than_it_has_gm_the_ship_may_take_any_list():
    assert greatest_list_deg(SHIP, CARGOES[:4]) == math.inf


@pytest.mark.parametrize(("shares", "holds"), [(0, "A"), (0.95, "A"), (1.05, "AB"), (9, "ABCD")])
def test_as_many_holds_count_as_liquid_as_the_list_implies(shares, holds):
    worst = stage_at(STAGES, shares * EACH_DEG).worst
    assert (worst.holds, worst.gm_loss_m) == (tuple(holds), approx(0.8 * len(holds)))


def test_the_emergency_is_the_first_list_that_is_past_half_of_the_angle_that_it_implies():
    lists_deg = np.arange(0, 20, 0.05)
    past = [deg >= stage_at(STAGES, deg).worst.reserve.safe_limit_deg for deg in lists_deg]
    assert emergency_list_deg(STAGES) == approx(lists_deg[np.argmax(past)], abs=0.06)
    assert emergency_list_deg(STAGES) <= 3 * EACH_DEG + 0.1 < STAGES[0].worst.reserve.safe_limit_deg


def test_a_list_that_tanks_explain_implies_no_liquid_hold():
    assert emergency_list_deg(STAGES, explained_deg=20) == STAGES[0].worst.reserve.safe_limit_deg


@pytest.mark.parametrize("wet", [["small"], ["E"], ["small", "B", "C"]])
def test_knowing_that_a_hold_is_wet_never_puts_the_emergency_off(wet):
    known = stages(SHIP, CARGOES, wet)
    assert emergency_list_deg(known) <= emergency_list_deg(STAGES)
    for list_deg in range(16):
        angles_deg = [stage_at(s, list_deg).worst.reserve.safe_limit_deg for s in (known, STAGES)]
        assert angles_deg == sorted(angles_deg)


def test_a_wet_hold_too_small_for_the_list_is_not_the_only_one():
    assert stage_at(stages(SHIP, CARGOES, ["small"]), 2).worst.holds == ("A", "small")


def test_a_ship_with_no_cargo_has_only_its_own_critical_angle():
    assert emergency_list_deg(stages(SHIP, [])) == 20
