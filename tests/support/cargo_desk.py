"""The loading computer and the cargo planner, wired as their services are, with no bus."""

from keelwatch.live.stability.computer import LoadingComputer
from keelwatch.live.stability.settings import StabilitySettings
from keelwatch.live.tanker.progress import ProgressTracker
from keelwatch_contracts.stability import LoadingEntries
from keelwatch_services.cargo_planner import worker


class CargoDesk:
    def __init__(self, booklet, clock, set_targets):
        self.booklet, self.clock, self._set_targets = booklet, clock, set_targets
        self.computer = LoadingComputer(booklet, StabilitySettings(), clock)
        self.computer.recall(LoadingEntries(time=clock.now()))
        self.tracker = ProgressTracker(booklet, clock)
        self.tracker.adopt(None)
        self.progress = None

    def hear_targets(self, plan):
        self.targets = plan
        self.computer.hear_plan(plan)
        self.tracker.hear_targets(plan)

    def enter(self, change):
        self.computer.aboard.adopt(self.computer.aboard.with_change(change), change)

    def look(self):
        """One round of both services."""
        self.tracker.hear_targets(self.targets)
        if self.progress:  # the service would have sent it again
            self.computer.hear_cargo_progress(self.progress)
        self.stability = self.computer.live()
        self.tracker.hear(self.stability)
        if change := self.tracker.next_stage():
            self._make(change)
        self.progress = self.tracker.progress()
        return self.progress

    def propose(self, order, previous=None, port=0, aboard=None):
        job = worker.Job(
            folder=self.booklet.ship.folder,
            time=self.clock.now(),
            order=order,
            aboard=aboard or self.computer.live(),
            previous=previous,
            port=port,
        )
        return worker.work(job)

    def begin(self, plan, port=0):
        self.look()
        assert self.tracker.objection(plan, port, self.stability) is None
        self._make(self.tracker.beginning(plan, port, "mate", self.stability))

    def _make(self, change):
        if change.targets:
            self._set_targets(change.targets)
        self.tracker.adopt(change.accepted)
