"""The levels and rises of bilge water and moisture at which a hold's cargo counts as wet."""

from keelwatch.limits import BILGE_LEVEL, BILGE_RISE, MOISTURE_RISE


def sign_of_water(
    bilge_m: float | None,
    bilge_rise_m: float | None,
    moisture_pct: float | None,
    moisture_rise_pct: float | None,
    tml_pct: float | None,
    share: float = 1.0,
) -> str | None:
    """The gravest sign that there is. A `share` under 1 also finds what is near to being one."""
    near_pct = (1 - share) * MOISTURE_RISE.value
    if moisture_pct is not None and tml_pct and moisture_pct >= tml_pct - near_pct:
        return f"moisture is {moisture_pct:.1f} % (transportable moisture limit {tml_pct:g} %)"
    if bilge_m is not None and bilge_m >= share * BILGE_LEVEL.value:
        return f"water in the bilge is {bilge_m:.2f} m deep (limit {BILGE_LEVEL.value:g} m)"
    if moisture_rise_pct is not None and moisture_rise_pct >= share * MOISTURE_RISE.value:
        return f"moisture has risen by {moisture_rise_pct:.1f} percentage points"
    if bilge_rise_m is not None and bilge_rise_m >= share * BILGE_RISE.value:
        return f"water in the bilge has risen by {bilge_rise_m:.2f} m"
    return None
