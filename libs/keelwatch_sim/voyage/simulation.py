"""One seeded voyage: the ship, its instruments and its crew."""

from collections.abc import Callable
from random import Random

from keelwatch.ship import Ship
from keelwatch_sim.voyage.crew import Crew
from keelwatch_sim.voyage.gauges import Gauges, Outfit
from keelwatch_sim.voyage.vessel import Vessel


class Simulation:
    def __init__(
        self,
        ship: Ship,
        seed: int,
        passage_s: float | None = None,
        outfit: Outfit | None = None,
        tell: Callable[[str], None] = lambda _: None,
        crew: type[Crew] = Crew,
    ) -> None:
        """The seed chooses whatever is not given."""
        random = Random(f"voyage {seed}")
        fitted = Outfit(random.random() < 0.5, random.random() < 0.8, random.random() < 0.5)
        usual_s = random.uniform(12, 20) * 3600
        self.passage_s = passage_s or usual_s
        self.vessel = Vessel(ship.folder, Random(random.random()))
        self.gauges = Gauges(self.vessel, outfit or fitted, Random(random.random()))
        handling = ship.particulars.loading
        self.crew = crew(self.vessel, self.gauges, handling, Random(random.random()), tell)
        self.is_over = False
        self._work = self.crew.voyage(self.passage_s)

    def advance(self, step_s: float) -> None:
        self.vessel.advance(step_s)
        self.gauges.advance(step_s)
        self.crew.desk.answer()
        try:
            next(self._work)
        except StopIteration:
            self.is_over = True
