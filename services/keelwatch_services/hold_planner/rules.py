"""Bulk cargo work that departs from its plan, and holds that are overloaded."""

from collections.abc import Iterator
from itertools import pairwise

from keelwatch.ship import Ship
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.base import Quality
from keelwatch_contracts.holds import HOLD_PROGRESS, Progress
from keelwatch_runtime.rule import AlarmKind, Finding, Picture, Rule

DEVIATION = AlarmKind(
    "hold-plan-deviation",
    Priority.WARNING,
    "Cargo or ballast is off the accepted plan. It sounds again each time that the gap doubles.",
    "Stop cargo until the ballast is back on the plan, or agree a new plan with the terminal. "
    "See the Holds tab.",
    on_delay_s=30,
    off_delay_s=30,
)
UNSAFE = AlarmKind(
    "hold-plan-unsafe",
    Priority.ALARM,
    "A limit will be exceeded: the work is far off the plan, or the port's limits have changed.",
    "Stop cargo, and agree a new plan with the terminal. See the Holds tab.",
    on_delay_s=30,
    off_delay_s=30,
)
UNFOLLOWED = AlarmKind(
    "hold-plan-unfollowed",
    Priority.WARNING,
    "A plan is accepted, but the work cannot be checked against it.",
    "Repair the fault shown, or enter the missing figure. Until then, check pours by the drafts.",
    on_delay_s=60,
    off_delay_s=10,
)
UNDECLARED = AlarmKind(
    "cargo-undeclared",
    Priority.ALARM,
    "A cargo that may liquefy is being loaded by a plan that has no declaration for it.",
    "Stop loading. Get the shipper's declaration, with the moisture content and the transportable "
    "moisture limit (TML). Then plan again with it.",
)
OVERLOAD = AlarmKind(
    "hold-mass-limit",
    Priority.ALARM,
    "A hold, or an adjacent pair, has too much or too little in it for its local strength.",
    "Stop cargo, and call the master. Check the tonnages against the loading manual.",
    on_delay_s=5,
    off_delay_s=20,
)

_CLEARS_AT = 0.8  # of the tolerance
_ROUNDING_T = 1.0
_SHIP = "ship"


class BulkLoading(Rule):
    """With an input in doubt an alarm can come, but only ending the plan can clear it."""

    kinds = (DEVIATION, UNSAFE, UNFOLLOWED, UNDECLARED, OVERLOAD)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self.on(HOLD_PROGRESS, self._on_progress)
        ids = [hold.id for hold in sorted(ship.particulars.holds, key=lambda hold: hold.x_aft_m)]
        pairs = ["+".join(pair) for way in (ids, ids[::-1]) for pair in pairwise(way)]
        self._holds_and_pairs = {*ids, *pairs}

    def _on_progress(self, message: Progress) -> Iterator[Finding]:
        trusted = not message.problems
        for check in message.masses:
            over, within = check.over_t > _ROUNDING_T, trusted and check.over_t <= 0
            yield OVERLOAD.judge(check.subject, present=over, gone=within, text=check.text)
        if message.quality is Quality.GOOD:  # a limit can cease to apply, as with a lighter cargo
            unlimited = self._holds_and_pairs - {check.subject for check in message.masses}
            yield from map(OVERLOAD.gone, unlimited)
        if message.state != "unknown":
            yield UNFOLLOWED.gone(_SHIP)
            yield from _deviations(message, trusted or message.state == "no plan")
        elif message.settled:
            yield UNFOLLOWED.present(
                _SHIP,
                f"The work cannot be checked against the plan: {'; '.join(message.problems[:2])}",
            )


def _deviations(message: Progress, trusted: bool) -> Iterator[Finding]:
    found = {each.subject: each for each in message.deviations}
    for subject in ("cargo", "ballast"):
        each = found.get(subject)
        share = each.off_t / each.tolerance_t if each else 0.0
        if each and share > 1:
            step = f"Step {message.step}. " if message.step else ""
            yield DEVIATION.present(subject, step + each.text, extent=int(share).bit_length())
        else:
            yield DEVIATION.judge(
                subject, present=False, gone=trusted and share < _CLEARS_AT, text=""
            )
    text = f"If the work continues like this, a limit will be exceeded {message.breach_ahead}"
    yield UNSAFE.judge(_SHIP, present=bool(message.breach_ahead), gone=trusted, text=text)
    text = f"{', '.join(message.undeclared)} is being loaded with no declaration. It may liquefy"
    yield UNDECLARED.judge(_SHIP, present=bool(message.undeclared), gone=trusted, text=text)
