"""A stow and its sequences, worked out as the plan that is shown."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from keelwatch.limits import BENDING, SHEAR
from keelwatch.stability import Series
from keelwatch.stability.arrays import known
from keelwatch.stability.criteria import Check
from keelwatch.stability.rules import judge
from keelwatch.tanker import remarks
from keelwatch.tanker.allotment import Stow
from keelwatch.tanker.itinerary import Itinerary
from keelwatch.tanker.plan import ON_BOARD, Call, Figures, Plan, State, Step, Stowed, Transfer
from keelwatch.tanker.sequence import Berth, Worked
from keelwatch.tanker.survival import Survival

_SLACK = 0.97  # of what a tank may take


def plan_of(
    itinerary: Itinerary,
    stow: Stow,
    stays: Sequence[tuple[Berth, Worked]],
    survival: Survival,
    limited_by: str | None,
) -> Plan:
    layout, order = itinerary.layout, itinerary.order
    parcels = tuple(_stowed(itinerary, stow))
    names = {id: parcel.name for parcel in parcels for id in parcel.tanks}
    calls, judged = [], []
    for port, (berth, worked) in enumerate(stays):
        ends_t = np.array([berth.start_t, berth.end_t])
        at_sea = layout.afloat(itinerary.at_sea(port), ends_t, stow.cargoes_t_m3)
        alongside = berth.series(worked.masses_t)
        sea, harbour = judge(at_sea), judge(alongside)
        arrival, departure = (
            _state(at_sea, sea, row, survival.margins_pct.get((port - 1 + row, port)))
            for row in (0, 1)
        )
        states = [_state(alongside, harbour, row) for row in range(len(alongside))]
        steps = tuple(_steps(berth, worked, states, names))
        calls.append(
            Call(order.ports[port].name, arrival if port else None, states[0], steps, departure)
        )
        judged += [check.criterion(row) for check in sea.values() for row in (0, 1)[not port :]]
        judged += [check.criterion(len(states) - 1) for check in harbour.values()]
    unchecked = (*survival.not_assessed, *remarks.not_assessed(itinerary, judged))
    ship = layout.booklet.ship.particulars.name
    plan = Plan(ship, order, parcels, tuple(calls), limited_by, tuple(dict.fromkeys(unchecked)), ())
    return replace(plan, notes=tuple(dict.fromkeys(remarks.notes(plan, itinerary))))


def rest_of_call(
    itinerary: Itinerary, berth: Berth, worked: Worked, parcels: Mapping[str, str], leaving: Series
) -> Call:
    """Of the itinerary's first port. `parcels` names the cargo of each tank."""
    alongside = berth.series(worked.masses_t)
    harbour = judge(alongside)
    states = [_state(alongside, harbour, row) for row in range(len(alongside))]
    steps, departure = _steps(berth, worked, states, parcels), _state(leaving, judge(leaving), 0)
    return Call(itinerary.order.ports[0].name, None, states[0], tuple(steps), departure)


def _stowed(itinerary: Itinerary, stow: Stow) -> Iterator[Stowed]:
    layout, order = itinerary.layout, itinerary.order
    for parcel, row_t in zip(order.parcels, stow.tonnes_t.tolist(), strict=True):
        tanks = {id: mass_t for id, mass_t in zip(layout.cargo_ids, row_t, strict=True) if mass_t}
        loaded_t_m3 = dict(zip(layout.cargo_ids, stow.cargoes_t_m3.tolist(), strict=True))
        warm_t_m3 = loaded_t_m3 if parcel.on_board else dict.fromkeys(tanks, parcel.warmest_t_m3)
        shares = {id: 100 * t / layout.booklet.tanks[id].capacity_m3 for id, t in tanks.items()}
        volume_m3 = sum(mass_t / loaded_t_m3[id] for id, mass_t in tanks.items())
        legs = order.legs_of(parcel)
        yield Stowed(
            name=parcel.name,
            mass_t=round(sum(row_t), 3),
            density_t_m3=sum(row_t) / volume_m3 if parcel.on_board else parcel.loaded_t_m3,
            load_port=ON_BOARD if parcel.on_board else order.ports[legs.start].name,
            discharge_port=order.ports[legs.stop].name,
            tanks=tanks,
            fills_pct={id: share / loaded_t_m3[id] for id, share in shares.items()},
            warm_fills_pct={id: share / warm_t_m3[id] for id, share in shares.items()},
            slack_tanks=tuple(
                id
                for id, t in tanks.items()
                if t < _SLACK * layout.room_t(id, warm_t_m3[id], warm_t_m3[id])
            ),
        )


def _steps(
    berth: Berth, worked: Worked, states: Sequence[State], parcels: Mapping[str, str]
) -> Iterator[Step]:
    if not worked.moves:
        return
    layout, moments_t = berth.layout, berth.during(worked)
    checks = judge(berth.series(moments_t.reshape(-1, moments_t.shape[-1])))
    peaks_pct = [
        checks[row.code].values.reshape(len(moments_t), -1).max(axis=1) for row in (SHEAR, BENDING)
    ]
    durations_h = np.maximum(*berth.hours(worked)).tolist()
    for at, (move, duration_h) in enumerate(zip(worked.moves, durations_h, strict=True)):
        end, transfers = states[at + 1], []
        for id, from_t, to_t in zip(
            layout.ids, *worked.masses_t[at : at + 2].tolist(), strict=True
        ):
            if from_t != to_t:
                density_t_m3 = end.loading.tanks[id].density_t_m3
                to_m3, rate_m3_h = to_t / density_t_m3, (to_t - from_t) / density_t_m3 / duration_h
                to_pct = 100 * to_m3 / layout.booklet.tanks[id].capacity_m3
                transfers.append(
                    Transfer(id, from_t, to_t, to_m3, to_pct, rate_m3_h, parcels.get(id))
                )
        yield Step(
            work=move.work,
            cargo=tuple(each for each in transfers if each.parcel),
            ballast=tuple(each for each in transfers if not each.parcel),
            finishes=tuple(layout.ids[tank] for tank in move.finishes),
            duration_h=duration_h,
            end=end,
            peak_shear_pct=known(peaks_pct[0][at]),
            peak_bending_pct=known(peaks_pct[1][at]),
        )


def _state(
    series: Series, checks: Mapping[str, Check], row: int, damage_pct: float | None = None
) -> State:
    loading, tanks = series.loading_at(row), series.booklet.ship.tanks
    ballast_t = sum(each.mass_t for id, each in loading.tanks.items() if tanks[id].use == "ballast")
    return State(
        loading,
        Figures(
            displacement_t=float(series.displacement_t[row]),
            ballast_t=ballast_t,
            draft_aft_m=float(series.draft_aft_m[row]),
            draft_fore_m=float(series.draft_fore_m[row]),
            trim_m=float(series.trim_m[row]),
            heel_deg=known(series.heel_deg[row]),
            gm_m=float(series.gm_m[row]),
            shear_pct=known(checks[SHEAR.code].values[row]),
            bending_pct=known(checks[BENDING.code].values[row]),
            damage_margin_pct=damage_pct,
        ),
    )
