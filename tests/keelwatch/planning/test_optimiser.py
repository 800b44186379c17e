"""What the planners share, tried on a ship that has no holds."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from keelwatch.planning.ballast import Ballast
from keelwatch.planning.passage import least_change
from keelwatch.planning.sailing import voyage_cases
from keelwatch.planning.stages import Stage, moments
from keelwatch.planning.voyage import Voyage
from keelwatch.ship import load_ship
from keelwatch.stability import Liquid, assess, assess_many, load_booklet, read_condition
from keelwatch_sim.catalogue import SHIPS


@cache
def tanker():
    return load_booklet(load_ship(SHIPS / "demo-tanker"))


def ballasted(trim_m):
    """The optimiser's answer for the part cargo at this trim, and that answer as a loading."""
    booklet = tanker()
    start = read_condition(booklet, "part-cargo")
    ids = [id for id, tank in booklet.ship.tanks.items() if tank.use == "ballast"]
    start = replace(start, tanks=dict.fromkeys(ids, Liquid(0.0, 1.025)) | start.tanks)
    start_t = np.array([start.tanks[id].mass_t for id in ids])
    full_t = np.array([1.025 * booklet.tanks[id].capacity_m3 for id in ids])
    x_m, y_m = np.array([booklet.tanks[id].rows[-1, :2] for id in ids]).T

    def afloat(loading, masses_t):
        return assess_many(booklet, loading, tanks_t=dict(zip(ids, masses_t.T, strict=True)))

    cases = voyage_cases(booklet.ship, afloat, start, Voyage(), trim_m, 3.0, upright=True)
    stage = Stage(cases, lambda _: (0 * full_t, full_t), 95.0, {})
    water = Ballast(start_t, full_t, x_m, y_m, emptied=np.full(len(ids), False))
    answer = least_change(stage, start_t, water, slice(None))
    tanks = {id: Liquid(t, 1.025) for id, t in zip(ids, answer.masses_t[0].tolist(), strict=True)}
    return answer, replace(start, tanks=start.tanks | tanks, mode="sea")


def test_a_tanker_is_ballasted_to_a_trim_within_its_limits():
    answer, loading = ballasted(-2.0)
    condition = assess(tanker(), loading)
    assert (answer.fault, condition.verdict) == (None, "within limits")
    assert condition.trim_m == pytest.approx(-2.0, abs=0.01)


def test_a_trim_that_the_verdict_forbids_is_refused_by_the_verdicts_limit():
    fault = ballasted(3.0)[0].fault
    assert fault.text.startswith("Trim by the head")


def test_the_moments_of_a_stage_include_the_end_of_each_job():
    [done] = moments(np.array([[4.0, 2.0, 1.0]]), count=2, jobs=3).tolist()
    assert [0.5, 1, 1] in done
    assert [0.25, 0.5, 1] in done
    assert done[-2:] == [[0.5, 0.5, 0.5], [1, 1, 1]]
