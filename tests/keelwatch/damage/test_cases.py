"""The generated cases, against a search by brute force over every position and size of hole."""

from itertools import pairwise, product
from random import Random

import numpy as np
import pytest

from keelwatch.hull.mesh import extrude
from tests.support.damage import barge, space

BREADTH_M, DEPTH_M = 33, 12


def arrangement(length_m, seed):
    """Boxes on whole metres: an engine room aft, and bays with wings, bottoms and flats."""
    random, boxes = Random(seed), {"AP": (0, 6, -17, 17, 0, 12), "ER": (6, 24, -17, 17, 0, 12)}
    bulkheads = [24]
    while bulkheads[-1] < length_m - 40:
        bulkheads.append(bulkheads[-1] + random.choice([2, 4, 7, 16, 23, 30]))
    for n, (aft, fore) in enumerate(pairwise([*bulkheads, length_m - 5])):
        wing, floor = random.choice([9, 10, 13, 15]), random.choice([1, 2, 3])
        girder, flat = random.choice([-2, 0, 1]), random.choice([7, 12])
        boxes |= {
            f"DP{n}": (aft, fore, -17, girder, 0, floor),
            f"K{n}": (aft, fore, girder, 4, 0, floor),
            f"DS{n}": (aft, fore, 4, 17, 0, floor),
            f"WP{n}": (aft, fore, -17, -wing, floor, 12),
            f"C{n}": (aft, fore, -wing, wing, floor, 12),
            f"WS{n}": (aft, fore, wing, 17, floor, flat),
        }
        boxes |= {f"US{n}": (aft, fore, wing, 17, flat, 12)} if flat < 12 else {}
    return boxes | {"FP": (length_m - 5, length_m, -17, 17, 0, 12)}


def generated(folder, boxes, length_m, rule, deadweight_t):
    uses = {"ER": "machinery"}
    parts = [space(id, b[:2], b[2:4], b[4:], use=uses.get(id, "void")) for id, b in boxes.items()]
    model = barge(
        folder,
        *parts,
        size=(length_m, BREADTH_M, DEPTH_M),
        centre=(length_m / 2, 0, 7),
        more=f'damage = {{ rule = "{rule}", deadweight_t = {deadweight_t} }}',
    )
    return [frozenset(case.spaces) for case in model.cases]


def touched(boxes, axis, starts, ends):
    """For each stretch along one axis, the boxes that it overlaps. Each set comes once."""
    low, high = np.array(list(boxes.values()))[:, 2 * axis : 2 * axis + 2].T
    tried = np.zeros((400, 400), bool)  # every plate is on a whole metre
    tried[np.floor(starts).astype(int) + 100, np.floor(ends).astype(int) + 100] = True
    first, last = np.argwhere(tried).T[..., None] - 100
    rows = {row.tobytes() for row in (first < high) & (last >= low)}
    return [frozenset(id for id, hit in zip(boxes, row, strict=True) if hit) for row in rows]


def slid(boxes, axis, first, last, most, uncut=()):
    """A hole of each size up to `most`, at every 5 cm from `first` to `last`."""
    starts = np.arange(first + 0.013, last, 0.05)[:, None]
    ends = np.minimum(starts + np.append(np.arange(0.005, most, 1.0), most), last)
    starts = np.broadcast_to(starts, ends.shape)
    allowed = np.all([(ends < x) | (starts > x) for x in (-1e9, *uncut)], axis=0)
    return touched(boxes, axis, starts[allowed], ends[allowed])


def by_brute_force(boxes, length_m, uncut, raked_share):
    hole_m, half_m = min(length_m ** (2 / 3) / 3, 14.5), BREADTH_M / 2
    inboard_m = half_m - np.linspace(0.01, min(BREADTH_M / 5, 11.5), 200)
    sides = [*touched(boxes, 1, inboard_m, 99), *touched(boxes, 1, -99, -inboard_m)]
    upwards = touched(boxes, 2, -1, np.linspace(0.01, min(BREADTH_M / 15, 6), 200))
    holes = [
        (slid(boxes, 0, 0, length_m, hole_m, uncut), sides, slid(boxes, 2, 0, DEPTH_M, DEPTH_M)),
        (slid(boxes, 0, 0, length_m, 5, uncut), slid(boxes, 1, -half_m, half_m, 5), upwards),
        (
            slid(boxes, 0, 0.7 * length_m, length_m, hole_m, uncut),
            slid(boxes, 1, -half_m, half_m, min(BREADTH_M / 6, 10)),
            upwards,
        ),
    ]
    if raked_m := raked_share * length_m:
        along = slid(boxes, 0, length_m - raked_m, length_m, raked_m)
        across = slid(boxes, 1, -half_m, half_m, BREADTH_M / 3)
        holes.append((along, across, touched(boxes, 2, -1, 0.001)))
    return {x & y & z for hole in holes for x, y, z in product(*hole)} - {frozenset()}


@pytest.mark.parametrize(
    ("rule", "length_m", "deadweight_t", "where", "raked_share"),
    [
        ("oil", 226, 75_000, "anywhere", 0.6),
        ("oil", 225, 74_000, "engine room alone", 0.4),
        ("oil", 151, 20_000, "engine room alone", 0.4),
        ("oil", 150, 19_000, "between bulkheads", 0),
        ("oil", 92, 4_000, "between bulkheads", 0),
        ("ibc-1", 92, 30_000, "anywhere", 0),
        ("ibc-2", 151, 30_000, "anywhere", 0),
        ("ibc-2", 150, 30_000, "engine room alone", 0),
        ("ibc-3", 226, 30_000, "anywhere", 0),
        ("ibc-3", 125, 30_000, "engine room alone", 0),
        ("ibc-3", 124, 30_000, "no engine room", 0),
    ],
)
def test_the_cases_are_those_of_a_brute_force_search(
    rule, length_m, deadweight_t, where, raked_share, tmp_path
):
    boxes = arrangement(length_m, seed=length_m + deadweight_t)
    uncut = set() if where == "anywhere" else {6, 24}
    if where == "between bulkheads":
        bulkheads = sorted({box[0] for box in boxes.values()} - {0})
        close = [(a, b) for a, b in pairwise(bulkheads) if b - a < length_m ** (2 / 3) / 3]
        uncut |= set(bulkheads).difference(*close)
    wanted = by_brute_force(boxes, length_m, uncut, raked_share)
    if where in ("between bulkheads", "no engine room"):
        wanted = {case for case in wanted if "ER" not in case}
    found = generated(tmp_path, boxes, length_m, rule, deadweight_t)
    assert len(found) == len(set(found)) > 30
    assert set(found) == wanted


@pytest.mark.parametrize(("step_m", "is_breached"), [(3, False), (4, True)])
def test_a_long_step_breaches_a_bulkhead_of_a_small_tanker(step_m, is_breached, tmp_path):
    boxes = {
        "DA": (0, 50, -17, 17, 0, 2),
        "DF": (50, 100, -17, 17, 0, 2),
        "A": (0, 50 + step_m, -17, 17, 2, 12),
        "F": (50 + step_m, 100, -17, 17, 2, 12),
    }
    assert (frozenset(boxes) in generated(tmp_path, boxes, 100, "oil", 5000)) is is_breached


def test_side_damage_is_measured_from_the_side_at_the_summer_waterline(tmp_path):
    """The hull flares from 10 m to 20 m in breadth, and is 17 m broad at the summer draft."""
    hull = extrude([(-5, 0), (5, 0), (10, 10), (-10, 10)], 0, 100)
    reached = []
    for half_m in (4.45, 4.55):  # against 8.5 - 20 / 5
        parts = space("IN", (0, 100), (-half_m, half_m), (3, 10)), space("ALL", (0, 1), (9, 10))
        model = barge(tmp_path, *parts, corners=hull.vertices_m[hull.faces], mass_t=5000)
        reached.append(any("IN" in case.spaces for case in model.cases))
    assert reached == [False, True]


def test_approved_cases_take_the_place_of_the_generated_ones(tmp_path):
    cases = '[{ name = "D12", spaces = ["A", "B"] }, { spaces = ["B"] }]'
    parts = space("A", (40, 50)), space("B", (50, 60))
    model = barge(tmp_path, *parts, more=f"damage = {{ cases = {cases} }}")
    assert model.cases == ((("A", "B"), "D12"), (("B",), "case 2"))
    assert model.case_doubts == ()  # the rest of the hull is not needed
