"""A sequence as steps that can be edited, and the check of each."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from keelwatch import limits
from keelwatch.ballast.tanks import worst_of
from keelwatch.errors import InputError
from keelwatch.live.conditions.checking import needs_damage_cases
from keelwatch.live.conditions.reading import Reading
from keelwatch.stability import Booklet, Loading, Series, assess_many
from keelwatch.stability.arrays import known
from keelwatch.stability.rules import judge
from keelwatch_contracts.conditions import CheckedStep, PlannedCondition, PlannedStep, PlanVerdict

_SHARES = np.linspace(0, 1, 21)[1:]  # of a step, at which it is checked
_WHOLE = ("weights", "circumstances", "doubts")
_LEAST_CHANGE_T = 0.5


def step_to(plan: PlannedCondition, before: PlannedCondition, step: PlannedStep) -> PlannedStep:
    """`step`, with all in which `plan` differs from the one before."""
    changes = {
        "tanks": {id: tank for id, tank in plan.tanks.items() if tank != before.tanks.get(id)},
        "holds": {id: hold for id, hold in plan.holds.items() if hold != before.holds.get(id)},
    } | {
        name: getattr(plan, name) for name in _WHOLE if getattr(plan, name) != getattr(before, name)
    }
    return step.model_copy(update=changes)


def after(before: PlannedCondition, step: PlannedStep) -> PlannedCondition:
    """The plan at a step's end."""
    changes = {name: getattr(step, name) for name in _WHOLE if getattr(step, name) is not None}
    changes |= {"tanks": before.tanks | step.tanks, "holds": before.holds | step.holds}
    return before.model_copy(update=changes)


def check_steps(booklet: Booklet, steps: Iterable[PlannedStep]) -> Iterator[CheckedStep]:
    """Each at 20 moments, with all its tanks and holds starting and ending together."""
    plan, before = PlannedCondition(), None
    for number, step in enumerate(steps):
        plan = after(plan, step)
        reading = Reading(booklet, plan)
        try:
            if number and before is None and reading.loading and step.is_work:
                raise InputError("the step before it is not known")
            yield _checked(booklet, step, before, reading)
        except InputError as error:
            yield CheckedStep(verdict="unknown", remarks=(str(error).rstrip("."),))
        before = reading.loading


def _checked(
    booklet: Booklet, step: PlannedStep, before: Loading | None, reading: Reading
) -> CheckedStep:
    end = reading.whole()
    at_end = assess_many(booklet, end)
    stages = [at_end, _on_the_way(booklet, before, end)] if before and step.is_work else [at_end]
    checks = [check for series in stages for check in judge(series).values()]
    broken = {check.code: worst_of(check).text for check in checks if check.failed.any()}
    fails = [text for code, text in broken.items() if code not in step.may_lapse]
    doubts = [*reading.doubts]
    doubts += [d for s in stages if s.doubted.any() for d in s.doubts(int(s.doubted.argmax()))]
    verdict: PlanVerdict = "pending" if needs_damage_cases(booklet, end) else "within limits"

    def most_pct(code: str) -> float | None:
        return known(np.max([check.values.max() for check in checks if check.code == code]))

    return CheckedStep(
        verdict="fails" if fails else "unknown" if doubts else verdict,
        remarks=tuple(dict.fromkeys((*fails, *doubts))),
        lapses=tuple(text for code, text in broken.items() if code in step.may_lapse),
        changes=tuple(_changes(before, end)) if before else (),
        draft_aft_m=float(at_end.draft_aft_m[0]),
        draft_fore_m=float(at_end.draft_fore_m[0]),
        least_gm_m=min(float(series.gm_m.min()) for series in stages),
        most_shear_pct=most_pct(limits.SHEAR.code),
        most_bending_pct=most_pct(limits.BENDING.code),
    )


def _on_the_way(booklet: Booklet, start: Loading, end: Loading) -> Series:
    """A space that is emptied keeps its contents' kind. With two kinds it takes the denser."""
    tanks, holds, stows = dict(end.tanks), dict(end.holds), dict(end.stows)
    for id, was in start.tanks.items():
        now = tanks.setdefault(id, was._replace(mass_t=0.0))
        if was.mass_t and (not now.mass_t or was.density_t_m3 > now.density_t_m3):
            tanks[id] = now._replace(density_t_m3=was.density_t_m3)
    for id, (mass_t, factor_m3_t) in start.holds.items():
        left = holds.setdefault(id, start.holds[id]._replace(mass_t=0.0))
        if mass_t and (not left.mass_t or factor_m3_t < left.stowage_factor_m3_t):
            holds[id] = left._replace(stowage_factor_m3_t=factor_m3_t)
            stows |= {id: start.stows[id]} if id in start.stows else {}
    tanks_t, holds_t = (
        {id: from_t + _SHARES * (to_t - from_t) for id, from_t, to_t in _moved(start, end, section)}
        for section in ("tanks", "holds")
    )
    between = replace(end, tanks=tanks, holds=holds, stows=stows)
    return assess_many(booklet, between, tanks_t=tanks_t, holds_t=holds_t)


def _moved(start: Loading, end: Loading, section: str) -> Iterator[tuple[str, float, float]]:
    was, now = getattr(start, section), getattr(end, section)
    for id in was | now:
        from_t, to_t = (each[id].mass_t if id in each else 0.0 for each in (was, now))
        if abs(to_t - from_t) > _LEAST_CHANGE_T:
            yield id, from_t, to_t


def _changes(start: Loading, end: Loading) -> Iterator[str]:
    for section, word in (("holds", "hold "), ("tanks", "")):
        for id, from_t, to_t in _moved(start, end, section):
            yield f"{word}{id} {'up' if to_t > from_t else 'down'} to {to_t:.0f} t"
