"""What the instruments show against a marked flooding: the only sign of a space left unmarked."""

from collections.abc import Callable, Iterator, Mapping

from keelwatch import wording
from keelwatch.limits import LIST_MISMATCH, UNEXPLAINED_LIST
from keelwatch_contracts.damage import Rest
from keelwatch_contracts.stability import Condition, Stability

_DEEPER_M = 0.4
_DRAFTS: dict[str, tuple[str, Callable[[Rest | Condition], float]]] = {
    "hull.draft_aft": ("aft", lambda ship: ship.draft_aft_m),
    "hull.draft_mid": ("amidships", lambda ship: (ship.draft_aft_m + ship.draft_fore_m) / 2),
    "hull.draft_fore": ("forward", lambda ship: ship.draft_fore_m),
}
_GAINED_PCT = 5
_ASK = "Another space may be flooded, or a wrong one marked"


def contradictions(message: Stability, rest: Rest) -> Iterator[str]:
    """On its way to `rest` the ship may lie anywhere between there and where its gauges put it."""
    if (measured_deg := message.measured_heel_deg) is not None:
        # The calculated heel has what the gauges show of the flooding so far.
        so_far_deg = (message.now and message.now.heel_deg) or 0.0
        ends_deg = [so_far_deg, rest.heel_deg, *([-rest.heel_deg] if rest.upright_gm_m < 0 else [])]
        off_deg = max(measured_deg - max(ends_deg), min(ends_deg) - measured_deg)
        # On the other side, a counter-measure would put weight on the low side.
        limit = UNEXPLAINED_LIST if measured_deg * rest.heel_deg < 0 else LIST_MISMATCH
        if off_deg > limit.value:
            measured, expected = wording.heel(measured_deg), wording.heel(rest.heel_deg)
            yield f"the ship lies {measured}, but this flooding gives {expected}. {_ASK}"
    for signal, (place, figure) in _DRAFTS.items():
        measured_m = message.measured_drafts_m.get(signal, 0.0)
        final_m = figure(rest)
        intact_m = figure(message.now) if message.now else 0.0
        if measured_m > max(final_m, intact_m) + _DEEPER_M:
            yield (
                f"the draft {place} is {measured_m:.2f} m, but this flooding gives "
                f"{final_m:.2f} m. {_ASK}"
            )


def filling(at_marking_pct: Mapping[str, float], now_pct: Mapping[str, float]) -> Iterator[str]:
    """The tanks that have gained since the marks were made."""
    for id, then_pct in at_marking_pct.items():
        if now_pct.get(id, 0) - then_pct >= _GAINED_PCT:
            yield (
                f"tank {id} has gone from {then_pct:g} to {now_pct[id]:g} % since the marking. "
                "If the sea is coming in, mark it. If not, confirm the marks under Change spaces"
            )
