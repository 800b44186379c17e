"""Every key of an order can be typed on the page."""

from datetime import UTC, date, datetime

import pytest

from keelwatch.live.holds.messages import order_of
from keelwatch_contracts import holds
from keelwatch_runtime.form import FieldError, Fields
from keelwatch_services.hold_planner import forms
from tests.support.bulk import carrier

COAL = {
    "parcels.0.name": "Coal",
    "parcels.0.mass_t": "20000",
    "parcels.0.stowage_factor_m3_t": "1.2",
}
FINES = {"parcels.2.name": "Fines", "parcels.2.stowage_factor_m3_t": "0,4"}
DECLARED = {
    f"declarations.2.{key}": text
    for key, text in {
        "group": "A",
        "moisture_pct": "8,5",
        "tml_pct": "9.4",
        "tml_tested": "1 Feb 2026",
        "rain_since_test": "no",
    }.items()
}


def sent(form, typed):
    [entry] = form(Fields(typed, carrier()[0].ship, "Mate", datetime(2026, 3, 1, tzinfo=UTC)))
    return entry.message


def test_loaders_the_voyage_and_each_cargos_declaration_reach_the_order():
    typed = {"loaders": "2", "any_order": "yes", "margin_pct": "8", "zone": "tropical"}
    typed |= {"fixed_tanks": "FPT, APT", "ballast_holds": "4", "parcels.0.repose_deg": "35"}
    typed |= {"voyage.fuel_used_t": "600", "voyage.max_draft_m": "12,5", "voyage.zone": "winter"}
    order = order_of(sent(forms.plan, COAL | FINES | DECLARED | typed).order)
    assert (order.loaders, order.any_order, order.stress_aim_pct) == (2, True, 92)
    assert (order.zone, order.fixed_tanks, order.ballast_holds) == (
        "tropical",
        ("FPT", "APT"),
        ("4",),
    )
    assert (order.voyage.fuel_used_t, order.voyage.max_draft_m, order.voyage.zone) == (
        600,
        12.5,
        "winter",
    )
    coal, fines = order.parcels
    assert (coal.repose_deg, coal.declaration) == (35, None)
    declared = fines.declaration
    assert (declared.moisture_pct, declared.tml_tested, declared.rain_since_test) == (
        8.5,
        date(2026, 2, 1),
        False,
    )


def test_a_part_of_a_hold_can_be_discharged():
    order = sent(forms.plan, {"discharge": "1 3: 5 000; 7"}).order
    assert [(each.hold, each.mass_t) for each in order.discharge] == [
        ("1", None),
        ("3", 5000),
        ("7", None),
    ]


def test_the_rest_can_be_asked_for_with_one_loader_and_a_tank_that_is_stuck():
    request = sent(forms.replan, {"loaders": "1", "fixed_tanks": "D3P"})
    assert request == holds.ReplanHolds(time=request.time, loaders=1, fixed_tanks=("D3P",))


@pytest.mark.parametrize(
    ("field", "text", "cure"),
    [
        ("declarations.2.tml_tested", "01/02/2026", "may be"),
        ("declarations.2.group", "", "choose one of"),
        ("fixed_tanks", "FOP", "no ballast tank 'FOP'"),
        ("voyage.fuel_used_t", "1,500", "could be 1500"),
    ],
)
def test_a_bad_entry_is_refused_beside_its_field(field, text, cure):
    with pytest.raises(FieldError, match=cure) as caught:
        sent(forms.plan, FINES | DECLARED | {field: text})
    assert caught.value.field == field
