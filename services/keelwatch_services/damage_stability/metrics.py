"""From damage-stability. While a verdict is unknown, the figures behind it are left out."""

from collections.abc import Iterator

from keelwatch.ship import Ship
from keelwatch_contracts.damage import DAMAGE, Damage
from keelwatch_runtime.metrics import PERCENT, Sample, TopicMetrics

_GAUGES = {
    "damage_verdict": ("1 for the verdict: now, departure or flooding", "horizon", "verdict"),
    "damage_margin_ratio": ("Of the worst case, as a share of its limit", "horizon"),
    "damage_failing_cases": ("Cases that the ship would not survive", "horizon"),
    "damage_result_age_seconds": ("Since it was worked out", "horizon"),
    "damage_flooded_spaces": ("Spaces that the officer has marked as flooded",),
}


def _samples(message: Damage, ship: Ship) -> Iterator[Sample]:
    flooding = message.flooding
    if message.is_flooding_known:
        yield "damage_flooded_spaces", len(flooding.spaces) if flooding else 0
    horizons = {"now": message.now, "departure": message.departure}
    for horizon, found in (horizons | {"flooding": flooding.outcome if flooding else None}).items():
        if not found:
            continue
        yield "damage_verdict", 1, horizon, found.verdict
        if found.worked_out:
            age_s = (message.time - found.worked_out).total_seconds()
            yield "damage_result_age_seconds", max(age_s, 0.0), horizon
        if found.verdict != "unknown" and found.cases:
            yield "damage_margin_ratio", found.cases[0].margin_pct * PERCENT, horizon
            yield "damage_failing_cases", found.failing_count, horizon


METRICS = (TopicMetrics(DAMAGE, _GAUGES, _samples),)
