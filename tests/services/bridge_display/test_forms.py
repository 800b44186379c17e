from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from keelwatch.errors import InputError
from keelwatch.ship import load_ship
from keelwatch_contracts.readings import PREVIEW_READINGS
from keelwatch_runtime.form import FieldError, Fields
from keelwatch_services.bridge_display.contents import PageContents
from keelwatch_sim.catalogue import SHIPS
from tests.support.ships import barge

NOW = datetime(2026, 1, 1, tzinfo=UTC)
BULKER = load_ship(SHIPS / "demo-bulk-carrier")
CONTENTS = PageContents(BULKER, ())


def rows(name, *each):
    return {f"{name}.{n}.{key}": text for n, row in enumerate(each) for key, text in row.items()}


LOAD = {"tank": "A", "operation": "load", "grade": "Jet", "group": "products"}
LOAD |= {"density_kg_m3": "800,5", "max_temperature_c": "−2"}
LOAD |= {"target": "2,000", "target_kind": "target_ullage_m"}
JET = {"name": "Jet", "group": "products", "density_t_m3": "0,8", "max_temperature_c": "30"}
JET |= {"quantity": "6 000", "unit": "t"}
GOOD = {
    "units": {"zone": "+8", "pressure_unit": "bar"},
    "cargo-plan": {"name": "Berth 4"} | rows("tanks", LOAD, {"tank": "B", "operation": ""}),
    "clear-cargo-plan": {},
    "targets": rows("targets", {"tank": "W", "operation": "discharge"}),
    "operation": {"ballasting": "on"},
    "confirm-stop": rows("tanks", {"tank": "A", "stopped": "on"}, {"tank": "B"}),
    "dip": {"tank": "A", "kind": "ullage", "level": "1,250", "temperature": "24,5"},
    "drafts": {"hull.draft_fore": "7,85", "hull.draft_aft": "", "sea.density": "1,018"},
    "heel": {"list_deg": "3,5", "side": "port"},
    "waves": {"sea.wave_period": "9,5"},
    "withdraw": {"signal": "hull.draft_aft"},
    "own-alarm": {"place": "hold.1", "quantity": "bilge", "high": "0,5"},
    "remove-own-alarm": {"signal": "hold.1.bilge", "side": "high"},
    "loading": {"mode": "harbour"} | rows("holds", {"hold": "1"}, {"hold": "2", "mass_t": "0"}),
    "weight": {"name": "Logs", "mass_t": "400", "lcg_m": "100", "vcg_m": "23,5"},
    "hold-water": rows("holds", {"hold": "4", "bilge": "0,3", "mark": "wet"}),
    "hold-plan": {"trim_by_stern_m": "0,5", "excluded_holds": "2, 4 6", "loader_rate_t_h": "2500"}
    | rows("parcels", {"mass_t": "45 000,5", "stowage_factor_m3_t": "0,450"}, {"name": ""}),
    "replan": {"pump_rate_m3_h": "900"},
    "accept-hold-plan": {"plan_id": "p1"},
    "end-hold-plan": {},
    "approach": {"position_of": "terminal", "position": "59 30,6 N 010 15 W", "speed_kn": "3,6"}
    | {"hose_bearing_deg": "180", "hose_length_m": "80"}
    | rows("hazards", {"name": "Rig", "points": "59.5 -10.2 | 59.6 -10.2 | 59.6 -10.3"}, {}),
    "end-approach": {},
    "flooded": {"spaces.7.id": "4", "spaces.12.id": "T4S"},
    "not-flooded": {},
    "counter-measure": rows("port", {"tank": "T4P", "fill_pct": "50,5"}, {"tank": "T5P"}),
    "no-counter-measure": {},
    "tanker-plan": rows("parcels", JET, {"name": ""}),
    "replan-cargo": {},
    "accept-tanker-plan": {"plan_id": "p1"},
    "begin-next-port": {},
    "end-tanker-plan": {},
    "reading": {"place": "hold.1", "quantity": "moisture", "value": "31,5"},
    "stores": rows("tanks", {"tank": "FOP", "mass_t": "410", "density": "985"}),
    "port-call": {"voyage": "12", "port": "Surigao", "work": "loading"},
    "reopen-port-call": {"id": "1", "words": "Voyage 11"},
    "ullages": {"stage": "before"} | rows("tanks", {"tank": "FOP", "sounding_m": "1,2"}),
    "draft-survey": {"stage": "before", "water_density": "1,025", "deduct.0": "410"}
    | {"fore_port_m": "5", "mid_port_m": "6", "aft_port_m": "7"},
    "shore-figure": {"quantity": "1200", "basis": "mass_t", "at": "00:00"},
    "declaration": {"cargo": "Nickel ore", "group": "A", "moisture_tested": "30 Dec 2025"},
    "can-test": {"result": "failed"} | rows("holds", {"hold": "1", "ticked": "on"}),
    "rain": {"at": "23:00", "until": "23:30"},
    "bilge-pumped": {"hold": "1", "volume_m3": "2,5"},
    "past-voyage": {"voyage": "9", "port": "Fawley", "day": "2025-11-30", "work": "loading"}
    | {"ship": "10010", "shore": "10000", "unit": "bbl"},
    "withdraw-record": {"id": "3"},
    "save-condition": {"name": "Departure", "plan": "{}"},
    "delete-condition": {"name": "Departure", "revision": "2"},
    "hand-over": {
        "task": '{"holds": {"parcels": [], "loader_rate_t_h": 2000, "pump_rate_m3_h": 900}}'
    },
}


@pytest.fixture(scope="module")
def send(tmp_path_factory):
    tanker = barge(tmp_path_factory.mktemp("barge"))

    def send(name, changes=()):
        ship = tanker if name in ("cargo-plan", "targets", "dip", "confirm-stop") else BULKER
        return CONTENTS.forms[name](Fields(GOOD[name] | dict(changes), ship, "Mate", NOW))

    return send


def test_every_form_asks_only_what_the_service_may_ask(send):
    orders = [order for name in CONTENTS.forms for order in send(name)]
    asked = {request for order in orders for request in (order.request, order.preview) if request}
    assert asked - {PREVIEW_READINGS} == set(CONTENTS.access.asks)  # the display itself asks that


def test_a_target_with_no_operation_is_refused_and_not_dropped(send):
    with pytest.raises(FieldError, match="choose what this tank is to do"):
        send("targets", {"targets.0.operation": "", "targets.0.target": "80"})


def test_a_stop_is_confirmed_only_for_the_tanks_that_are_ticked(send):
    assert send("confirm-stop")[0].message.tanks == ("A",)
    with pytest.raises(InputError, match="tick each tank"):
        send("confirm-stop", {"tanks.0.stopped": ""})


def test_a_target_ullage_becomes_a_volume(send):
    [tank] = send("cargo-plan")[0].message.tanks

    assert (tank.density_kg_m3, tank.max_temperature_c) == (800.5, -2)
    assert tank.target_m3 == pytest.approx((11 - 2) * 200)


@pytest.mark.parametrize("density", ["1,018", "1018"])
def test_drafts_take_a_density_in_either_unit_and_skip_what_is_blank(send, density):
    orders = send("drafts", {"sea.density": density})

    assert {each.message.signal: each.message.value for each in orders} == pytest.approx(
        {"hull.draft_fore": 7.85, "sea.density": 1018}
    )


def test_a_grade_is_one_grade_however_it_is_spelt(send):
    other = rows("tanks", LOAD, LOAD | {"tank": "B", "grade": " JET "})
    assert [each.grade for each in send("cargo-plan", other)[0].message.tanks] == ["Jet", "Jet"]


@pytest.mark.parametrize("density", ["1,018", "1018"])
def test_a_hold_order_takes_its_waters_density_in_either_unit(send, density):
    typed = {"water_density_t_m3": density, "voyage.water_density_t_m3": density}
    order = send("hold-plan", typed)[0].message.order
    assert order.water_density_t_m3 == order.voyage.water_density_t_m3 == 1.018


def test_volumes_rates_and_pressures_are_read_in_the_units_of_their_form(send):
    units = {"units.volume_unit": "bbl", "units.pressure_unit": "bar"}
    typed = {"target": "1000", "target_kind": "target_m3", "topping_off_rate_m3_h": "100"}
    [tank] = send("cargo-plan", units | rows("tanks", typed))[0].message.tanks
    assert (tank.target_m3, tank.topping_off_rate_m3_h) == pytest.approx((158.987, 15.8987), 1e-5)
    pressure = units | {"place": "tank.FOP", "quantity": "pressure"}
    assert send("own-alarm", pressure | {"high": "0,125"})[0].message.high == 12.5
    assert send("reading", pressure | {"value": "0,125"})[0].message.value == 12.5


def test_a_hold_order_is_read_as_a_mate_means_it(send):
    order = send("hold-plan")[0].message.order

    assert [(each.mass_t, each.stowage_factor_m3_t) for each in order.parcels] == [(45000.5, 0.45)]
    assert (order.trim_m, order.excluded_holds) == (-0.5, ("2", "4", "6"))


def test_an_empty_hold_is_entered_and_a_blank_one_is_left_alone(send):
    [order] = send("loading")

    assert [(each.hold, each.mass_t) for each in order.message.holds] == [("2", 0)]
    assert order.text == "Loading: harbour limits; hold 2, 0 t"


def test_an_approach_is_read_in_degrees_minutes_and_knots(send):
    approach = send("approach")[0].message

    assert approach.terminal.latitude_deg == pytest.approx(59.51)
    assert approach.terminal.longitude_deg == -10.25
    assert approach.speed_m_s == pytest.approx(1.852)
    assert [len(each.points) for each in approach.hazards] == [3]


@pytest.mark.parametrize(
    ("form", "field", "text", "cure"),
    [
        ("hold-plan", "parcels.0.mass_t", "45,000", "could be 45000 or 45"),
        ("hold-plan", "parcels.0.mass_t", "45.000", "could be 45000 or 45"),
        ("hold-plan", "parcels.0.stowage_factor_m3_t", "", "fill this in"),
        ("hold-plan", "excluded_holds", "9", "no hold '9'"),
        ("loading", "holds.1.stowage_factor_m3_t", "45", "less than 10"),
        ("cargo-plan", "tanks.0.density_kg_m3", "0,845", "kg/m³"),
        ("cargo-plan", "tanks.0.target", "", "fill this in"),
        ("dip", "temperature", "nan", "not a number"),
        ("drafts", "hull.draft_aft", "785", "outside 0 to 35 m"),
        ("approach", "position", "59 61 N 10 15 W", "less than 60"),
        ("approach", "hose_bearing_deg", "400", "0 to 360"),
    ],
)
def test_a_bad_figure_is_refused_with_its_field_and_a_cure(send, form, field, text, cure):
    with pytest.raises(FieldError, match=cure) as caught:
        send(form, {field: text})

    assert caught.value.field == field


@given(
    st.sampled_from([(form, field) for form, typed in GOOD.items() for field in typed]),
    st.text(max_size=100) | st.sampled_from(["", "0", "-1", "1e308", "1e999", "|"]),
)
def test_whatever_is_typed_gives_orders_or_a_refusal(send, place, text):
    try:
        assert send(place[0], {place[1]: text})
    except InputError as error:
        assert str(error)
