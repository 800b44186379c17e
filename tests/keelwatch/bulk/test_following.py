"""B6: loading departs from the plan, or deballasting lags."""

import re
from dataclasses import replace
from itertools import pairwise

import pytest

from keelwatch.bulk.plan import NoPlan
from keelwatch.bulk.progress import Follower
from keelwatch.bulk.replanning import replan
from keelwatch.errors import InputError
from keelwatch.planning.voyage import Voyage
from keelwatch.stability import Bulk, Port, assess
from tests.support.bulk import (
    audit,
    between,
    carrier,
    heavy_ballast_plan,
    ore_plan,
    two_loader_plan,
)


@pytest.fixture(scope="module")
def follower():
    return Follower(*carrier()[:2], ore_plan())


def with_more(loading, hold, mass_t):
    more = Bulk(loading.holds[hold].mass_t + mass_t, 0.45)
    return replace(loading, holds={**loading.holds, hold: more})


def replanned(now, **changes):
    plan = ore_plan()
    return replan(*carrier()[:2], plan, now, plan.order.model_copy(update=changes))


def test_work_that_keeps_to_the_plan_is_found_at_its_step(follower):
    for number, (start, end) in enumerate(pairwise(ore_plan().loadings())):
        for ballast_share in (0.4, 0.9):  # the pumps may run ahead within a step
            standing = follower.locate(between(start, end, 0.4, ballast_share))
            assert (standing.step, standing.is_on_plan) == (number, True)
            assert not standing.is_complete
    assert follower.locate(end).is_complete
    assert follower.verify() is None


def test_late_ballast_is_measured_and_the_rest_keeps_the_same_departure(follower):
    plan = ore_plan()
    start, end, *_ = plan.loadings()
    now = between(start, end, 0.8, 0.3)
    pumped_t = sum(abs(each.to_t - each.from_t) for each in plan.steps[0].ballast)
    standing = follower.locate(now)
    assert standing.ballast.off_t == standing.behind_t == pytest.approx(0.5 * pumped_t)
    assert (standing.cargo.matters, "behind the plan" in standing.ballast.text) == (False, True)

    rest = replanned(now, pump_rate_m3_h=1200)

    audit(rest)
    assert rest.stows == plan.stows
    assert rest.cargo_t == pytest.approx(40_000 - 0.8 * plan.steps[0].mass_t)


def test_a_pour_into_the_wrong_hold_is_named_and_planned_around(follower):
    plan = ore_plan()
    wrong = next(stow.hold for stow in plan.stows if not stow.mass_t and stow.hold in "345")
    now = with_more([*plan.loadings()][1], wrong, 2000)
    assert f"hold {wrong} has 2,000 t too much" in follower.locate(now).cargo.text

    rest = replanned(now)

    audit(rest)
    assert sum(stow.mass_t for stow in rest.stows) == pytest.approx(40_000)
    assert all(step.mass_t >= 0 for step in rest.steps)


def test_a_small_overrun_is_taken_off_another_hold():
    plan = ore_plan()
    at = max(
        n
        for n, step in enumerate(plan.steps)
        if step.hold == sorted({s.hold for s in plan.steps} - {None})[1]
    )
    rest = replanned(with_more([*plan.loadings()][at + 1], plan.steps[at].hold, 30))
    audit(rest)
    assert sum(stow.mass_t for stow in rest.stows) == pytest.approx(40_000)


def test_strength_is_rechecked_along_the_rest_of_the_plan(follower):
    now = with_more([*ore_plan().loadings()][1], ore_plan().steps[0].hold, 4000)
    assert assess(carrier()[0], now).verdict == "within limits"
    assert "at most" in follower.breach_ahead(now, follower.locate(now))


def test_ballast_that_is_stuck_on_board_is_planned_around():
    stuck = tuple(each.tank for each in ore_plan().steps[0].ballast)
    rest = replanned(ore_plan().arrival, fixed_tanks=stuck)
    audit(rest)
    assert not {each.tank for step in rest.steps for each in step.ballast} & set(stuck)


def test_a_broken_limit_is_mended_by_the_first_step():
    now = with_more(with_more(ore_plan().arrival, "1", 9500), "7", 9500)
    assert assess(carrier()[0], now).criterion("bending").status == "fail"
    rest = replanned(now)
    assert not isinstance(rest, NoPlan), rest.reason
    assert rest.notes[0].startswith("A limit is exceeded now")
    audit(rest, skip=1)


def test_a_plan_for_another_ship_or_an_unsafe_one_is_found_out():
    booklet, limits, _ = carrier()
    plan = ore_plan()
    with pytest.raises(InputError, match="is for 'Sofia'"):
        Follower(booklet, limits, replace(plan, ship="Sofia"))
    hold = next(stow.hold for stow in plan.stows if stow.mass_t and stow.hold in "2346")
    one_pour = replace(plan.steps[0], hold=hold, mass_t=28_000, ballast=())
    assert "in step 1" in Follower(booklet, limits, replace(plan, steps=(one_pour,))).verify()


@pytest.mark.parametrize("made", [two_loader_plan, heavy_ballast_plan])
def test_two_loaders_and_a_ballast_hold_are_followed_step_by_step(made):
    follower = Follower(*carrier()[:2], made())
    assert follower.verify() is None
    for number, (start, end) in enumerate(pairwise(made().loadings())):
        now = between(end, start, 0.5)  # from the end, which knows what has gone into each hold
        standing = follower.locate(now)
        assert (standing.step, standing.is_on_plan) == (number, True)


def test_when_one_of_two_loaders_breaks_down_the_rest_is_planned_for_the_other():
    plan = two_loader_plan()
    at = next(number for number, step in enumerate(plan.steps) if step.second)
    now = between(*[*plan.loadings()][at : at + 2], 0.5)
    for loaders in (2, 1):
        rest = replan(*carrier()[:2], plan, now, plan.order.model_copy(update={"loaders": loaders}))
        audit(rest)
        assert max(len(step.pours) for step in rest.steps) == loaders
        assert sum(stow.mass_t for stow in rest.stows) == pytest.approx(54_000)


def test_a_ballast_hold_that_is_late_is_named_and_emptied_by_the_new_plan():
    plan = heavy_ballast_plan()
    follower = Follower(*carrier()[:2], plan)
    now = [*plan.loadings()][next(n for n, step in enumerate(plan.steps, 1) if step.hold)]
    now = replace(now, holds=now.holds | {"4": plan.arrival.holds["4"]})
    standing = follower.locate(now)
    assert (standing.is_on_plan, "hold 4 has" in standing.ballast.text) == (False, True)
    follower.breach_ahead(now, standing)  # water and cargo are never put into one hold

    rest = replan(*carrier()[:2], plan, now)

    audit(rest)
    assert (rest.ballast_holds, rest.stows) == (["4"], plan.stows)


def test_a_plan_that_fails_on_arrival_is_refused_unless_it_was_made_with_no_voyage():
    shallow = ore_plan().order.model_copy(update={"voyage": Voyage(max_draft_m=7)})
    plan = replace(ore_plan(), order=shallow)
    assert Follower(*carrier()[:2], plan).verify().startswith("on the voyage. Draft")
    old = Follower(*carrier()[:2], replace(plan, destination=None))
    assert old.verify() is None
    assert "on arrival" in old.breach_ahead(plan.arrival, old.locate(plan.arrival))


def test_the_worst_breach_of_a_port_is_named_and_then_the_step_of_the_first(follower):
    deepest_m = max(step.end.draft_aft_m for step in ore_plan().steps)
    shallow = replace(ore_plan().arrival, port=Port(max_draft_m=8.5))
    text = follower.breach_of_port(shallow, 0)
    assert float(re.search(r"([\d.]+) m, at most 8.50 m", text)[1]) >= round(deepest_m, 2)
    assert "A limit is first exceeded in step" in text
