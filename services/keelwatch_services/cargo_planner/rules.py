"""A tanker's cargo work that departs from its plan, and a plan that has become unsafe."""

from collections.abc import Iterator

from keelwatch.ship import Ship
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.cargo import CARGO_PROGRESS, CargoProgress
from keelwatch_runtime.rule import AlarmKind, Finding, Picture, Rule

DEVIATION = AlarmKind(
    "cargo-plan-deviation",
    Priority.WARNING,
    "A cargo or ballast tank is off the accepted plan. It sounds again each time that the gap "
    "doubles.",
    "Check the valves of the tank shown. Bring it back to the plan, or agree a new sequence with "
    "the terminal. See the Cargo tab.",
    on_delay_s=30,
    off_delay_s=30,
)
UNSAFE = AlarmKind(
    "cargo-plan-unsafe",
    Priority.ALARM,
    "The rest of the accepted plan will exceed a limit: the work is far off it, or the ship or "
    "the port has changed.",
    "Stop cargo, and agree a new plan with the terminal. See the Cargo tab.",
    on_delay_s=45,  # longer than one check of the plan lasts
    off_delay_s=45,
)
UNFOLLOWED = AlarmKind(
    "cargo-plan-unfollowed",
    Priority.WARNING,
    "A tanker's plan is accepted, but the work cannot be checked against it.",
    "Repair the fault shown, or enter the missing figure. Until then, check each step by dips and "
    "drafts.",
    on_delay_s=60,
    off_delay_s=10,
)

_CLEARS_AT = 0.8  # of the tolerance
_MOST_NAMED = 2
_SHIP = "ship"


class CargoWork(Rule):
    """With an input in doubt an alarm can come, but only ending the plan can clear it."""

    kinds = (DEVIATION, UNSAFE, UNFOLLOWED)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self.on(CARGO_PROGRESS, self._on_progress)

    def _on_progress(self, message: CargoProgress) -> Iterator[Finding]:
        if message.state == "unknown":
            if message.settled:
                text = f"The work cannot be checked against the plan: {'; '.join(message.problems)}"
                yield UNFOLLOWED.present(_SHIP, text)
            return
        yield UNFOLLOWED.gone(_SHIP)
        trusted = not message.problems
        if message.deviations:
            yield DEVIATION.present(_SHIP, _text(message), int(message.off_share).bit_length())
        else:
            is_back = trusted and message.off_share < _CLEARS_AT
            yield DEVIATION.judge(_SHIP, present=False, gone=is_back, text="")
        text = f"If the work continues like this, a limit will be exceeded {message.breach_ahead}"
        yield UNSAFE.judge(_SHIP, present=bool(message.breach_ahead), gone=trusted, text=text)


def _text(message: CargoProgress) -> str:
    when = (
        f"Off the plan in step {message.step}" if message.step else "The plan has no cargo work now"
    )
    more = len(message.deviations) - _MOST_NAMED
    others = [f"And {more} more"] if more > 0 else []
    return ". ".join([when, *message.deviations[:_MOST_NAMED], *others])
