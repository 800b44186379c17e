import pytest

from keelwatch_contracts.liquefaction import (
    LIQUEFACTION,
    HoldWater,
    Liquefaction,
    Range,
    Resonance,
    Rolling,
)
from keelwatch_services.liquefaction_watch.rules.signs import Signs
from tests.support.bench import GONE, PRESENT, SILENT, UNSURE, Bench, partly

WATER, SLOWER, RESONANCE = "hold-water-rising", "roll-period-longer", "roll-resonance"


@pytest.fixture
def hear(ship):
    return lambda **fields: Bench(Signs, ship).hear(LIQUEFACTION, partly(Liquefaction, **fields))


def rolling(lost_pct, **fields):
    lost = None if lost_pct is None else Range(low=lost_pct, high=50)
    return partly(Rolling, gm_lost_pct=lost, **{"period_s": 16, "usual_period_s": 13} | fields)


@pytest.mark.parametrize(
    ("name", "figures"),
    [
        ("bilge_m", (0.5, 0.49, 0.35, 0.34)),
        ("bilge_rise_m", (0.2, 0.19, 0.14, 0.13)),
        ("moisture_rise_pct", (1, 0.99, 0.7, 0.69)),
        ("moisture_pct", (35, 34.99, 34.71, 34.69)),
    ],
)
def test_water_warns_at_its_limit_and_clears_well_under_it(hear, name, figures):
    found = [hear(holds=[HoldWater(id="2", tml_pct=35, **{name: each})]) for each in figures]
    assert [each(WATER, "2") for each in found] == [PRESENT, UNSURE, UNSURE, GONE]


def test_a_hold_that_is_not_read_is_not_dry(hear):
    assert hear(holds=[HoldWater(id="2", unread=True)])(WATER) is UNSURE


def test_a_roll_that_shows_a_fifth_of_gm_lost_is_a_caution(hear):
    found = [hear(rolling=rolling(lost_pct))(SLOWER) for lost_pct in (20, 19.9, 5, 4.9)]
    assert found == [PRESENT, UNSURE, UNSURE, GONE]


@pytest.mark.parametrize(("gm_m", "found"), [(2.01, PRESENT), (2, UNSURE), (None, UNSURE)])
def test_a_slower_roll_that_fits_the_calculated_gm_is_not(hear, gm_m, found):
    slow = rolling(30, gm_m=Range(low=0.5, high=2 if gm_m else 0.9), condition_gm_m=gm_m)
    assert hear(rolling=slow)(SLOWER) is found


def test_with_no_period_it_clears_only_when_the_passage_is_over(hear):
    found = [hear(rolling=rolling(None, usual_period_s=s))(SLOWER) for s in (13, None)]
    assert [*found, hear()(SLOWER)] == [UNSURE, GONE, SILENT]


def test_resonance_is_a_caution_at_sea_with_a_heading_that_avoids_it(hear):
    def seas(kind, clear_deg=None):
        periods_s = {"encounter_period_s": 14, "roll_period_s": 14}
        return Resonance(kind=kind, clear_heading_deg=clear_deg, **periods_s)

    assert hear(resonance=seas("synchronous", 5)).text(RESONANCE).endswith("005° would avoid it")
    assert hear(resonance=seas("parametric")).text(RESONANCE).endswith("Change speed")
    assert hear(resonance=seas("parametric"), in_port=True)(RESONANCE) is GONE
    assert (hear(resonance=seas(None))(RESONANCE), hear()(RESONANCE)) == (GONE, UNSURE)
