"""The order of the pours and of the ballast: a beam search over whole steps.

Each step is judged by the real calculation, at several moments. The search goes one step deeper
at a time, so the first sequence that it completes has few pours.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, permutations, product
from typing import NamedTuple

import numpy as np

from keelwatch.bulk.alongside import NO_HOLD, Alongside, Move
from keelwatch.bulk.bounds import air_drafts_m
from keelwatch.bulk.moves import Moves
from keelwatch.bulk.sieve import Effort, Sieve, Steps
from keelwatch.planning.bounds import Fault
from keelwatch.stability.arrays import Array, Indices

_MOST_STEPS = 60
_BATCH = 48
_TRIMMING_CM = 7.0  # of sinkage, for each trimming pour
# In pours: two running into one hold; a change of cargo; leaving a pour that is under way.
_SAME_HOLD, _OTHER_CARGO, _LEAVING = 1.0, 0.7, 2.0
_TOO_HIGH = 2.0  # pours for each metre
# Ways to hold cargo back: so many `Layout.unit_t` from the foremost holds, or a share of each.
_HELD_FORWARD_UNITS = (0, 3, 6, 9, 12, 16, 20, 25, 30, 40, 55, 70)
_HELD_EVERYWHERE_SHARES = (0, 0.05, 0.1, 0.2)


# Stress is kept in hand where it can be, since no pour goes exactly to plan.
_EFFORTS = (
    Effort(90.0, 6, strips=True, keeps_margin=True),
    Effort(99.5, 12, strips=True, keeps_margin=True),
    Effort(99.5, 12, strips=False, keeps_margin=True),
    Effort(99.5, 12, strips=False),
    Effort(99.5, 24, strips=False, trim_factor=1.3),
)


class Found(NamedTuple):
    moves: list[Move]
    notes: tuple[str, ...]


class _Branch(NamedTuple):
    moves: tuple[Move, ...]
    masses_t: Array
    spent_h: float
    cost: float


def find_sequence(
    alongside: Alongside,
    start_t: Array,
    end_t: Array,
    cargoes: Sequence[str | None],
    loader_at: int = NO_HOLD,
    waypoints_t: Sequence[Array] = (),
) -> Found | Fault:
    """`cargoes` names what each hold takes. A limit broken at the start is mended by step 1.

    `waypoints_t` are safe loadings on the way. They are used if no direct way is found.
    """
    if (start_t == end_t).all():
        return Found([], ())
    broken = alongside.fault_at_rest(start_t) is not None
    fault = Fault("sequence", "No order of pours was found", "")
    routes = [[start_t, end_t], *([[start_t, *waypoints_t, end_t]] if len(waypoints_t) else [])]
    for effort, route in product(_EFFORTS, routes):
        moves: list[Move] = []
        for from_t, to_t in pairwise(route):
            search = _Search(alongside, from_t, to_t, cargoes, effort)
            if (leg := search.run(NO_HOLD if moves else loader_at, trims=to_t is end_t)) is None:
                fault = search.sieve.obstacle or fault
                break
            moves += leg
        else:
            found = alongside.verify(moves[0].end_t if broken else start_t, moves[broken:])
            if found is None:
                return Found(moves, _notes(alongside, start_t, moves, effort))
            fault = found[1]
    return fault


def _notes(
    alongside: Alongside, start_t: Array, moves: list[Move], effort: Effort
) -> tuple[str, ...]:
    limits, notes = alongside.limits, []
    masses_t = np.array([start_t, *(move.end_t for move in moves)])
    trims_m = np.array([alongside.series(move.end_t).trim_m[0] for move in moves])
    stripping = np.diff(Moves(alongside, start_t, masses_t[-1]).to_strip(masses_t)) < 0
    if steps := np.flatnonzero(stripping & (-trims_m < limits.stripping_trim_m - 0.005)).tolist():
        notes.append(
            f"Tanks are emptied with less than {limits.stripping_trim_m:g} m of stern trim in "
            f"step {', '.join(str(step + 1) for step in steps)}. Allow for water left in them."
        )
    if effort.trim_factor > 1 and -trims_m.min() > limits.max_trim_m:
        notes.append(f"The trim exceeds the usual limit of {limits.max_trim_m:g} m by the stern.")
    return tuple(notes)


class _Search:
    def __init__(
        self,
        alongside: Alongside,
        start_t: Array,
        end_t: Array,
        cargoes: Sequence[str | None],
        effort: Effort,
    ) -> None:
        self._alongside, self._layout = alongside, alongside.layout
        self._start_t, self._end_t, self._effort = start_t, end_t, effort
        self._cargoes = np.array([*(name or "" for name in cargoes), ""])
        names = [] if alongside.order.any_order else [p.name for p in alongside.order.parcels]
        self._turns = np.array([names.index(name) if name in names else 0 for name in cargoes])
        lots_t = np.maximum(end_t - start_t, 0)[self._layout.cargo]
        # Only the parcel that goes last can trim the ship, or wait for the ballast.
        self._last_lots_t = lots_t * (self._turns == self._turns[lots_t > 0].max(initial=0))
        self.sieve = Sieve(alongside, start_t, end_t, effort)

    def run(self, loader_at: int, trims: bool) -> list[Move] | None:
        goal_t, trimming = self._trimming() if trims else (self._end_t, [])
        moves = Moves(self._alongside, self._start_t, goal_t, self._turns)
        held_back_t = self._held_back_t(moves, goal_t)
        beam = [_Branch((), self._start_t, 0.0, 0.0)]
        for depth in range(_MOST_STEPS):
            if done := next((b for b in beam if moves.is_done(b.masses_t)), None):
                return [*done.moves, *trimming]
            beam = self._deeper(beam, moves, held_back_t, NO_HOLD if depth else loader_at)
            if not beam:
                break
        return None

    def _trimming(self) -> tuple[Array, list[Move]]:
        """Two small pours near the ends come last, to correct the drafts by what is then read."""
        layout, end_t = self._layout, self._end_t
        lots_t = self._last_lots_t
        loaded = sorted(np.flatnonzero(lots_t > 0).tolist(), key=lambda at: layout.x_m[at])
        usual_t = _TRIMMING_CM * self._alongside.series(end_t).afloat.tpc_t_cm[0]
        for share in (1.0, 0.5, 0.2) if loaded else ():
            for holds in permutations(dict.fromkeys((loaded[-1], loaded[0]))):
                masses_t, moves = end_t, list[Move]()
                for hold in holds:  # from the last pour backwards
                    moves.insert(0, Move(hold, masses_t, trimming=True))
                    masses_t, pour_t = masses_t.copy(), max(round(share * usual_t, -1), 1)
                    masses_t[hold] -= pour_t
                    if lots_t[hold] < 1.5 * pour_t:
                        masses_t[hold] = self._start_t[hold]
                rows_t = np.array([masses_t, *(move.end_t for move in moves)])
                if self.sieve.kept(rows_t).all() and not self._alongside.verify(masses_t, moves, 2):
                    return masses_t, moves
        return end_t, []

    def _held_back_t(self, moves: Moves, goal_t: Array) -> Array:
        """The least cargo that, left ashore until the ballast is out, gives trim for stripping."""
        layout = self._layout
        lots_t = np.minimum(np.maximum(goal_t - self._start_t, 0)[layout.cargo], self._last_lots_t)
        if not (self._effort.strips and lots_t.any() and moves.to_strip(self._start_t)):
            return np.zeros(len(lots_t))
        forward = np.argsort(-layout.x_m[layout.cargo])
        ahead_t = np.empty(len(lots_t))
        ahead_t[forward] = lots_t[forward].cumsum() - lots_t[forward]
        choices_t = np.array(
            [
                np.maximum(np.clip(units * layout.unit_t - ahead_t, 0, lots_t), everywhere * lots_t)
                for everywhere in _HELD_EVERYWHERE_SHARES
                for units in _HELD_FORWARD_UNITS
            ]
        ).round(-1)
        choices_t = np.minimum(choices_t, lots_t)
        rows_t = np.tile(goal_t, (len(choices_t), 1))
        rows_t[:, layout.cargo] -= choices_t
        wanted_m = 1.2 * self._alongside.limits.stripping_trim_m
        good = self.sieve.kept(rows_t) & (-self._alongside.series(rows_t).trim_m >= wanted_m)
        least_t: Array = min(choices_t[good], key=np.sum, default=0 * lots_t)
        return least_t

    def _deeper(
        self, beam: list[_Branch], moves: Moves, held_back_t: Array, loader_at: int
    ) -> list[_Branch]:
        """The beam one step on: the most promising of all next steps that keep the limits."""
        options = [moves.after(branch.masses_t, held_back_t) for branch in beam]
        parents = np.repeat(np.arange(len(beam)), [len(each.holds) for each in options])
        holds, ends_t = (np.concatenate(each) for each in zip(*options, strict=True))
        if not len(holds):
            return []
        from_t = np.array([branch.masses_t for branch in beam])
        starts_t = from_t[parents]
        self.sieve.forget_obstacles()
        spent_h = np.array([branch.spent_h for branch in beam])[parents]
        spent_h += np.maximum(*self._alongside.hours(ends_t - starts_t))
        costs = np.array([branch.cost for branch in beam])[parents]
        worked = self._alongside.worked(ends_t - starts_t)
        seconds = np.where(worked[:, 0] == holds, worked[:, -1], worked[:, 0])
        seconds[seconds == holds] = NO_HOLD
        costs += self._move_costs(np.array([_last_hold(b) for b in beam])[parents], holds)
        leaves = (holds != NO_HOLD) & (worked != loader_at).all(axis=1)
        costs += _LEAVING * (loader_at != NO_HOLD) * leaves
        ideas = list(zip(parents.tolist(), holds.tolist(), seconds.tolist(), strict=True))
        strips = (moves.to_strip(ends_t) < moves.to_strip(starts_t)) & self._effort.strips
        left = moves.work_left(ends_t, spent_h) + _TOO_HIGH * self._too_high_m(ends_t)
        queue = np.argsort(costs + left, kind="stable")
        steps = Steps(from_t, parents, holds, ends_t)
        queue = queue[self.sieve.may_end(steps.only(queue), strips[queue])]
        found: dict[bytes, _Branch] = {}
        while len(queue) and len(found) < self._effort.width:
            batch, queue = queue[:_BATCH], queue[_BATCH:]
            taken: Counter[tuple[int, int, int]] = Counter()
            for at in batch[self.sieve.may_pass(steps.only(batch))]:
                # Near copies of one idea would crowd the others out of the beam.
                taken[ideas[at]] += 1
                if taken[ideas[at]] <= 1 + self._effort.width // 12:
                    move = Move(int(holds[at]), ends_t[at], second=int(seconds[at]))
                    so_far = (*beam[parents[at]].moves, move)
                    branch = _Branch(so_far, ends_t[at], spent_h[at], costs[at])
                    found.setdefault(ends_t[at].tobytes(), branch)
            queue = queue[[ideas[at] not in taken for at in queue]]
        best = list(found.values())[: self._effort.width]
        # A series cannot have water and cargo in one hold, so the beam leaves the water together.
        return [each for each in best if not self._layout.is_wet(each.masses_t)] or best

    def _too_high_m(self, masses_t: Array) -> Array | float:
        """How far the hatches that are still to be worked stand above the air draft's limit."""
        alongside = self._alongside
        if alongside.order.air_draft_m is None:
            return 0.0
        air_m = air_drafts_m(alongside.series(masses_t), self._layout, alongside.limits)
        over_m = np.fmax(air_m - alongside.order.air_draft_m, 0)
        total_m: Array = (over_m * (masses_t != self._end_t)[:, self._layout.cargo]).sum(axis=1)
        return total_m

    def _move_costs(self, last: Indices, holds: Indices) -> Array:
        pouring = (holds != NO_HOLD) & (last != NO_HOLD)
        other_cargo = self._cargoes[holds] != self._cargoes[last]
        costs: Array = pouring * (_SAME_HOLD * (holds == last) + _OTHER_CARGO * other_cargo)
        return costs


def _last_hold(branch: _Branch) -> int:
    return branch.moves[-1].hold if branch.moves else NO_HOLD
