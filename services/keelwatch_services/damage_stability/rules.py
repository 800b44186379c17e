"""Whether the ship would survive damage: at sea, at its planned departure, and when flooded."""

from collections.abc import Iterator

from keelwatch import limits
from keelwatch.ship import Ship
from keelwatch.stability.damage_criterion import has_cases
from keelwatch.wording import capitalised
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.damage import DAMAGE, Assessment, Damage, Flooding
from keelwatch_contracts.stability import STABILITY, Stability
from keelwatch_runtime.rule import AlarmKind, Finding, Picture, Rule

AT_SEA = AlarmKind(
    "damage-not-survived",
    Priority.ALARM,
    "The ship is at sea, and with this loading it would not survive the damage of its rule.",
    "Call the master. Reduce slack tanks, lower the centre of gravity, or reduce the draft. "
    "Calculate any correction before you make it.",
    off_delay_s=20,
)
PLANNED = AlarmKind(
    "damage-not-survived-planned",
    Priority.WARNING,
    "At the end of the plan the ship would not survive the damage of its rule.",
    "Change the cargo plan or the ballast. Do not sail with this loading.",
    on_delay_s=60,
    off_delay_s=60,
)
FLOODED = AlarmKind(
    "flooding-not-survived",
    Priority.EMERGENCY,
    "With the spaces that are marked as flooded, the ship does not keep the survival criteria.",
    "Call the master, and sound the general alarm. Close all doors, hatches and vents. Call for "
    "assistance, and prepare the boats. Try any counter-measure on the page before you start it.",
    off_delay_s=10,
)
UNKNOWN = AlarmKind(
    "damage-unknown",
    Priority.CAUTION,
    "Damage stability is unknown: the calculation has failed, or the ship's data is not complete.",
    "Use the approved loading instrument or the damage stability booklet. Tell the engineer.",
    on_delay_s=60,
    off_delay_s=10,
)
_SHIP, _CURVE = "ship", "limit curve"


class Survival(Rule):
    """With an old result or an input in doubt an alarm can come, but it cannot go."""

    kinds = (AT_SEA, PLANNED, FLOODED, UNKNOWN)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self.on(DAMAGE, self._on_damage)
        if not has_cases(ship.particulars):
            self.on(STABILITY, self._on_stability)

    def _on_stability(self, message: Stability) -> Iterator[Finding]:
        """By the limit curve. At sea, `loading-limit` tells of it."""
        found = next((each for each in message.departure if each.code == limits.DAMAGE.code), None)
        if found and found.status == "fail":
            yield PLANNED.present(_CURVE, f"At departure: {found.text}", causes=[PLANNED.code])
        elif message.now and not message.problems:
            yield PLANNED.gone(_CURVE)

    def _on_damage(self, message: Damage) -> Iterator[Finding]:
        at_sea = message.mode == "sea" or self.signals.under_way
        if at_sea:
            yield _judged(AT_SEA, message.now, "The ship would not survive damage")
        elif message.mode == "harbour":
            yield AT_SEA.gone(_SHIP)
        # At sea, with the plan done, the alarm above says it all.
        if message.departure and not (at_sea and message.departure == message.now):
            yield _judged(
                PLANNED, message.departure, "At departure the ship would not survive damage"
            )
        elif message.mode:
            yield PLANNED.gone(_SHIP)
        if message.flooding:
            yield _flooded(message.flooding)
        elif message.is_flooding_known:
            yield FLOODED.gone(_SHIP)
        found = [each for each in (message.now, message.departure) if each]
        faults = [fault for each in found for fault in each.faults]
        text = f"Damage stability is unknown. {capitalised(next(iter(faults), ''))}"
        is_known = all(each.worked_out or each.exemption for each in found)
        yield UNKNOWN.judge(_SHIP, present=bool(faults), gone=is_known, text=text)


def _judged(kind: AlarmKind, found: Assessment, words: str) -> Finding:
    if found.verdict != "fails":
        return kind.unsure(_SHIP) if found.verdict == "unknown" else kind.gone(_SHIP)
    worst = found.cases[0]
    text = (
        f"{words} to {found.criterion.place}. {worst.text}. "
        f"{found.failing_count} of {found.case_count} cases fail"
    )
    return kind.present(_SHIP, text, extent=int(worst.fate != "floats"), causes=[kind.code])


def _flooded(flooding: Flooding) -> Finding:
    outcome = flooding.outcome
    if outcome.verdict != "fails":
        return FLOODED.judge(_SHIP, present=False, gone=outcome.verdict == "survives", text="")
    case = outcome.cases[0]
    result = case.text if case.rest else f"The ship will {case.fate.removesuffix('s')}"
    text = f"Flooding of {outcome.criterion.place}: {result}"
    return FLOODED.present(_SHIP, text, extent=int(case.fate != "floats"))
