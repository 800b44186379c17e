import shutil

import pytest

from keelwatch.live.liquefaction.watch import worth_storing
from keelwatch.ship import load_ship
from keelwatch_contracts.operation import Operation
from tests.support.bench import partly
from tests.support.list_rig import ListRig, booklet, condition, rolling


def filled(mass_t):
    return condition("homogeneous-departure", **dict.fromkeys(("T3S", "T4S", "T5S"), mass_t))


def operation(at_sea, *seen):
    return partly(Operation, valid_for_s=5, at_sea=at_sea, seen=seen, said=())


def fill(rig, doing):
    rig.operation = doing
    rig.run(100, rolling())
    rig.stability = filled(300)
    return rig.run(250, rolling(rig.stability.now.heel_deg))


@pytest.mark.parametrize(
    ("doing", "raised"),
    [
        (operation(True), ["list-unexplained"]),
        (operation(True, "ballasting"), []),
        (operation(False), []),
        (operation(None), []),
        (None, []),
    ],
)
def test_a_ballast_tank_that_fills_at_sea_explains_a_list_only_while_ballasting(doing, raised):
    assert fill(ListRig(filled(0)), doing) == raised


def test_a_void_that_fills_explains_no_list_even_while_ballasting(tmp_path):
    folder = shutil.copytree(booklet().ship.folder, tmp_path / "ship")
    text = (folder / "ship.toml").read_text()
    (folder / "ship.toml").write_text(text.replace('use = "ballast"', 'use = "void"'))
    rig = ListRig(filled(0), load_ship(folder))
    assert fill(rig, operation(True, "ballasting")) == ["list-unexplained"]


def test_floodwater_explains_nothing_after_a_restart_or_once_ballasting_starts():
    rig = ListRig(filled(0))
    fill(rig, operation(True))
    rig.operation = operation(True, "ballasting")
    rig.restart()
    rig.run(200, rolling(rig.stability.now.heel_deg))
    assert rig.state.listing.from_tanks_deg == pytest.approx(0, abs=0.01)
    rig.stability = filled(0)
    rig.run(300, rolling())
    assert rig.state.listing.unexplained_deg == pytest.approx(0, abs=0.1)


def test_ballast_still_explains_its_list_when_the_work_is_over():
    rig = ListRig(filled(0))
    fill(rig, operation(True, "ballasting"))
    rig.operation = operation(True)
    assert rig.run(200, rolling(rig.stability.now.heel_deg)) == []


def test_floodwater_is_stored_at_each_20_tonnes():
    dry = ListRig().watch.memory()
    little, more = (dry.model_copy(update={"flooded_t": {"T4S": t}}) for t in (20, 20.1))
    pairs = (little, dry), (more, dry), (dry, more)
    assert [worth_storing(*pair) for pair in pairs] == [False, True, True]


def test_an_inclinometer_that_sticks_and_flickers_stays_lost_through_a_restart():
    rig = ListRig(condition())
    rig.run(200, rolling(0, 8))
    assert rig.run(70, lambda time_s: 0.1 * (time_s % 2)) == ["inclinometer-lost"]
    rig.restart()
    rig.run(100, lambda time_s: 0.1 * (time_s % 2))
    assert (rig.alarm("inclinometer-lost").active, rig.state.listing.current) == (True, False)


def test_a_heel_that_the_tanks_cause_and_the_inclinometer_misses_shows_it_stuck():
    rig = ListRig(filled(0))
    rig.run(50, lambda time_s: 0.1 * (time_s % 2))
    rig.stability = filled(600)
    rig.run(50, lambda time_s: 0.1 * (time_s % 2))
    assert "the loading calculation" in rig.alarm("inclinometer-lost").text


def test_one_stuck_inclinometer_of_two_is_an_alarm():
    rig = ListRig(condition())
    for _ in range(100):
        rig.read({"hull.heel": 0.1 * (rig.time_s % 2)}, source="spare")
        rig.run(1, rolling())
    assert (rig.raised, rig.state.listing.current) == (["inclinometer-lost"], True)
    assert "(spare) is stuck" in rig.alarm("inclinometer-lost").text


@pytest.mark.parametrize("level", ["water_low", "water_high"])
def test_a_tripped_detector_marks_a_loaded_hold_wet_and_an_empty_one_not(level):
    loaded = condition()
    holds = [h.model_copy(update={"mass_t": 0}) if h.id == "4" else h for h in loaded.holds]
    rig = ListRig(loaded.model_copy(update={"holds": holds}))
    rig.signals = {f"hold.{id}.{level}": value for id, value in (("2", 0), ("3", 1), ("4", 1))}

    def shown():
        field = "lower_detector" if level == "water_low" else "upper_detector"
        return [(getattr(hold, field), bool(hold.wet)) for hold in rig.state.holds[:4]]

    rig.run(2)
    assert shown() == [(None, False), ("dry", False), ("water", True), ("water", False)]
    rig.signals = {}
    rig.run(6)
    assert shown()[1:] == [("unread", False), ("unread", True), ("unread", False)]
