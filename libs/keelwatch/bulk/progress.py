"""Where the ship stands against a plan."""

from collections import defaultdict
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from keelwatch.bulk.alongside import NO_HOLD, Alongside, Move
from keelwatch.bulk.departure import Departure
from keelwatch.bulk.layout import Layout
from keelwatch.bulk.order import check_order, in_port
from keelwatch.bulk.plan import Plan
from keelwatch.errors import InputError
from keelwatch.planning.ahead import ON_THE_VOYAGE, stricter, worst_breach
from keelwatch.stability import Booklet, Loading
from keelwatch.stability.arrays import Array
from keelwatch.stability.hold_limits import HoldLimits
from keelwatch.wording import capitalised

_CARGO_FIRST = 10.0  # the pours say which step the ship is in; the ballast only breaks ties
_RESIDUE = 0.01  # of a tank: what its gauge cannot tell from empty, or from unchanged
_MOST_NAMED, _SAME_WATER_T_M3 = 4, 0.0015


class Deviation(NamedTuple):
    off_t: float
    tolerance_t: float
    text: str

    @property
    def matters(self) -> bool:
        return self.off_t > self.tolerance_t


class Standing(NamedTuple):
    step: int  # counted from 0
    share: float  # of that step
    masses_t: Array
    due_t: Array
    cargo: Deviation
    ballast: Deviation
    behind_t: float  # the part of the ballast's deviation that is only late
    cargo_done_t: float
    cargo_left_t: float
    ballast_left_t: float
    left_h: float

    @property
    def is_on_plan(self) -> bool:
        return not (self.cargo.matters or self.ballast.matters)

    @property
    def is_complete(self) -> bool:
        cargo_in = self.cargo_left_t <= self.cargo.tolerance_t / 4
        return self.is_on_plan and cargo_in and self.ballast_left_t <= self.ballast.tolerance_t


class Stop(NamedTuple):
    kind: Literal["hold", "tank"]
    id: str
    mass_t: float
    rising: bool


class Follower:
    def __init__(self, booklet: Booklet, limits: HoldLimits, plan: Plan) -> None:
        """Refuses a plan that is not this ship's."""
        _check_names(booklet, plan)
        self.plan, self._booklet, self._limits = plan, booklet, limits
        self.layout = layout = self._layout_of(plan.arrival)
        self.path_t = np.array([layout.masses_of(loading) for loading in plan.loadings()])
        wet = layout.is_wet(self.path_t)
        for rows_t in filter(len, (self.path_t[wet], self.path_t[~wet])):
            layout.series(rows_t, layout.factors_m3_t, "harbour")  # each mass fits its space

    def _layout_of(self, now: Loading) -> Layout:
        """With the plan's cargoes and ballast, and the bunkers, stores, port and zone of `now`."""
        plan, final = self.plan, self.plan.on_departure()
        ship = self._booklet.ship
        ballast = {id: t for id, t in plan.arrival.tanks.items() if ship.tank(id).use == "ballast"}
        loading = replace(
            plan.arrival,
            tanks={**now.tanks, **ballast},
            weights=now.weights,
            water_density_t_m3=now.water_density_t_m3,
            ice=now.ice,
        )
        berth = plan.order.model_copy(update={"water_density_t_m3": None})
        loading = in_port(loading, berth)
        if now is not plan.arrival:
            loading = replace(loading, port=stricter(loading.port, now.port), zone=now.zone)
        layout = Layout(self._booklet, loading, (), plan.ballast_holds)
        for at, id in enumerate(layout.holds):
            if id in plan.ballast_holds and plan.parcel_in(id):
                layout.factors_m3_t[at] = final.holds[id].stowage_factor_m3_t
        return layout.carrying({id: s for id, s in final.stows.items() if plan.parcel_in(id)})

    def locate(self, now: Loading) -> Standing:
        layout, masses_t = self.layout, self.layout.masses_of(now)
        path_t = self.path_t if self.plan.steps else self.path_t[[0, 0]]
        cargo, ballast = layout.cargo, layout.ballast
        changes_t, moved_t = np.diff(path_t, axis=0), masses_t - path_t[:-1]
        pours_t = changes_t[:, cargo].sum(axis=1)
        pumped_t = (moved_t * np.sign(changes_t))[:, ballast].sum(axis=1)
        by_ballast = pumped_t / np.maximum(np.abs(changes_t[:, ballast]).sum(axis=1), 1e-9)
        by_cargo = moved_t[:, cargo].sum(axis=1) / np.where(pours_t, pours_t, 1)
        shares = np.clip(np.where(pours_t, by_cargo, by_ballast), 0, 1)
        dues_t = path_t[:-1] + shares[:, None] * changes_t
        # In a step its tanks may be taken in any order, and ahead of the pour.
        low_t, high_t = np.minimum(path_t[:-1], path_t[1:]), np.maximum(path_t[:-1], path_t[1:])
        within_t = np.clip(masses_t, low_t, high_t)
        # Two loaders need not keep pace with each other.
        paired = np.count_nonzero(changes_t[:, cargo], axis=1) > 1
        dues_t[paired, cargo] = within_t[paired, cargo]
        outside_t = (masses_t - within_t)[:, ballast]
        outside_t[np.abs(outside_t) < _RESIDUE * layout.full_tanks_t] = 0
        late_t = np.maximum(((dues_t - within_t) * np.sign(changes_t))[:, ballast].sum(axis=1), 0)
        ballast_off_t = np.abs(outside_t).sum(axis=1) + late_t
        cargo_off_t = np.abs(masses_t - dues_t)[:, cargo].sum(axis=1)
        # A pour that ends a little short or long must not hide that the next step has begun.
        weight = _CARGO_FIRST * np.maximum(cargo_off_t - self._limits.cargo_tolerance_t, 0)
        misfit_t = (weight + cargo_off_t + ballast_off_t).round(3)
        at = len(misfit_t) - 1 - int(misfit_t[::-1].argmin())
        left_t = path_t[-1] - masses_t
        late = outside_t[at] * left_t[ballast] < 0
        behind_t = float(late_t[at] + np.abs(outside_t[at][late]).sum())
        sign = -1 if self.plan.cargo_t < 0 else 1
        hours = [step.duration_h for step in self.plan.steps] or [0.0]
        tanks_left_t = np.abs(left_t[ballast])
        return Standing(
            step=at,
            share=float(shares[at]),
            masses_t=masses_t,
            due_t=dues_t[at],
            cargo=self._cargo_deviation(masses_t - dues_t[at]),
            ballast=self._ballast_deviation(ballast_off_t[at], behind_t, masses_t - dues_t[at]),
            behind_t=behind_t,
            cargo_done_t=float(sign * moved_t[0, cargo].sum()),
            cargo_left_t=max(float(sign * left_t[cargo].sum()), 0.0),
            ballast_left_t=float(tanks_left_t[tanks_left_t > _RESIDUE * layout.full_tanks_t].sum()),
            left_h=sum(hours[at:]) - float(shares[at]) * hours[at],
        )

    def stops(self, standing: Standing) -> list[Stop]:
        """Where the step in hand ends, as long as the ship keeps to the plan.

        Its neighbours count too: the next may have begun, and a measured rate outlasts its pour.
        """
        stops: dict[tuple[str, str], Stop] = {}
        for at in (standing.step - 1, standing.step + 1, standing.step):
            if standing.is_on_plan and 0 <= at < len(self.plan.steps):
                step = self.plan.steps[at]
                for tank in step.ballast:
                    rising = tank.to_t > tank.from_t
                    kind: Literal["hold", "tank"] = "hold" if tank.is_hold else "tank"
                    stops[kind, tank.tank] = Stop(kind, tank.tank, tank.to_t, rising)
                for pour in step.pours:
                    end_t = float(self.path_t[at + 1, self.layout.holds.index(pour.hold)])
                    stops["hold", pour.hold] = Stop("hold", pour.hold, end_t, pour.mass_t > 0)
        return list(stops.values())

    def pours_left_t(self, standing: Standing) -> dict[str, float]:
        """For each hold that the step in hand works."""
        steps, left_t = self.plan.steps, {}
        for pour in steps[standing.step].pours if steps else ():
            at = self.layout.holds.index(pour.hold)
            short_t = self.path_t[standing.step + 1, at] - standing.masses_t[at]
            left_t[pour.hold] = max(float(short_t * np.sign(pour.mass_t)), 0.0)
        return left_t

    def overrun(self, now: Loading) -> Deviation:
        """After the plan's end, only cargo that goes on past it is a deviation."""
        off_t = self.layout.masses_of(now) - self.path_t[-1]
        return self._cargo_deviation(np.where(off_t * self.plan.cargo_t > 0, off_t, 0))

    def breach_ahead(self, now: Loading, standing: Standing) -> str | None:
        """The worst breach in the rest of the plan, if the ship stays as far off it as now.

        Late ballast is taken to catch up in the step after the last in which it was due.
        """
        layout, at = self.layout, standing.step
        rest_t = np.vstack([standing.due_t, self.path_t[at + 1 :]])
        if not standing.is_on_plan:
            off_t = np.tile(standing.masses_t - standing.due_t, (len(rest_t), 1))
            pumping = [n for n, step in enumerate(self.plan.steps[at:], 1) if step.ballast]
            pumped = self.path_t[0] != self.path_t[-1]
            pumped[layout.cargo] = False
            off_t[max(pumping, default=0) + 1 :, pumped] = 0
            holds_t = layout.volumes_m3[layout.cargo] / layout.factors_m3_t
            rest_t = np.clip(rest_t + off_t, 0, np.append(holds_t, layout.full_tanks_t))
            # A ballast hold is empty when the plan has it so, and takes no cargo until then.
            wet = layout.is_wet(np.vstack([standing.due_t, self.path_t[at + 1 :]]))
            rest_t[np.ix_(~wet, len(layout.holds) + np.flatnonzero(layout.water.emptied))] = 0
            flooded = layout.flooded(self.path_t[0])
            rest_t[np.ix_(wet | np.append(False, wet[:-1]), np.flatnonzero(flooded))] = 0
        return self._breach(now, rest_t[0], rest_t[1:], at)

    def verify(self) -> str | None:
        """The worst breach in the plan itself. Its first step may be mending one.

        A plan from an earlier release has no voyage, so only `breach_ahead` tells of that.
        """
        return self._verify(self.plan.arrival, 0)

    def breach_of_port(self, now: Loading, step: int) -> str | None:
        """The worst breach in the plan from this step on, where the ship is `now`."""
        planned = self.layout.arrival
        is_lighter = now.water_density_t_m3 < planned.water_density_t_m3 - _SAME_WATER_T_M3
        is_same = (stricter(planned.port, now.port), now.zone) == (planned.port, planned.zone)
        if is_same and not is_lighter:
            return None
        there = replace(self.plan.arrival, port=now.port, zone=now.zone)
        water_t_m3 = (now if is_lighter else planned).water_density_t_m3
        found = self._verify(replace(there, water_density_t_m3=water_t_m3), step)
        return f"{found}. The water is {water_t_m3:.3f} t/m³" if found and is_lighter else found

    def stores_changed_t(self, now: Loading) -> float:
        """How far the bunkers, water and other weights are from those of the plan, in all."""

        def masses_t(loading: Loading) -> dict[tuple[str, float | str], float]:
            found: dict[tuple[str, float | str], float] = defaultdict(float)
            for id, liquid in loading.tanks.items():
                found["tank", id] = liquid.mass_t * (self._booklet.ship.tank(id).use != "ballast")
            for weight in loading.weights:
                found["weight", round(weight.lcg_m)] += weight.mass_t
            return found

        planned_t, now_t = masses_t(self.plan.arrival), masses_t(now)
        return sum(abs(now_t[key] - planned_t[key]) for key in {*planned_t, *now_t})

    def _verify(self, now: Loading, step: int) -> str | None:
        plan, layout = self.plan, self.layout
        alongside = Alongside(layout, self._limits, plan.order, layout.factors_m3_t)
        first = max(step, 1 if plan.steps and alongside.fault_at_rest(self.path_t[0]) else 0)
        start_t, ends_t = self.path_t[first], self.path_t[first + 1 :]
        return self._breach(now, start_t, ends_t, first, with_voyage=bool(plan.destination))

    def _breach(
        self, now: Loading, start_t: Array, ends_t: Array, first: int, with_voyage: bool = True
    ) -> str | None:
        plan, factors_m3_t = self.plan, self.layout.factors_m3_t
        layout = self._layout_of(now)
        moves = []
        for step, end_t in zip(plan.steps[first:], ends_t, strict=True):
            holds = [*(layout.holds.index(pour.hold) for pour in step.pours), NO_HOLD, NO_HOLD]
            moves.append(Move(holds[0], end_t, second=holds[1]))
        alongside = Alongside(layout, self._limits, plan.order, factors_m3_t)
        stretches = list(alongside.stretches(start_t, moves, first))
        last_t = ends_t[-1] if moves else start_t
        arrival_t = None
        if plan.on_passage:
            arrival_t = last_t.copy()
            for each in plan.on_passage:
                arrival_t[len(layout.holds) + layout.tanks.index(each.tank)] = each.to_t
        lacks_fuel = None
        try:
            departure = Departure(layout, self._limits, plan.order)
            stretches += departure.stretches(last_t, factors_m3_t, arrival_t)
        except InputError as error:  # there is now less fuel than the voyage needs
            lacks_fuel = f"{ON_THE_VOYAGE}. {capitalised(str(error)).rstrip('.')}"
        worst = worst_breach(s for s in stretches if with_voyage or ON_THE_VOYAGE not in s.places)
        return worst.text if worst else lacks_fuel if with_voyage else None

    def _cargo_deviation(self, off_t: Array) -> Deviation:
        off_t = off_t[self.layout.cargo]
        text = f"Cargo is off the plan: {_named('hold ', self.layout.holds, off_t)}"
        off = float(np.abs(off_t).sum())
        return Deviation(off, self._limits.cargo_tolerance_t, text if off >= 1 else "On the plan")

    def _ballast_deviation(self, total_t: float, behind_t: float, off_t: Array) -> Deviation:
        how = "behind" if behind_t > total_t / 2 else "off"
        ids = [*self.layout.tanks, *(f"hold {id}" for id in self.layout.ballast_holds)]
        tanks = _named("", ids, off_t[self.layout.ballast])
        text = f"Ballast is {total_t:,.0f} t {how} the plan: {tanks}"
        tolerance_t = self._limits.ballast_tolerance_t
        return Deviation(float(total_t), tolerance_t, text if total_t >= 1 else "On the plan")


def _named(kind: str, ids: list[str], off_t: Array) -> str:
    worst = sorted(np.flatnonzero(np.abs(off_t) >= 0.5).tolist(), key=lambda n: -abs(off_t[n]))
    return ", ".join(
        f"{kind}{ids[n]} has {abs(off_t[n]):,.0f} t too {'much' if off_t[n] > 0 else 'little'}"
        for n in worst[:_MOST_NAMED]
        if abs(off_t[n]) > abs(off_t[worst[0]]) / 10
    )


def _check_names(booklet: Booklet, plan: Plan) -> None:
    name, arrival = booklet.ship.particulars.name, plan.arrival
    if plan.ship != name:
        raise InputError(f"the plan is for '{plan.ship}', not '{name}'. Make a plan for this ship.")
    booklet.stowage.check(arrival)
    check_order(booklet, arrival, plan.order)
    layout = Layout(booklet, arrival)
    holds = {pour.hold for step in plan.steps for pour in step.pours}
    holds |= {stow.hold for stow in plan.stows}
    tanks = {each.tank for step in plan.steps for each in step.ballast if not each.is_hold}
    tanks |= {each.tank for each in plan.on_passage}
    wet = {id for id, stow in arrival.stows.items() if stow.liquid}
    if not (
        holds <= arrival.holds.keys() & layout.holds
        and tanks <= arrival.tanks.keys() & layout.tanks
        and set(plan.ballast_holds) <= wet & arrival.holds.keys()
        and all(len(step.pours) <= plan.order.loaders for step in plan.steps)
        and plan.order.loader_rate_t_h
        and plan.order.pump_rate_m3_h
    ):
        raise InputError("the plan does not fit the ship folder as it is now. Make it again.")
