"""The voyage simulator against closed forms."""

import ast
import math
from pathlib import Path
from random import Random

import numpy as np
import pytest

from keelwatch.ship import load_ship
from keelwatch_sim.catalogue import SHIPS
from keelwatch_sim.voyage.faults import KINDS
from keelwatch_sim.voyage.lines import Line
from keelwatch_sim.voyage.simulation import Simulation
from keelwatch_sim.voyage.tanks import BoxTank
from keelwatch_sim.voyage.vessel import CARGO, SHIP_NAME, Stream


@pytest.fixture(scope="module")
def ship():
    return load_ship(SHIPS / SHIP_NAME)


def box():
    """600 m³, with its gauge 7 m aft of the centre and 1 m to starboard."""
    return BoxTank("T", "cargo", 20, 5, 6, centre_m=(0, 0), gauge_offset_m=(-7, 1))


def test_a_voyage_with_a_leak_conserves_its_liquid(ship):
    sim = Simulation(ship, 1000, passage_s=7200)
    vessel = sim.vessel
    vessel.leak = Stream("FOP", None, 0.5)
    first_m3 = sum(tank.standard_m3 for tank in vessel.tanks.values())
    while not sim.is_over:
        sim.advance(10)
    aboard_m3 = sum(tank.standard_m3 for tank in vessel.tanks.values())
    from_lines_m3 = sum(line.passed_m3 - line.held_m3 for line in vessel.lines)
    assert vessel.lost_m3 == pytest.approx(0.5 * vessel.time_s / 3600)
    assert aboard_m3 == pytest.approx(first_m3 + from_lines_m3 - vessel.burnt_m3 - vessel.lost_m3)


@pytest.mark.parametrize("seed", range(1000, 1005))
def test_the_crew_loads_each_tank_to_its_target_and_one_after_another(ship, seed):
    sim = Simulation(ship, seed)
    while sim.crew.phase == "loading":
        sim.advance(8)
    for id in CARGO:
        tank = sim.vessel.tanks[id]
        assert tank.volume_m3 == pytest.approx(sim.crew.targets_m3[id], abs=2.5)
        assert tank.fill_pct < 98
    finished_s = sorted(each.finished_s for each in sim.crew.fillings.values())
    assert min(np.diff(finished_s)) > ship.particulars.loading.finish_apart_s


def test_a_line_fills_before_its_tank_gets_anything():
    tank = box()
    line = Line({"T": tank}, volume_m3=10, valve_m3_h=500, asked_m3_h={"T": 360})
    while line.passed_m3 < 9.8:
        line.advance(1)
    assert tank.standard_m3 == 0
    for _ in range(100):
        line.advance(1)
    assert tank.standard_m3 == pytest.approx(line.passed_m3 - 10)


def test_oil_mixes_and_expands_and_what_does_not_fit_overflows():
    tank = box()
    tank.pour(200, 15)
    tank.pour(200, 55)
    assert tank.volume_m3 == pytest.approx(400 * (1 + 0.00085 * 20))
    tank.pour(200, 35)
    assert (tank.volume_m3, tank.spilled_m3) == pytest.approx((600, 600 - 600 / 1.017))


def test_trim_and_list_tilt_the_surface_at_a_gauge():
    assert box().sounding_m(300, -0.01, 0.02) == pytest.approx(3 + 0.07 + 0.02)


def test_a_little_liquid_lies_in_a_wedge():
    deepest_m = math.sqrt(2 * 5 * 0.02 / 5)  # 5 m³ = breadth × depth² / (2 × slope)
    assert box().sounding_m(5, -0.02, 0) == pytest.approx(deepest_m - 3 * 0.02, abs=1e-3)


def test_the_surface_of_a_nearly_full_tank_holds_its_volume_under_the_top():
    at_gauge_m = box().sounding_m(585, 0.015, -0.1)
    x_m, y_m = np.meshgrid(np.linspace(-9.99, 9.99, 1000), np.linspace(-2.495, 2.495, 500))
    depths_m = np.minimum(at_gauge_m + 0.015 * (x_m + 7) - 0.1 * (y_m - 1), 6)
    assert 100 * depths_m.mean() == pytest.approx(585, abs=0.02)


@pytest.mark.parametrize(
    "kind", ["gauge-dead-unmetered", "valve-not-shut", "fuel-gauge-flickers", "wrong-tank"]
)
def test_a_fault_that_nobody_notices_overflows_its_own_tank(ship, kind):
    sim = Simulation(ship, 1000, passage_s=3600)
    fault = KINDS[kind](sim, Random(1))
    while not (sim.crew.phase == fault.phase and fault.is_due()):
        sim.advance(10)
    fault.start()
    for _ in range(1500):
        sim.advance(10)
    assert tuple(id for id, tank in sim.vessel.tanks.items() if tank.spilled_m3) == fault.tanks


def test_the_simulator_uses_none_of_the_watchs_calculations():
    nodes = [
        node
        for path in Path(SHIPS.parent, "voyage").glob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
    ]
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {each.name for node in nodes if isinstance(node, ast.Import) for each in node.names}
    ours = {name for name in modules if name.startswith("keelwatch")}
    others = {n for n in ours if not n.startswith(("keelwatch_sim.voyage", "keelwatch_contracts"))}
    assert others == {"keelwatch.ship", "keelwatch.ship.particulars"}
    attributes = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
    assert not attributes & {"calibration", "calibrations", "solid"}
