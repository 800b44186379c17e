"""The table of limits, against the figures as the rules print them.

The tests of each job try these same limits through the code that judges by them.
"""

import math

import pytest

from keelwatch import limits
from keelwatch.limits import LIMITS

# Each limit's figure, the side on which it is broken, and whether the figure itself breaks it.
UNDER, OVER, FROM, DOWN_FROM = (-1, False), (1, False), (1, True), (-1, True)
SHIPS_OWN = None
PRINTED = {
    "GM": (0.15, UNDER),
    "GM_IN_PORT": (0.15, UNDER),
    "AREA_0_30": (0.055, UNDER),
    "AREA_0_40": (0.09, UNDER),
    "AREA_30_40": (0.03, UNDER),
    "GZ_30": (0.2, UNDER),
    "GZ_PEAK": (25, UNDER),
    "WIND_HEEL": (16, OVER),
    "WIND_HEEL_TO_DECK_EDGE": (0.8, OVER),
    "WEATHER": (SHIPS_OWN, UNDER),
    "HEEL": (SHIPS_OWN, OVER),
    "DAMAGE_STABILITY": (SHIPS_OWN, UNDER),
    "LEAST_GM": (SHIPS_OWN, UNDER),
    "GRAIN": (SHIPS_OWN, UNDER),
    "GRAIN_HEEL": (12, OVER),
    "GRAIN_AREA": (0.075, UNDER),
    "GRAIN_GM": (0.3, UNDER),
    "DAMAGE": (0, UNDER),
    "FLOODED_OPENING": (0, DOWN_FROM),
    "FLOODED_HEEL": (25, OVER),
    "FLOODED_HEEL_DECK_DRY": (30, OVER),
    "HOLD_FLOODED_HEEL": (15, OVER),
    "HOLD_FLOODED_HEEL_DECK_DRY": (17, OVER),
    "FLOODED_RANGE": (20, UNDER),
    "FLOODED_GZ": (0.1, UNDER),
    "FLOODED_AREA": (0.0175, UNDER),
    "HOLD_FLOODED_GM": (0, DOWN_FROM),
    "FLOODED_SHEAR": (100, OVER),
    "FLOODED_BENDING": (100, OVER),
    "SHEAR": (100, OVER),
    "BENDING": (100, OVER),
    "LOAD_LINE": (SHIPS_OWN, OVER),
    "DRAFT_FORE": (SHIPS_OWN, UNDER),
    "PROPELLER": (SHIPS_OWN, UNDER),
    "TRIM_BY_HEAD": (0.01, OVER),
    "TRIM_BY_STERN": (0.03, OVER),
    "LIST": (5, OVER),
    "UNDER_KEEL": (0.5, UNDER),
    "MASTHEAD": (SHIPS_OWN, OVER),
    "VISIBILITY": (500, OVER),
    "VISIBILITY_LENGTHS": (2, OVER),
    "FILL": (98, OVER),
    "CARGO_DENSITY": (SHIPS_OWN, OVER),
    "SLOSHING": (SHIPS_OWN, OVER),
    "TANK_TOP": (SHIPS_OWN, OVER),
    "LIST_MISMATCH": (5, OVER),
    "UNDER_WAY": (1.5, OVER),
    "HOLD_MASS": (SHIPS_OWN, OVER),
    "PAIR_MASS": (SHIPS_OWN, OVER),
    "LEAST_MASS": (SHIPS_OWN, UNDER),
    "PORT_DRAFT": (SHIPS_OWN, OVER),
    "AIR_DRAFT": (SHIPS_OWN, OVER),
    "TRIM": (SHIPS_OWN, OVER),
    "STRIPPING_TRIM": (SHIPS_OWN, UNDER),
    "WORKING_LIST": (SHIPS_OWN, OVER),
    "UPRIGHT": (0.2, OVER),
    "STRENGTH_MARGIN": (5, UNDER),
    "USUAL_STERN_TRIM": (0.015, OVER),
    "USUAL_DRAFT_FORE": (0.02, UNDER),
    "USUAL_DRAFT_AFT": (0.03, UNDER),
    "CARGO_WORK_LIST": (1.0, OVER),
    "USUAL_STRIPPING_TRIM": (0.01, UNDER),
    "HIGH_LEVEL": (95, FROM),
    "OVERFILL": (98, FROM),
    "WARM_FILL": (98, OVER),
    "IDLE_RISE": (0.5, FROM),
    "FLOW_MISMATCH": (10, OVER),
    "SMALL_FLOW_MISMATCH": (50, OVER),
    "SWITCH_MISMATCH": (0.5, FROM),
    "HIGH_PRESSURE": (SHIPS_OWN, FROM),
    "INERT_PRESSURE": (1, DOWN_FROM),
    "TANK_OXYGEN": (8, OVER),
    "SUPPLY_OXYGEN": (5, OVER),
    "HIGH_TEMPERATURE": (SHIPS_OWN, OVER),
    "LOW_TEMPERATURE": (SHIPS_OWN, UNDER),
    "WARMING": (3, FROM),
    "MOISTURE": (SHIPS_OWN, FROM),
    "TML_OF_FLOW_POINT": (0.9, OVER),
    "TML_TEST_AGE": (6, OVER),
    "MOISTURE_TEST_AGE": (7, OVER),
    "BAUXITE_UNDER_1_MM": (30, OVER),
    "BAUXITE_UNDER_2_5_MM": (40, OVER),
    "BAUXITE_MOISTURE": (10, OVER),
    "UNEXPLAINED_LIST": (2, FROM),
    "HIGH_LIST": (5, FROM),
    "MUSTER_LIST": (10, FROM),
    "LOLL_GM": (0.3, UNDER),
    "EMERGENCY_LIST": (0.5, FROM),
    "ASSUMED_EMERGENCY_LIST": (15, FROM),
    "ASSUMED_ROLL": (25, OVER),
    "LIQUID_CARGO_RESERVE": (10, UNDER),
    "GM_LOSS": (20, FROM),
    "BILGE_LEVEL": (0.5, FROM),
    "BILGE_RISE": (0.2, FROM),
    "MOISTURE_RISE": (1, FROM),
    "ARRIVAL_RANGE": (50, OVER),
    "ARRIVAL_ANGLE": (10, OVER),
    "ARRIVAL_SPEED": (0.5, OVER),
    "ARRIVAL_TURN": (10, OVER),
    "HOLDING_RANGE": (100, OVER),
    "HOLDING_ANGLE": (45, OVER),
}


def test_every_row_is_tried_here_and_has_its_clause():
    assert tuple(getattr(limits, name) for name in PRINTED) == LIMITS
    assert all(limit.clause for limit in LIMITS)


@pytest.mark.parametrize("name", PRINTED)
def test_a_limit_is_kept_on_one_side_and_broken_on_the_other(name):
    limit, (figure, (side, broken_at_it)) = getattr(limits, name), PRINTED[name]
    if figure is SHIPS_OWN:
        assert limit.is_broken_by(7), "with no figure given, nothing keeps it"
        limit, figure = limit.at(7), 7
    found = [limit.is_broken_by(figure + step * side * 1e-6) for step in (-1, 0, 1)]
    assert found == [False, broken_at_it, True]
    assert limit.is_broken_by(math.nan)
