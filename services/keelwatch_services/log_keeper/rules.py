"""A bulk cargo that its papers forbid to load."""

from collections.abc import Iterator

from keelwatch.ship import Ship
from keelwatch.wording import capitalised
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.holds import HOLD_PROGRESS, Progress
from keelwatch_contracts.papers import PAPERS, PapersState
from keelwatch_runtime.rule import AlarmKind, Finding, Picture, Rule

UNFIT = AlarmKind(
    "cargo-unfit",
    Priority.ALARM,
    "A cargo may liquefy: a can test has failed, it has rained since the moisture test, or its "
    "declaration is outside the IMSBC Code.",
    "Stop loading, close the hatches, and call the master. Do not sail with cargo that is in "
    "doubt. When a new sample has been tested, enter the new declaration.",
)
_SHIP = "ship"


class CargoFitness(Rule):
    """The final draft survey ends it, unless a hold plan shows that cargo is still to come."""

    kinds = (UNFIT,)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._has_work = False
        self.on(HOLD_PROGRESS, self._on_progress)
        self.on(PAPERS, self._on_papers)

    def _on_progress(self, message: Progress) -> Iterator[Finding]:
        self._has_work = message.state not in ("no plan", "complete")
        yield from ()

    def _on_papers(self, message: PapersState) -> Iterator[Finding]:
        has_work = self._has_work and message.call.work == "loading"
        if not (stops := [each for each in message.stops if has_work or not each.is_over]):
            yield UNFIT.gone(_SHIP)
            return
        facts = (f"{each.cargo or 'cargo'}: {each.text.partition('. ')[0]}" for each in stops)
        causes = [str(each.record) for each in stops]
        yield UNFIT.present(_SHIP, capitalised("; ".join(dict.fromkeys(facts))), len(stops), causes)
