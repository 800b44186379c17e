"""The voyage demo's crew, through the gauges, both calculations, the planner and every rule."""

import pytest

from keelwatch.ship import load_ship
from keelwatch.stability import load_booklet
from keelwatch_contracts import cargo
from keelwatch_contracts.readings import READINGS
from keelwatch_contracts.stability import STABILITY, EnterLoading
from keelwatch_contracts.tanks import PLAN, TANKS
from keelwatch_sim.voyage.gauges import Outfit
from keelwatch_sim.voyage.planned_crew import PlannedCrew
from keelwatch_sim.voyage.simulation import Simulation
from keelwatch_sim.voyage.vessel import CARGO, SHIP_NAME
from tests.benchmarks.voyage_watch import Watch
from tests.support.cargo_desk import CargoDesk

STEP_S, LOOK_S = 15, 90
ROUTINE = {"tank-fill-95", "tank-planned-level", "inclinometer-slow"}  # the last, for STEP_S


class PlannedWatch(Watch):
    def __init__(self, ship):
        self.cargo = None
        super().__init__(ship)
        self.cargo = CargoDesk(load_booklet(ship), self._clock, self._follow)
        self.cargo.hear_targets(self._plan)

    def _hear(self, topic, message):
        super()._hear(topic, message)
        if self.cargo:
            aboard = self.cargo.computer.aboard
            ears = {TANKS: aboard.tanks.hear, READINGS: aboard.hear_readings}
            (ears | {PLAN: self.cargo.hear_targets}).get(topic, lambda _: None)(message)
        if topic is TANKS:
            while self._later:
                self._obey_now(self._later.pop(0))
            if self._clock.monotonic_s() % LOOK_S < STEP_S:
                super()._hear(cargo.CARGO_PROGRESS, self.cargo.look())
                super()._hear(STABILITY, self.cargo.stability)

    def poll(self, step_s, values, desk):
        self._desk, self._later = desk, []
        return super().poll(step_s, values, desk)

    def _obey(self, order):
        self._later.append(order)  # until the tanks have been heard

    def _obey_now(self, order):
        if isinstance(order, EnterLoading):
            self.cargo.enter(order)
        elif isinstance(order, cargo.PlanCargo):
            self._desk.proposal = self.cargo.propose(order.order).plan
        elif isinstance(order, cargo.AcceptTankerPlan | cargo.OfficersWord):
            self.cargo.begin(self._desk.proposal, isinstance(order, cargo.OfficersWord))
        else:
            super()._obey(order)


@pytest.mark.timeout(600)
def test_the_ship_is_loaded_and_discharged_by_its_own_plan_with_no_warning():
    ship, story, raised, most_t = load_ship(SHIP_NAME), [], [], 0.0
    sim = Simulation(ship, 1001, 1800, Outfit(), story.append, PlannedCrew)
    watch, tanks = PlannedWatch(ship), sim.vessel.tanks
    while not sim.is_over:
        assert sim.vessel.time_s < 20 * 3600, story[-1]
        for _ in range(3):
            sim.advance(STEP_S / 3)
        alarms = watch.poll(STEP_S, sim.gauges.read(), sim.crew.desk)
        raised += [f"{story[-1:]} {a.code}: {a.text}" for a in alarms if a.code not in ROUTINE]
        most_t = max(most_t, sum(tanks[id].mass_t for id in CARGO))
    assert not raised, "\n".join(raised)
    assert most_t == pytest.approx(2050, rel=0.005)
    assert max(tanks[id].fill_pct for id in CARGO) < 1
    assert (watch.cargo.tracker.accepted.port, watch.cargo.progress.state) == (1, "complete")
