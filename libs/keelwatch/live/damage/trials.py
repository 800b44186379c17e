"""A counter-measure: other fills for some intact tanks, and whether it helps."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from keelwatch import wording
from keelwatch.errors import InputError
from keelwatch.stability import Booklet, Liquid, Loading
from keelwatch.stability.loading import usual_density_t_m3
from keelwatch_contracts.damage import Assessment, DamageCase

_NOTICED_PCT, _WORSE_PCT = 1.0, 10.0  # of margin
_NOTICED_DEG, _DONE_PCT = 0.5, 1.0


def with_fills(
    booklet: Booklet, loading: Loading, fills_pct: Mapping[str, float], share: float = 1.0
) -> Loading:
    """The loading when that share of the change has been made, in all its tanks together."""
    tanks = dict(loading.tanks)
    for id, fill_pct in fills_pct.items():
        density_t_m3 = _density_t_m3(booklet, loading, id, list(fills_pct))
        now_t = _mass_t(loading, id)
        end_t = fill_pct / 100 * booklet.tanks[id].capacity_m3 * density_t_m3
        tanks[id] = Liquid(now_t + share * (end_t - now_t), density_t_m3)
    return replace(loading, tanks=tanks)


def fills_of(booklet: Booklet, loading: Loading) -> dict[str, float]:
    """Each tank's fill, in whole per cent."""
    return {
        id: round(100 * liquid.mass_t / liquid.density_t_m3 / booklet.tanks[id].capacity_m3)
        for id, liquid in loading.tanks.items()
    }


def changes(before: Loading, after: Loading, fills_pct: Mapping[str, float]) -> list[str]:
    """Such as 'W3P to 100 %: 674 t in'."""
    moved_t = {id: _mass_t(after, id) - _mass_t(before, id) for id in fills_pct}
    return [
        f"{id} to {fills_pct[id]:g} %: {abs(mass_t):.0f} t {'out' if mass_t < 0 else 'in'}"
        for id, mass_t in moved_t.items()
    ]


def is_done(now_pct: Mapping[str, float], fills_pct: Mapping[str, float]) -> bool:
    """Whether every tank of the trial is at its fill already."""
    return all(abs(now_pct.get(id, 0) - each) <= _DONE_PCT for id, each in fills_pct.items())


def judge(now: Assessment, half_way: Assessment, end: Assessment) -> tuple[bool | None, str]:
    """Whether it helps, and why. A slack tank can make the way worse than either end."""
    if any(each.is_old or not each.cases for each in (now, half_way, end)):
        return None, "No result yet. Do not start"
    before, during, after = (each.cases[0] for each in (now, half_way, end))
    if not (after.rest or before.rest):
        return False, f"This is not enough: the ship still {after.fate}"
    if not after.rest:
        return False, f"Do not do this: the ship {after.fate}"
    if during.margin_pct < min(before.margin_pct - _NOTICED_PCT, 0) or not during.rest:
        return False, f"Do not do this: half way it is worse. {during.text}"
    if _strength_pct(after) > max(_strength_pct(before), 100):
        return False, f"Do not do this: the strength is {_strength_pct(after):.0f} % of its limit"
    if before.rest and before.rest.upright_gm_m < 0 and after.rest.upright_gm_m < 0:
        return False, "Do not do this: GM stays below zero, and the ship may fall to the other side"
    heel = f"the ship will lie {wording.heel(after.rest.heel_deg)}"
    margins = f"the margin goes from {before.margin_pct:z.0f} % to {after.margin_pct:z.0f} %"
    if after.margin_pct < before.margin_pct - _WORSE_PCT:
        return False, f"Do not do this, as it makes it worse: {heel}, and {margins}"
    if not _is_better(before, after):
        return False, f"This does not help: {heel}, and {margins}"
    still = "" if after.keeps_criteria else f". It is not enough. {after.text}"
    helps = "The figures are in doubt. By them, this helps" if now.doubts else "This helps"
    return True, f"{helps}: {heel}, and {margins}{still}"


def _is_better(before: DamageCase, after: DamageCase) -> bool:
    gain_pct = after.margin_pct - before.margin_pct
    if abs(gain_pct) > _NOTICED_PCT or not (before.rest and after.rest):
        return gain_pct > 0
    return abs(after.rest.heel_deg) < abs(before.rest.heel_deg) - _NOTICED_DEG


def _strength_pct(case: DamageCase) -> float:
    detail = case.detail
    return max(detail.shear_pct or 0.0, detail.bending_pct or 0.0) if detail else 0.0


def _mass_t(loading: Loading, tank_id: str) -> float:
    return loading.tanks[tank_id].mass_t if tank_id in loading.tanks else 0.0


def _density_t_m3(booklet: Booklet, loading: Loading, tank_id: str, others: Sequence[str]) -> float:
    """Of what it holds; or of what it usually takes; or of the cargo that is moved into it."""
    if _mass_t(loading, tank_id):
        return loading.tanks[tank_id].density_t_m3
    tank = booklet.ship.tank(tank_id)
    sources = [
        loading.tanks[id].density_t_m3
        for id in others
        if _mass_t(loading, id) and tank.carries_cargo and booklet.ship.tank(id).carries_cargo
    ]
    if density_t_m3 := max(sources, default=None) or usual_density_t_m3(tank):
        return density_t_m3
    raise InputError(
        f"tank {tank_id} is empty, and what would go into it is not known. Also give the new "
        "fill of the tank that it comes from."
    )
