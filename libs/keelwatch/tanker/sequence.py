"""The work in one port: the ballast that keeps the harbour limits along a schedule of cargo."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from keelwatch import limits
from keelwatch.planning.ballast import Ballast
from keelwatch.planning.bounds import SCALES, Fault, girder
from keelwatch.planning.optimiser import Answer, Optimiser, Unknowns
from keelwatch.planning.programme import Programme
from keelwatch.planning.stages import WISH, WISH_EXCESS, Case, Stage, first_fault, moments
from keelwatch.stability import Series
from keelwatch.stability.arrays import Array, Indices
from keelwatch.stability.criteria import Check
from keelwatch.stability.draft_rules import attitude_limits
from keelwatch.stability.rules import judge
from keelwatch.tanker import schedule
from keelwatch.tanker.itinerary import KEPT_BY_ROOM, TABLES, Itinerary, within_tables
from keelwatch.tanker.schedule import Move, Rates

_MOMENTS, _MOST_REFINEMENTS, _MOST_STEERED = 5, 8, 60
_BULK_STEP = 0.35  # of all the cargo tanks' volume: the most in one step
_OF_THE_LIST = 0.85  # of its limit, as the list may peak between two of the moments
_HALVINGS_BEFORE_WAITING = 3
_SPARE_TRIM_M = 0.1  # for stripping, as the trim is steered only at some of the steps


class Worked(NamedTuple):
    moves: list[Move]
    masses_t: Array  # a row for the start, and one for the end of each move


class Berth:
    """One stay in port, from a row of masses to that of the departure."""

    def __init__(
        self, itinerary: Itinerary, port: int, cargoes_t_m3: Array, start_t: Array, end_t: Array
    ) -> None:
        self.layout, order = itinerary.layout, itinerary.order
        self.start_t, self.end_t, self._cargoes_t_m3 = start_t, end_t, cargoes_t_m3
        self._loading, self._most_pct = itinerary.berths[port], order.stress_limit_pct
        self.rates = {
            way: Rates.of(self.layout, order, order.ports[port], way) for way in (False, True)
        }
        self._upright = itinerary.can_be_righted
        at_start = judge(start := self.series(start_t))
        # A tank that is too full or too heavy already is no reason to refuse its discharge.
        self._waived = [c for c in KEPT_BY_ROOM if c in at_start and at_start[c].failed.any()]
        list_deg = abs(float(np.nan_to_num(start.heel_deg[0])))
        self._most_list_deg = max(_OF_THE_LIST * limits.CARGO_WORK_LIST.value, list_deg + 0.1)

    def series(self, masses_t: Array) -> Series:
        return self.layout.afloat(self._loading, masses_t, self._cargoes_t_m3)

    def work(self, batches: Sequence[Array], water: Ballast) -> Worked | Fault:
        """`batches` has the cargo at the end of each lot of tanks that are worked together.

        The ballast is found at a few steps, and is in step with the cargo between them. Where a
        moment between breaks a limit, it is found there too.
        """
        if at_start := first_fault(self.series(self.start_t), waived=self._waived):
            return at_start[1].when("before work begins")
        moves, steered = self._schedule(batches)
        waits = False
        for number in range(_MOST_REFINEMENTS):
            answer = (
                Optimiser().solve(_Ballasting(self, water, moves, steered, waits))
                if steered
                else None
            )
            if answer and answer.fault:
                return answer.fault
            worked = self._with_ballast(moves, steered, answer.masses_t if answer else None)
            if not (found := self.breaches(worked)):
                return worked
            failing, fault = found
            # A ship that arrives at a limit cannot let its ballast run ahead at all.
            waits = waits or (0 in failing and number >= _HALVINGS_BEFORE_WAITING)
            ends = self._broken(worked.masses_t[[n + 1 for n in steered]]) if steered else None
            if ends or not moves:  # shorter steps cannot cure that
                break
            moves, steered = self._refined(moves, steered, failing)
            if len(steered) > _MOST_STEERED:
                break
        return fault

    def _refined(
        self, moves: list[Move], steered: list[int], failing: set[int]
    ) -> tuple[list[Move], list[int]]:
        """A step that fails has its ballast found at both ends; or, if it had, it is halved."""
        finer: list[Move] = []
        known, new = {-1, *steered}, []
        before_t = self.start_t[self.layout.cargo]
        for at, move in enumerate(moves):
            if at in failing and {at - 1, at} <= known:
                new.append(len(finer))
                finer.append(Move(move.work, before_t + ((move.cargo_t - before_t) / 2).round(1)))
            if at in known or {at, at + 1} & failing:
                new.append(len(finer))
            finer.append(move)
            before_t = move.cargo_t
        return finer, new

    def hours(self, worked: Worked) -> tuple[Array, Array]:
        """For each step: how long its cargo needs, and how long its ballast."""
        layout, handling = self.layout, self.layout.booklet.ship.particulars.loading
        changes_t = np.diff(worked.masses_t, axis=0)
        volumes_m3 = np.abs(changes_t) / layout.densities_t_m3(self._cargoes_t_m3)
        cargo_h = []
        for move, cargo_m3 in zip(worked.moves, volumes_m3[:, layout.cargo], strict=True):
            rates = self.rates[move.work in ("load", "top off")]
            tanks_m3_h = rates.tanks_m3_h
            if move.work in ("top off", "strip"):
                tanks_m3_h = np.minimum(tanks_m3_h, schedule.topping_off_m3_h(layout))
            least_h = handling.finish_apart_s / 3600 * bool(move.finishes)
            cargo_h.append(max(cargo_m3.sum() / rates.cargo_m3_h, *cargo_m3 / tanks_m3_h, least_h))
        pumped_m3 = volumes_m3[:, layout.ballast].sum(axis=1)
        return np.array(cargo_h), pumped_m3 / self.rates[True].ballast_m3_h

    def during(self, worked: Worked) -> Array:
        """The masses at some moments of each step: evenly, and with either job ending early."""
        changes_t = np.diff(worked.masses_t, axis=0)
        needs_h = np.empty(changes_t.shape)
        cargo_h, ballast_h = self.hours(worked)
        needs_h[:, self.layout.cargo] = cargo_h[:, None]
        needs_h[:, self.layout.ballast] = ballast_h[:, None]
        done = moments(needs_h, _MOMENTS, jobs=2)
        masses_t: Array = worked.masses_t[:-1, None] + done * changes_t[:, None]
        return masses_t

    def breaches(self, worked: Worked) -> tuple[set[int], Fault] | None:
        """The steps that break a limit at some moment, counted from 0, and the first fault."""
        if not worked.moves:
            return None
        masses_t = self.during(worked)
        found = self._broken(masses_t.reshape(-1, masses_t.shape[-1]))
        return found and (set((found[0] // masses_t.shape[1]).tolist()), found[1])

    def _broken(self, masses_t: Array) -> tuple[Indices, Fault] | None:
        """The rows that break a limit, and the first fault."""
        series = self.series(masses_t)
        ordered = (
            list(girder(series, self._most_pct)) if self._most_pct < limits.SHEAR.value else []
        )
        if self._upright:
            heels_deg = np.abs(series.heel_deg)
            ordered.append(Check.of(limits.CARGO_WORK_LIST, heels_deg, self._most_list_deg))
        if not (found := first_fault(series, ordered, self._waived)):
            return None
        checks = (*judge(series).values(), *ordered)
        failed = [check.failed for check in checks if check.code not in self._waived]
        return np.append(np.column_stack(failed).nonzero()[0], found[0]), found[1]

    def stage(self, strips: bool) -> Stage:
        """The harbour limits, with some in hand for the moments between two steps."""
        unit_t, code = self.layout.unit_t, limits.STRIPPING_TRIM.code
        case = Case("", self.series, partial(self._ordered, strips), waived=(code,))
        most_list_deg = attitude_limits(self.layout.booklet, "harbour")[2]
        comforts = {
            **dict.fromkeys((limits.SHEAR.code, limits.BENDING.code), (10.0, unit_t)),
            **dict.fromkeys((limits.TRIM.code, limits.GM_IN_PORT.code, TABLES), (8.0, unit_t)),
            **dict.fromkeys((limits.UNDER_KEEL.code, limits.PORT_DRAFT.code), (2.0, unit_t)),
            limits.LOAD_LINE.code: (1.0, unit_t),
            limits.LIST.code: (most_list_deg / SCALES["°"] - 0.1, 5 * unit_t),  # upright
            WISH: (WISH_EXCESS, 0.5 * unit_t),
        }
        probes = partial(self.layout.probes, cargoes_t_m3=self._cargoes_t_m3)
        return Stage([case], probes, self._most_pct, comforts, KEPT_BY_ROOM)

    def _ordered(self, strips: bool, series: Series) -> Iterator[Check]:
        """Stern trim is wished for throughout, as it drains the ballast tanks too."""
        yield from within_tables(series)
        least_m = (
            schedule.stripping_trim_m(self.layout.booklet.ship) + _SPARE_TRIM_M if strips else 0.0
        )
        yield Check.of(limits.STRIPPING_TRIM, -series.trim_m, least_m)

    def _schedule(self, batches: Sequence[Array]) -> tuple[list[Move], list[int]]:
        """The moves, and those at whose ends the ballast is to be found."""
        moves: list[Move] = []
        steered: list[int] = []
        layout, before_t = self.layout, self.start_t[self.layout.cargo]
        for after_t in batches:
            bulk, *finishing = schedule.moves(
                layout, before_t, after_t, self._cargoes_t_m3, self.rates[True]
            )
            bulk_m3 = (np.abs(bulk.cargo_t - before_t) / self._cargoes_t_m3).sum()
            parts = math.ceil(bulk_m3 / (_BULK_STEP * layout.volumes_m3[layout.cargo].sum()))
            for part in range(1, parts):
                change_t = (part / parts * (bulk.cargo_t - before_t)).round()
                steered.append(len(moves))
                moves.append(bulk._replace(cargo_t=before_t + change_t))
            steered += [len(moves), len(moves) + len(finishing)]
            moves += [bulk, *finishing]
            before_t = after_t
        return moves, steered

    def _with_ballast(self, moves: list[Move], steered: list[int], found_t: Array | None) -> Worked:
        layout = self.layout
        cargo_t = np.array([self.start_t[layout.cargo], *(move.cargo_t for move in moves)])
        done_t = np.append(0, np.abs(np.diff(cargo_t, axis=0)).sum(axis=1).cumsum())
        known_t = np.vstack([self.start_t, *([] if found_t is None else found_t)])[
            :, layout.ballast
        ]
        at_t = done_t[[0, *(n + 1 for n in steered)]]
        ballast_t = np.array([np.interp(done_t, at_t, tank_t) for tank_t in known_t.T])
        masses_t = np.hstack([cargo_t, ballast_t.T.reshape(len(cargo_t), -1)])
        if np.abs(masses_t[-1] - self.end_t).max() < 1.0 and moves:
            return Worked(moves, np.vstack([masses_t[:-1], self.end_t]))
        if (masses_t[-1] == self.end_t).all():
            return Worked(moves, masses_t)
        return Worked([*moves, Move("ballast", cargo_t[-1])], np.vstack([masses_t, self.end_t]))


class _Ballasting:
    """The ballast at some of the moves. It is best done before the last tanks are finished."""

    def __init__(
        self, berth: Berth, water: Ballast, moves: list[Move], steered: list[int], waits: bool
    ) -> None:
        """With `waits`, no ballast is pumped in the first move."""
        self._waits = waits
        layout, self._water, self._berth = berth.layout, water, berth
        self._cargo_t = np.array([moves[n].cargo_t for n in steered])
        # The step before the first stripping ends with the trim for it.
        strips = ["strip" in [move.work for move in moves[n : n + 2]] for n in steered]
        self._stages = [berth.stage(each) for each in strips]
        cargo_t = np.array([berth.start_t[layout.cargo], *(move.cargo_t for move in moves)])
        in_bulk = np.array([move.work in ("load", "discharge") for move in moves])
        done_t = (np.abs(np.diff(cargo_t, axis=0)).sum(axis=1) * in_bulk).cumsum()
        self._shares = (done_t / done_t[-1])[steered]
        self._ends_as_it_sails = moves[-1].work == "top off"

    def first_guess(self) -> Answer:
        start_t, end_t = self._water.start_t, self._berth.end_t[self._berth.layout.ballast]
        return self._with(start_t + self._shares[:, None] * (end_t - start_t))

    def pose(
        self, programme: Programme
    ) -> tuple[Sequence[Unknowns], Callable[[Array, Indices], Answer]]:
        layout, water = self._berth.layout, self._water
        end_t = self._berth.end_t[layout.ballast]
        end = programme.variables(len(end_t), end_t, end_t, 0)
        ballasts = water.on_the_way(programme, end, self._shares.tolist())
        if self._waits:
            programme.lows[ballasts[0]] = programme.highs[ballasts[0]] = water.start_t
        if self._ends_as_it_sails:
            programme.lows[ballasts[-1]] = programme.highs[ballasts[-1]] = end_t
        columns = np.arange(len(layout.ids))[layout.ballast]
        fixed_t = self._with(np.zeros((len(ballasts), len(end_t)))).masses_t

        def read(values: Array, breach: Indices) -> Answer:
            found_t = values[np.array(ballasts)]
            return self._with(np.where(np.abs(found_t - end_t) < 1, end_t, water.tidy_t(found_t)))

        return [
            Unknowns(b, columns, row_t) for b, row_t in zip(ballasts, fixed_t, strict=True)
        ], read

    def _with(self, ballast_t: Array) -> Answer:
        return Answer(np.hstack([self._cargo_t, ballast_t]), self._stages, None)
