"""What the officer enters for the verdict, and the alarms that follow from it."""

from dataclasses import replace

import pytest
from pytest import approx

from keelwatch.errors import InputError
from keelwatch.live.stability.messages import entry_of, gauge_queries, loading_of
from keelwatch.ship import load_ship
from keelwatch.stability import Bulk, Liquid, Loading, Port, Stow, Weight
from keelwatch_contracts.stability import LoadingEntries
from keelwatch_runtime.form import Fields
from keelwatch_services.stability_forecast import forms
from keelwatch_services.stability_forecast.reports import document
from tests.services.stability_forecast.rig import StabilityRig
from tests.services.stability_forecast.test_live_condition import gauges
from tests.support.booklets import write_box


@pytest.fixture
def ship(tmp_path):
    (write_box(tmp_path) / "holds.toml").write_text('holds = [{ id = "1", max_mass_t = 200 }]')
    return load_ship(tmp_path)


@pytest.fixture
def rig(ship):
    rig = StabilityRig(ship)
    tanks = [{"tank": "MID", "density_t_m3": 1.0}]
    rig.enter(mode="harbour", holds=[{"hold": "1", "mass_t": 0}], tanks=tanks)
    return rig


def hold(rig, **keys):
    rig.enter(holds=[{"hold": "1", **keys}])
    found = rig.computer.live().holds[0]
    return found.grain, found.liquid, found.repose_deg


def send(rig, ship, form, typed):
    [entry] = form(Fields(typed, ship, "Mate", rig.clock.now()))
    aboard, change = rig.computer.aboard, entry[1]
    aboard.adopt(aboard.with_change(change), change)
    return loading_of(rig.computer.live())


def test_an_overloaded_hold_alarms_and_fails_a_what_if(rig):
    rig.run(10, lambda _: gauges())
    over = [{"hold": "1", "mass_t": 210, "stowage_factor_m3_t": 0.4}]
    assert rig.what_if(holds=over).verdict == "fails"
    rig.enter(holds=over)
    rig.run(10, lambda _: gauges())
    assert rig.text("loading-limit", "holds") == "Mass in hold 1: 210 t, at most 200 t"


def test_the_message_and_the_report_name_what_is_not_assessed(rig, ship):
    rig.run(10, lambda _: gauges())
    assert rig.last.verdict == "within limits"
    assert "Under-keel clearance" in rig.last.not_assessed
    facts = {fact.label: fact.value for fact in document(ship, rig.last).facts}
    assert facts["Verdict"].startswith("within limits; not assessed: Under-keel clearance")


def test_an_overfilled_tank_has_one_alarm_whether_it_is_gauged_or_entered(rig, ship):
    rig.run(20, lambda _: gauges(mid_m=9.9))
    assert rig.last.verdict == "fails"
    assert ("tank-fill-98" in rig.raised(), "loading-limit" in rig.raised()) == (True, False)
    rig = StabilityRig(ship)
    rig.enter(
        mode="harbour", replace=True, tanks=[{"tank": "MID", "fill_pct": 99, "density_t_m3": 1}]
    )
    rig.run(20, lambda _: gauges(mid_m=None))
    assert rig.text("loading-limit", "tanks") == "Fill of tank MID: 99 %, at most 98 %"


def test_a_whole_condition_is_entered_as_it_is_and_survives_a_restart(rig, ship):
    logs = Weight(name="Logs", mass_t=9, lcg_m=50, vcg_m=14, side_area_m2=80, top_z_m=16)
    tanks = {
        "AFT": Liquid(8, 1.0, 55.0),
        "MID": Liquid(80, 0.8, "shift"),
        "WING": Liquid(9, 1, "max"),
    }
    voyage = {"zone": "winter", "ice": True, "port": Port(water_depth_m=9)}
    stows = {"1": Stow(grain=True, repose_deg=25)}
    loading = Loading(tanks, {"1": Bulk(50, 1.25)}, (logs,), "harbour", stows=stows, **voyage)
    rig.enter(**entry_of(loading, "", rig.clock.now()).model_dump(exclude={"time", "operator"}))
    rig.restart(ship)
    assert loading_of(rig.computer.live()) == loading
    silent = replace(loading, zone="summer", ice=False, port=Port())
    rig.enter(**entry_of(silent, "", rig.clock.now()).model_dump(exclude={"time", "operator"}))
    assert loading_of(rig.computer.live()) == loading, "a file does not know where the ship is"


def test_entries_that_an_earlier_release_stored_open_and_a_cargos_name_tells_grain(rig):
    holds = {"1": {"mass_t": 90, "stowage_factor_m3_t": 1.3, "cargo": "Milling wheat"}}
    rig.computer.recall(LoadingEntries.model_validate({"time": rig.clock.now(), "holds": holds}))
    message = rig.computer.live()
    assert (message.zone, message.holds[0].grain) == ("summer", True)


def test_what_was_said_of_one_cargo_is_not_taken_for_the_next(rig):
    coal = {"mass_t": 90, "stowage_factor_m3_t": 1.2, "cargo": "Coal"}
    assert hold(rig, **coal, grain=False, repose_deg=35) == (False, False, 35)
    assert hold(rig, mass_t=50) == (False, False, 35)
    assert hold(rig, repose_deg=0) == (False, False, None)
    assert hold(rig, mass_t=0) == (None, False, None)
    assert hold(rig, mass_t=90, cargo="Ballast water") == (None, True, None)
    assert rig.computer.live().holds[0].stowage_factor_m3_t == approx(1 / 1.025)
    assert hold(rig, mass_t=0) == hold(rig, mass_t=20) == (None, True, None)
    with pytest.raises(InputError, match="no stowage factor"):
        hold(rig, grain=True)
    assert hold(rig, cargo="Barley", stowage_factor_m3_t=1.5) == (True, False, None)


def test_a_ports_depth_lasts_for_the_passage_out_and_never_passes_for_the_next_ports(rig):
    def depth_m():
        return rig.computer.live().port.water_depth_m

    rig.enter(port={"water_depth_m": 9})
    rig.enter(port={"under_keel_m": 1}, mode="sea")
    assert depth_m() == 9
    assert rig.enter(mode="harbour") == ["the last port's limits are no longer used"]
    assert depth_m() is None
    rig.enter(port={"water_depth_m": 8}, mode="sea")
    rig.run(2 * 13 * 3600, step_s=13 * 3600)
    assert depth_m() is None
    rig.enter(port={"water_depth_m": 7})  # of the next port, from the sea
    rig.enter(mode="harbour")
    assert depth_m() == 7


@pytest.mark.parametrize(("mid_m", "sag_m", "supposed_m"), [(3.02, 0.08, 0.08), (2.94, 0.0, None)])
def test_the_sag_comes_from_the_measured_drafts(rig, mid_m, sag_m, supposed_m):
    ends = dict.fromkeys(("hull__draft_aft", "hull__draft_fore"), 2.94)
    sides = {"hull__draft_port": mid_m, "hull__draft_starboard": mid_m}
    rig.run(10, lambda _: gauges(**ends, **sides))
    load_line = next(each for each in rig.last.now.criteria if each.code == "load-line")
    assert (rig.last.sag_m, load_line.value) == approx((sag_m, 6100 / 2050 + sag_m / 4))
    assert rig.what_if(mode="sea").sag_m == supposed_m


def test_the_forms_enter_the_zone_the_port_the_kind_of_cargo_and_deck_cargo(rig, ship):
    typed = {"zone": "tropical", "ice": "yes", "water_depth_m": "9,5", "holds.0.hold": "1"}
    typed |= {"holds.0.mass_t": "90", "holds.0.stowage_factor_m3_t": "1,3", "holds.0.kind": "grain"}
    loading = send(rig, ship, forms.loading, typed)
    assert (loading.zone, loading.ice, loading.port) == ("tropical", True, Port(water_depth_m=9.5))
    assert loading.stows == {"1": Stow(grain=True)}
    assert send(rig, ship, forms.loading, {"port": "clear"}).port == Port()
    logs = {"name": "Logs", "mass_t": "40", "lcg_m": "50", "vcg_m": "14", "side_area_m2": "80"}
    assert send(rig, ship, forms.weight, logs).weights[0].side_area_m2 == 80
    assert send(rig, ship, forms.weight, {"name": "Logs", "mass_t": "0"}).weights == ()


def test_a_survey_is_refused_an_unknown_tank_and_queries_a_stale_one(rig, ship):
    rig.run(10, lambda _: gauges(aft_m=None))
    with pytest.raises(InputError, match="tank AFT: contents unknown"):
        gauge_queries(ship, rig.last)
    rig.run(10, lambda _: gauges())
    assert gauge_queries(ship, rig.last) == []
    rig.run(60, lambda _: gauges(aft_m=None))
    assert gauge_queries(ship, rig.last) == ["tank AFT: the last reading is used. Sound each"]
