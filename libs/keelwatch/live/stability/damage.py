"""The damage calculation's result, in the live verdict."""

from keelwatch.live.stability.messages import criterion_part, not_assessed
from keelwatch.stability import Criterion
from keelwatch.stability.damage_criterion import is_damage, with_damage
from keelwatch_contracts import stability as wire
from keelwatch_contracts.damage import Assessment, Damage


def with_damage_results(message: wire.Stability, damage: Damage) -> wire.Stability:
    """At sea the present loading takes its result, and a planned departure always does."""
    update: dict[str, object] = {}
    fails_at_sea = message.mode == "sea" and damage.now.verdict == "fails"
    if damage.flooding or (fails_at_sea and message.cure and message.cure.action != "stop"):
        update["cure"] = None  # it is worked out for the intact ship
    if message.departure and damage.departure:
        update["departure"] = _with(message.departure, damage.departure)
    if (now := message.now) and message.mode == "sea":
        criteria = _with(now.criteria, damage.now)
        verdict = "fails" if damage.now.verdict == "fails" else now.verdict
        update |= {
            "now": now.model_copy(update={"criteria": criteria, "verdict": verdict}),
            "verdict": verdict,
            "not_assessed": not_assessed(criteria),
        }
    return message.model_copy(update=update)


def _with(criteria: tuple[wire.Criterion, ...], found: Assessment) -> tuple[wire.Criterion, ...]:
    damage = None if found.exemption else Criterion(**found.criterion.model_dump(exclude={"text"}))
    both = (criterion_part(each, trusted=True) for each in with_damage((), damage))
    return (*(each for each in criteria if not is_damage(each)), *both)
